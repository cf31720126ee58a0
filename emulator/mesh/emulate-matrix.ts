/** Runs a matrix's program on the emulated mesh, and holds it against the kernel and against the matrix. */
import type { Graph } from '../../compiler/graph/graph.js';
import { sameBits } from '../../compiler/graph/operations.js';
import type { MatrixProgram } from '../../compiler/program/matrix-program.js';
import type { MatrixFile } from '../../compiler/sparse/formats/index.js';
import {
  GraphTooLargeError,
  MAX_BACKWARD_ERROR,
  analyze,
  backwardError,
  graphInputs,
  hasValues,
  judgeGuard,
  multiply,
  warnIfSingular,
  type GuardVerdict,
} from '../../compiler/sparse/index.js';
import { InputError, type Reporter } from '../../compiler/support/diagnostics.js';
import { streamToFile } from '../../compiler/support/output-files.js';
import { Random } from '../../compiler/support/random.js';
import { compileTableKernel, measureCall } from '../../simulator/kernel/index.js';
import type { CycleBreakdown } from './breakdown.js';
import { runMesh, type MeshRun, type PeLoad } from './mesh.js';
import { traceMesh } from './vcd.js';

export interface MatrixEmulationOptions {
  /** Unless given, the matrix file's own; without one, the row sums, which make every unknown 1. */
  readonly rhs?: Float64Array;
  /** A file for every PE's waveforms. */
  readonly vcd?: string;
  readonly onStep?: (step: string) => void;
  /** Warned if the matrix is singular to working precision. */
  readonly report?: Reporter;
}

export interface MatrixEmulation {
  /** Counted, with the program on chip and the inputs in place. */
  readonly cycles: number;
  /** Counted against the model of DRAM: how many more it takes to stream the part of the program that is not on chip. */
  readonly loadCycles: number;
  /** Of 64 bits, read from DRAM in a run. */
  readonly dramWords: number;
  /** `cycles + loadCycles` at the machine's assumed clock. */
  readonly seconds: number;
  /** Measured: the kernel on one core of this host, on this graph or the `klu` one, whichever is faster. */
  readonly cpuSeconds: number;
  /** `cpuSeconds` over `totalSeconds`. */
  readonly speedup: number;
  /** The words of the busiest host port, for the matrix and right-hand side and for the solution. */
  readonly inputCycles: number;
  readonly outputCycles: number;
  /** All that a host waits for: `seconds`, and those two transfers. */
  readonly totalSeconds: number;
  /** The same as `speedup`. */
  readonly speedupWithTransfers: number;
  readonly breakdown: CycleBreakdown;
  readonly peLoads: readonly PeLoad[];
  /** Output words held against the kernel's. */
  readonly compared: number;
  readonly mismatches: number;
  /** False for a pattern, which runs on stand-in values. The three figures below are then null. */
  readonly valuesChecked: boolean;
  readonly backwardError: number | null;
  readonly guard: GuardVerdict | null;
  readonly solution: Float64Array | null;
}

/** The inputs of a matrix's graph: its values, then the right-hand side. */
export function matrixInputs(matrix: MatrixFile, rhs = matrix.rhs): Float64Array {
  if (!hasValues(matrix)) {
    const random = new Random(1);
    return new Float64Array(matrix.rows.length + matrix.size).map(() => random.between(-1, 1));
  }
  if (rhs && rhs.length !== matrix.size) {
    throw new InputError(`the right-hand side has ${rhs.length} rows, and the matrix has ${matrix.size}`);
  }
  return graphInputs(matrix.values, rhs ?? multiply(matrix, new Float64Array(matrix.size).fill(1)));
}

/** The kernel's outputs, and its time with the copying in and out. */
export function timeKernel(graph: Graph, inputs: Float64Array): { outputs: Float64Array; seconds: number } {
  const kernel = compileTableKernel(graph);
  const outputs = new Float64Array(graph.outputs.length);
  const seconds = measureCall(() => {
    kernel.inputs.set(inputs);
    kernel.run();
    outputs.set(kernel.outputs);
  });
  return { outputs, seconds };
}

