/** The fastest whole chip for a deck within a part. See docs/internals/tuner.md. */
import { partShare, shareOf, type Area } from '../../../compiler/area/area.js';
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
import { reportToStderr, withoutRepeats } from '../../../compiler/support/diagnostics.js';
import { requireAgreement } from '../../../emulator/chip/comparison.js';
import type { ChipEngineOptions } from '../../../emulator/chip/engine.js';
import { emulateDeck, type DeckEmulation } from '../../../emulator/chip/index.js';
import type { SimulateOptions } from '../../../simulator/deck/index.js';
import { nothingFits, usablePart, type LutShareOption } from '../budgets.js';
import { paretoFront } from '../front.js';
import type { TuneProgress, TuneResult } from '../result.js';
import { Planner } from './plan.js';
import { emulatedPoint, estimatedPoint, shareOfPart, type DeckTunePoint } from './points.js';
import { sampleRun } from './sample.js';
import { Search, type Setting } from './search.js';
import { choicesOf, everyDesign, type DeckSpace } from './space.js';
import { compileToFit, compileTrial, cyclesOf, unlessRefused, type Trial } from './trial.js';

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
/** The front gets a chip for each of these shares of the winner's area, as far as the compiles allow one in five. */
const FRONT_SHARES = [0.75, 0.5, 0.25, 0.125];
/** Later pivots may need more RAM than the sample's, and the next best chip is then run. */
const MOST_FINALISTS = 3;

/** Throws what `emulateDeck` throws, and an `InputError` if no chip fits. */
export async function tuneDeck(whole: Deck, tuning: DeckTuneOptions = {}): Promise<DeckTuning> {
  const { space, exhaustive, onProgress, ...options } = tuning;
  const deck = singleCircuit(whole, 'sizing a chip');
  let [done, total] = [0, COMPILES.most];
  const onStep = (step: string): void => onProgress?.(done++, Math.max(done, total), step);
  const { setting, part, budget } = await prepare(
    deck,
    { ...options, onStep },
    space ?? (exhaustive ? {} : undefined),
  );
  const { sample, choices, untuned } = setting;
  const search = new Search(setting);
  const compiles = compilesFor(setting);
  const shares = exhaustive ? [] : FRONT_SHARES.slice(0, compiles / 5);
  const candidates = Object.values(choices).reduce((count, { length }) => count * length, 1);
  total = done + (exhaustive ? candidates : compiles + shares.length) + 1;
  await (exhaustive ? search.tryAll(everyDesign(choices)) : search.improve(budget, compiles));

  const costOf = (trial: Trial): number =>
    cyclesOf(trial, sample.visits, sample.matrices.length - 1).allCycles;
  const isWithin = ({ area }: { readonly area: Area }): boolean => shareOf(budget, area) <= 1;
  const all = [...search.tried.map(({ trial }) => trial), ...(space ? [] : [untuned])];
  const trials = all
    .filter(({ report }) => isWithin(report))
    .sort((a, b) => costOf(a) - costOf(b) || a.report.area.luts - b.report.area.luts);
  const misfits = all.filter((trial) => !trials.includes(trial)).map(({ report }) => report.area);
  const quiet = { ...setting.options, onStep: undefined };
  const report = withoutRepeats(options.report ?? reportToStderr);
  let emulated = 0;
  for (const [index, finalist] of trials.slice(0, MOST_FINALISTS).entries()) {
    onStep('running the deck on the fastest chip');
    const thorough = await unlessRefused(compileToFit(sample, finalist.machine, quiet, true));
    if (!thorough) continue;
    const whole = isWithin(thorough.report)
      ? await runWhole(deck, thorough, { ...options, report })
      : undefined;
    emulated += Number(whole !== undefined);
    if (!whole || !isWithin(whole.run)) {
      misfits.push((whole?.run ?? thorough.report).area);
      continue;
    }
    const { machine, run } = whole;
    const others = trials.slice(index + 1);
    for (const share of shares) {
      const smaller = await search.tryOn(shareOfPart(part, Math.ceil(100 * share * partShare(run.area))));
      if (smaller && isWithin(smaller.report)) others.unshift(smaller);
    }
    const winner = emulatedPoint(machine, run, part);
    const points = others.map((trial) => estimatedPoint(trial, run, part));
    return {
      ...winner,
      part: part.name,
      cpuSeconds: run.cpuSeconds,
      speedup: run.speedup,
      front: paretoFront([winner, ...points.filter(({ seconds }) => seconds > winner.seconds)]),
      search: { candidates, compiled: search.compiled, emulated },
      run,
      untuned:
        finalist === untuned
          ? winner
          : { ...estimatedPoint(untuned, run, part), machine: untuned.report.machine },
    };
  }
  throw nothingFits('chip for this circuit', misfits.length > 0 ? misfits : [untuned.report.area], budget);
}

/** On a description that states every depth, unless the run's pivots need more than the sample's. */
async function runWhole(
  deck: Deck,
  { machine: open, report }: Trial,
  options: SizingOptions,
): Promise<{ machine: MachineDescription; run: DeckEmulation }> {
  const runOn = async (machine: MachineDescription): ReturnType<typeof runWhole> => {
    const run = await emulateDeck(deck, { ...options, machine });
    requireAgreement(run);
    return { machine, run };
  };
  const stated = { ...report.machine, ...(open.schedule && { schedule: open.schedule }) };
  return (await unlessRefused(runOn(stated))) ?? runOn(open);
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
  const search = new Search(setting, true);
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
): Promise<{ setting: Setting; part: Part; budget: Part }> {
  const { scheduler, unroll, ...rest } = withDescribedSchedule(sizing);
  const schedule = (scheduler ?? unroll) === undefined ? {} : { schedule: { scheduler, unroll } };
  const fixed = checkMachineDescription({ ...rest.machine, ...schedule });
  const given = { ...describeChip(chipOf(fixed)), ...fixed };
  const part = partOf(given);
  const [budget, choices] = [usablePart(part, sizing), choicesOf(given, space)];
  const options = { ...rest, report: undefined, backEnds: rememberingBackEnds() };
  options.onStep?.('running a sample of the deck');
  const sample = await sampleRun(deck, options.signal);
  options.onStep?.('compiling the default chip');
  const untuned = await compileTrial(sample, given, { ...options, onStep: undefined });
  return {
    setting: { sample, choices, untuned, options, planner: new Planner(sample, given) },
    part,
    budget,
  };
}

function compilesFor({ sample, untuned }: Setting): number {
  const { least, most, scale, modelWeight } = COMPILES;
  const work = sumOf(operatorsOf(sample.source), (operator) => {
    if (operator.kind === 'stream') return modelWeight * operator.graph.size;
    return operator.kind === 'sum' ? operator.sources.length / modelWeight : untuned.report.luOperations;
  });
  return Math.max(least, Math.min(most, Math.round(scale / Math.sqrt(work))));
}
