/** Runs an exported test bench and reads its verdict. */
import type { Design } from '../tools/design.js';
import { ToolFailure } from '../tools/run-tool.js';
import { buildSimulation, type Plusargs, type Simulation, type Simulator } from '../tools/simulate.js';

export interface BenchResult {
  readonly rtlCycles: number;
  readonly emulatorCycles: number;
  /** Output words that the test bench saw. */
  readonly compared: number;
  /** Words with the wrong bits or place, unknown outputs, and streams that ended early. */
  readonly mismatches: number;
  /** Of 64 bits, moved to or from DRAM in all the bench's runs, if the bench counts them. */
  readonly dramWords?: number;
  readonly passed: boolean;
  /** What the simulation printed. */
  readonly log: string;
}

/** A failed comparison is a result; a simulation that dies before its verdict is a `ToolFailure`. */
export async function runBench(simulation: Simulation, plusargs: Plusargs = {}): Promise<BenchResult> {
  let passed = true;
  const log = await simulation.run(plusargs).catch((error: unknown) => {
    if (!(error instanceof ToolFailure)) throw error;
    passed = false;
    return error.log;
  });
  const verdict = /^cycles=(\d+) expected=(\d+) compared=(\d+) mismatches=(\d+)$/m.exec(log);
  if (!verdict) throw new ToolFailure('the test bench gave no verdict', log);
  const [rtlCycles, emulatorCycles, compared, mismatches] = verdict.slice(1).map(Number);
  const dramWords = /^dram_words=(\d+)$/m.exec(log)?.[1];
  return {
    rtlCycles,
    emulatorCycles,
    compared,
    mismatches,
    ...(dramWords && { dramWords: Number(dramWords) }),
    passed,
    log,
  };
}

export async function simulateBench(
  simulator: Simulator,
  bench: Design,
  plusargs?: Plusargs,
): Promise<BenchResult> {
  const simulation = await buildSimulation(simulator, bench);
  try {
    return await runBench(simulation, plusargs);
  } finally {
    await simulation.dispose();
  }
}
