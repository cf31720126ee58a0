/** The exported chip beside the emulator: whole transients in Verilator, and a few steps in four-state Icarus. */
import { basename, join } from 'node:path';
import type { MachineDescription } from '../../compiler/machine/description.js';
import { readDeck } from '../../compiler/netlist/index.js';
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import { writeWholeFile } from '../../compiler/support/output-files.js';
import { CONTROL_BITS, REGISTERS } from '../../rtl/chip/registers.js';
import { SCRIPT_FILE, scriptFiles } from '../../rtl/chip/script.js';
import { exportDeckRtl, writeDeckRtl } from '../../rtl/export/deck.js';
import { runBench, simulateBench } from '../../rtl/generator/bench-run.js';
import { buildSimulation, type Simulation } from '../../rtl/tools/simulate.js';
import { recordPlots } from '../../simulator/waveforms/index.js';
import { inScratchFolder, type Row, type Suite } from '../harness/suite.js';
import {
  AMPLIFIER,
  RECTIFIER,
  RING,
  SMALLEST_SHAPE,
  STREAMING_LADDER,
  STREAMING_SHAPE,
  cornersMet,
  roomyChip,
  writeDeck,
} from './chip-decks.js';

const STALLS = 3;

/** Two or more of everything, so that the lanes meet at the banks. */
const SHAPE: MachineDescription = {
  array: { operators: ['add+logic', 'multiply', 'divide+sqrt+exp+log'], tiles: 2 },
  controller: { operators: ['add', 'logic', 'multiply', 'divide+sqrt+exp+log'], rent: 1, inputPorts: 2 },
  mesh: { columns: 2, rows: 1, ports: 2, hopLatency: 2 },
  chip: { banks: 4, lanes: 2 },
};

const SHARED = { operators: ['add+multiply+logic', 'divide+sqrt+exp+log'] };

/** The extremes of what joins the units. */
const ODD_SHAPES: Readonly<Record<string, MachineDescription>> = {
  'one bank a tile, no link registers, slow units': {
    latency: { add: 9, multiply: 13 },
    array: { ...SHARED, tiles: 3 },
    controller: { ...SHARED, tiles: 2 },
    mesh: { columns: 1, rows: 1, ports: 1 },
    chip: { banks: 3, linkStages: 0, lanes: 3 },
  },
  '16 banks, long links, many ports': {
    array: { pes: 8, tiles: 1, rent: 1, inputPorts: 4, outputPorts: 7 },
    controller: { ...SHARED, inputPorts: 2, outputPorts: 2 },
    mesh: { columns: 2, rows: 2, ports: 3 },
    chip: { banks: 16, linkStages: 3, lanes: 5 },
  },
};

async function ringOnOddChips(folder: string): Promise<Row[]> {
  const rows: Row[] = [];
  const deck = readDeck(writeDeck(RING, folder));
  for (const [name, machine] of Object.entries(ODD_SHAPES)) {
    const options = { machine, stalls: STALLS, simulate: 'verilator' } as const;
    const report = await exportDeckRtl(deck, join(folder, 'odd'), options);
    if (!report.passed)
      throw new CheckFailure(`the RTL differs from the emulator with ${name}:\n${report.log}`);
    const { rtlCycles, emulatorCycles, compared, mismatches } = report;
    rows.push({ machine: name, rtlCycles, emulatorCycles, compared, mismatches });
  }
  return rows;
}

/** Icarus takes minutes for what Verilator does in a second, so this ends after its first steps. */
const FEW_STEPS = {
  name: 'few-steps',
  lines: `v1 in 0 sin(0.6 0.1 1k)
    r1 in out 1k
    d1 out 0 dd
    c1 out 0 1n
    .model dd d
    .tran 1u 1u 0 1u`,
};

