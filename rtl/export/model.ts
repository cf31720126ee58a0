/** Exports a model's program with the array, then checks and measures the export. */
import type { DeviceProgram } from '../../compiler/program/device-program.js';
import { deviceWorkload, type WorkloadOptions } from '../../emulator/array/device-workload.js';
import { countMismatches, runTraced } from '../../emulator/array/emulate-device.js';
import { compileKernel } from '../../simulator/kernel/index.js';
import { exportArray } from '../array/export.js';
import type { PrefixOption } from '../generator/prefix.js';
import { checkExport, type RtlChecks, type RtlReport } from './check.js';

/** Enough to overlap several iterations, and few enough for Icarus. */
const BENCH_DEVICES = 16;

export interface RtlOptions extends WorkloadOptions, RtlChecks, PrefixOption {
  /** A file for the emulator's waveforms of the same run. */
  readonly vcd?: string;
}

export async function exportRtl(
  program: DeviceProgram,
  folder: string,
  options: RtlOptions = {},
): Promise<RtlReport> {
  const { devices = BENCH_DEVICES * program.machine.array.tiles } = options;
  const workload = deviceWorkload(program.device, { ...options, devices });
  const run = runTraced(program, workload, options);
  if (countMismatches(run, compileKernel(program.graph).run(workload.inputs, devices)) > 0) {
    throw new Error(
      "the emulator's outputs differ from the kernel's, so they cannot be the test bench's vectors",
    );
  }
  return checkExport(exportArray(program, workload, run, folder, options.prefix), run.cycles, options);
}
