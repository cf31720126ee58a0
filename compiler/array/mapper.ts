/**
 * Finds the fastest array within a number of PEs: which tile size, and how many tiles.
 *
 * A tile's schedule depends on its size alone, never on the PEs asked for, and the search is exact over
 * the sizes: it schedules them in the order of their bounds until no bound is better than the best found.
 * So more PEs are never slower.
 */
import { criticalPath } from '../graph/critical-path.js';
import { totalOperations, type Graph } from '../graph/graph.js';
import { ARRAY_DEFAULTS, expandOperators, type ArrayDescription } from '../machine/description.js';
import { MOST_TILE_PES, type Scheduler } from '../machine/limits.js';
import { treeOf, type Latencies } from '../machine/machine.js';
import { MachineShortfall } from '../machine/shortfall.js';
import { InputError } from '../support/diagnostics.js';
import { Random } from '../support/random.js';
import { unrollGraph } from './loop-body.js';
import { MOST_UNROLLED_OPERATIONS, type GraphMappingOptions } from './options.js';
import { place } from './place.js';
import { busiestPortWords, demandOf, planTile, type Demand, type Plan } from './plan.js';
import { buildProblem, type Problem, type Schedule } from './problem.js';
import { kindsUsed, pesWith, provision } from './provision.js';
import { findRoutes, type Route } from './routes.js';
import { scheduleGraphStep } from './strategies/graphstep.js';
import { scheduleList } from './strategies/list.js';
import { scheduleModulo } from './strategies/modulo.js';

/** Past this size a tile gains little, and its tree grows deep; `tiles` can ask for larger ones. */
const LARGEST_CHOSEN_TILE = 128;
/** Sizes that are always tried. The others are tried where bounds predict well, which saves most of the search. */
const LADDER = [1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, MOST_TILE_PES];
const TRUSTED_EXCESS = 1.1;

const STRATEGIES = { modulo: scheduleModulo, graphstep: scheduleGraphStep, list: scheduleList };

export interface ScheduledTile {
  readonly problem: Problem;
  readonly routes: readonly Route[];
  readonly schedule: Schedule;
  readonly unroll: number;
}

interface Candidate {
  readonly plan: Plan;
  readonly tiles: number;
  readonly size: number;
  /** In cycles per device. */
  readonly bound: number;
}

export class Mapper {
  private readonly demand: Demand;
  private readonly scheduler: Scheduler;
  private readonly plans = new Map<number, Plan | undefined>();
  private readonly scheduled = new Map<Plan, ScheduledTile>();
  private readonly longestChain: number;

  /** `body` has been through `legalize`. */
  constructor(
    private readonly body: Graph,
    private readonly array: ArrayDescription,
    private readonly latency: Latencies,
    private readonly options: GraphMappingOptions,
  ) {
    this.demand = demandOf(body);
    this.scheduler = options.scheduler ?? 'modulo';
    this.longestChain = criticalPath(body, latency);
  }

  async best(pes: number): Promise<ScheduledTile & { tiles: number }> {
    let best: (ScheduledTile & { tiles: number }) | undefined;
    let fewestCycles = Infinity;
    for (const { plan, tiles, size, bound } of await this.candidates(pes)) {
      if (bound >= fewestCycles) break;
      if (!(await this.isWorthTrying(size))) continue;
      const tile = this.schedule(plan);
      const cycles = tile.schedule.period / (tile.unroll * tiles);
      if (cycles < fewestCycles) [best, fewestCycles] = [{ ...tile, tiles }, cycles];
    }
    if (best) return best;
    throw new MachineShortfall(
      ['array'],
      `no tile of at most ${pes} PEs has room at its root for the stream ports asked for`,
      {
        hint: 'lower inputPorts and outputPorts, or raise the Rent parameter',
      },
    );
  }

  private async candidates(pes: number): Promise<Candidate[]> {
    const candidates: Candidate[] = [];
    for (const [size, tiles] of this.shapes(pes)) {
      const plan = await this.plan(size);
      if (plan) candidates.push({ plan, size, tiles, bound: this.periodBound(plan) / (plan.unroll * tiles) });
    }
    return candidates.sort(
      (a, b) => a.bound - b.bound || b.size * b.tiles - a.size * a.tiles || a.tiles - b.tiles,
    );
  }

