import { describe, expect, it } from 'vitest';
import { rememberingBackEnds } from '../../../compiler/chip/back-ends.js';
import type { MachineDescription } from '../../../compiler/machine/description.js';
import { readDeck } from '../../../compiler/netlist/index.js';
import { runOnChip } from '../../../emulator/chip/index.js';
import { profileStates } from '../../../explore/profile/chip-profile.js';
import { recordPlots } from '../../../index.js';
import { compileDeck } from '../../../simulator/deck/program/compile.js';
import { deckReader } from '../../compiler/netlist/helpers.js';
import { scratchFolder } from '../../support/tools.js';

const { write } = deckReader(scratchFolder());
const common = { report: () => undefined, backEnds: rememberingBackEnds() };

/** A chain of followers with a diode on each, whose supply has a sum long enough to be split. */
function chain(cells: number) {
  const cell = (at: number) =>
    `r${at} n${at} b${at} 1k\nq${at} vcc b${at} n${at + 1} qn\nrp${at} vcc n${at + 1} 5k\nd${at} n${at + 1} 0 dd`;
  const text = `chain\nvcc vcc 0 5\nvin n0 0 pwl(0 0 2n 2)\n${Array.from({ length: cells }, (_, at) => cell(at)).join('\n')}
.model qn npn cje=1p cjc=1p\n.model dd d cjo=1p rs=10\n.tran 1n 2n 0 1n\n`;
  return readDeck(write(`chain${cells}.cir`, text), common);
}

const SHAPE = { array: { pes: 16, tiles: 2 }, mesh: { columns: 2, rows: 2 } };
const withBatches = (batches?: number): MachineDescription => ({ ...SHAPE, chip: { batches } });

async function simulate(machine: MachineDescription, engine: 'kernel' | 'cycle') {
  const sink = recordPlots();
  const run = await runOnChip(chain(41), { ...common, machine, engine, sink });
  expect(run.engine.comparison.firstMismatch).toBeNull();
  return { plots: sink.plots, ledger: run.engine.ledger, machine: run.engine.solve!.machine };
}

async function newtonOf(cells: number, machine: MachineDescription) {
  const states = profileStates(await compileDeck(chain(cells), { ...common, machine }));
  return states.find(({ name }) => name === 'newton')!;
}

describe('stamping and solving while the devices are evaluated', () => {
  it('gives the bits of doing so afterwards, and the same cycles in both engines', async () => {
    const after = await simulate(withBatches(1), 'kernel');
    expect(after.plots[0].points.length).toBeGreaterThan(2);
    for (const chip of [{}, { banks: 1, linkStages: 0 }, { lanes: 7, banks: 12, linkStages: 3 }]) {
      const machine = { ...SHAPE, chip };
      const [stepped, counted] = [await simulate(machine, 'cycle'), await simulate(machine, 'kernel')];
      expect(stepped.plots).toEqual(after.plots);
      expect(counted.plots).toEqual(after.plots);
      expect(stepped.ledger.byPhase).toEqual(counted.ledger.byPhase);
    }
  }, 120_000);

  it('hides most of the stamps of a large circuit', async () => {
    const [after, overlapped] = [await newtonOf(400, withBatches(1)), await newtonOf(400, SHAPE)];
    expect(overlapped.phases.stamp.cycles).toBeLessThan(0.5 * after.phases.stamp.cycles);
    expect(overlapped.cycles).toBeLessThan(0.9 * after.cycles);
  }, 120_000);
});

it('a circuit that streams its vectors and its instructions from DRAM has the bits that it has on chip', async () => {
  const onChip = await simulate(SHAPE, 'kernel');
  const machine = { ...SHAPE, chip: { banks: 4, memoryWords: 2560, termWords: 64 } };
  const [stepped, counted] = [await simulate(machine, 'cycle'), await simulate(machine, 'kernel')];
  expect(stepped.machine).toMatchObject({ laneMemories: { streams: true } });
  expect(stepped.machine.chip.spool.columns).toBeGreaterThan(0);
  expect(stepped.plots).toEqual(onChip.plots);
  expect([onChip.ledger.loadCycles, counted.ledger.loadCycles]).toEqual([0, stepped.ledger.loadCycles]);
  expect(stepped.ledger.loadCycles).toBeGreaterThan(0);
}, 120_000);
