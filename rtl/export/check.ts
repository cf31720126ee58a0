/** Simulates and synthesizes an exported design, as far as asked. */
import { simulateBench, type BenchResult } from '../generator/bench-run.js';
import type { ExportedDesign } from '../generator/project.js';
import type { Plusargs, Simulator } from '../tools/simulate.js';
import { synthesize, type SynthesisReport } from '../tools/synthesize.js';
import { ARITHMETIC_MODULES, timeDesign, type TimingReport } from '../tools/timing.js';

export interface RtlChecks {
  /** Builds and runs the test bench. */
  readonly simulate?: Simulator;
  /** Runs Yosys. */
  readonly synth?: boolean;
  /** Finds the longest paths with Yosys's cell delays. `fabric` leaves the floating-point units out. */
  readonly timing?: boolean | 'fabric';
  readonly onStep?: (step: string) => void;
}

export interface RtlReport extends Partial<Omit<BenchResult, 'emulatorCycles'>> {
  readonly folder: string;
  readonly top: string;
  readonly emulatorCycles: number;
  readonly simulator?: Simulator;
  /** Synthesized: Yosys's primitives by type, and their totals. */
  readonly cells?: SynthesisReport['cells'];
  readonly synthesis?: Omit<SynthesisReport, 'cells'>;
  /** Modelled: the sum of Artix-7 cell delays, with nothing for wires. */
  readonly longestPathNs?: number;
  readonly timing?: Omit<TimingReport, 'longestPathNs'>;
}

export async function checkExport(
  exported: ExportedDesign,
  emulatorCycles: number,
  checks: RtlChecks,
  plusargs?: Plusargs,
): Promise<RtlReport> {
  const { design, bench } = exported;
  let report: RtlReport = { folder: design.folder, top: design.top, emulatorCycles };
  if (checks.simulate) {
    checks.onStep?.(`simulating in ${checks.simulate}`);
    report = {
      ...report,
      simulator: checks.simulate,
      ...(await simulateBench(checks.simulate, bench, plusargs)),
    };
  }
  if (checks.synth) {
    checks.onStep?.('synthesizing in Yosys');
    const { cells, ...synthesis } = await synthesize(design, exported.synthesis);
    report = { ...report, cells, synthesis };
  }
  if (checks.timing) {
    checks.onStep?.('timing in Yosys');
    const blackBoxes =
      checks.timing === 'fabric' ? ARITHMETIC_MODULES.map((name) => exported.prefix + name) : [];
    const { longestPathNs, ...timing } = await timeDesign(design, { ...exported.timing, blackBoxes });
    report = { ...report, longestPathNs, timing };
  }
  return report;
}
