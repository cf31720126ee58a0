/** Of a collection of decks that ngspice runs, how many give its results here as they are, scripts included. */
import { join, relative } from 'node:path';
import { readDeck, type Deck, type DeckOptions } from '../../compiler/netlist/index.js';
import { allCommands } from '../../compiler/netlist/script.js';
import { InputError, type Diagnostic } from '../../compiler/support/diagnostics.js';
import { isFile } from '../../compiler/support/named-file.js';
import { simulateDeck } from '../../simulator/deck/index.js';
import { openRawfile } from '../../simulator/waveforms/index.js';
import { inScratchFolder, type Row, type Table } from '../harness/suite.js';
import { BOUND_PERCENT, errorBeside } from './compare.js';
import { TIGHT_OPTIONS, ngspiceVersion } from './ngspice.js';
import { readRawfile, type RawPlot } from './rawfile.js';
import { holdsResults, worstResult } from './result-plots.js';
import { needsExtension, scriptedDeck, scriptedPlots } from './scripted-reference.js';

/** Tight tolerances, and our own run, may take this many times ngspice's limit. */
const PATIENCE = 6;
/** For the letters of ngspice's `ngbehavior`. */
const COMPAT = [
  ['ps', 'pspice'],
  ['lt', 'ltspice'],
  ['hs', 'hspice'],
] as const;
/** These warnings are of what is printed or drawn, and so explain no difference. */
const OF_OUTPUT = /^(a deck draws nothing|option '(no)?acct'|\.probe |the output )/;
const OUTCOMES = ['agrees', 'refused', 'fails', 'differs with a warning', 'differs'] as const;
type Outcome = (typeof OUTCOMES)[number];

interface Run {
  readonly deck: Deck;
  readonly plots: readonly RawPlot[];
  readonly warnings: readonly string[];
}

function simulate(path: string, options: DeckOptions, seconds: number): Promise<Run> {
  return inScratchFolder(async (folder) => {
    const warnings: string[] = [];
    const report = ({ severity, message }: Diagnostic): unknown =>
      severity === 'warning' && warnings.push(message);
    const deck = readDeck(path, { report, ...options });
    const sink = openRawfile(join(folder, 'out.raw'));
    await simulateDeck(
      { ...deck, saves: undefined },
      { report, sink, onPrint: () => undefined, signal: AbortSignal.timeout(1000 * seconds) },
    ).finally(sink.close);
    const file = join(folder, 'out.raw');
    return { deck, plots: isFile(file) ? readRawfile(file) : [], warnings };
  });
}

/** ngspice writes a script's own vectors into the current plot, and we do not. */
function assignedVectors({ script }: Deck, { variables }: RawPlot): string[] {
  return allCommands(script?.commands)
    .flatMap(({ line }) => /^(?:let|compose)\s+([^\s=[]+)/.exec(line.text.toLowerCase())?.[1] ?? [])
    .filter((name) => !variables.includes(name) && !variables.includes(`v(${name})`));
}

/** Each of the reference's plots is held against ours of the same kind and number. */
function worstOf(
  { deck, plots }: Run,
  reference: readonly RawPlot[],
): { errorPercent: number; cause: string } {
  const unused = [...plots];
  const errors = reference.map((plot) => {
    const at = unused.findIndex(({ name }) => name === plot.name);
    try {
      if (at < 0) throw new Error('it is missing');
      const [ours] = unused.splice(at, 1);
      if (holdsResults(plot)) {
        const { error, vector } = worstResult(ours, plot, assignedVectors(deck, ours));
        return { errorPercent: 100 * error, cause: `${plot.name}, in ${vector}` };
      }
      // A circuit that a script alters is read again, and then keeps only what the deck saves.
      const nodes = deck.nodes.filter((node) => !deck.saves || ours.variables.includes(`v(${node})`));
      const { errorPercent, node } = errorBeside({ ...deck, nodes }, ours, plot);
      return { errorPercent, cause: `${plot.name}, at node ${node}` };
    } catch (error) {
      return { errorPercent: Infinity, cause: `${plot.name}: ${(error as Error).message}` };
    }
  });
  return errors.reduce((worst, each) => (each.errorPercent <= worst.errorPercent ? worst : each));
}

/** Nothing for a deck that does not count. */
async function rowOf(
  path: string,
  cache: string,
  seconds: number,
): Promise<(Row & { outcome: Outcome }) | undefined> {
  try {
    const source = scriptedDeck(path);
    const reference = needsExtension(source) ? [] : await scriptedPlots(source, {}, cache, seconds);
    if (reference.length === 0) return undefined;
    const compat = COMPAT.find(([mark]) => source.behaviour?.includes(mark))?.[1];
    let run = await simulate(path, { compat }, PATIENCE * seconds);
    let [worst, tolerances] = [worstOf(run, reference), "the deck's"];
    // At its own tolerances either program may be off by more than the bound.
    const isNear = worst.errorPercent > BOUND_PERCENT && Number.isFinite(worst.errorPercent);
    const tight = isNear ? await scriptedPlots(source, TIGHT_OPTIONS, cache, PATIENCE * seconds) : [];
    if (tight.length > 0) {
      run = await simulate(path, { compat, options: TIGHT_OPTIONS }, PATIENCE * seconds);
      [worst, tolerances] = [worstOf(run, tight), 'tight'];
    }
    const errorPercent = Number.isFinite(worst.errorPercent) ? worst.errorPercent : undefined;
    if (worst.errorPercent <= BOUND_PERCENT) return { outcome: 'agrees', tolerances, errorPercent };
    const warnings = run.warnings.filter((warning) => !OF_OUTPUT.test(warning));
    const outcome = warnings.length > 0 ? 'differs with a warning' : 'differs';
    return {
      outcome,
      tolerances,
      errorPercent,
      cause: [worst.cause, ...warnings].join('; '),
    };
  } catch (error) {
    // ngspice does not get through these either.
    if (/cannot find the included file|ngspice was stopped/.test((error as Error).message)) return undefined;
    const outcome = error instanceof InputError ? 'refused' : 'fails';
    return { outcome, cause: (error as Error).message.slice(0, 200) };
  }
}

/** `seconds` is the processor time within which ngspice must run a deck for it to count. */
export async function censusOf(paths: readonly string[], cache: string, seconds: number): Promise<Table[]> {
  const version = ngspiceVersion();
  const rows: Row[] = [];
  for (const path of paths) {
    const row = await rowOf(path, cache, seconds);
    console.error(`  ${path}  ${row ? Object.values(row).join('  ') : 'does not count'}`);
    if (row) rows.push({ deck: relative('.', path), ...row });
  }
  const totals = OUTCOMES.map((outcome) => {
    const decks = rows.filter((row) => row.outcome === outcome).length;
    return { outcome, decks, percent: (100 * decks) / Math.max(1, rows.length) };
  });
  return [
    { title: `Whole decks against ${version}, within ${BOUND_PERCENT}% in every analysis`, rows },
    {
      title: `Of the ${rows.length} that it runs within ${seconds} s, without XSPICE and CIDER`,
      rows: totals,
    },
  ];
}
