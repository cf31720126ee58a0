/** Looks for the best design by its estimate, compiles it, corrects the estimates near it, and looks again. */
import { RESOURCES, shareOf } from '../../../compiler/area/area.js';
import { sumOf } from '../../../compiler/chip/depths.js';
import type { Part } from '../../../compiler/machine/parts.js';
import { Random } from '../../../compiler/support/random.js';
import { Estimator, type Estimate } from './estimate.js';
import { remembered, type ChipPlan, type Planner } from './plan.js';
import type { Sample } from './sample.js';
import type { Choice, Choices, Design } from './space.js';
import { compileToFit, cyclesOf, unlessRefused, type Trial, type TrialOptions } from './trial.js';

interface Candidate extends Estimate {
  readonly plan: ChipPlan;
  /** Designs that give one machine have one name. */
  readonly name: string;
  /** Its position in each list of choices. */
  readonly place: readonly number[];
}

export interface Tried extends Candidate {
  readonly trial: Trial;
  readonly allCycles: number;
}

export interface Setting {
  readonly sample: Sample;
  readonly choices: Choices;
  readonly planner: Planner;
  readonly untuned: Trial;
  readonly options: TrialOptions & { readonly signal?: AbortSignal };
}

/** The estimates do not see these, so only a compile can judge them. */
const UNSEEN: readonly Choice[] = ['spill', 'unrolls'];
/** Where the estimates promise nothing, each of these in turn gets a value that no compiled chip has had. */
const EXPLORED: readonly Choice[] = [
  ...(['spill', 'tilePes', 'controllerPes', 'meshes', 'lanes', 'tiles', 'rents', 'mixes'] as const),
  ...(['inputPorts', 'outputPorts', 'banks', 'banksPerPort', 'unrolls'] as const),
];
const ANNEALING = { steps: 1500, heat: 0.1, cooling: 0.996 };
const STRIDES = [-2, -1, -1, 1, 1, 2];
/** Of two chips that are about as fast, the smaller wins. Past the budget, area weighs more than any gain. */
const [AREA_WEIGHT, EXCESS_WEIGHT] = [0.01, 12];
/** Over the best chip so far: a design is promising below the first share of its cycles, and hopeless above the second. */
const [PROMISING, HOPELESS] = [0.985, 1.25];
/** While no chip fits, the search goes on for this many compiles more. In each of the last, area weighs far more. */
const [MOST_MISFITS, DESPAIR] = [4, 10];
/** Until a compile has corrected the estimates, they keep this far within the budget. */
const FIRST_MARGIN = 1.03;

export class Search {
  readonly tried: Tried[] = [];
  private readonly names = new Set<string>();
  private readonly candidates = new Map<string, Promise<Candidate | undefined>>();
  private readonly estimator: Estimator;
  private readonly keys: Choice[];
  private readonly random: Random;
  private readonly designs: Design[] = [];
  private turn = 0;
  private excessWeight = EXCESS_WEIGHT;

  /** A thorough search maps the sample's first pivots as well as its last. */
  constructor(
    private readonly setting: Setting,
    private readonly isThorough = false,
  ) {
    this.estimator = new Estimator(setting.untuned);
    this.keys = Object.keys(setting.choices) as Choice[];
    this.random = new Random(setting.options.seed ?? 1);
  }

  get compiled(): number {
    return this.designs.length;
  }

  /** Those that fit, the fastest first. */
  ranking(budget: Part): Tried[] {
    return this.tried
      .filter(({ trial }) => shareOf(budget, trial.report.area) <= 1)
      .sort((a, b) => a.allCycles - b.allCycles || a.trial.report.area.luts - b.trial.report.area.luts);
  }

  async improve(budget: Part, compiles: number): Promise<void> {
    const end = this.compiled + compiles;
    while (this.compiled < end + (this.ranking(budget).length > 0 ? 0 : MOST_MISFITS)) {
      const best = this.ranking(budget).at(0);
      if (!best && this.compiled >= end + MOST_MISFITS / 2) this.excessWeight *= DESPAIR;
      const next =
        (await this.anneal(budget, best, PROMISING)) ?? (best && (await this.explore(budget, best)));
      if (!next) return;
      await this.judge(next);
    }
  }

  /** One chip for a smaller part: the best that was tried and fits it, unless another promises more. */
  async tryOn(part: Part): Promise<Trial | undefined> {
    const best = this.ranking(part).at(0);
    const next = (await this.anneal(part, best, PROMISING)) ?? best;
    if (!next || next.cells.luts > part.luts) return undefined;
    const tried = await this.compile(next, { ...next.plan.machine, part });
    return tried?.trial.report.fits ? tried.trial : undefined;
  }

  async tryAll(designs: readonly Design[]): Promise<void> {
    for (const design of designs) {
      const candidate = await this.candidateOf(design);
      if (candidate && !this.names.has(candidate.name)) await this.judge(candidate);
    }
  }

  private async judge(candidate: Candidate): Promise<void> {
    const tried = await this.compile(candidate);
    if (tried) this.tried.push(tried);
  }

