/** The lines of a deck's `.control` blocks, nested into their loops and branches. `simulator/script` runs them. */
import type { Definition } from '../spice/expressions/scope.js';
import { DEEPEST_NESTING } from '../spice/limits.js';
import { placeIn, type LogicalLine } from '../spice/lines.js';
import type { Statement } from '../spice/statements.js';
import { InputError, type Place, type Warn } from '../support/diagnostics.js';
import { isOptionName } from './options.js';

export interface Command {
  /** The first word, in lower case. */
  readonly keyword: string;
  readonly line: LogicalLine;
  /** Present for a loop or an `if`. */
  readonly body?: Command[];
  readonly otherwise?: Command[];
}

export interface Script {
  readonly commands: readonly Command[];
  /** The deck's own parameters and functions, and what its `.csparam` lines make of them. */
  readonly definitions: readonly Definition[];
  readonly constants: readonly Definition[];
  /** Which of the deck's `analyses` are dot lines, and how many of those come before the script if it has no `run`. */
  readonly dotAnalyses: readonly number[];
  readonly leadingAnalyses: number;
  /** The first line because of which the run is not just the deck's `analyses` on the circuit as it is written. */
  readonly variation?: { readonly keyword: string; readonly place: Place };
}

const ROLES = {
  analysis: 'op dc tran ac noise tf pz sens sp run',
  /** Analyses that we lack. */
  lacking: 'disto pss',
  change: 'alter altermod alterparam reset mc_source option options opt',
  block: 'if while dowhile repeat foreach',
  flow: 'break continue quit exit',
  /** They compute, print or remember something. */
  value:
    'let unlet compose strcmp setseed define set setcs pre_set unset meas measure fourier print echo setplot destroy',
  /** They make or change vectors, or help a solver, in a way that we lack. */
  processing: 'linearize fft psd spec cutout reshape transpose cross setscale diff optran',
  /** They only draw, write or inform, or would reach outside. */
  output: `plot iplot asciiplot gnuplot pyplot hardcopy write wrdata wrs2p wrnodev snsave display listing show showmod
    rusage inventory settype status version sysinfo devhelp help where history mdump mrdump dump state trace deftype getcwd eprint edisplay eprvcd codemodel shell cd osdi pre_osdi`,
  /** The reader has seen to them, or they mean nothing by themselves. */
  passive: 'save label remcirc remzerovec',
};

export type Role = keyof typeof ROLES | 'unknown';

const ROLE_OF = new Map(
  Object.entries(ROLES).flatMap(([role, words]) =>
    words.split(/\s+/).map((word) => [word, role as Role] as const),
  ),
);

export function roleOf(keyword: string): Role {
  return ROLE_OF.get(keyword) ?? 'unknown';
}

export function allCommands(commands: readonly Command[] = []): Command[] {
  return commands.flatMap((command) => [
    command,
    ...allCommands(command.body),
    ...allCommands(command.otherwise),
  ]);
}

/** Whether the line may change what a later analysis gives. `set` can set an option too. */
export function mayAlter({ keyword, line }: Command): boolean {
  // A variable may stand for an option's name.
  if (keyword.startsWith('opt') && line.text.includes('$')) return true;
  if (/^(un|pre_)?set|^opt/.test(keyword) && /\ssqrnoise\b/i.test(line.text)) return true;
  if (/^(set|setcs|pre_set)$|^opt/.test(keyword))
    return Array.from(line.text.toLowerCase().matchAll(/([\w${}]+)\s*=/g)).some(
      ([, name]) => name.includes('$') || (isOptionName(name) && name !== 'nfreqs'),
    );
  return roleOf(keyword) === 'change' || roleOf(keyword) === 'unknown';
}

