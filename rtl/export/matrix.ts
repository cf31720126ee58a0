/** Exports a matrix's program with the token mesh, then checks and measures the export. */
import { sameBits } from '../../compiler/graph/operations.js';
import type { MatrixProgram } from '../../compiler/program/matrix-program.js';
import { Random } from '../../compiler/support/random.js';
import { matrixInputs, runTracedMesh } from '../../emulator/mesh/emulate-matrix.js';
import { compileTableKernel } from '../../simulator/kernel/index.js';
import type { PrefixOption } from '../generator/prefix.js';
import { exportMesh, type BenchRun } from '../mesh/export.js';
import { checkExport, type RtlChecks, type RtlReport } from './check.js';

export interface MatrixRtlOptions extends RtlChecks, PrefixOption {
  /** The first run's right-hand side, as for `emulateMatrix`. */
  readonly rhs?: Float64Array;
  readonly seed?: number;
  /** A file for the emulator's waveforms of the first run. */
  readonly vcd?: string;
}

/** As between two Newton iterations, the second run has other values and the same pivots. */
const DRIFT = 1e-3;

/** The emulator's runs that the test bench repeats, each held to the kernel first. */
export function matrixBenchRuns(program: MatrixProgram, options: MatrixRtlOptions = {}): BenchRun[] {
  const random = new Random(options.seed ?? 1);
  const first = matrixInputs(program.matrix, options.rhs);
  const second = first.map((value) => value * (1 + random.between(-DRIFT, DRIFT)));
  const kernel = compileTableKernel(program.graph);
  return [first, second].map((inputs) => {
    const { outputs, cycles, loadCycles } = runTracedMesh(
      program,
      inputs,
      inputs === first ? options.vcd : undefined,
    );
    kernel.inputs.set(inputs);
    kernel.run();
    if (!outputs.every((value, output) => sameBits(value, kernel.outputs[output])))
      throw new Error("the emulator's outputs differ from the kernel's, so they cannot be vectors");
    return { inputs, outputs, cycles, loadCycles };
  });
}

export async function exportMatrixRtl(
  program: MatrixProgram,
  folder: string,
  options: MatrixRtlOptions = {},
): Promise<RtlReport> {
  const runs = matrixBenchRuns(program, options);
  return checkExport(
    exportMesh(program, runs, folder, options.prefix),
    runs[0].cycles + (runs[0].loadCycles ?? 0),
    options,
  );
}
