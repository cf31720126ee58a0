/** The waveforms of whole decks against ngspice's. */
import { readdirSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { NO_CACHE } from '../../cli/shared/cache-folder.js';
import { EXIT_CODES } from '../../cli/shared/messages.js';
import { formatNumber } from '../../cli/shared/table.js';
import { isDeckFile } from '../../compiler/netlist/detect.js';
import { readDeck, type Analysis, type Deck, type DeckOptions } from '../../compiler/netlist/index.js';
import { isFolder } from '../../compiler/program/manifest.js';
import { placeIn } from '../../compiler/spice/lines.js';
import { formatPlace, InputError } from '../../compiler/support/diagnostics.js';
import { packagePath } from '../../compiler/support/package-files.js';
import { simulateDeck } from '../../simulator/deck/index.js';
import { openRawfile } from '../../simulator/waveforms/index.js';
import type { ColdCommand } from '../harness/cold-command.js';
import { inScratchFolder, type BenchInputs, type Row, type Suite } from '../harness/suite.js';
import { censusOf } from './census.js';
import { BOUND_PERCENT, errorBeside, oscillatingNode } from './compare.js';
import {
  ngspiceDeck,
  ngspiceVersion,
  referenceFor,
  runTimed,
  TIGHT_OPTIONS,
  type Reference,
  type TimedRun,
} from './ngspice.js';
import { readRawfile, type RawPlot } from './rawfile.js';
import { hasAnalysis, scriptedDeck } from './scripted-reference.js';

const quietly = { report: () => undefined };

/** A folder stands for the decks in it and below it. Files that only serve as includes have no analysis. */
function deckPaths({ decks }: BenchInputs): string[] {
  const isDeck = (path: string): boolean => {
    try {
      return isDeckFile(path) && hasAnalysis(scriptedDeck(path));
    } catch {
      // It gets a row that says what is wrong with it.
      return true;
    }
  };
  const within = (folder: string): string[] =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .sort()
      .map((name) => join(folder, name))
      .filter((path) => !isFolder(path) && isDeck(path));
  return (decks.length > 0 ? decks : [packagePath('examples')]).flatMap((path) =>
    isFolder(path) ? within(path) : [path],
  );
}

/** One deck's failure is a row, not the end of the table. */
async function orFailure(label: Row, work: () => Promise<Row[]>): Promise<Row[]> {
  try {
    return (await work()).map((row) => ({ ...label, ...row }));
  } catch (error) {
    return [{ ...label, verdict: 'FAIL', cause: (error as Error).message.slice(0, 120) }];
  }
}

export async function rowsOfDecks(
  inputs: BenchInputs,
  rowsOf: (path: string) => Promise<Row[]>,
): Promise<Row[]> {
  const rows: Row[] = [];
  for (const path of deckPaths(inputs)) {
    for (const row of await orFailure({ deck: basename(path) }, () => rowsOf(path))) {
      const cells = Object.values(row).map((cell) => (typeof cell === 'number' ? formatNumber(cell) : cell));
      console.error(`  ${cells.join('  ')}`);
      rows.push(row);
    }
  }
  return rows;
}

/** Through a rawfile, as a user gets it, and with every node kept. */
function simulateAlone(deck: Deck, analysis: Analysis): Promise<RawPlot> {
  return inScratchFolder(async (folder) => {
    const sink = openRawfile(join(folder, 'out.raw'));
    const alone = { ...deck, analyses: [analysis], saves: undefined, script: undefined };
    await simulateDeck(alone, { ...quietly, sink }).finally(sink.close);
    return readRawfile(join(folder, 'out.raw'))[0];
  });
}

async function compareAnalysis(deck: Deck, analysis: Analysis, reference: Reference): Promise<Row> {
  const node = oscillatingNode(deck, reference.plot);
  const tight: DeckOptions = { ...quietly, options: TIGHT_OPTIONS };
  const ours = await simulateAlone(node === undefined ? deck : readDeck(deck.path, tight), analysis);
  const error = errorBeside(deck, ours, reference.plot);
  const verdict = error.errorPercent <= BOUND_PERCENT ? 'pass' : 'FAIL';
  return { reference: reference.tolerances, points: ours.points, ...error, verdict };
}

export function lacksReference(deck: Deck): Row | undefined {
  const usesVerilogA = deck.cards.some(({ model }) => !model.builtIn);
  return usesVerilogA ? { verdict: 'no reference', cause: 'ngspice cannot read Verilog-A' } : undefined;
}

async function accuracyRows(path: string, cache: string): Promise<Row[]> {
  const deck = readDeck(path, quietly);
  const excuse = lacksReference(deck);
  if (excuse) return [excuse];
  const source = ngspiceDeck(path);
  const rows: Row[] = [];
  for (const statement of source.analyses) {
    const compare = async (): Promise<Row[]> => {
      const where = formatPlace(placeIn(statement.line));
      const analysis = deck.analyses.find(({ place }) => formatPlace(place) === where);
      if (!analysis) throw new InputError(`the analysis at ${where} was left out`);
      const reference = await referenceFor(source, statement, cache);
      return [
        reference
          ? await compareAnalysis(deck, analysis, reference)
          : { verdict: 'no reference', cause: 'ngspice fails' },
      ];
    };
    rows.push(...(await orFailure({ analysis: statement.keyword.replace('.', '') }, compare)));
  }
  return rows;
}

export const decksSuite: Suite = {
  summary: "waveforms of --decks against ngspice's at tight tolerances, which --cache keeps",
  isDefault: false,
  async run(inputs) {
    if (inputs.within !== undefined) return censusOf(deckPaths(inputs), inputs.cache, inputs.within);
    const version = ngspiceVersion();
    const rows = await rowsOfDecks(inputs, (path) => accuracyRows(path, inputs.cache));
    const passed = rows.filter(({ verdict }) => verdict === 'pass').length;
    const title = `Worst node's RMS error over the largest node voltage, or an oscillator's period, against ${version}`;
    return [{ title: `${title}: ${passed} of ${rows.length} within ${BOUND_PERCENT}%`, rows }];
  },
};

/**
 * Runs a command as a process of its own, in a scratch folder, and with no cache.
 * Throws an `InputError` if it refuses its input.
 */
export async function runCold(words: readonly string[]): Promise<{ ours: TimedRun; result: ColdCommand }> {
  const script = fileURLToPath(
    new URL(`../harness/cold-command${extname(import.meta.url)}`, import.meta.url),
  );
  const ours = await inScratchFolder(async (folder) =>
    runTimed(
      ['env', `SPICESQ_CACHE=${NO_CACHE}`, process.execPath, ...process.execArgv, script, ...words],
      folder,
    ),
  );
  const last = ours.log.trimEnd().split('\n').slice(-2);
  const result = ours.succeeded ? (JSON.parse(last[last.length - 1]) as ColdCommand) : undefined;
  if (result?.code === EXIT_CODES.success) return { ours, result };
  const cause = /(?:error|failed): (.*)/.exec(ours.log)?.[1] ?? last[0];
  throw result?.code === EXIT_CODES.badInput ? new InputError(cause) : new Error(cause);
}
