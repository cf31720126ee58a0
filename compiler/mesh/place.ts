/**
 * Places operations by list scheduling with insertion, as HEFT does (Topcuoglu, Hariri and Wu, 2002). Those with
 * the longest path ahead go first, each to the PE where it costs least. Lateness costs most, so a critical chain
 * stays on one PE; then come packets, which keep work with slack beside its operands; then waiting, which spreads
 * the load. The weights below are in cycles of lateness.
 */
import { OPERANDS_PER_NODE, inputIndexOf } from '../graph/graph.js';
import { Op } from '../graph/operations.js';
import type { MeshLogic } from '../machine/mesh.js';
import type { Random } from '../support/random.js';
import { releaseOf } from './arrivals.js';
import { NONE, longestFirst, type Dataflow } from './dataflow.js';
import { Draft, Token } from './draft.js';
import type { Plan } from './plan.js';

/** For each cycle that a packet travels, and that an operation starts later. */
const TRAFFIC_COST = 0.25;
const WAIT_COST = 0.1;
/** How much of the way to the other operand of its user an operation is held to answer for. */
const ONWARD_SHARE = 0.5;
/** For each input that a PE holds past the mean and an allowance: the fullest PE sizes every PE's memory. */
const CROWDING_COST = 0.05;
const INPUT_ALLOWANCE = 64;
/** Where the longest path is the limit, paths within this many hops of it count as late. */
const MARGIN_HOPS = 3;

export interface Priorities {
  /** The live operations, the longest tail first. */
  readonly order: Int32Array;
  /** By node: the longest path from its firing to the end, on one PE, and the user through which it runs. */
  readonly tails: Int32Array;
  readonly urgentUser: Int32Array;
  /** By node: the first cycle in which its value could be used, with no PE or link ever busy. */
  readonly heads: Int32Array;
  /** The latest of those. */
  readonly longestPath: number;
}

export function prioritiesOf({ graph, delay, expected }: Dataflow): Priorities {
  const { operands } = graph;
  const tails = new Int32Array(graph.size);
  const urgentUser = new Int32Array(graph.size).fill(NONE);
  for (let node = graph.size - 1; node >= 0; node--) {
    if (delay[node] === 0) continue;
    const tail = (tails[node] += delay[node]);
    for (let position = 0; position < 2; position++) {
      const operand = operands[node * OPERANDS_PER_NODE + position];
      if (tail <= tails[operand]) continue;
      tails[operand] = tail;
      urgentUser[operand] = node;
    }
  }
  const heads = new Int32Array(graph.size);
  let longestPath = 0;
  for (let node = 0; node < graph.size; node++) {
    const at = node * OPERANDS_PER_NODE;
    if (delay[node] > 0) heads[node] = Math.max(heads[operands[at]], heads[operands[at + 1]]) + delay[node];
    else if (expected && graph.ops[node] === Op.Input)
      heads[node] = releaseOf(expected[inputIndexOf(graph, node)]);
    longestPath = Math.max(longestPath, heads[node]);
  }
  return { order: longestFirst(tails, (node) => delay[node] > 0), tails, urgentUser, heads, longestPath };
}

export function placeRandomly(flow: Dataflow, mesh: MeshLogic, { order }: Priorities, random: Random): Plan {
  const draft = new Draft(flow, mesh);
  for (const node of order) draft.place(node, random.below(draft.pes));
  return draft.finish();
}

export function placeLocally(flow: Dataflow, mesh: MeshLogic, priorities: Priorities, random: Random): Plan {
  const { order, tails } = priorities;
  const draft = new Draft(flow, mesh);
  const bidding = new Bidding(flow, draft, priorities);
  // The end of the run, as far as the operations placed so far show it.
  let horizon = priorities.longestPath;
  const margin = order.length / draft.pes < horizon ? MARGIN_HOPS * mesh.hopLatency : 0;
  for (let index = 0; index < order.length; index++) {
    const node = order[index];
    const pe = bidding.award(node, horizon - tails[node] - margin, random.below(draft.pes));
    horizon = Math.max(horizon, draft.place(node, pe) + tails[node]);
  }
  return draft.finish();
}