  /** Pairs of tile size and count. A tile too small for a PE of each kind stands alone, unless asked for. */
  private shapes(pes: number): [number, number][] {
    const { operators, tiles } = this.array;
    if (operators) {
      const size = expandOperators(operators).length;
      return [[size, pes / size]];
    }
    const kinds = kindsUsed(this.demand.operations).length;
    const largest = Math.min(Math.floor(pes / (tiles ?? 1)), tiles ? MOST_TILE_PES : LARGEST_CHOSEN_TILE);
    return Array.from({ length: largest }, (_, index) => {
      const size = index + 1;
      return [size, tiles ?? (size < kinds ? 1 : Math.floor(pes / size))];
    });
  }

  private periodBound({ leastPeriod, tile }: Plan): number {
    if (this.scheduler === 'list') return Math.max(leastPeriod, this.longestChain);
    const drains = kindsUsed(this.demand.operations).map((kind) => this.latency[kind]);
    const hop = tile.switchLatency + tile.wireLatency;
    return this.scheduler === 'graphstep' ? Math.max(leastPeriod, hop, ...drains) : leastPeriod;
  }

  private async isWorthTrying(size: number): Promise<boolean> {
    if (this.array.operators || LADDER.includes(size)) return true;
    if (this.scheduler !== 'modulo') return false;
    const above = await this.plan(LADDER.find((step) => step > size) ?? size);
    return above !== undefined && this.schedule(above).schedule.period <= TRUSTED_EXCESS * above.leastPeriod;
  }

  private async plan(size: number): Promise<Plan | undefined> {
    if (!this.plans.has(size)) {
      const { array, demand } = this;
      const operators = array.operators
        ? expandOperators(array.operators)
        : await provision(demand.operations, size);
      const lacking = kindsUsed(demand.operations).filter((kind) => pesWith(operators, [kind]).length === 0);
      if (lacking.length > 0) {
        throw new MachineShortfall(
          ['array', 'operators'],
          `the graph needs units that the machine lacks: ${lacking.join(', ')}`,
          {
            hint: 'add them to array.operators, or leave that key out so that the operators are chosen',
          },
        );
      }
      this.plans.set(size, planTile(demand, operators, array, this.scheduler, this.options.unroll));
    }
    return this.plans.get(size);
  }

  private schedule(plan: Plan): ScheduledTile {
    const known = this.scheduled.get(plan);
    if (known) return known;
    const { tile, unroll } = plan;
    const { pins } = this.options;
    const leastPeriod = Math.max(plan.leastPeriod, pins ? busiestPortWords(this.body, pins) : 0);
    const operations = totalOperations(this.demand.operations);
    if (operations * unroll > MOST_UNROLLED_OPERATIONS) {
      throw new InputError(
        `${operations} operations unrolled ${unroll} times pass the limit of ${MOST_UNROLLED_OPERATIONS} for one schedule`,
        { hint: `use --unroll ${Math.max(1, Math.floor(MOST_UNROLLED_OPERATIONS / operations))} or less` },
      );
    }
    this.options.onStep?.(`scheduling a tile of ${tile.operators.length} PEs`);
    const random = new Random(this.options.seed ?? 1);
    const graph = unrollGraph(this.body, unroll);
    const { peOf, linkCycles } = place(graph, tile.operators, treeOf(tile), leastPeriod, random);
    const problem = buildProblem(graph, tile, this.latency, peOf, pins);
    const routes = findRoutes(problem);
    const schedule = STRATEGIES[this.scheduler](problem, routes, Math.max(leastPeriod, linkCycles), random);
    this.scheduled.set(plan, { problem, routes, schedule, unroll });
    return { problem, routes, schedule, unroll };
  }
}

export function pesOf(array: ArrayDescription): number {
  if (array.pes !== undefined) return array.pes;
  return array.operators
    ? expandOperators(array.operators).length * (array.tiles ?? 1)
    : Math.max(ARRAY_DEFAULTS.pes, array.tiles ?? 1);
}
