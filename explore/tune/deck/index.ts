/** The fastest whole chip for a deck within a part. See docs/internals/tuner.md. */
import { shareOf } from '../../../compiler/area/area.js';
import { pesOf } from '../../../compiler/array/mapper.js';
import { withDescribedSchedule } from '../../../compiler/array/options.js';
import { rememberingBackEnds } from '../../../compiler/chip/back-ends.js';
import type { ChipOptions } from '../../../compiler/chip/compile.js';
import { sumOf } from '../../../compiler/chip/depths.js';
import { operatorsOf } from '../../../compiler/control/program.js';
import {
  checkMachineDescription,
  describeChip,
  chipOf,
  partOf,
  type MachineDescription,
} from '../../../compiler/machine/description.js';
import type { Part } from '../../../compiler/machine/parts.js';
import type { Deck } from '../../../compiler/netlist/deck.js';
import { firstVariation, singleCircuit } from '../../../compiler/netlist/single-circuit.js';
import { requireAgreement } from '../../../emulator/chip/comparison.js';
import type { ChipEngineOptions } from '../../../emulator/chip/engine.js';
import { emulateDeck, type DeckEmulation } from '../../../emulator/chip/index.js';
import type { SimulateOptions } from '../../../simulator/deck/index.js';
import { nothingFits, usablePart, type LutShareOption } from '../budgets.js';
import { paretoFront } from '../front.js';
import type { TuneProgress, TuneResult } from '../result.js';
import { Planner } from './plan.js';
import { emulatedPoint, estimatedPoint, type DeckTunePoint } from './points.js';
import { sampleRun } from './sample.js';
import { Search, type Setting } from './search.js';
import { choicesOf, everyDesign, type DeckSpace } from './space.js';
import { compileTrial, cyclesOf, type Trial } from './trial.js';

export type { DeckTunePoint } from './points.js';
export type { DeckSpace } from './space.js';

type SizingOptions = ChipOptions &
  ChipEngineOptions &
  LutShareOption &
  Pick<SimulateOptions, 'signal' | 'report'>;

export interface DeckTuneOptions extends Omit<SizingOptions, 'onStep' | 'backEnds'> {
  /** Replaces the usual lists. Only its keys are then searched, and the default chip does not compete. */
  readonly space?: Partial<DeckSpace>;
  /** Compiles every chip of the space, whatever its estimate. */
  readonly exhaustive?: boolean;
  readonly onProgress?: TuneProgress;
}

export type DeckTuning = TuneResult<DeckTunePoint> & {
  /** All that `emulateDeck` reports of the winner. */
  readonly run: DeckEmulation;
  /** The chip that `emulateDeck` takes with the same options, whether or not it fits. */
  readonly untuned: DeckTunePoint;
};

/** The compiles of a search fall with the root of a compile's work, in which an operation of a model counts as many. */
const COMPILES = { least: 3, most: 20, scale: 3600, modelWeight: 8 };
/** The front gets a chip for each of these shares of the LUTs, as far as the compiles allow one in five. */
const FRONT_SHARES = [1 / 2, 1 / 4, 1 / 8, 1 / 16];
/** Later pivots may need more RAM than the sample's, and the next best chip is then run. */
const MOST_RUNS = 3;

