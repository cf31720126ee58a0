/** The reserved cycles of every PE's result port. A result is a number; its owner knows what it carries. */
import { OPERATIONS, Op } from '../graph/operations.js';
import type { Latencies } from '../machine/machine.js';
import { ADD_WAIT } from '../machine/mesh.js';

const NO_RESULT = -1;
export const NO_WRITER = -1;

/** By `Op`: the latency of its unit on the mesh, or 0 if the mesh has none for it. */
export function meshLatencies({ add, multiply, divide }: Latencies): Int32Array {
  const units: Partial<Latencies> = { add, multiply, divide };
  return Int32Array.from(OPERATIONS, ({ kind }) => (kind && units[kind]) ?? 0);
}

export class WriteBack {
  /** The last cycle that any PE has reserved. */
  lastCycle = -1;
  private readonly results: Int32Array;
  /** For each cycle ahead: how many PEs write in it, and which. */
  private readonly counts: Int32Array;
  private readonly writers: Int32Array;
  private readonly cycleMask: number;

  constructor(
    private readonly pes: number,
    private readonly latencies: Int32Array,
  ) {
    const cycles = 2 ** Math.ceil(Math.log2(Math.max(...latencies) + ADD_WAIT + 1));
    this.cycleMask = cycles - 1;
    this.results = new Int32Array(cycles * pes).fill(NO_RESULT);
    this.counts = new Int32Array(cycles);
    this.writers = new Int32Array(cycles * pes);
  }

  /** Reserves the port for an operation that fires in `cycle`, if it can be had. */
  reserve(pe: number, cycle: number, op: Op, result: number): boolean {
    const first = cycle + this.latencies[op];
    const last = op === Op.Add || op === Op.Sub ? first + ADD_WAIT : first;
    for (let written = first; written <= last; written++) {
      const row = written & this.cycleMask;
      if (this.results[row * this.pes + pe] !== NO_RESULT) continue;
      this.results[row * this.pes + pe] = result;
      this.writers[row * this.pes + this.counts[row]++] = pe;
      if (written > this.lastCycle) this.lastCycle = written;
      return true;
    }
    return false;
  }

  /** Another PE that writes in `cycle`, or `NO_WRITER`. In every cycle, each must be asked for and its result taken. */
  nextWriter(cycle: number): number {
    const row = cycle & this.cycleMask;
    return this.counts[row] === 0 ? NO_WRITER : this.writers[row * this.pes + --this.counts[row]];
  }

  take(pe: number, cycle: number): number {
    const slot = (cycle & this.cycleMask) * this.pes + pe;
    const result = this.results[slot];
    this.results[slot] = NO_RESULT;
    return result;
  }
}
