/** All that the whole chip's logic depends on, and what an export holds beside it. */
import { createHash } from 'node:crypto';
import type { SolveProgram } from '../../compiler/chip/solve-program.js';
import type { Simulation } from '../../compiler/control/simulation.js';
import type { ChipImages } from '../../compiler/image/chip-format.js';
import type { WholeChip } from '../../compiler/machine/chip.js';
import type { Step } from './script.js';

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
  readonly images: ChipImages;
  /** For the transient's first pivots. */
  readonly solve: SolveProgram;
  readonly simulation: Pick<Simulation, 'program' | 'registers' | 'rows'>;
  /** With the options and the operating point. */
  readonly start: { readonly state: string; readonly memory: Float64Array };
  /** What the host sets `guardLimit` to, once the mesh has pivots. */
  readonly guardLimit: number;
  /** Of the words of a point. */
  readonly pointNames: readonly string[];
  readonly steps: readonly Step[];
}