/** Throws what `emulateDeck` throws, and an `InputError` if no chip fits. */
export async function tuneDeck(whole: Deck, tuning: DeckTuneOptions = {}): Promise<DeckTuning> {
  const { space, exhaustive, onProgress, ...options } = tuning;
  const deck = singleCircuit(whole, 'sizing a chip');
  let [done, total] = [0, COMPILES.most];
  const onStep = (step: string): void => onProgress?.(done++, Math.max(done, total), step);
  const { setting, budget } = await prepare(
    deck,
    { ...options, onStep },
    space ?? (exhaustive ? {} : undefined),
  );
  const { sample, choices, untuned } = setting;
  const search = new Search(setting);
  if (exhaustive) await search.tryAll(everyDesign(choices));
  else {
    const compiles = compilesFor(setting);
    const shares = FRONT_SHARES.slice(0, compiles / 5);
    total = done + compiles + shares.length + 1;
    await search.improve(budget, compiles);
    const luts = search.ranking(budget).at(0)?.trial.report.area.luts;
    for (const share of luts ? shares : []) await search.tryWithin({ ...budget, luts: share * (luts ?? 0) });
  }

  const costOf = (trial: Trial): number =>
    cyclesOf(trial, sample.visits, sample.matrices.length - 1).allCycles;
  const trials = [...search.ranking(budget).map(({ trial }) => trial), ...(space ? [] : [untuned])]
    .filter(({ report }) => shareOf(budget, report.area) <= 1)
    .sort((a, b) => costOf(a) - costOf(b));
  if (trials.length === 0) throw search.whyNothingFits(budget);
  const runs: DeckEmulation[] = [];
  for (const [index, { machine }] of trials.slice(0, MOST_RUNS).entries()) {
    onStep('running the deck on the fastest chip');
    const run = await emulateDeck(deck, {
      ...options,
      machine,
      report: index > 0 ? () => undefined : options.report,
    });
    requireAgreement(run);
    runs.push(run);
    if (shareOf(budget, run.area) > 1) continue;
    const winner = emulatedPoint(machine, run);
    const others = trials.slice(index + 1).map((trial) => estimatedPoint(trial, run));
    const candidates = Object.values(choices).reduce((count, { length }) => count * length, 1);
    return {
      ...winner,
      part: budget.name,
      cpuSeconds: run.cpuSeconds,
      speedup: run.speedup,
      front: paretoFront([winner, ...others.filter(({ seconds }) => seconds > winner.seconds)]),
      search: { candidates, compiled: search.compiled, emulated: runs.length },
      run,
      untuned: machine === untuned.machine ? winner : estimatedPoint(untuned, run),
    };
  }
  throw nothingFits(
    'chip for this circuit',
    runs.map(({ area }) => area),
    budget,
  );
}

/** A chip that fits the part and suits the deck, from the estimates and as few compiles as that takes. */
export async function sizeChip(deck: Deck, options: SizingOptions): Promise<MachineDescription | undefined> {
  const analyses = deck.analyses.filter(
    (each) => !firstVariation({ ...deck, script: undefined, analyses: [each] }),
  );
  const { setting, budget } = await prepare(
    { ...deck, analyses, script: undefined, origin: undefined },
    options,
  );
  const search = new Search(setting);
  await search.improve(budget, 1);
  const machine = search.ranking(budget).at(0)?.trial.machine;
  if (!machine?.array?.operators || !firstVariation(deck)) return machine;
  // An altered circuit may need other kinds of unit, so the compiler chooses them.
  const { array, controller } = options.machine ?? {};
  return {
    ...machine,
    array: { ...machine.array, pes: pesOf(machine.array), operators: array?.operators },
    controller,
  };
}

async function prepare(
  deck: Deck,
  sizing: SizingOptions,
  space?: Partial<DeckSpace>,
): Promise<{ setting: Setting; budget: Part }> {
  const { scheduler, unroll, ...rest } = withDescribedSchedule(sizing);
  const schedule = (scheduler ?? unroll) === undefined ? {} : { schedule: { scheduler, unroll } };
  const fixed = checkMachineDescription({ ...rest.machine, ...schedule });
  const given = { ...describeChip(chipOf(fixed)), ...fixed };
  const [budget, choices] = [usablePart(partOf(given), sizing), choicesOf(given, space)];
  const options = { ...rest, report: undefined, backEnds: rememberingBackEnds() };
  options.onStep?.('running a sample of the deck');
  const sample = await sampleRun(deck, options.signal);
  options.onStep?.('compiling the default chip');
  const untuned = await compileTrial(sample, given, { ...options, onStep: undefined });
  return { setting: { sample, choices, untuned, options, planner: new Planner(sample, given) }, budget };
}

function compilesFor({ sample, untuned }: Setting): number {
  const { least, most, scale, modelWeight } = COMPILES;
  const work = sumOf(operatorsOf(sample.source), (operator) => {
    if (operator.kind === 'stream') return modelWeight * operator.graph.size;
    return operator.kind === 'sum' ? operator.sources.length / modelWeight : untuned.report.luOperations;
  });
  return Math.max(least, Math.min(most, Math.round(scale / Math.sqrt(work))));
}
