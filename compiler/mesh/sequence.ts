/**
 * Orders each PE's operations and sends, by running the plan on a mesh whose PEs may fire out of order: in
 * each cycle a PE takes the most urgent operation and the most urgent send that can go. What it took is its
 * program. Nothing in it could have gone in an idle cycle before, so the real, in-order mesh repeats this run
 * cycle for cycle.
 */
import { groupBy, type Groups } from '../array/groups.js';
import { inputIndexOf } from '../graph/graph.js';
import { Op } from '../graph/operations.js';
import { DONE_CYCLES, HOST_WRITE_CYCLES, START_CYCLES, meshPes } from '../machine/mesh.js';
import { inOrderOfArrival } from './arrivals.js';
import { lowestBit } from './calendar.js';
import { NONE, longestFirst } from './dataflow.js';
import { Network } from './network.js';
import { makerOf, type Plan } from './plan.js';
import { ReadyLists } from './ready-lists.js';
import { NO_WRITER, WriteBack } from './write-back.js';

export interface Sequence {
  readonly plan: Plan;
  readonly cycles: number;
  /** By PE: its number of instructions. */
  readonly lengths: Int32Array;
  /** By token: the instruction that makes it, counted in its maker's program. */
  readonly madeBy: Int32Array;
}

/**
 * A PE's ready lists. Each unit has its own, since the write port may be free for one and not for another. Each list
 * is followed by one for the work that reads an input, since an instruction can read only one.
 */
const enum List {
  Add = 0,
  Multiply = 2,
  Divide = 4,
  Send = 6,
  SendInput = 7,
  Count = 8,
}

/** Sets of lists. */
const OPERATION_LISTS = (1 << List.Send) - 1;
const LISTS_OF_A_UNIT = 3;

/**
 * An operation may go in place of one that the write port refuses if its tail is at most this much shorter. Work
 * from further off, above all a divide, would take the port from urgent work in its turn.
 */
const STAND_IN_REACH = 100;

/** `tails` are those of `tailsOf`. */
export function sequence(plan: Plan, tails: Int32Array): Sequence {
  return new Sequencer(plan, tails).run();
}

/** Deals the tokens out to their makers' lists, in order. */
function listsOf(plan: Plan, order: Int32Array, listOf: Uint8Array): Groups {
  const homes = new Int32Array(order.length);
  for (let rank = 0; rank < order.length; rank++)
    homes[rank] = makerOf(plan, order[rank]) * List.Count + listOf[order[rank]];
  const { first, members } = groupBy(homes, meshPes(plan.mesh) * List.Count);
  for (let at = 0; at < members.length; at++) members[at] = order[members[at]];
  return { first, members };
}

class Sequencer {
  private readonly lists: ReadyLists;
  /** By token: the slots of `plan.reads` that name it. */
  private readonly readers: Groups;
  /** By token: its list on its maker, and how many things it still waits for. */
  private readonly listOf: Uint8Array;
  private readonly missing: Uint8Array;
  private readonly network: Network;
  private readonly writeBack: WriteBack;
  private readonly lengths: Int32Array;
  private readonly madeBy: Int32Array;
  /** The packets that are held, by their PE's first slot plus the operations that they wait for. By PE: its slot now. */
  private readonly held: Groups;
  private readonly slots: Int32Array;
  /** The tokens that are still to be made. */
  private left: number;

  constructor(
    private readonly plan: Plan,
    private readonly tails: Int32Array,
  ) {
    const { flow, tokens, reads, offeredAt } = plan;
    const { ops, size } = flow.graph;
    const listOf = (this.listOf = new Uint8Array(tokens));
    const missing = (this.missing = new Uint8Array(tokens));
    for (let token = 0; token < tokens; token++) {
      if (reads[2 * token] === NONE) continue;
      if (token >= size) listOf[token] = List.Send;
      else
        listOf[token] =
          ops[token] === Op.Mul ? List.Multiply : ops[token] === Op.Div ? List.Divide : List.Add;
      for (let slot = 2 * token; slot < 2 * token + 2 && reads[slot] !== NONE; slot++) {
        const isInput = this.isInput(reads[slot]);
        if (isInput) listOf[token] |= 1;
        if (isInput ? offeredAt : reads[2 * reads[slot]] !== NONE) missing[token]++;
      }
    }
    const slots = (this.slots = new Int32Array(meshPes(plan.mesh) + 1));
    for (let node = 0; node < size; node++) if (flow.delay[node] > 0) slots[plan.peOf[node] + 1]++;
    for (let pe = 1; pe < slots.length; pe++) slots[pe] += slots[pe - 1];
    const releases = plan.heldFor.map((operations, packet) => {
      if (operations === 0) return NONE;
      missing[size + packet]++;
      return slots[makerOf(plan, size + packet)] + operations - 1;
    });
    this.held = groupBy(releases, flow.operations);
    const order = longestFirst(tails, (token) => reads[2 * token] !== NONE);
    this.lists = new ReadyLists(listsOf(plan, order, listOf), tokens);
    for (const token of order)
      if (missing[token] === 0) this.lists.add(makerOf(plan, token) * List.Count + listOf[token], token);
    this.left = order.length;
    this.readers = groupBy(reads, tokens);
    this.lengths = new Int32Array(meshPes(plan.mesh));
    this.madeBy = new Int32Array(tokens).fill(NONE);
    this.network = new Network(plan.mesh);
    this.writeBack = new WriteBack(this.lengths.length, flow.latencies);
  }

