import { describe, expect, it } from 'vitest';
import { rememberingBackEnds } from '../../../compiler/chip/back-ends.js';
import { readDeck } from '../../../compiler/netlist/index.js';
import { emulateDeck } from '../../../emulator/chip/index.js';
import { sizeChip, tuneDeck } from '../../../explore/tune/deck/index.js';
import { sampleRun } from '../../../explore/tune/deck/sample.js';
import { simulateDeck } from '../../../simulator/deck/index.js';
import { compileDeck } from '../../../simulator/deck/program/compile.js';
import { deckReader } from '../../compiler/netlist/helpers.js';
import { userPart } from '../../support/parts.js';
import { scratchFolder } from '../../support/tools.js';

const { write } = deckReader(scratchFolder());
const report = () => undefined;
const LONG = 240_000;

function ladder(stages: number, analysis = '.tran 1u 5u') {
  const lines = Array.from(
    { length: stages },
    (_, n) => `r${n} n${n} n${n + 1} 1k\nd${n} n${n + 1} 0 dd\nc${n} n${n + 1} 0 1n`,
  );
  const text = `ladder\nv1 n0 0 sin(0 2 100k)\n${lines.join('\n')}\n.model dd d is=1e-14\n${analysis}\n.end\n`;
  return readDeck(write(`ladder${stages}.cir`, text), { report });
}

const deck = ladder(24);
const space = {
  tilePes: [4, 12],
  tiles: [1, 2],
  rents: [0.5],
  mixes: ['shared'],
  unrolls: [],
  controllerPes: [4],
  meshes: [
    [1, 1],
    [2, 2],
  ],
  lanes: [1, 2],
  banks: [2, 8],
} as const;
const tune = (part, more = {}) =>
  tuneDeck(deck, { report, space, machine: { part, clockMHz: 200 }, ...more });

describe('tuneDeck', { timeout: LONG }, () => {
  it('is within 2% of exhaustive search, on an ample part and on one that rules that winner out', async () => {
    const [ample, quick] = [await tune('xc6vlx760', { exhaustive: true }), await tune('xc6vlx760')];
    expect(ample.search.compiled).toBe(32);
    expect(quick.search.compiled).toBeLessThan(25);
    expect(quick.seconds).toBeLessThanOrEqual(1.02 * ample.seconds);

    const part = { ...userPart(400_000), luts: ample.area.luts };
    const [tight, tuned] = [await tune(part, { exhaustive: true }), await tune(part)];
    expect(tight.seconds).toBeGreaterThan(ample.seconds);
    expect(tuned.seconds).toBeLessThanOrEqual(1.02 * tight.seconds);
    expect(tuned.area.luts).toBeLessThanOrEqual(0.75 * part.luts);
    expect((await tune(part, { lutShare: 1 })).seconds).toBeLessThan(tuned.seconds);
  });

  it('gives the same machine each time', async () => {
    const again = () => tuneDeck(ladder(3), { report, machine: { part: 'xck26' }, seed: 5 });
    expect((await again()).machine).toEqual((await again()).machine);
  });

  it('trades block RAM for streaming, and the machine repeats the figures', async () => {
    const large = ladder(1000, '.op');
    const one = { ...space, tilePes: [12], tiles: [1], meshes: [[1, 1]], lanes: [2], banks: [2] } as const;
    const ample = await tuneDeck(large, { report, space: one });
    const part = { ...userPart(400_000), blockRams: Math.floor(0.75 * ample.area.blockRams) };
    const tuned = await tuneDeck(large, { report, space: one, machine: { part } });
    expect(ample.loadCycles).toBe(0);
    expect(tuned.loadCycles).toBeGreaterThan(0);
    const { cycles, loadCycles, seconds, area } = tuned;
    const run = await emulateDeck(large, { report, machine: JSON.parse(JSON.stringify(tuned.machine)) });
    expect(run).toMatchObject({ cycles, loadCycles, seconds, area, fits: true });
  });

  it('names the resource that no chip can do with', async () => {
    await expect(tune({ ...userPart(400_000), dsps: 10 })).rejects.toThrow(
      /no chip for this circuit fits the mine: the nearest needs at least \d+ DSPs, where the part has 10/,
    );
  });

  it('refuses an empty dimension', async () => {
    await expect(tune('xc6vlx760', { space: { lanes: [] } })).rejects.toThrow('no value for lanes');
  });
});

describe('the sample of a run', { timeout: LONG }, () => {
  const accepted = async (analysis: string) => {
    const { source, visits } = await sampleRun(ladder(24, analysis), undefined);
    return visits[source.states.findIndex(({ name }) => name === 'accept')];
  };

  it("foretells a steady transient's time points", async () => {
    const { timePoints } = await simulateDeck(ladder(24, '.tran 0.1u 2m'), { report });
    expect((await accepted('.tran 0.1u 2m')) / timePoints).toBeCloseTo(1, 0);
  });

  it('does not run a transient of a billion points to its end', async () => {
    expect(await accepted('.tran 0.1u 100')).toBeGreaterThan(5e8);
  });
});

describe('sizeChip', { timeout: LONG }, () => {
  it('fits a part that the default chip does not, and keeps what is fixed', async () => {
    const machine = { part: 'xck26', chip: { lanes: 3 } };
    expect((await emulateDeck(deck, { report, machine })).fits).toBe(false);
    const run = await emulateDeck(deck, { report, machine: await sizeChip(deck, { machine }) });
    expect(run).toMatchObject({ fits: true, lanes: 3, mismatches: 0 });
    expect(run.area.luts).toBeLessThanOrEqual(0.75 * run.area.available.luts);
  });

  it('serves a deck whose circuit is altered', async () => {
    const swept = ladder(3, '.dc r0 1k 2k 1k');
    const machine = await sizeChip(swept, { machine: { part: 'xck26' } });
    expect(await emulateDeck(swept, { report, machine })).toMatchObject({ fits: true, mismatches: 0 });
  });
});

describe('the back ends that remember', { timeout: LONG }, () => {
  it('give the images and the machine of the plain ones, whatever they compiled before', async () => {
    const backEnds = rememberingBackEnds();
    const operators = ['add', 'multiply', 'logic', 'divide', 'exp+log+sqrt'];
    for (const [tiles, banks, part] of [
      [1, 2, 'xc6vlx760'],
      [2, 8, 'xc7a200t'],
    ] as const) {
      const machine = { part, array: { operators, tiles }, mesh: { columns: 2, rows: 2 }, chip: { banks } };
      const [plain, kept] = [
        await compileDeck(deck, { report, machine }),
        await compileDeck(deck, { report, machine, backEnds }),
      ];
      expect(kept.program.machine).toEqual(plain.program.machine);
      expect(kept.program.images).toEqual(plain.program.images);
      expect(kept.solve?.machine).toEqual(plain.solve?.machine);
      expect(kept.solve?.images).toEqual(plain.solve?.images);
    }
  });
});
