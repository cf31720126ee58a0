/**
 * Chooses the shape of the mesh. Each shape's result depends on the graph and the seed alone, and a shape is
 * passed over only if a lower bound shows that it loses, so more PEs are never slower.
 */
import type { MeshDescription } from '../machine/description.js';
import { DONE_CYCLES, MESH_DEFAULTS, START_CYCLES, meshPes, type MeshShape } from '../machine/mesh.js';
import { Random } from '../support/random.js';
import type { Dataflow } from './dataflow.js';
import { placeLocally, placeRandomly, prioritiesOf, type Priorities } from './place.js';
import { tailsOf, type Plan } from './plan.js';
import { sequence, type Sequence } from './sequence.js';

export const PLACEMENTS = ['local', 'random'] as const;
export type Placement = (typeof PLACEMENTS)[number];

/** Up to this many rows every width is tried; past it, just the square, one column more, and twice the square. */
const MOST_ROWS_OF_EVERY_WIDTH = 5;

export interface SearchOptions {
  readonly placement: Placement;
  readonly seed: number;
  readonly onStep: ((step: string) => void) | undefined;
  /** Whether the memories that the description fixes can hold a solution. */
  readonly fits: (solution: Sequence) => boolean;
}

export function pesAsked({ pes, columns, rows }: MeshDescription): number {
  return columns && rows ? columns * rows : (pes ?? MESH_DEFAULTS.pes);
}

/** The shapes to try, the largest first: rectangles that are not far from square. */
export function shapesWithin(given: MeshDescription): MeshShape[] {
  const most = pesAsked(given);
  const shapes = new Map<number, MeshShape>();
  for (let rows = 1; rows * rows <= most; rows++) {
    for (let columns = rows; columns <= 2 * rows + 1 && columns * rows <= most; columns++) {
      if (rows <= MOST_ROWS_OF_EVERY_WIDTH || columns <= rows + 1 || columns === 2 * rows)
        shapes.set(columns * rows, { columns, rows });
    }
  }
  const { columns, rows } = given;
  if (columns && rows) shapes.set(most, { columns, rows });
  return [...shapes.values()]
    .filter((shape) => shape.columns <= (columns ?? most) && shape.rows <= (rows ?? most))
    .sort((a, b) => meshPes(b) - meshPes(a));
}

/** By cycle, up to the last that has any: the operations that cannot fire before it. */
function waitingOperations({ delay }: Dataflow, { order, heads, longestPath }: Priorities): Int32Array {
  const counts = new Int32Array(longestPath + 1);
  for (const node of order) counts[heads[node] - delay[node]]++;
  for (let cycle = longestPath; cycle > 0; cycle--) counts[cycle - 1] += counts[cycle];
  return counts.subarray(0, counts.indexOf(0));
}

export function fastestSequence(flow: Dataflow, given: MeshDescription, options: SearchOptions): Sequence {
  const { placement, seed, onStep, fits } = options;
  const { hopLatency = MESH_DEFAULTS.hopLatency, queueWords = MESH_DEFAULTS.queueWords } = given;
  const priorities = prioritiesOf(flow);
  const placeOn = (shape: MeshShape): Plan => {
    onStep?.(`placing ${flow.operations} operations on ${shape.columns}×${shape.rows} PEs`);
    const place = placement === 'local' ? placeLocally : placeRandomly;
    return place(flow, { ...shape, hopLatency, queueWords }, priorities, new Random(seed));
  };
  const [largest, ...smaller] = shapesWithin(given);
  const first = placeOn(largest);
  let best = sequence(first, tailsOf(first));
  // Inputs that arrive on a fixed shape need all its ports, and a corner of it would size every PE's memories.
  if (placement === 'random' || (flow.expected && given.columns)) return best;
  const waiting = waitingOperations(flow, priorities);
  for (const shape of smaller) {
    const busyCycles = best.cycles - START_CYCLES - DONE_CYCLES;
    if (waiting.some((count, cycle) => cycle + count / meshPes(shape) > busyCycles)) break;
    const plan = placeOn(shape);
    const tails = tailsOf(plan);
    if (tails.some((tail) => tail > busyCycles)) continue;
    const other = sequence(plan, tails);
    if (other.cycles <= best.cycles && fits(other)) best = other;
  }
  return best;
}
