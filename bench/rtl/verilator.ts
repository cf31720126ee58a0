/** The emulators beside Verilator, each on the program and the inputs of an exported test bench. */
import { join } from 'node:path';
import { readDeck } from '../../compiler/netlist/index.js';
import { compileDevice } from '../../compiler/program/device-program.js';
import { compileMatrix } from '../../compiler/program/matrix-program.js';
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import { runArray } from '../../emulator/array/array.js';
import { deviceWorkload } from '../../emulator/array/device-workload.js';
import { MeshEmulator } from '../../emulator/mesh/mesh.js';
import { exportArray } from '../../rtl/array/export.js';
import { driveJob } from '../../rtl/driver/drive.js';
import { compileJob } from '../../rtl/driver/job.js';
import { writeDeckRtl } from '../../rtl/export/deck.js';
import { matrixBenchRuns } from '../../rtl/export/matrix.js';
import { RecordingBus } from '../../rtl/export/recording.js';
import { sizeChip } from '../../rtl/export/sizing.js';
import { exportMesh } from '../../rtl/mesh/export.js';
import type { Design } from '../../rtl/tools/design.js';
import { buildSimulation } from '../../rtl/tools/simulate.js';
import { runTimed } from '../decks/ngspice.js';
import {
  MEAN_LABEL,
  geometricMean,
  inScratchFolder,
  labelOf,
  loadQuietly,
  median,
  modelsOr,
  type ModelInput,
  type Row,
  type Suite,
} from '../harness/suite.js';
import { powerGrid } from '../matrices/inputs.js';
import { RING, writeDeck } from './chip-decks.js';

const ARRAY_SIZES = [16, 64];
const DEVICES = 20_000;
const MESH = { columns: 3, rows: 3 };
const [GRID_SIDE, MESH_RUN_PAIRS] = [16, 25];
const CHIP = { array: { pes: 8 }, mesh: { columns: 2, rows: 2 } };
/** In each round the emulator repeats its run for this long, since single runs scatter. */
const EMULATOR_SECONDS = 1;

interface Case {
  readonly name: string;
  readonly bench: Design;
  /** Does the test bench's work from the images on, and gives the processor time. */
  readonly emulate: () => number | Promise<number>;
  readonly cycles: number;
}

/** Of every thread, so collecting garbage and compiling count too. */
function processorSecondsOf(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

async function arrayCase(model: ModelInput, pes: number, folder: string): Promise<Case> {
  const program = await compileDevice(loadQuietly(model), { machine: { array: { pes } } });
  const { machine, images, device } = program;
  const workload = deviceWorkload(device, { devices: DEVICES });
  const run = runArray(machine, images, workload);
  return {
    name: `${labelOf(model)} on ${pes} PEs`,
    bench: exportArray(program, workload, run, folder).bench,
    emulate: () => processorSecondsOf(() => runArray(machine, images, workload)),
    cycles: run.cycles,
  };
}

function meshCase(folder: string): Case {
  const program = compileMatrix(powerGrid(GRID_SIDE), { machine: { mesh: MESH } });
  const pair = matrixBenchRuns(program);
  const runs = Array.from({ length: MESH_RUN_PAIRS }, () => pair).flat();
  return {
    name: `a grid on a ${MESH.columns} x ${MESH.rows} mesh`,
    bench: exportMesh(program, runs, folder).bench,
    emulate: () =>
      processorSecondsOf(() => {
        const mesh = new MeshEmulator(program.machine, program.images);
        for (const { inputs } of runs) mesh.run(inputs);
      }),
    cycles: runs.reduce((sum, { cycles }) => sum + cycles, 0),
  };
}

/** Times the chip's runs alone: the driver's pivots and operating point are not in the test bench either. */
class TimedBus extends RecordingBus {
  seconds = 0;

  override write(offset: number, values: ArrayLike<number>): Promise<void> {
    let written = Promise.resolve();
    this.seconds += processorSecondsOf(() => (written = super.write(offset, values)));
    return written;
  }
}

async function chipCase(folder: string): Promise<Case> {
  const deck = readDeck(writeDeck(RING, folder));
  const machine = await sizeChip(deck, { machine: CHIP });
  const { exported, cycles } = await writeDeckRtl(deck, join(folder, 'chip'), { machine });
  const job = await compileJob(deck, { machine });
  const emulate = async (): Promise<number> => {
    const bus = new TimedBus(job, 'cycle');
    const result = await driveJob(bus, job, {
      ringPoints: 0,
      onSolve: (...choice) => bus.takeSolve(...choice),
    });
    if (result.cycles !== cycles) throw new CheckFailure("the timed run is not the test bench's");
    return bus.seconds;
  };
  return { name: 'a ring oscillator on a whole chip', bench: exported.bench, emulate, cycles };
}

async function timeInTurn({ name, bench, emulate, cycles }: Case, rounds: number): Promise<Row> {
  const simulation = await buildSimulation('verilator', bench, { effort: 'fast' });
  const times: { verilator: number; emulator: number }[] = [];
  try {
    while (times.length < rounds) {
      const { succeeded, cpuSeconds, log } = runTimed([simulation.command.path], bench.folder);
      if (!succeeded) throw new CheckFailure(`the RTL differs from the emulator for ${name}:\n${log}`);
      let [seconds, runs] = [0, 0];
      for (; seconds < EMULATOR_SECONDS; runs++) seconds += await emulate();
      times.push({ verilator: cpuSeconds, emulator: seconds / runs });
    }
  } finally {
    await simulation.dispose();
  }
  const ratio = median(times.map(({ verilator, emulator }) => verilator / emulator));
  return {
    case: name,
    cycles,
    'Verilator, s': median(times.map(({ verilator }) => verilator)),
    'emulator, s': median(times.map(({ emulator }) => emulator)),
    ratio,
  };
}

function meanRow(rows: readonly Row[]): Row {
  return { case: MEAN_LABEL, ratio: geometricMean(rows.map(({ ratio }) => Number(ratio))) };
}

export const verilatorSuite: Suite = {
  summary: 'the emulators of the array, the mesh and the whole chip beside Verilator',
  isDefault: false,
  async run(inputs) {
    const rowOf = (prepare: (folder: string) => Case | Promise<Case>): Promise<Row> =>
      inScratchFolder(async (folder) => timeInTurn(await prepare(folder), inputs.rounds));
    const arrays: Row[] = [];
    for (const model of modelsOr(inputs, 'bsim3'))
      for (const pes of ARRAY_SIZES) arrays.push(await rowOf((folder) => arrayCase(model, pes, folder)));
    const others = [await rowOf(meshCase), await rowOf(chipCase)];
    const method = 'processor time, measured; Verilator built with -O2, its build not timed';
    return [
      { title: `The array: ${method}`, rows: [...arrays, meanRow(arrays)] },
      {
        title: 'The mesh and the whole chip, and the mean of the three engines, each counted once',
        rows: [...others, meanRow([meanRow(arrays), ...others])],
      },
    ];
  },
};
