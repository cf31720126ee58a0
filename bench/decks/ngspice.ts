/** Runs ngspice on a deck, and keeps its reference waveforms in a cache that is keyed by content. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { givesWaveforms } from '../../compiler/netlist/analysis-kinds.js';
import { directiveOf } from '../../compiler/netlist/conditionals.js';
import { isSettingCommand } from '../../compiler/netlist/options.js';
import { readDeckStatements, type Statement } from '../../compiler/spice/statements.js';
import { InputError } from '../../compiler/support/diagnostics.js';
import { inScratchFolder } from '../harness/suite.js';
import { readRawfile, type RawPlot } from './rawfile.js';

export const TIGHT_OPTIONS = { reltol: 1e-5, trtol: 1 };
/** Of processor time, so that a busy host does not change which reference is used. */
const LIMIT_SECONDS = 600;

export interface TimedRun {
  readonly succeeded: boolean;
  readonly wallSeconds: number;
  readonly cpuSeconds: number;
  readonly log: string;
}

/** Node cannot limit or read a child's processor time, and a POSIX shell can do both. */
export function runTimed(command: readonly string[], folder: string, limitSeconds = LIMIT_SECONDS): TimedRun {
  const script = `ulimit -c 0; ulimit -t ${limitSeconds}; "$@" >log 2>&1; code=$?; times; exit $code`;
  const start = performance.now();
  const { status, stdout } = spawnSync('sh', ['-c', script, 'sh', ...command], {
    cwd: folder,
    encoding: 'utf8',
  });
  const wallSeconds = (performance.now() - start) / 1000;
  const times = Array.from(stdout.matchAll(/(\d+)m([\d.]+)s/g), (match) => 60 * +match[1] + +match[2]);
  const log = readFileSync(join(folder, 'log'), 'utf8');
  return { succeeded: status === 0, wallSeconds, cpuSeconds: times[2] + times[3], log };
}

export function ngspiceVersion(): string {
  const version = /ngspice-\S+/.exec(spawnSync('ngspice', ['--version'], { encoding: 'utf8' }).stdout ?? '');
  if (version) return version[0];
  throw new InputError('ngspice is not on the PATH', { hint: 'install it with `apt install ngspice`' });
}

/** A deck with its includes in place, and without the commands that would make ngspice do more than simulate. */
export interface NgspiceDeck {
  readonly circuit: readonly Statement[];
  readonly analyses: readonly Statement[];
  readonly saves: readonly Statement[];
}

export function ngspiceDeck(path: string): NgspiceDeck {
  const { statements } = readDeckStatements(path, () => undefined);
  const wordOf = ({ keyword, inControl }: Statement): string =>
    inControl ? keyword : (/^\.(.*)/.exec(keyword)?.[1] ?? '');
  const isCircuit = (statement: Statement): boolean =>
    isSettingCommand(statement.keyword) ||
    directiveOf(statement) !== undefined ||
    /^(|subckt|ends|model|params?|func|global|ic|nodeset)$/.test(wordOf(statement));
  return {
    circuit: statements.filter((statement) => !statement.inControl && isCircuit(statement)),
    analyses: statements.filter((statement) => givesWaveforms(wordOf(statement))),
    saves: statements.filter((statement) => wordOf(statement) === 'save'),
  };
}

/** `script` follows the statements as it is. */
export function deckText(
  statements: readonly Statement[],
  options: Readonly<Record<string, number>>,
  script: readonly string[] = [],
): string {
  const settings = Object.entries(options);
  const lines = statements.map(({ line, keyword, inControl }) => {
    const text = (inControl ? '.' : '') + line.text.replaceAll('\n', '\n+ ');
    if (!isSettingCommand(keyword)) return text;
    return settings.reduce(
      (rest, [name]) => rest.replace(new RegExp(`\\b${name}\\s*=\\s*\\S+`, 'gi'), ''),
      text,
    );
  });
  const added = settings.map(([name, value]) => `.options ${name}=${value}`);
  return ['reference', ...lines, ...added, ...script, '.end', ''].join('\n');
}

export interface RunSettings {
  readonly limitSeconds?: number;
  /** Lines for `.spiceinit`. */
  readonly settings?: string;
}

/** Writes `out.raw` into the folder. */
function runNgspice(
  text: string,
  folder: string,
  threads: number,
  { limitSeconds, settings = '' }: RunSettings = {},
): TimedRun {
  writeFileSync(join(folder, 'deck.cir'), text);
  writeFileSync(join(folder, '.spiceinit'), `set num_threads=${threads}\n${settings}`);
  const run = runTimed(['ngspice', '-b', '-r', 'out.raw', 'deck.cir'], folder, limitSeconds);
  const finished = existsSync(join(folder, 'out.raw')) && !/simulation\(s\) aborted/.test(run.log);
  return { ...run, succeeded: run.succeeded && finished };
}

/** The whole deck at its own options, with the outputs that it saves. */
export function timeNgspice({ circuit, analyses, saves }: NgspiceDeck, threads: number): Promise<TimedRun> {
  const text = deckText([...circuit, ...analyses, ...saves], {});
  return inScratchFolder(async (folder) => runNgspice(text, folder, threads));
}

/** A run that failed is kept too, as its log. */
export async function cachedPlots(text: string, cache: string, given: RunSettings = {}): Promise<RawPlot[]> {
  const { limitSeconds = LIMIT_SECONDS, settings = '' } = given;
  const key = createHash('sha256')
    .update(`${ngspiceVersion()}\n${limitSeconds}\n${settings}${text}`)
    .digest('hex');
  const [result, failure] = ['raw', 'failed'].map((extension) =>
    join(cache, `${key.slice(0, 32)}.${extension}`),
  );
  if (!existsSync(result) && !existsSync(failure)) {
    mkdirSync(cache, { recursive: true });
    await inScratchFolder(async (folder) => {
      const { succeeded, log, cpuSeconds } = runNgspice(text, folder, 1, given);
      // A run that a signal ended early says nothing about the deck.
      const isVerdict = cpuSeconds > 0.8 * limitSeconds || /error|aborted|segmentation/i.test(log);
      if (!succeeded && !isVerdict) throw new InputError(`ngspice was stopped:\n${log.slice(-400)}`);
      const partial = `${result}.partial-${process.pid}`;
      copyFileSync(join(folder, succeeded ? 'out.raw' : 'log'), partial);
      renameSync(partial, succeeded ? result : failure);
    });
  }
  return existsSync(result) ? readRawfile(result) : [];
}

export interface Reference {
  readonly plot: RawPlot;
  readonly tolerances: 'tight' | 'default';
}

/** One analysis, run alone and with every node kept. Nothing when ngspice fails at its default tolerances too. */
export async function referenceFor(
  { circuit }: NgspiceDeck,
  analysis: Statement,
  cache: string,
): Promise<Reference | undefined> {
  for (const tolerances of ['tight', 'default'] as const) {
    const [plot] = await cachedPlots(
      deckText([...circuit, analysis], tolerances === 'tight' ? TIGHT_OPTIONS : {}),
      cache,
    );
    if (plot && plot.points > 0) return { plot, tolerances };
  }
  return undefined;
}
