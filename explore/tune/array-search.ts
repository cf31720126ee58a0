/**
 * Branch and bound over tiles. One schedule serves any number of tiles, so a tile is compiled once and then
 * copied as often as a budget allows.
 */
import { areaOn, shareOf, partShare, type Area } from '../../compiler/area/area.js';
import { arrayArea } from '../../compiler/area/array.js';
import { mapGraph } from '../../compiler/array/compile.js';
import type { Plan } from '../../compiler/array/plan.js';
import type { VliwProgram } from '../../compiler/array/program.js';
import type { Graph } from '../../compiler/graph/graph.js';
import { readSequence } from '../../compiler/image/array-decode.js';
import type { MachineDescription } from '../../compiler/machine/description.js';
import { MOST_PES } from '../../compiler/machine/limits.js';
import type { TileLogic } from '../../compiler/machine/machine.js';
import type { Part } from '../../compiler/machine/parts.js';
import { MachineShortfall } from '../../compiler/machine/shortfall.js';
import { leastArea, leastCycles, leastLatency, sequencedCycles } from './array-bounds.js';
import { anchorOf, type ArrayProblem, type TileFamily } from './array-space.js';
import { fastestOf, nothingFits, type Fitted } from './budgets.js';
import type { TuneProgress } from './result.js';

export interface ArraySearchOptions {
  readonly graph: Graph;
  /** `graph` after `legalize`. */
  readonly body: Graph;
  readonly description: MachineDescription;
  readonly devices: number;
  readonly seed: number | undefined;
  readonly onProgress: TuneProgress | undefined;
}

interface Bounded {
  readonly family: TileFamily;
  readonly plan: Plan;
  readonly leastSeconds: number;
}

/** Periods over the least possible: past the first a richer network is tried, and up to the second a leaner one. */
const [CONGESTED, ROOMY] = [1.01, 1.04];

export class ArraySearch {
  private readonly programs = new Map<Plan, VliwProgram | MachineShortfall>();
  private readonly tileAreas = new Map<Plan, Area>();
  private expected = 0;

  constructor(
    private readonly problem: ArrayProblem,
    private readonly families: readonly TileFamily[],
    private readonly options: ArraySearchOptions,
  ) {}

  get compiled(): number {
    return this.programs.size;
  }

  async compileAll(): Promise<void> {
    const plans = this.families.flat();
    this.expected = plans.length;
    for (const plan of plans) await this.compile(plan);
  }

  /** Compiles tiles in the order of their bounds, until no bound is as good as the best machine that fits. */
  async branchAndBound(part: Part): Promise<void> {
    const bounded = this.bestBoundsFirst(part);
    let best: Fitted<VliwProgram> | undefined;
    for (const [index, { family, plan, leastSeconds }] of bounded.entries()) {
      const toBeat = best?.seconds ?? Infinity;
      if (leastSeconds > toBeat) break;
      this.expected =
        this.compiled + bounded.slice(index).filter((next) => next.leastSeconds <= toBeat).length;
      if (await this.isWorthTrying(family, plan))
        best = fastestOf([best, this.fit(await this.compile(plan), part)]);
    }
  }

  /** Compiles the most promising tiles until one fits a smaller budget, so that the front has a machine there. */
  async sample(budget: Part): Promise<void> {
    for (const { family, plan } of this.bestBoundsFirst(budget)) {
      if (plan === anchorOf(family) && this.fit(await this.compile(plan), budget)) return;
    }
  }

  /** Only the tiles for which `isWorthTrying` holds are ever compiled, so no part sees more than another. */
  fitAll(budget: Part): (Fitted<VliwProgram> | undefined)[] {
    return [...this.programs.values()].map((program) => this.fit(program, budget));
  }

  /** Why no machine was found. */
  failure(subject: string, usable: Part): Error {
    const { chip, given } = this.problem;
    const tiles = given.tiles ?? 1;
    const outcomes = [...this.programs.values()];
    const areas = this.families.flat().flatMap((plan) => {
      const program = this.programs.get(plan);
      if (program instanceof MachineShortfall) return [];
      const area = program ? arrayArea(withTiles(program, tiles).machine) : leastArea(chip, plan.tile, tiles);
      return areaOn(usable, area).exceeds.length > 0 ? [area] : [];
    });
    const refusal = outcomes.find((outcome) => outcome instanceof MachineShortfall);
    const isAllRefused = outcomes.every((outcome) => outcome instanceof MachineShortfall);
    return refusal && isAllRefused ? refusal : nothingFits(subject, areas, usable);
  }