  run(): Sequence {
    const { plan, network, writeBack, lengths, madeBy } = this;
    const { occupied } = this.lists;
    const { graph } = plan.flow;
    const offeredAt = plan.offeredAt ?? new Int32Array(0);
    const inputs = inOrderOfArrival(offeredAt);
    const nodeOf = new Int32Array(inputs.length).fill(NONE);
    for (let node = 0; inputs.length > 0 && node < graph.size; node++)
      if (this.isInput(node)) nodeOf[inputIndexOf(graph, node)] = node;
    let arrived = 0;
    let cycle = 0;
    for (
      ;
      cycle < START_CYCLES || this.left > 0 || cycle <= writeBack.lastCycle || arrived < inputs.length;
      cycle++
    ) {
      if (cycle >= START_CYCLES)
        for (let pe = 0; pe < lengths.length; pe++) if (occupied[pe] !== 0) this.fire(pe, cycle);
      for (let pe; (pe = writeBack.nextWriter(cycle)) !== NO_WRITER;)
        this.arrive(pe, writeBack.take(pe, cycle));
      for (let at = 0; at < network.ejections; at++) this.arrive(network.receivers[at], network.ejected[at]);
      for (; arrived < inputs.length && offeredAt[inputs[arrived]] + HOST_WRITE_CYCLES === cycle; arrived++)
        if (nodeOf[inputs[arrived]] !== NONE)
          this.arrive(plan.peOfInput[inputs[arrived]], nodeOf[inputs[arrived]]);
      network.step(cycle);
    }
    return { plan, cycles: cycle + DONE_CYCLES, lengths, madeBy };
  }

  private fire(pe: number, cycle: number): void {
    const { lists, tails, network } = this;
    const base = pe * List.Count;
    let plain = NONE;
    let packet = NONE;
    if (lists.occupied[pe] > OPERATION_LISTS && network.canInject(pe, cycle)) {
      plain = lists.first(base + List.Send);
      packet = lists.first(base + List.SendInput);
      if (packet === NONE || (plain !== NONE && tails[plain] >= tails[packet])) packet = plain;
    }
    const rival = packet === plain ? NONE : packet;
    const node = this.issue(pe, cycle, rival);
    if (node !== NONE) {
      this.take(pe, node);
      if (rival !== NONE && this.clashes(node, rival)) packet = plain;
    }
    if (packet !== NONE) {
      this.take(pe, packet);
      network.inject(pe, cycle, packet, this.plan.peOf[packet]);
    }
    if (node !== NONE || packet !== NONE) this.lengths[pe]++;
    if (node === NONE) return;
    const { first, members } = this.held;
    const slot = this.slots[pe]++;
    for (let at = first[slot]; at < first[slot + 1]; at++)
      this.satisfy(pe, this.plan.flow.graph.size + members[at]);
  }

  private take(pe: number, token: number): void {
    this.lists.removeFirst(pe * List.Count + this.listOf[token]);
    this.madeBy[token] = this.lengths[pe];
    this.left--;
  }

  /** Books the write port for a PE's most urgent operation. `rival` is the send of an input that would go too. */
  private issue(pe: number, cycle: number, rival: number): number {
    const { lists, tails } = this;
    for (let open = lists.occupied[pe] & OPERATION_LISTS, shortest = -Infinity; ;) {
      let urgent = NONE;
      for (let rest = open; rest !== 0; rest &= rest - 1) {
        const node = lists.first(pe * List.Count + lowestBit(rest));
        if (
          tails[node] < shortest ||
          (rival !== NONE && tails[node] < tails[rival] && this.clashes(node, rival))
        )
          continue;
        if (urgent === NONE || (tails[node] - tails[urgent] || urgent - node) > 0) urgent = node;
      }
      if (urgent === NONE || this.writeBack.reserve(pe, cycle, this.plan.flow.graph.ops[urgent], urgent))
        return urgent;
      shortest = Math.max(shortest, tails[urgent] - STAND_IN_REACH);
      open &= ~(LISTS_OF_A_UNIT << (this.listOf[urgent] & ~1));
    }
  }

  /** Whether an operation reads another input than a packet does. */
  private clashes(node: number, packet: number): boolean {
    const { reads } = this.plan;
    return (
      (this.listOf[node] & 1) === 1 &&
      reads[2 * node] !== reads[2 * packet] &&
      reads[2 * node + 1] !== reads[2 * packet]
    );
  }

  private isInput(token: number): boolean {
    const { graph } = this.plan.flow;
    return token < graph.size && graph.ops[token] === Op.Input;
  }

  private arrive(pe: number, token: number): void {
    const { first, members } = this.readers;
    for (let at = first[token]; at < first[token + 1]; at++) this.satisfy(pe, members[at] >> 1);
  }

  private satisfy(pe: number, token: number): void {
    if (--this.missing[token] === 0) this.lists.add(pe * List.Count + this.listOf[token], token);
  }
}
