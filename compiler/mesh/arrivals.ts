/** Inputs that arrive while the mesh runs. All cycles count from the start, and are those of a host port's pins. */
import { HOST_WRITE_CYCLES, START_CYCLES, type MeshShape } from '../machine/mesh.js';

export interface Arrivals {
  /** By input: about the cycle in which it comes. It guides the placement and the choice of a shape. */
  readonly expected: Int32Array;
  /**
   * Called once, with each input's PE on the machine's shape. By input: the cycle in which it is offered, which no
   * other input of its PE shares. Inputs may come later than this, but must keep its order within a PE.
   */
  settle(peOfInput: Int32Array, shape: MeshShape): Int32Array;
}

/** How long after a PE's first possible firing it can use an input. */
export function releaseOf(offeredAt: number): number {
  return Math.max(0, offeredAt + HOST_WRITE_CYCLES + 1 - START_CYCLES);
}

export function requireCycles(cycles: Int32Array, inputs: number): void {
  if (cycles.length !== inputs || cycles.some((cycle) => cycle < 0))
    throw new RangeError(`each of the ${inputs} inputs needs a cycle of arrival, from 0 on`);
}

/** The inputs, the earliest first. */
export function inOrderOfArrival(offeredAt: Int32Array): Int32Array {
  // Sorting plain numbers needs no comparator, and is several times as fast.
  const { length } = offeredAt;
  const keys = new Float64Array(length);
  for (let input = 0; input < length; input++) keys[input] = offeredAt[input] * length + input;
  return new Int32Array(keys.sort().map((key) => key % length));
}