  private bestBoundsFirst(budget: Part): Bounded[] {
    const { chip } = this.problem;
    const { body, devices } = this.options;
    const bounded = this.families.flatMap((family) => {
      const latency = leastLatency(body, chip.latency, family[0].tile);
      return family.flatMap((plan) => {
        const area = this.tileAreas.get(plan) ?? leastArea(chip, plan.tile, 1);
        this.tileAreas.set(plan, area);
        const tiles = this.mostTiles(plan.tile, area, budget);
        if (tiles === 0) return [];
        const cycles = leastCycles(plan, latency, Math.ceil(devices / tiles));
        return [{ family, plan, leastSeconds: cycles / (chip.clockMHz * 1e6) }];
      });
    });
    return bounded.sort((a, b) => a.leastSeconds - b.leastSeconds);
  }

  /** No fewer than fit: a tile's area is rounded, so the count may be one too many. */
  private mostTiles(tile: TileLogic, area: Area, budget: Part): number {
    const { pes = MOST_PES, tiles } = this.problem.given;
    const roundedDown = { ...area, luts: area.luts - 1, flipFlops: area.flipFlops - 1 };
    const room = Math.floor(1 / shareOf(budget, roundedDown) + 1e-9);
    if (tiles !== undefined) return tiles <= room ? tiles : 0;
    return Math.min(room, Math.floor(pes / tile.operators.length), this.options.devices);
  }

  private fit(tile: VliwProgram | MachineShortfall, budget: Part): Fitted<VliwProgram> | undefined {
    if (tile instanceof MachineShortfall) return undefined;
    const { machine, images } = tile;
    const { devices } = this.options;
    const fixed = this.problem.given.tiles;
    const fits = (tiles: number): boolean =>
      arrayArea({ ...withTiles(tile, tiles).machine, part: budget }).exceeds.length === 0;
    let most = this.mostTiles(machine.array, arrayArea(machine), budget);
    while (most > 0 && !fits(most)) most = fixed ? 0 : most - 1;
    if (most === 0) return undefined;
    const devicesOfTile = Math.ceil(devices / most);
    const program = withTiles(tile, fixed ?? Math.ceil(devices / devicesOfTile));
    return {
      program,
      partShare: partShare(arrayArea(program.machine)),
      seconds: sequencedCycles(images, devicesOfTile) / (machine.clockMHz * 1e6),
    };
  }

  /** Rent parameters are tried outward from the default, for as long as the last schedule invites the next. */
  private async isWorthTrying(family: TileFamily, plan: Plan): Promise<boolean> {
    const side = Math.sign(family.indexOf(plan) - family.indexOf(anchorOf(family)));
    if (side === 0) return true;
    const neighbour = family[family.indexOf(plan) - side];
    if (!(await this.isWorthTrying(family, neighbour))) return false;
    const program = await this.compile(neighbour);
    if (program instanceof MachineShortfall) return side > 0;
    if (this.problem.scheduler !== 'modulo') return side < 0;
    const { period, unroll } = readSequence(program.images);
    const excess = period / unroll / (plan.leastPeriod / plan.unroll);
    return side > 0 ? excess > CONGESTED : excess <= ROOMY;
  }

  private async compile(plan: Plan): Promise<VliwProgram | MachineShortfall> {
    const known = this.programs.get(plan);
    if (known) return known;
    const { graph, description, seed, onProgress } = this.options;
    const { given, scheduler } = this.problem;
    const { tile, unroll } = plan;
    const step = `scheduling ${tile.operators.length} PEs, Rent ${tile.rent}, unroll ${unroll}`;
    onProgress?.(this.compiled, Math.max(this.expected, this.compiled + 1), step);
    const operators = tile.operators.map((units) => units.join('+'));
    const array = { ...given, ...tile, operators, pes: undefined, tiles: 1 };
    const machine = { ...description, array };
    const outcome = await mapGraph(graph, { machine, scheduler, unroll, seed }).catch((error: unknown) => {
      if (error instanceof MachineShortfall) return error;
      throw error;
    });
    this.programs.set(plan, outcome);
    return outcome;
  }
}

function withTiles(program: VliwProgram, tiles: number): VliwProgram {
  const { machine } = program;
  const pes = tiles * machine.array.operators.length;
  return { ...program, pes, machine: { ...machine, array: { ...machine.array, tiles } } };
}
