/** What a host does to run a circuit, as data. The test bench and the C driver both follow it. */

export type Action =
  | 'version'
  | 'stalls'
  | 'write'
  | 'read'
  | 'count'
  | 'dram_write'
  | 'peek'
  | 'dram_peek'
  | 'ring'
  | 'idle'
  | 'irq'
  | 'refuse_write'
  | 'refuse_read'
  | 'refuse_strobe'
  | 'wait'
  | 'reset'
  | 'end';

export type Line = readonly [action: Action, first: number | bigint, second: number | bigint];

/**
 * Its words, in halves, lie in a binary file. The last two are for the C driver alone: points that the host found, and
 * what tells a stop from others.
 */
export type BlockStep = readonly [
  action: 'values' | 'dram_values' | 'points' | 'dram_load' | 'host_points' | 'stop',
  first: number,
  halves: Uint32Array,
];

export type Step = Line | BlockStep;

export function hasBlock(step: Step): step is BlockStep {
  return step[2] instanceof Uint32Array;
}

/** Two numbers of 32 bits as one of a line, such as a channel and a word of it. */
export function pairOf(high: number, low: number): number {
  return high * 2 ** 32 + low;
}
