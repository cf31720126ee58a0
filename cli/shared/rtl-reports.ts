/** An RTL export and its checks, for people to read. */
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import type { RtlChecks, RtlReport } from '../../rtl/export/check.js';
import type { PrefixOption } from '../../rtl/generator/prefix.js';
import type { RtlFlags } from './flags/commands.js';
import { printResult, type Output } from './output.js';
import { withProgress } from './progress.js';
import { formatNumber, formatTable } from './table.js';
import { describeTiming } from './timing-report.js';

function describeSimulation({
  simulator,
  rtlCycles = 0,
  emulatorCycles,
  compared = 0,
  mismatches = 0,
  dramWords,
}: RtlReport): string[] {
  if (!simulator) return [];
  const rows = [
    [
      'cycles',
      `${formatNumber(rtlCycles)} in the RTL, ${formatNumber(emulatorCycles)} in the emulator (counted)`,
    ],
    ['check', `${formatNumber(mismatches)} mismatches in ${formatNumber(compared)} outputs`],
    ...(dramWords ? [['DRAM', `${formatNumber(dramWords)} words of 64 bits moved (counted)`]] : []),
  ];
  return [`Simulation in ${simulator}\n${formatTable([], rows)}`];
}

function describeSynthesis({ synthesis }: RtlReport): string[] {
  if (!synthesis) return [];
  const { deepest, longestCarry } = synthesis.depth;
  const rows = [
    [
      'LUTs',
      `${formatNumber(synthesis.luts)}, of which ${formatNumber(synthesis.luts - synthesis.logicLuts)} are RAM or shift registers`,
    ],
    ['flip-flops', synthesis.flipFlops],
    ['DSPs', synthesis.dsps],
    ['block RAMs', synthesis.blockRams],
    ...(synthesis.family === 'xcup' ? [['UltraRAMs', synthesis.ultraRams]] : []),
    ['latches', synthesis.latches],
    [
      'logic depth',
      `${deepest.lutLevels} LUT levels; the longest carry chain has ${longestCarry.carryCells} cells`,
    ],
  ];
  return [`Synthesized for ${synthesis.family} by ${synthesis.tool}\n${formatTable([], rows)}`];
}

/** Runs an export with the checks that the flags ask for, and prints it after the program's own report. */
export async function reportExport<Result extends RtlReport>(
  flags: RtlFlags,
  output: Output,
  program: { readonly report: object; readonly text: string | ((result: Result) => string) },
  exportWith: (options: RtlChecks & PrefixOption) => Promise<Result>,
): Promise<void> {
  const { out, simulate, synth, prefix, json } = flags;
  const timing = flags['timing-fabric'] ? 'fabric' : flags.timing;
  const steps = 1 + [simulate, synth, timing].filter(Boolean).length;
  let done = 0;
  const result = await withProgress(output, 'Exporting', (onProgress) =>
    exportWith({ simulate, synth, timing, prefix, onStep: (step) => onProgress(++done, steps, step) }),
  );
  printResult(output, json, { ...program.report, ...result }, () => [
    typeof program.text === 'string' ? program.text : program.text(result),
    ...describeSimulation(result),
    ...describeSynthesis(result),
    ...(result.timing ? describeTiming(result.timing) : []),
    `Wrote ${result.top} to ${out}; its README.md describes the ports.`,
  ]);
  if (result.passed === false)
    throw new CheckFailure(`the RTL differs from the emulator:\n${result.log?.trimEnd()}`);
}
