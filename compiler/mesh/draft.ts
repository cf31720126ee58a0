/** A plan in the making. It books issue slots and send ports, and makes the packets that a placement needs. */
import { OPERANDS_PER_NODE, inputIndexOf } from '../graph/graph.js';
import { Op } from '../graph/operations.js';
import { meshPes, type MeshLogic } from '../machine/mesh.js';
import { releaseOf } from './arrivals.js';
import { Calendar, grown } from './calendar.js';
import { NONE, type Dataflow } from './dataflow.js';
import { COPY_CYCLES, transitTable, type Plan } from './plan.js';

/** A token's record. The tokens of one value form a list that starts at its node. */
export const enum Token {
  Pe = 0,
  UsableAt = 1,
  Next = 2,
  Size = 3,
}

/** A cycle of travel counts double in choosing who sends a value: it loads links as well as taking time. */
const TRAVEL_WEIGHT = 2;
/** A run drifts from its plan, so a held send goes this many cycles early, and earlier by a share of the time so far. */
const HOLD_MARGIN = 64;
const HOLD_SHARE = 0.9;

export class Draft {
  readonly pes: number;
  readonly transit: Int32Array;
  readonly issues: Calendar[];
  readonly sends: Calendar[];
  records: Int32Array;
  private reads: Int32Array;
  private tokens: number;
  /** By PE: how many inputs it holds, and the cycles in which they arrive. */
  readonly inputs: Int32Array;
  private readonly arrivals: Calendar[];
  /** By input. Its copy is a packet that its PE has sent to itself. */
  private readonly peOfInput: Int32Array;
  private readonly offeredAt: Int32Array | undefined;
  private readonly copyOf: Int32Array;

  constructor(
    private readonly flow: Dataflow,
    private readonly mesh: MeshLogic,
  ) {
    this.pes = meshPes(mesh);
    this.transit = transitTable(mesh);
    this.issues = Array.from({ length: this.pes }, () => new Calendar());
    this.sends = Array.from({ length: this.pes }, () => new Calendar());
    this.inputs = new Int32Array(this.pes);
    this.arrivals = Array.from({ length: this.pes }, () => new Calendar());
    this.peOfInput = new Int32Array(flow.graph.inputs.length).fill(NONE);
    this.offeredAt = flow.expected?.slice();
    this.copyOf = this.peOfInput.slice();
    this.tokens = flow.graph.size;
    const room = Math.ceil(1.5 * this.tokens) + 1;
    this.records = new Int32Array(room * Token.Size).fill(NONE);
    this.reads = new Int32Array(2 * room).fill(NONE);
  }

  /** Puts an operation on a PE, with its operands, and returns the cycle in which it fires. */
  place(node: number, pe: number): number {
    const { operands } = this.flow.graph;
    let first = this.bring(operands[node * OPERANDS_PER_NODE], pe);
    let second = this.bring(operands[node * OPERANDS_PER_NODE + 1], pe);
    // An instruction reads one word of the inputs, so the operand that can be copied sooner is.
    if (first !== second && this.isInput(first) && this.isInput(second)) {
      if (this.copiedAt(first) <= this.copiedAt(second)) first = this.copy(first, pe);
      else second = this.copy(second, pe);
    }
    this.reads[2 * node] = first;
    this.reads[2 * node + 1] = second;
    const cycle = this.issues[pe].take(Math.max(0, this.usableAt(first), this.usableAt(second)));
    this.hold(node, pe, cycle + this.flow.delay[node]);
    return cycle;
  }

  finish(): Plan {
    const { flow, mesh, tokens, records, peOfInput, offeredAt, inputs } = this;
    const emptiest = (): number => inputs.indexOf(Math.min(...inputs));
    for (const { node } of flow.graph.outputs)
      if (this.isInput(node) && records[node * Token.Size + Token.Pe] === NONE) this.bring(node, emptiest());
    for (let input = 0; offeredAt && input < peOfInput.length; input++)
      if (peOfInput[input] === NONE) this.house(input, emptiest());
    const peOf = new Int16Array(tokens);
    for (let token = 0; token < tokens; token++) peOf[token] = records[token * Token.Size + Token.Pe];
    return {
      flow,
      mesh,
      tokens,
      peOf,
      reads: this.reads.subarray(0, 2 * tokens),
      heldFor: this.holds(),
      peOfInput,
      offeredAt,
    };
  }

