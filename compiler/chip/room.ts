/** How deep a set of like memories can be in the RAM that a part has left, and in which kind. */
import { ULTRA_RAM, deepMemoryCells, type Cells } from '../area/cells.js';
import { BLOCK_WORDS } from '../machine/mesh.js';

export type Ram = Pick<Cells, 'blockRams' | 'ultraRams'>;

export interface Memories {
  readonly count: number;
  readonly width: number;
  /** If the description says which kind they are. */
  readonly isUltra?: boolean;
}

/** A shallower memory would leave most of an UltraRAM empty. */
const LEAST_ULTRA_WORDS = 1025;

export function ramLeft(room: Partial<Ram>, used: Partial<Ram>): Ram {
  const left = (kind: keyof Ram): number => Math.max(0, Math.floor((room[kind] ?? 0) - (used[kind] ?? 0)));
  return { blockRams: left('blockRams'), ultraRams: left('ultraRams') };
}

function depthIn(room: Ram, { count, width }: Memories, isUltra: boolean): number {
  const [kind, step] = isUltra
    ? (['ultraRams', ULTRA_RAM.depth] as const)
    : (['blockRams', BLOCK_WORDS] as const);
  const cellsOf = (words: number): number => deepMemoryCells(width, words, isUltra)[kind];
  let words = ULTRA_RAM.depth * Math.floor(room[kind] / count / cellsOf(ULTRA_RAM.depth));
  while (count * cellsOf(words + step) <= room[kind]) words += step;
  return words;
}

/** A block's worth is granted in any case, since a chip that has no room for that does not fit anyway. */
export function mostWordsIn(room: Ram, memories: Memories): number {
  const kinds = memories.isUltra === undefined ? [false, true] : [memories.isUltra];
  return Math.max(BLOCK_WORDS, ...kinds.map((isUltra) => depthIn(room, memories, isUltra)));
}

export function isUltraFor(words: number, room: Ram, memories: Memories): boolean {
  const [inBlocks, inUltra] = [false, true].map((isUltra) => depthIn(room, memories, isUltra));
  const isBetter =
    words <= inUltra
      ? words >= LEAST_ULTRA_WORDS || words > Math.max(inBlocks, BLOCK_WORDS)
      : inUltra > inBlocks;
  return memories.isUltra ?? isBetter;
}

/** An UltraRAM's words cost no more if all are there. */
export function wholeBlocks(words: number, isUltra: boolean): number {
  return isUltra ? ULTRA_RAM.depth * Math.ceil(words / ULTRA_RAM.depth) : words;
}