function nest(statements: readonly Statement[]): Command[] {
  const top: Command[] = [];
  const open: { opener: Command; list: Command[] }[] = [];
  for (const { line } of statements) {
    const keyword = /^(?:if|while|dowhile)(?=\()|^\S*/.exec(line.text.toLowerCase())?.[0] ?? '';
    const inner = open.at(-1);
    const fault = (message: string): InputError => new InputError(message, { place: placeIn(line) });
    if (keyword === 'end' || keyword === 'endif') {
      if (!open.pop()) throw fault(`this ${keyword} closes no loop and no if`);
    } else if (keyword === 'else') {
      if (!inner?.opener.otherwise || inner.list === inner.opener.otherwise)
        throw fault('this else has no if');
      if (line.text.length > keyword.length) throw fault('else stands alone on its line');
      inner.list = inner.opener.otherwise;
    } else if (roleOf(keyword) === 'block') {
      const opener = { keyword, line, body: [], ...(keyword === 'if' && { otherwise: [] }) };
      (inner?.list ?? top).push(opener);
      if (open.push({ opener, list: opener.body }) > DEEPEST_NESTING)
        throw fault(`blocks nest more than ${DEEPEST_NESTING} deep`);
    } else (inner?.list ?? top).push({ keyword, line });
  }
  const unclosed = open.at(-1)?.opener;
  if (unclosed)
    throw new InputError(`this ${unclosed.keyword} has no end`, { place: placeIn(unclosed.line) });
  return top;
}

function variationOf(commands: readonly Command[], hasDotAnalyses: boolean): Command | undefined {
  const all = allCommands(commands);
  const isAnalysis = ({ keyword }: Command): boolean => roleOf(keyword) === 'analysis';
  const runs = all.filter(({ keyword }) => keyword === 'run');
  // Without a `run`, the dot analyses follow the script.
  const end = hasDotAnalyses && runs.length === 0 ? all.length : all.findLastIndex(isAnalysis) + 1;
  return all
    .slice(0, end)
    .find(
      (command) =>
        mayAlter(command) ||
        command === runs[1] ||
        (isAnalysis(command) ? command.line.text.includes('$') : allCommands([command]).some(isAnalysis)),
    );
}

const MOST_COMMANDS_NAMED = 12;

function warnOfOutputs(all: readonly Command[], warn: Warn): void {
  const skipped = all.filter(({ keyword }) => roleOf(keyword) === 'output');
  if (skipped.length === 0) return;
  const names = [...new Set(skipped.map(({ keyword }) => keyword))];
  const list =
    names.slice(0, MOST_COMMANDS_NAMED).join(', ') + (names.length > MOST_COMMANDS_NAMED ? ', ...' : '');
  warn(
    `a deck draws nothing, writes no file and runs no program (see --report and --raw); not run: ${list}`,
    placeIn(skipped[0].line),
  );
}

/** `analysisLines` are those of the deck's `analyses`. Nothing if running these in turn is all that the blocks ask. */
export function readScript(
  statements: readonly Statement[],
  analysisLines: readonly Statement[],
  values: Pick<Script, 'definitions' | 'constants'>,
  warn: Warn,
): Script | undefined {
  const own = statements.filter(({ inControl }) => inControl);
  const commands = nest(own);
  const all = allCommands(commands);
  warnOfOutputs(all, warn);
  const dotAnalyses = analysisLines.flatMap(({ inControl }, index) => (inControl ? [] : [index]));
  const variation = variationOf(commands, dotAnalyses.length > 0);
  const needsNoRunning = ({ keyword }: Command): boolean =>
    ['analysis', 'lacking', 'output', 'passive'].includes(roleOf(keyword));
  if (!variation && all.every(needsNoRunning)) return undefined;
  const leading = new Set(statements.slice(0, statements.indexOf(own[0])));
  const waits = variation !== undefined || all.some(({ keyword }) => keyword === 'run');
  return {
    commands,
    ...values,
    dotAnalyses,
    leadingAnalyses: waits ? 0 : analysisLines.filter((each) => leading.has(each)).length,
    variation: variation && { keyword: variation.keyword, place: placeIn(variation.line) },
  };
}

/** The text of the lines that can read a waveform. */
export function readingText({ commands }: Script): string {
  const reads = ({ keyword }: Command): boolean => ['value', 'block', 'change'].includes(roleOf(keyword));
  return allCommands(commands)
    .filter(reads)
    .map(({ line }) => line.text.toLowerCase())
    .join('\n');
}
