/** All that the whole chip's logic depends on, and what an export holds beside it. */
import { createHash } from 'node:crypto';
import type { ChipProgram } from '../../compiler/chip/compile.js';
import type { SolveProgram } from '../../compiler/chip/solve-program.js';
import type { Simulation } from '../../compiler/control/simulation.js';
import type { WholeChip } from '../../compiler/machine/chip.js';
import type { Step } from './steps.js';

/** 32 bits by which a host knows that its images are for this logic. The part, the batches and the assumed rates are left out. */
export function designHash({
  latency,
  array,
  controller,
  chip,
  laneMemories,
  mesh,
  dram,
}: WholeChip): number {
  const logic = {
    latency,
    array,
    controller,
    chip: { ...chip, batches: undefined },
    laneMemories,
    mesh: { ...mesh, clockMHz: 0, dramGBPerSecond: 0 },
    dram: { ...dram, gbPerSecond: 0, latency: 0 },
  };
  return createHash('sha256').update(JSON.stringify(logic, withSortedKeys)).digest().readUInt32LE(0);
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

export interface ChipExport {
  readonly design: WholeChip;
  readonly program: ChipProgram;
  /** For the transient's first pivots. */
  readonly solve: SolveProgram;
  readonly simulation: Pick<Simulation, 'program' | 'registers' | 'rows'>;
  /** The state from which the chip is first started. */
  readonly firstState: string;
  /** Points before it are not passed on. */
  readonly startTime: number;
  /** By channel: the 64-bit words that the run takes, the ring's too. */
  readonly dramWords: readonly number[];
  readonly ring: { readonly beat: number; readonly points: number };
  /** What the host sets `guardLimit` to, once the mesh has pivots. */
  readonly guardLimit: number;
  /** Of the words of a point. */
  readonly pointNames: readonly string[];
  readonly steps: readonly Step[];
  readonly prefix?: string;
}
