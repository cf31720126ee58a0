/** What a mesh is built of and how it is joined, for the RTL generator and the area model. */
import { DATA_WORD, meshFormat } from '../image/mesh-format.js';
import { meshPes, type Mesh, type MeshShape } from '../machine/mesh.js';

export const MESH_UNITS = ['add', 'multiply', 'divide'] as const;

/** Sides are numbered as a router's ports are: 1 west, 2 east, 3 north and 4 south. */
export interface Neighbour {
  readonly side: number;
  readonly neighbour: number;
  /** The neighbour's side that faces back. */
  readonly farSide: number;
}

export function neighboursOf({ columns, rows }: MeshShape, pe: number): Neighbour[] {
  const [column, row] = [pe % columns, Math.floor(pe / columns)];
  return [
    column > 0 && { side: 1, neighbour: pe - 1, farSide: 2 },
    column < columns - 1 && { side: 2, neighbour: pe + 1, farSide: 1 },
    row > 0 && { side: 3, neighbour: pe - columns, farSide: 4 },
    row < rows - 1 && { side: 4, neighbour: pe + columns, farSide: 3 },
  ].filter((entry) => entry !== false);
}

export function packetBits(mesh: Mesh): number {
  const { column, row, target } = meshFormat(mesh).fields;
  return column.width + row.width + target.width + 64;
}

/** One register of a signal for many PEs serves this many. Its tree has two levels, so neither fans out past 32. */
export function branchPes(pes: number): number {
  return Math.max(8, Math.ceil(Math.sqrt(pes)));
}

export function branchesOf(pes: number): number {
  return Math.ceil(pes / branchPes(pes));
}

export function loadWidth(mesh: Mesh): number {
  return Math.max(DATA_WORD.width, meshFormat(mesh).width);
}

/** What the control tells a PE: clear, start, and the load port. */
export function orderBits(mesh: Mesh): number {
  return 43 + loadWidth(mesh);
}

/** What a host port tells a PE: write, read, address and value. */
export const REQUEST_BITS = 107;

/** How many PEs a host port serves; none if the mesh has more ports than PEs. */
export function pesOfPort(mesh: Mesh, port: number): number {
  return Math.max(0, Math.ceil((meshPes(mesh) - port) / mesh.ports));
}