/** An ordering for the mesh may buy a short path with more operations, which a CPU has no reason to do. */
export function timeKluGraph(matrix: MatrixFile, inputs: Float64Array): number {
  try {
    return timeKernel(analyze(matrix, { graph: 'klu' }).graph, inputs).seconds;
  } catch (error) {
    if (error instanceof GraphTooLargeError) return Infinity;
    throw error;
  }
}

export function emulateMatrix(program: MatrixProgram, options: MatrixEmulationOptions = {}): MatrixEmulation {
  const inputs = matrixInputs(program.matrix, options.rhs);
  warnIfSingular(program.matrix, options.report);
  options.onStep?.('timing the kernel');
  const rivalSeconds = program.kind === 'klu' ? Infinity : timeKluGraph(program.matrix, inputs);
  return emulateOn(program, inputs, rivalSeconds, options);
}

/** `rivalSeconds` is the kernel's time on another graph of the same matrix. */
export function emulateOn(
  program: MatrixProgram,
  inputs: Float64Array,
  rivalSeconds: number,
  { vcd, onStep }: MatrixEmulationOptions,
  kernel = timeKernel(program.graph, inputs),
): MatrixEmulation {
  onStep?.('running the mesh');
  const { outputs, pes, ...counts } = runTracedMesh(program, inputs, vcd);
  return {
    ...counts,
    ...speedupsOver(Math.min(kernel.seconds, rivalSeconds), counts, program.machine.mesh.clockMHz),
    peLoads: pes,
    compared: outputs.length,
    mismatches: kernel.outputs.reduce((sum, value, at) => sum + Number(!sameBits(value, outputs[at])), 0),
    ...checkSolution(program.matrix, inputs, outputs),
  };
}

export function speedupsOver(
  cpuSeconds: number,
  run: Pick<MeshRun, 'cycles' | 'loadCycles' | 'inputCycles' | 'outputCycles'>,
  clockMHz: number,
): Pick<MatrixEmulation, 'seconds' | 'totalSeconds' | 'cpuSeconds' | 'speedup' | 'speedupWithTransfers'> {
  const seconds = (run.cycles + run.loadCycles) / (clockMHz * 1e6);
  const transferSeconds = (run.inputCycles + run.outputCycles) / (clockMHz * 1e6);
  const totalSeconds = seconds + transferSeconds;
  const speedup = cpuSeconds / totalSeconds;
  return { seconds, totalSeconds, cpuSeconds, speedup, speedupWithTransfers: speedup };
}

export function runTracedMesh(
  { machine, images }: MatrixProgram,
  inputs: Float64Array,
  vcd?: string,
): MeshRun {
  if (vcd === undefined) return runMesh(machine, images, inputs);
  return streamToFile(vcd, (append) => {
    const { observe, finish } = traceMesh(machine, append);
    const run = runMesh(machine, images, inputs, { observe });
    finish();
    return run;
  });
}

function checkSolution(
  matrix: MatrixFile,
  inputs: Float64Array,
  outputs: Float64Array,
): Pick<MatrixEmulation, 'valuesChecked' | 'backwardError' | 'guard' | 'solution'> {
  if (!hasValues(matrix)) return { valuesChecked: false, backwardError: null, guard: null, solution: null };
  const solution = outputs.slice(0, matrix.size);
  return {
    valuesChecked: true,
    backwardError: backwardError(matrix, solution, inputs.subarray(matrix.rows.length)),
    guard: judgeGuard(outputs[matrix.size]),
    solution,
  };
}

/** Why a run's result cannot be trusted, if it cannot. */
export function faultOf(
  run: Pick<MatrixEmulation, 'mismatches' | 'backwardError' | 'guard'>,
): string | undefined {
  const { mismatches, backwardError: error, guard } = run;
  if (mismatches > 0) return `${mismatches} of the mesh's outputs differ from the kernel's`;
  if (guard !== null && guard !== 'sound') return 'the guard flags a pivot that is stale for these values';
  if (error === null || error <= MAX_BACKWARD_ERROR) return undefined;
  if (error === Infinity) return 'the solution overflows';
  return `the backward error is ${error.toExponential(1)}, above ${MAX_BACKWARD_ERROR}`;
}