async function transientsInVerilator(folder: string): Promise<Row[]> {
  const rows: Row[] = [];
  const machine = roomyChip(SHAPE, 2048);
  let simulation: Simulation | undefined;
  try {
    for (const deck of [RECTIFIER, AMPLIFIER, RING]) {
      const [out, sink] = [join(folder, deck.name), recordPlots()];
      const options = { machine, sink, stalls: STALLS, engine: 'cycle' } as const;
      const { exported, run } = await writeDeckRtl(readDeck(writeDeck(deck, folder)), out, options);
      const times = sink.plots[0].points.map(([time]) => time);
      const breakpoints = cornersMet(deck, times);
      if (run.rejectedSteps === 0 || breakpoints < deck.corners.length)
        throw new CheckFailure(`the ${deck.name} has no rejected step, or misses a corner`);
      simulation ??= await buildSimulation('verilator', exported.bench);
      const { passed, log, ...counts } = await runBench(simulation, { script: join(out, SCRIPT_FILE) });
      if (!passed) throw new CheckFailure(`the RTL differs from the emulator on the ${deck.name}:\n${log}`);
      const { timePoints, rejectedSteps, newtonIterations } = run;
      rows.push({ deck: deck.name, timePoints, rejectedSteps, breakpoints, newtonIterations, ...counts });
    }
    return rows;
  } finally {
    await simulation?.dispose();
  }
}

async function stepsInIcarus(folder: string): Promise<Row> {
  const path = writeDeck(FEW_STEPS, folder);
  const options = { machine: SMALLEST_SHAPE, stalls: STALLS, simulate: 'icarus' } as const;
  const report = await exportDeckRtl(readDeck(path), join(folder, 'icarus'), options);
  if (!report.passed) throw new CheckFailure(`the RTL differs from the emulator in Icarus:\n${report.log}`);
  const { timePoints, rtlCycles, emulatorCycles, compared, mismatches } = report;
  return { deck: basename(path, '.cir'), timePoints, rtlCycles, emulatorCycles, compared, mismatches };
}

/** Spools write rows of padding to DRAM, and none may be unknown. The run is left after its first whole time step. */
async function spoolsInIcarus(folder: string): Promise<Row> {
  const [deck, out] = [readDeck(writeDeck(STREAMING_LADDER, folder)), join(folder, 'spools')];
  const { exported, chip, cycles, run } = await writeDeckRtl(deck, out, { machine: STREAMING_SHAPE });
  const start = chip.steps.findIndex(
    ([action, offset, value]) =>
      action === 'write' && offset === REGISTERS.CONTROL.offset && value === CONTROL_BITS.START,
  );
  const waited = Math.ceil((2 * cycles) / run.timePoints);
  const steps = [
    ...chip.steps.slice(0, start + 1),
    ['wait', waited, 0],
    ['peek', REGISTERS.RING_WRITTEN.offset, 0],
  ] as const;
  for (const [path, contents] of scriptFiles(steps, 0)) writeWholeFile(join(out, path), contents);
  const { passed, log, dramWords } = await simulateBench('icarus', exported.bench);
  const storedPoints = parseInt([...log.matchAll(/^peek \w+ (\w+)$/gm)].at(-1)?.[1] ?? '0', 16);
  if (!passed || storedPoints === 0) throw new CheckFailure(`the spools fail in Icarus:\n${log}`);
  return { deck: STREAMING_LADDER.name, cycles: waited, storedPoints, dramWords };
}

export const chipShapesSuite: Suite = {
  summary: 'a transient in Verilator on chips with unusual banks, links and ports',
  isDefault: false,
  run: () =>
    inScratchFolder(async (folder) => [
      { title: 'Counted, in Verilator with random stalls', rows: await ringOnOddChips(folder) },
    ]),
};

export const chipRtlSuite: Suite = {
  summary: 'three transients on one Verilator build of the whole chip, and a few steps in Icarus',
  isDefault: false,
  run: () =>
    inScratchFolder(async (folder) => [
      { title: 'Counted, in Verilator with random stalls', rows: await transientsInVerilator(folder) },
      { title: 'Counted, in Icarus', rows: [await stepsInIcarus(folder)] },
      { title: 'Counted, in Icarus with spools', rows: [await spoolsInIcarus(folder)] },
    ]),
};