/** An operand of the operation at hand: where it lies, and when it could leave. */
class Operand {
  value = NONE;
  /** `NONE` for a constant, and for an input that has no PE yet. */
  home = NONE;
  leaves = 0;
  /** By PE: the last value that it was found to hold, and from when. */
  readonly held: Int32Array;
  readonly heldFrom: Int32Array;

  constructor(private readonly draft: Draft) {
    this.held = new Int32Array(draft.pes).fill(NONE);
    this.heldFrom = new Int32Array(draft.pes);
  }

  find(value: number): this {
    const { records, sends } = this.draft;
    this.value = value;
    const home = (this.home = records[value * Token.Size + Token.Pe]);
    if (home === NONE) return this;
    for (let token = value; token !== NONE; token = records[token * Token.Size + Token.Next]) {
      const pe = records[token * Token.Size + Token.Pe];
      this.held[pe] = value;
      this.heldFrom[pe] = records[token * Token.Size + Token.UsableAt];
    }
    this.leaves = sends[home].firstFree(this.heldFrom[home]);
    return this;
  }
}

class Bidding {
  private readonly first: Operand;
  private readonly second: Operand;
  private inputsInAll = 0;

  constructor(
    private readonly flow: Dataflow,
    private readonly draft: Draft,
    private readonly priorities: Priorities,
  ) {
    this.first = new Operand(draft);
    this.second = new Operand(draft);
  }

  /** The PE that bids least for an operation. A tie goes to the first from `firstPe` on. */
  award(node: number, deadline: number, firstPe: number): number {
    const { pes, transit, issues, inputs } = this.draft;
    const { heads } = this.priorities;
    const { ops, operands } = this.flow.graph;
    const {
      value: a,
      home: homeA,
      leaves: leavesA,
      held: heldA,
      heldFrom: fromA,
    } = this.first.find(operands[node * OPERANDS_PER_NODE]);
    const {
      value: b,
      home: homeB,
      leaves: leavesB,
      held: heldB,
      heldFrom: fromB,
    } = this.second.find(operands[node * OPERANDS_PER_NODE + 1]);
    const newInputs =
      (homeA === NONE && ops[a] === Op.Input ? 1 : 0) + (homeB === NONE && ops[b] === Op.Input ? 1 : 0);
    const quota = this.inputsInAll / pes + INPUT_ALLOWANCE;
    const partner = this.partnerPe(node);
    let winner = firstPe;
    let least = Infinity;
    for (let count = 0, pe = firstPe; count < pes; count++, pe = pe + 1 === pes ? 0 : pe + 1) {
      const travelA = homeA === NONE || heldA[pe] === a ? 0 : transit[homeA * pes + pe];
      const travelB = homeB === NONE || heldB[pe] === b ? 0 : transit[homeB * pes + pe];
      const readyA = travelA > 0 ? leavesA + travelA : homeA === NONE ? heads[a] : fromA[pe];
      const readyB = travelB > 0 ? leavesB + travelB : homeB === NONE ? heads[b] : fromB[pe];
      const ready = Math.max(0, readyA, readyB);
      const onward = partner === NONE ? 0 : transit[partner * pes + pe];
      let cost = TRAFFIC_COST * (travelA + travelB + onward);
      if (newInputs > 0 && inputs[pe] > quota) cost += CROWDING_COST * (inputs[pe] - quota);
      if (cost + WAIT_COST * ready >= least) continue;
      const start = issues[pe].firstFree(ready);
      const lateness = start + ONWARD_SHARE * onward - deadline;
      cost += WAIT_COST * start + (lateness > 0 ? lateness : 0);
      if (cost < least) {
        least = cost;
        winner = pe;
      }
    }
    this.inputsInAll += newInputs;
    return winner;
  }

  /** Where the other operand of a node's most urgent user lies, if it is placed. */
  private partnerPe(node: number): number {
    const user = this.priorities.urgentUser[node];
    if (user === NONE) return NONE;
    const { operands } = this.flow.graph;
    const first = operands[user * OPERANDS_PER_NODE];
    const partner = first === node ? operands[user * OPERANDS_PER_NODE + 1] : first;
    return this.draft.records[partner * Token.Size + Token.Pe];
  }
}
