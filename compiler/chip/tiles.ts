/** Chooses what a description leaves open of the two arrays: tiles, operators and stream ports. */
import { pesOf } from '../array/mapper.js';
import { demandOf, planTile, type Demand } from '../array/plan.js';
import { issueBound, kindsUsed, pesWith, provision } from '../array/provision.js';
import { criticalPath } from '../graph/critical-path.js';
import { countOperations, perKind, type Graph } from '../graph/graph.js';
import type { OperatorKind } from '../graph/operations.js';
import { expandOperators, type ArrayDescription } from '../machine/description.js';
import { MOST_TILE_PES } from '../machine/limits.js';
import { peLatency, type Latencies, type TileLogic } from '../machine/machine.js';
import { InputError } from '../support/diagnostics.js';
import { mostOf, sumOf } from './depths.js';
import type { Job } from './jobs.js';
import { expectedCycles, planPasses, type Pace } from './passes.js';

export interface ArrayLogic extends TileLogic {
  readonly tiles: number;
}

/** Past this size a tile's tree is deep and crowded. */
const LARGEST_CHOSEN_TILE = 64;
/** Each port needs a bank, and each bank a way to every lane. */
const MOST_CHOSEN_PORTS = 6;
const TILE_SIZES = [8, 12, 16, 24, 32, 48, LARGEST_CHOSEN_TILE];

/**
 * The controller's graphs are short chains, so its PEs sit close together on the shallowest switches, and it has every
 * kind of unit whatever the circuit.
 */
const CONTROLLER_DEFAULTS = {
  operators: ['add', 'logic', 'multiply', 'logic', 'add', 'multiply', 'divide+sqrt', 'exp+log'],
  switchLatency: 1,
  wireLatency: 0,
} satisfies ArrayDescription;

export function controllerDescription(given: ArrayDescription = {}): ArrayDescription {
  const { operators, ...network } = CONTROLLER_DEFAULTS;
  return { ...network, ...(given.pes === undefined && { operators }), ...given };
}

/** The shape that is expected to run these phases soonest. Larger tiles waste fewer units, and fill more slowly. */
export async function chooseArray(
  key: string,
  phases: readonly (readonly Job[])[],
  given: ArrayDescription,
  latency: Latencies,
): Promise<ArrayLogic> {
  const demand = totalDemand(phases.flat());
  const isFixed = given.tiles !== undefined || given.operators !== undefined;
  const mostElements = Math.max(
    1,
    mostOf(phases.flat(), ({ count }) => count),
  );
  let best: { logic: ArrayLogic; cycles: number } | undefined;
  for (const [size, tiles] of shapesOf(given, phases.length > 0)) {
    const operators = given.operators
      ? expandOperators(given.operators)
      : await provision(demand.operations, size);
    const lacking = kindsUsed(demand.operations).filter((kind) => pesWith(operators, [kind]).length === 0);
    if (lacking.length > 0) {
      throw new InputError(`the ${key} has no ${lacking.join(' or ')} unit, which this circuit needs`, {
        hint: `add it to ${key}.operators, or leave that key out so that the operators are chosen`,
      });
    }
    const plan = planTile(demand, operators, given, 'modulo', 1);
    if (!plan) continue;
    const ports = (key: 'inputPorts' | 'outputPorts'): number =>
      given[key] ?? Math.min(plan.tile[key], MOST_CHOSEN_PORTS);
    const logic = {
      ...plan.tile,
      inputPorts: ports('inputPorts'),
      outputPorts: ports('outputPorts'),
      tiles: isFixed ? tiles : Math.min(tiles, mostElements),
    };
    const pace = paceOf(logic, latency);
    const passes = phases.flatMap((jobs) => planPasses(jobs, pace));
    const cycles = sumOf(passes, (pass) => expectedCycles(pass, pace));
    if (!best || cycles < best.cycles) best = { logic, cycles };
  }
  if (best) return best.logic;
  throw new InputError(`no tile of the ${key} has room at its root for the stream ports asked for`, {
    hint: `lower ${key}.inputPorts and ${key}.outputPorts, or raise the Rent parameter`,
  });
}

/** Pairs of tile size and count. */
function shapesOf(given: ArrayDescription, isUsed: boolean): [number, number][] {
  const pes = pesOf(given);
  if (given.operators) {
    const size = expandOperators(given.operators).length;
    return [[size, pes / size]];
  }
  if (given.tiles) return [[Math.min(MOST_TILE_PES, Math.floor(pes / given.tiles)), given.tiles]];
  if (!isUsed) return [[1, 1]];
  const counts = TILE_SIZES.map((size) => Math.max(1, Math.round(pes / size)));
  return [...new Set(counts)].map((tiles) => [Math.floor(pes / tiles), tiles]);
}

function totalDemand(jobs: readonly Job[]): Demand {
  const demands = jobs.map(({ graph, count }) => ({ count, ...demandOf(graph) }));
  const total = (wordsOf: (demand: Demand) => number): number =>
    sumOf(demands, (demand) => demand.count * wordsOf(demand));
  // Copies, which keep reads ahead of writes, need a logic unit.
  const least = (kind: OperatorKind): number => Number(kind === 'logic' && jobs.length > 0);
  return {
    operations: perKind((kind) => least(kind) + total(({ operations }) => operations[kind])),
    inputs: total(({ inputs }) => inputs),
    outputs: total(({ outputs }) => outputs),
  };
}

export function paceOf(logic: ArrayLogic, latency: Latencies): Pace {
  const { operators, tiles, switchLatency, wireLatency, inputPorts, outputPorts } = logic;
  const levels = Math.ceil(Math.log2(operators.length));
  // A path turns below the root about as often as at it.
  const transit = 3 + wireLatency + Math.max(0, 2 * levels - 2) * (switchLatency + wireLatency);
  const padded = perKind((kind) => {
    const units = operators.find((each) => each.includes(kind)) ?? [kind];
    return peLatency(latency, units) + transit;
  });
  return {
    tiles,
    issueCycles: remembered((graph) =>
      Math.max(
        issueBound(countOperations(graph), operators),
        graph.inputs.length / inputPorts,
        graph.outputs.length / outputPorts,
      ),
    ),
    fillCycles: remembered((graph) => criticalPath(graph, padded) + 2 * transit),
  };
}

function remembered(measure: (graph: Graph) => number): (graph: Graph) => number {
  const known = new Map<Graph, number>();
  return (graph) => {
    const value = known.get(graph) ?? measure(graph);
    known.set(graph, value);
    return value;
  };
}
