/** The meshes that a matrix's tuner chooses among, and what each takes at the least. Nothing here knows the part. */
import { areaOn, type Area } from '../../compiler/area/area.js';
import { memoryCells } from '../../compiler/area/cells.js';
import { meshArea } from '../../compiler/area/mesh.js';
import type { MeshDescription } from '../../compiler/machine/description.js';
import type { Machine } from '../../compiler/machine/machine.js';
import { MESH_DEFAULTS, meshPes, type Mesh, type MeshShape } from '../../compiler/machine/mesh.js';
import { shapesWithin } from '../../compiler/mesh/search.js';
import { requireRange } from './budgets.js';

/** What the options or the description fix prevails. */
export interface MeshSpace {
  /** In place of the mapper's near-square rectangles. */
  readonly shapes?: readonly MeshShape[];
}

const MOST_PES = 1024;

/** From the fewest PEs to the most. */
export function meshShapes(given: MeshDescription, { shapes }: MeshSpace = {}): MeshShape[] {
  requireRange('shapes', shapes?.map(meshPes), { least: 1, most: MOST_PES, whole: true });
  const { pes = MOST_PES, columns, rows } = given;
  if (columns && rows) return [{ columns, rows }];
  const within = shapes?.filter((shape) => meshPes(shape) <= pes);
  requireRange('shapes', within?.map(meshPes), { least: 1, most: pes, whole: true });
  return (within ?? shapesWithin({ pes })).toSorted((a, b) => meshPes(a) - meshPes(b));
}

/** From this many operations on, a mapping takes seconds, and the data are too many for LUT RAM. */
export const LARGE_GRAPH = 200_000;
/** The least ratio between two sizes that are mapped, from a number of operations and of PEs on. */
const SPACINGS = [
  { operations: 1_000_000, pes: 8, ratio: 1.4 },
  { operations: 1_000_000, pes: 1, ratio: 2 },
  { operations: LARGE_GRAPH, pes: 30, ratio: 1.3 },
  { operations: LARGE_GRAPH, pes: 1, ratio: 1.2 },
  { operations: 20_000, pes: 30, ratio: 1.2 },
];

/** Mapping time grows with both graph and mesh, so the sizes move apart as they do. The largest always stays. */
export function thinned(shapes: readonly MeshShape[], operations: number): MeshShape[] {
  let last = 0;
  return shapes.filter((shape, index) => {
    const pes = meshPes(shape);
    const ratio = SPACINGS.find((from) => operations >= from.operations && last >= from.pes)?.ratio ?? 1;
    const isKept = pes >= ratio * last || index === shapes.length - 1;
    if (isKept) last = pes;
    return isKept;
  });
}

const VALUE_BITS = 64;
const BLOCK_BITS = 36 * 1024;

/** The logic, with the block RAM that holds the inputs once they are too many for LUT RAM. */
export function leastMeshArea(
  chip: Omit<Machine, 'array'>,
  given: MeshDescription,
  shape: MeshShape,
  inputs: number,
): Area {
  const mesh: Mesh = {
    ...MESH_DEFAULTS,
    hopLatency: given.hopLatency ?? MESH_DEFAULTS.hopLatency,
    queueWords: given.queueWords ?? MESH_DEFAULTS.queueWords,
    ...shape,
    ports: 1,
    resultWords: 0,
    receivedWords: 0,
    inputWords: 0,
    instructionWords: 0,
    residentWords: 0,
    ultraRam: [],
    dramGBPerSecond: 1,
  };
  const isInBlocks = memoryCells(VALUE_BITS, Math.ceil(inputs / meshPes(shape))).blockRams > 0;
  const blockRams = isInBlocks ? Math.floor((VALUE_BITS * inputs) / BLOCK_BITS) : 0;
  const { luts, flipFlops, dsps } = meshArea({ ...chip, mesh });
  return areaOn(chip.part, { luts: luts - 1, flipFlops: flipFlops - 1, dsps, blockRams, ultraRams: 0 });
}
