/** What a scheduling strategy is given, and what it returns. */
import { arityOf, inputIndexOf, opOf, operandOf, type Graph } from '../graph/graph.js';
import { Op } from '../graph/operations.js';
import type { FatTree } from '../machine/fat-tree.js';
import { BANKS, peLatency, treeOf, type Latencies, type TileLogic } from '../machine/machine.js';
import { assignBanks } from './banks.js';
import { groupBy, type Groups } from './groups.js';
import type { PinnedPorts } from './options.js';

/** In place of a PE: the root of the tree, where the stream ports are. */
export const ROOT = -1;

/** In place of a lane: written on the PE that made it, in the cycle that the result appears. */
export const DIRECT = -1;

/** One value's trip to one memory of one PE, or to an output port. */
export interface Delivery {
  readonly value: number;
  /** A PE, or `ROOT`. */
  readonly target: number;
  /** The `Bank` at a PE; the output's number at the root. */
  readonly bank: number;
  readonly readers: number[];
}

export interface Problem {
  /** The loop body, already unrolled. */
  readonly graph: Graph;
  readonly tile: TileLogic;
  readonly tree: FatTree;
  /** The PE of each operation; `ROOT` for inputs and constants. */
  readonly peOf: Int32Array;
  /** By PE: cycles from an issue to its result, which are one for the memory read and the unit's latency. */
  readonly resultDelay: readonly number[];
  /** By operand, three slots to a node: its `Bank`, and its delivery or -1 for a constant. */
  readonly bankOf: Uint8Array;
  readonly deliveryOf: Int32Array;
  readonly deliveries: readonly Delivery[];
  readonly deliveriesByValue: Groups;
  /** The stream port of each input that is read. */
  readonly inputPortOf: Int32Array;
  /** By output, unless each may leave by any port. */
  readonly outputPortOf: Int32Array | undefined;
}

/** Times count from the start of one iteration; a new iteration starts every `period` cycles. */
export interface Schedule {
  readonly period: number;
  /** By node. */
  readonly issue: Int32Array;
  /** By delivery: when the value is read for sending, or enters its port, or appears if `DIRECT`. */
  readonly departure: Int32Array;
  readonly lane: Int32Array;
}

export function buildProblem(
  graph: Graph,
  tile: TileLogic,
  latency: Latencies,
  peOf: Int32Array,
  pins?: PinnedPorts,
): Problem {
  const pes = tile.operators.length;
  const bankOf = assignBanks(graph, peOf, pes);
  const deliveries: Delivery[] = [];
  const deliveryOf = new Int32Array(3 * graph.size).fill(-1);
  const known = new Map<number, number>();
  const inputPortOf = new Int32Array(graph.size).fill(-1);
  let inputsSeen = 0;
  for (let node = 0; node < graph.size; node++) {
    for (let position = 0; position < arityOf(graph, node); position++) {
      const value = operandOf(graph, node, position);
      if (opOf(graph, value) === Op.Const) continue;
      if (peOf[value] === ROOT && inputPortOf[value] < 0)
        inputPortOf[value] = pins?.inputs[inputIndexOf(graph, value)] ?? inputsSeen++ % tile.inputPorts;
      const bank = bankOf[3 * node + position];
      const key = (value * pes + peOf[node]) * BANKS.length + bank;
      const delivery =
        known.get(key) ?? deliveries.push({ value, target: peOf[node], bank, readers: [] }) - 1;
      known.set(key, delivery);
      deliveries[delivery].readers.push(node);
      deliveryOf[3 * node + position] = delivery;
    }
  }
  graph.outputs.forEach(({ node }, output) =>
    deliveries.push({ value: node, target: ROOT, bank: output, readers: [] }),
  );
  return {
    graph,
    tile,
    tree: treeOf(tile),
    peOf,
    resultDelay: tile.operators.map((units) => 1 + peLatency(latency, units)),
    bankOf,
    deliveryOf,
    deliveries,
    deliveriesByValue: groupBy(
      deliveries.map(({ value }) => value),
      graph.size,
    ),
    inputPortOf,
    outputPortOf: pins?.outputs,
  };
}

export function emptySchedule(problem: Problem, period: number): Schedule {
  const { length } = problem.deliveries;
  return {
    period,
    issue: new Int32Array(problem.graph.size),
    departure: new Int32Array(length),
    lane: new Int32Array(length),
  };
}

/** The cycle in which an operation's result appears. */
export function finishOf(problem: Problem, schedule: Schedule, node: number): number {
  return schedule.issue[node] + problem.resultDelay[problem.peOf[node]];
}

/** The first cycle in which a value can be sent: an input at once, a result after it is stored. */
export function firstSendOf(problem: Problem, schedule: Schedule, value: number): number {
  return problem.peOf[value] === ROOT ? 0 : finishOf(problem, schedule, value) + 1;
}
