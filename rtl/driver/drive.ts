/** The driver: runs a deck's transient on a chip at the end of a bus. See docs/internals/chip-rtl.md. */
import { choosePivots, compileSolve, type SolveOptions } from '../../compiler/chip/solve.js';
import type { SolveProgram } from '../../compiler/chip/solve-program.js';
import { UNITS, type UnitName } from '../../compiler/machine/chip.js';
import { DRAM_ADDRESS_BITS } from '../../compiler/machine/dram.js';
import type { Deck } from '../../compiler/netlist/deck.js';
import type { ValuedMatrix } from '../../compiler/sparse/index.js';
import { InputError } from '../../compiler/support/diagnostics.js';
import { Host } from '../../simulator/deck/host.js';
import { createCpuEngine, type SimulateOptions } from '../../simulator/deck/index.js';
import { plotOf, type Output } from '../../simulator/deck/output.js';
import { prepareTransient, stepTransient } from '../../simulator/deck/transient.js';
import { BUSY_COUNTERS } from '../chip/registers.js';
import type { ChipBus } from './bus.js';
import { BusEngine } from './bus-engine.js';
import { compileJob, type ChipJob, type ChipJobOptions } from './job.js';
import { PointRing, PointStream, usualRingPoints, type PointSource } from './points.js';
import { ChipRegisters } from './registers.js';

export interface DriveOptions extends ChipJobOptions, Omit<SimulateOptions, 'engine'> {
  /** The points that a ring in DRAM holds, or 0 for the stream. Unless given, a bus with `dram` gets a ring of up to 8 MiB. */
  readonly ringPoints?: number;
}

/** All counted, and the cycles by the chip. The operating point is the host's work, and in none of them. */
export interface DriveResult {
  readonly cycles: number;
  /** Further cycles, in which the chip waited for the host to take its points. */
  readonly stallCycles: number;
  readonly busyCycles: Readonly<Record<UnitName, number>>;
  readonly timePoints: number;
  /** Reloads of the mesh that a bad pivot forced. */
  readonly repivots: number;
}

/** Throws what `simulateDeck` throws, and an `InputError` if the chip is another design or too small. */
export async function driveDeck(bus: ChipBus, deck: Deck, options: DriveOptions): Promise<DriveResult> {
  return driveJob(bus, await compileJob(deck, options), options);
}

export interface JobOptions extends Omit<DriveOptions, 'machine'> {
  /** Sees each solve before it is loaded, with the matrix that chose it. */
  readonly onSolve?: (solve: SolveProgram, matrix: ValuedMatrix) => Promise<void>;
  /** Reads back all words after every stop, whether the host needs them or not. */
  readonly readsAll?: boolean;
}

export async function driveJob(bus: ChipBus, job: ChipJob, options: JobOptions = {}): Promise<DriveResult> {
  const { analysis, simulation, program } = job;
  const { sink, signal, seed, onProgress, onSolve, readsAll, backEnds } = options;
  let earlier: SolveOptions['earlier'];

  // The host solves with the mesh's LU graph, so the chip starts from the bits that it would have found itself.
  const cpu = createCpuEngine(program.control, {
    planSolve(matrix) {
      earlier = { plan: choosePivots(program, matrix, { seed, earlier, backEnds }), machine: job.design };
      return earlier.plan;
    },
  });
  const chooseSolve = async (matrix: ValuedMatrix): Promise<SolveProgram> => {
    const solve = (earlier = compileSolve(program, matrix, { seed, earlier, backEnds }));
    await onSolve?.(solve, matrix);
    return solve;
  };
  const registers = new ChipRegisters(bus, job.design, signal);
  const points = pointSource(registers, job, options.ringPoints);
  const chip = new BusEngine(job, { registers, points, cpu, chooseSolve, readsAll });
  await chip.load();
  const start = await prepareTransient(new Host(simulation, cpu, signal, options.report), analysis);

  // The host's copy of the time is stale while the chip runs, so progress comes from the points.
  let [time, timePoints] = [0, 0];
  const output: Output = {
    point(values) {
      time = values[0];
      timePoints++;
      sink?.point(values);
    },
    progress: () => onProgress?.({ analysis, fraction: time / analysis.stop }),
  };
  const host = new Host(simulation, chip, signal);
  sink?.begin(plotOf(simulation, analysis));
  try {
    await stepTransient(host, start, analysis, output);
  } catch (error) {
    // If the bus itself has failed, the first error says more than a second one.
    await chip.abandon().catch(() => undefined);
    throw error;
  } finally {
    sink?.end();
  }
  return { ...(await readCounters(registers)), timePoints, repivots: host.repivots };
}

function pointSource(registers: ChipRegisters, { design, program }: ChipJob, asked?: number): PointSource {
  const words = program.control.probes.length;
  const slots = asked ?? (registers.bus.dram ? usualRingPoints(words) : 0);
  if (slots === 0) return new PointStream(registers, words);
  const ring = new PointRing(registers, words, slots, design.dram);
  if (Number.isInteger(slots) && slots > 0 && ring.beats < 2 ** (DRAM_ADDRESS_BITS - 1)) return ring;
  throw new InputError(`a ring cannot hold ${slots} points`, {
    hint: `give ringPoints as a whole number from 0, for less than ${2 ** (DRAM_ADDRESS_BITS - 1)} beats of DRAM`,
  });
}

async function readCounters(registers: ChipRegisters): Promise<Omit<DriveResult, 'repivots' | 'timePoints'>> {
  const busyCycles = {} as Record<UnitName, number>;
  for (const unit of UNITS) busyCycles[unit] = await registers.get(BUSY_COUNTERS[unit]);
  return {
    cycles: await registers.get('CYCLES'),
    stallCycles: await registers.get('STALL_CYCLES'),
    busyCycles,
  };
}
