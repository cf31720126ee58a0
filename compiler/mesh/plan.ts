/**
 * A placed graph. A token is one value in one word of one PE: token `n` is node `n` where it is made, and the
 * tokens past the nodes are packets. An operation or a send goes by the number of the token that it makes.
 */
import { EJECT_CYCLES, INJECT_CYCLES, meshPes, type MeshLogic, type MeshShape } from '../machine/mesh.js';
import { NONE, type Dataflow } from './dataflow.js';

export interface Plan {
  readonly flow: Dataflow;
  readonly mesh: MeshLogic;
  readonly tokens: number;
  /** By token: the PE that holds it. Dead nodes have none, nor have constants, which every reader holds. */
  readonly peOf: Int16Array;
  /** Two slots a token: the tokens that its operation reads, or the one that its send reads. */
  readonly reads: Int32Array;
  /** By packet, counted from the first: how many operations its sender fires before it may go. */
  readonly heldFor: Int32Array;
  /** By input: its PE. One that nothing reads has none, unless it arrives during the run. */
  readonly peOfInput: Int32Array;
  /** By input, if they arrive during the run: the cycle in which it is offered at its host port. */
  readonly offeredAt: Int32Array | undefined;
}

/** The PE whose instruction makes a token. */
export function makerOf({ flow, peOf, reads }: Plan, token: number): number {
  return peOf[token < flow.graph.size ? token : reads[2 * token]];
}

/** A PE's number on a mesh in whose north-west corner the plan lies. */
export function numberOn({ columns }: MeshShape, { mesh }: Plan, pe: number): number {
  return Math.floor(pe / mesh.columns) * columns + (pe % mesh.columns);
}

/** From a PE's send to itself until it can use the copy. */
export const COPY_CYCLES = INJECT_CYCLES + EJECT_CYCLES + 1;

/** By `from * pes + to`: cycles from a send until the packet can be used, on an idle mesh; 0 on one PE. */
export function transitTable(mesh: MeshLogic): Int32Array {
  const { columns, hopLatency } = mesh;
  const pes = meshPes(mesh);
  return Int32Array.from({ length: pes * pes }, (_, pair) => {
    const [from, to] = [Math.floor(pair / pes), pair % pes];
    const hops =
      Math.abs((from % columns) - (to % columns)) +
      Math.abs(Math.floor(from / columns) - Math.floor(to / columns));
    return hops === 0 ? 0 : COPY_CYCLES + hops * hopLatency;
  });
}

/** By token: the longest path from the firing that makes it to the end of the run, on an idle mesh. */
export function tailsOf(plan: Plan): Int32Array {
  const { flow, tokens, peOf, reads } = plan;
  const nodes = flow.graph.size;
  const transit = transitTable(plan.mesh);
  const pes = meshPes(plan.mesh);
  const tails = new Int32Array(tokens);
  const extend = (from: number, length: number): void => {
    // A packet's source may be a packet too; the chain ends at the node.
    for (let token = from, after = length; token !== NONE; token = reads[2 * token]) {
      const isPacket = token >= nodes;
      after += isPacket
        ? transit[makerOf(plan, token) * pes + peOf[token]] || COPY_CYCLES
        : flow.delay[token];
      if (after <= tails[token]) return;
      tails[token] = after;
      if (!isPacket) return;
    }
  };
  for (let node = nodes - 1; node >= 0; node--) {
    if (flow.delay[node] === 0) continue;
    tails[node] = Math.max(tails[node], flow.delay[node]);
    extend(reads[2 * node], tails[node]);
    extend(reads[2 * node + 1], tails[node]);
  }
  return tails;
}
