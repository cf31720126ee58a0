/** A graph as the mapper sees it: only the operations that an output needs, each with its latency. */
import { groupBy } from '../array/groups.js';
import { OPERANDS_PER_NODE, opOf, type Graph } from '../graph/graph.js';
import { OPERATIONS, Op } from '../graph/operations.js';
import type { Latencies } from '../machine/machine.js';
import { InputError } from '../support/diagnostics.js';
import { meshLatencies } from './write-back.js';

export const NONE = -1;

export interface Dataflow {
  readonly graph: Graph;
  /** By `Op`. */
  readonly latencies: Int32Array;
  /** By node: cycles from firing until a user on the same PE can fire. 0 unless it is a live operation. */
  readonly delay: Int16Array;
  readonly operations: number;
  /** The longest chain of unit latencies, with no memory or network in between. */
  readonly criticalPathCycles: number;
  /** By input, if they arrive during the run: as in `Arrivals`. */
  readonly expected: Int32Array | undefined;
}

export function dataflowOf(graph: Graph, latency: Latencies, expected?: Int32Array): Dataflow {
  const latencies = meshLatencies(latency);
  const delay = new Int16Array(graph.size);
  // One more than the latencies that follow a node, so that 0 means dead.
  const tail = new Int32Array(graph.size);
  for (const { node } of graph.outputs) tail[node] = 1;
  let [operations, criticalPathCycles] = [0, 0];
  for (let node = graph.size - 1; node >= 0; node--) {
    const op = opOf(graph, node);
    if (tail[node] === 0 || op === Op.Input || op === Op.Const) continue;
    if (latencies[op] === 0) {
      throw new InputError(`node ${node} is a ${OPERATIONS[op].name}, for which the mesh has no unit`, {
        hint: 'the mesh runs add, sub, mul and div; map other graphs onto the VLIW array',
      });
    }
    operations++;
    delay[node] = latencies[op] + 1;
    const length = tail[node] + latencies[op];
    criticalPathCycles = Math.max(criticalPathCycles, length - 1);
    for (let position = 0; position < 2; position++) {
      const operand = graph.operands[node * OPERANDS_PER_NODE + position];
      tail[operand] = Math.max(tail[operand], length);
    }
  }
  return { graph, latencies, delay, operations, criticalPathCycles, expected };
}

/** The chosen indices of `tails`, the longest first, by counting sort. */
export function longestFirst(tails: Int32Array, isChosen: (index: number) => boolean): Int32Array {
  let longest = 0;
  for (let index = 0; index < tails.length; index++) if (tails[index] > longest) longest = tails[index];
  const keys = new Int32Array(tails.length);
  for (let index = 0; index < tails.length; index++)
    keys[index] = isChosen(index) ? longest - tails[index] : NONE;
  return groupBy(keys, longest + 1).members;
}