  /**
   * An input that is sent long before its use waits in the three copies of `received`. So its send is held until its PE
   * has fired the operations that are planned well before. Those are all planned before the use, so nothing waits for ever.
   */
  private holds(): Int32Array {
    const { flow, reads, records, tokens, transit, pes } = this;
    const nodes = flow.graph.size;
    const neededAt = new Int32Array(tokens - nodes).fill(2 ** 30);
    const need = (token: number, cycle: number): void => {
      if (token >= nodes && cycle < neededAt[token - nodes]) neededAt[token - nodes] = cycle;
    };
    for (let slot = 0; slot < 2 * nodes; slot++)
      need(reads[slot], this.usableAt(slot >> 1) - flow.delay[slot >> 1]);
    const fired = this.issues.map((calendar) => calendar.takenBefore());
    const heldFor = new Int32Array(tokens - nodes);
    for (let packet = tokens - 1; packet >= nodes; packet--) {
      const source = reads[2 * packet];
      const sender = records[source * Token.Size + Token.Pe];
      const leaves =
        neededAt[packet - nodes] - transit[sender * pes + records[packet * Token.Size + Token.Pe]];
      need(source, leaves);
      const word = Math.max(0, HOLD_SHARE * leaves - HOLD_MARGIN) >> 5;
      if (this.isInput(source))
        heldFor[packet - nodes] = fired[sender][Math.min(word, fired[sender].length - 1)];
    }
    return heldFor;
  }

  private isInput(token: number): boolean {
    const { graph } = this.flow;
    return token < graph.size && graph.ops[token] === Op.Input;
  }

  private usableAt(token: number): number {
    return this.records[token * Token.Size + Token.UsableAt];
  }

  /** Gives an input its PE, and returns the cycle from which it can be used. */
  private house(input: number, pe: number): number {
    const { offeredAt } = this;
    this.peOfInput[input] = pe;
    this.inputs[pe]++;
    return offeredAt ? releaseOf((offeredAt[input] = this.arrivals[pe].take(offeredAt[input]))) : 0;
  }

  /** A copy that exists already costs nothing, and so counts as the soonest. */
  private copiedAt(node: number): number {
    return this.copyOf[inputIndexOf(this.flow.graph, node)] === NONE ? this.usableAt(node) : -1;
  }

  private copy(node: number, pe: number): number {
    const input = inputIndexOf(this.flow.graph, node);
    if (this.copyOf[input] === NONE) this.copyOf[input] = this.send(node, pe);
    return this.copyOf[input];
  }

  private hold(token: number, pe: number, usableAt: number): void {
    this.records[token * Token.Size + Token.Pe] = pe;
    this.records[token * Token.Size + Token.UsableAt] = usableAt;
  }

  /** The token of a value on a PE. Any PE that holds the value may forward it, so high fan-out makes a tree. */
  private bring(value: number, pe: number): number {
    const { records, transit, pes } = this;
    if (records[value * Token.Size + Token.Pe] === NONE) {
      // An input lives where it is first used.
      if (this.isInput(value)) this.hold(value, pe, this.house(inputIndexOf(this.flow.graph, value), pe));
      return value;
    }
    for (let token = value; token !== NONE; token = records[token * Token.Size + Token.Next]) {
      if (records[token * Token.Size + Token.Pe] === pe) return token;
    }
    let [source, least] = [value, Infinity];
    for (let token = value; token !== NONE; token = records[token * Token.Size + Token.Next]) {
      const holder = records[token * Token.Size + Token.Pe];
      const leaves = this.sends[holder].firstFree(records[token * Token.Size + Token.UsableAt]);
      const cost = leaves + transit[holder * pes + pe] * TRAVEL_WEIGHT;
      if (cost < least) {
        source = token;
        least = cost;
      }
    }
    const packet = this.send(source, pe);
    this.records[packet * Token.Size + Token.Next] = this.records[value * Token.Size + Token.Next];
    this.records[value * Token.Size + Token.Next] = packet;
    return packet;
  }

  private send(source: number, pe: number): number {
    const packet = this.tokens++;
    if (2 * this.tokens > this.reads.length) {
      const room = Math.ceil(1.5 * this.tokens);
      this.records = grown(this.records, room * Token.Size);
      this.reads = grown(this.reads, 2 * room);
    }
    const { records } = this;
    const holder = records[source * Token.Size + Token.Pe];
    const leaves = this.sends[holder].take(records[source * Token.Size + Token.UsableAt]);
    this.hold(packet, pe, leaves + (this.transit[holder * this.pes + pe] || COPY_CYCLES));
    this.reads[2 * packet] = source;
    this.reads[2 * packet + 1] = NONE;
    return packet;
  }
}
