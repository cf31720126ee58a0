/** What `tune` prints and writes, for every kind of INPUT. */
import { basename, resolve } from 'node:path';
import { RESOURCE_NOUNS, resourcesOf } from '../../compiler/area/area.js';
import { InputError } from '../../compiler/support/diagnostics.js';
import { writeWholeFile } from '../../compiler/support/output-files.js';
import { totalSecondsOf } from '../../emulator/merit/total-time.js';
import type { Tuning } from '../../explore/report/index.js';
import type { TuneResult } from '../../explore/tune/result.js';
import { describeBaseline } from '../../simulator/native/describe.js';
import { percent, plural } from './figures.js';
import type { TuneFlags } from './flags/commands.js';
import { printResult, type Output } from './output.js';
import { writeReport } from './report-files.js';
import { formatEngineering, formatNumber, formatTable } from './table.js';

/** Call it before the search. A tuned machine may replace `--machine`'s file no more than any other input. */
export function requireNewMachineFile({ out, input, machine, card, rhs, fpga }: TuneFlags): void {
  const clash = [input, machine, card, rhs, fpga].find(
    (path) => path && out && resolve(path) === resolve(out),
  );
  if (clash)
    throw new InputError(`--out would replace ${clash}, which is an input`, { hint: 'name another file' });
}

export function describeFront({ part, front, cpuSeconds, baseline, search }: TuneResult): string[] {
  const resources = resourcesOf(front[0].area);
  const head = [
    'machine',
    ...resources.map((resource) => `${RESOURCE_NOUNS[resource]}s`),
    'of part',
    'cycles',
    'total time',
    'speedup',
    'basis',
  ];
  const rows = front.map(({ label, area, partShare, cycles, basis, ...times }) => [
    label,
    ...resources.map((resource) => area[resource]),
    percent(partShare),
    cycles,
    formatEngineering(totalSecondsOf(times), 's'),
    `${(cpuSeconds / totalSecondsOf(times)).toFixed(2)}x`,
    basis,
  ]);
  return [
    `Area against time on the ${part}\n${formatTable(head, rows)}`,
    [
      `Of ${plural(search.candidates, 'candidate')}, ${formatNumber(search.compiled)} were compiled and ${formatNumber(search.emulated)} emulated.`,
      'Area is modelled. The share of the part is that of its scarcest resource.',
      `Time is at the assumed clock. Speedup is over ${describeBaseline(baseline)} of this host, measured at ${formatEngineering(cpuSeconds, 's')}.`,
    ].join('\n'),
  ];
}

/** Prints the front and then the winner. `check` throws if its run was unsound, and no file is written then. */
export async function reportTuning(
  flags: TuneFlags,
  output: Output,
  result: Tuning,
  { describe, check }: { readonly describe: () => string[]; readonly check?: () => void },
): Promise<void> {
  printResult(output, flags.json, result, () => [...describeFront(result), ...describe()]);
  check?.();
  if (flags.out !== undefined) writeWholeFile(flags.out, `${JSON.stringify(result.machine, undefined, 2)}\n`);
  await writeReport(flags, (reports) => reports.renderTuningReport(result, basename(flags.input)));
}

export function noteFewerPes({ pes }: TuneFlags, usedPes: number, { report }: Output): void {
  if (pes === undefined || usedPes >= pes) return;
  const message = `--pes allows ${plural(pes, 'PE')}, and the fastest machine that fits has ${usedPes}`;
  report({ severity: 'note', message });
}

/** These flags shape the program, and a machine description has no key for them. */
export function noteUnstated(flags: TuneFlags, { report }: Output): void {
  const given = (['seed', 'graph', 'placement'] as const).filter((name) => flags[name] !== undefined);
  if (flags.out === undefined || given.length === 0) return;
  const again = given.map((name) => `--${name} ${flags[name]}`).join(' ');
  report({ severity: 'note', message: `give ${again} with --machine ${flags.out} for the same cycles` });
}