  private async compile(candidate: Candidate, machine = candidate.plan.machine): Promise<Tried | undefined> {
    const { sample, options } = this.setting;
    options.signal?.throwIfAborted();
    options.onStep?.('compiling a chip');
    this.names.add(candidate.name);
    this.designs.push(candidate.plan.design);
    const trial = await unlessRefused(
      compileToFit(sample, machine, { ...options, onStep: undefined }, this.isThorough),
    );
    if (!trial) return undefined;
    const { allCycles } = cyclesOf(trial, sample.visits, sample.matrices.length - 1);
    return { ...candidate, trial, allCycles };
  }

  private candidateOf(design: Design): Promise<Candidate | undefined> {
    const { choices, planner } = this.setting;
    const place = this.keys.map((key) => (choices[key] as readonly unknown[]).indexOf(design[key]));
    return remembered(this.candidates, place, async () => {
      const plan = await planner.plan(design);
      return plan && { plan, place, name: JSON.stringify(plan.machine), ...this.estimator.estimate(plan) };
    });
  }

  private async explore(budget: Part, best: Tried): Promise<Candidate | undefined> {
    const { choices } = this.setting;
    const waits = best.trial.states.some(({ loadCycles }) => loadCycles > 0);
    for (let left = EXPLORED.length; left > 0; left--) {
      const key = EXPLORED[this.turn++ % EXPLORED.length];
      const values = choices[key].filter((value) => this.designs.every((design) => design[key] !== value));
      // Spilling vectors can pay only if something waits for DRAM.
      if (values.length === 0 || (key === 'spill' && !waits)) continue;
      const next = await this.anneal(budget, best, HOPELESS, { ...choices, [key]: values });
      if (next) return next;
    }
    return undefined;
  }

  /** Simulated annealing over the corrected estimates, for a new design within `ratio` of the best chip's cycles. */
  private async anneal(
    budget: Part,
    best: Tried | undefined,
    ratio: number,
    choices = this.setting.choices,
  ): Promise<Candidate | undefined> {
    const { random, keys } = this;
    const valuesOf = (key: Choice): readonly unknown[] => choices[key];
    const open = keys.filter((key) => choices[key].length > 1 && !UNSEEN.includes(key));
    const start = keys.map((key) => [
      key,
      valuesOf(key).find((value) => value === best?.plan.design[key]) ?? choices[key][0],
    ]);
    let here = { design: Object.fromEntries(start) as Design, cost: Infinity };
    let found: { candidate?: Candidate; cost: number } = {
      cost: best ? this.costOf(best, budget) + Math.log(ratio) : Infinity,
    };
    for (let step = 0, heat = ANNEALING.heat; step < ANNEALING.steps; step++, heat *= ANNEALING.cooling) {
      let { design } = here;
      // At the edge of the budget one unit can grow only if another shrinks, so several choices change at once.
      for (let changes = step > 0 && open.length > 0 ? 1 + random.below(3) : 0; changes > 0; changes--) {
        const key = open[random.below(open.length)];
        const index = valuesOf(key).indexOf(design[key]) + STRIDES[random.below(STRIDES.length)];
        if (index in choices[key]) design = { ...design, [key]: choices[key][index] };
      }
      const candidate = await this.candidateOf(design);
      const cost = candidate ? this.costOf(candidate, budget) : Infinity;
      if (cost <= here.cost - heat * Math.log(random.fraction())) here = { design, cost };
      if (candidate && cost < found.cost && !this.names.has(candidate.name)) found = { candidate, cost };
    }
    return found.candidate;
  }

  /** The logarithm of its cycles. Each estimate is corrected by those of the compiled chips, the nearest counting most. */
  private costOf({ cycles, cells, place }: Candidate, budget: Part): number {
    const weights = this.tried.map(
      (other) => (0.1 + sumOf([...place.keys()], (key) => Math.abs(place[key] - other.place[key]))) ** -3,
    );
    const total = sumOf(weights, (weight) => weight);
    const correction = (ratioOf: (tried: Tried) => number): number =>
      total > 0
        ? this.tried.reduce((sum, each, at) => sum + weights[at] * ratioOf(each), 0) / total
        : FIRST_MARGIN;
    const corrected = { ...cells };
    for (const resource of RESOURCES) {
      corrected[resource] *= correction(({ trial: { report }, cells: expected }) => {
        // A chip takes the RAM that it finds, so only one that passes the part shows how little it can do with.
        const isElastic = resource.endsWith('Rams') && !report.area.exceeds.includes(resource);
        const ratio = report.area[resource] / expected[resource];
        return expected[resource] > 0 ? (isElastic ? Math.min(1, ratio) : ratio) : 1;
      });
    }
    const share = shareOf(budget, corrected);
    const excess = share > 1 ? Math.log(HOPELESS) + this.excessWeight * Math.log(share) : 0;
    return (
      Math.log(cycles * correction((each) => each.allCycles / each.cycles)) + AREA_WEIGHT * share + excess
    );
  }
}
