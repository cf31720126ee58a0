/** Where each word of the control program lies on the chip. The host needs this to read or write one. */
import type { Vector } from '../control/program.js';
import {
  ARRAYS,
  OUTPUT_NODE,
  SCALARS_NODE,
  firstNode,
  type ArrayName,
  type ChipMachine,
} from '../machine/chip.js';
import type { Work } from './steps.js';
import type { Storage } from './storage.js';

/** The node of a word that the chip never uses, and of one in a mesh that has no program yet. */
export const NOWHERE = -1;

/** By address. A node is a memory that the lanes reach, or a tile's region of DRAM if it is below `NOWHERE`. */
export interface Places {
  readonly nodes: Int32Array;
  readonly words: Int32Array;
}

/** It is its own inverse. */
export function regionNode(tile: number): number {
  return NOWHERE - 1 - tile;
}

export function placeWords(
  work: Work,
  machine: ChipMachine,
  storage: Readonly<Record<ArrayName, Storage>>,
): Places {
  const [nodes, words] = [new Int32Array(work.words).fill(NOWHERE), new Int32Array(work.words)];
  const deal = (
    { address, length }: Vector,
    tiles: number,
    base: number,
    nodeOf: (tile: number) => number,
  ): void => {
    for (let tile = 0; tile < tiles; tile++) {
      for (let element = tile, word = base, node = nodeOf(tile); element < length; element += tiles) {
        nodes[address + element] = node;
        words[address + element] = word++;
      }
    }
  };
  for (const [vector, word] of work.homes.scalars) deal(vector, 1, word, () => SCALARS_NODE);
  deal(work.point, 1, 0, () => OUTPUT_NODE);
  for (const unit of ARRAYS) {
    const [first, { tiles }, { count }] = [firstNode(machine, unit), machine[unit], machine.chip.banks[unit]];
    for (const [vector, { bank, base }] of storage[unit].columns)
      deal(vector, tiles, base, (tile) => first + tile * count + bank);
    for (const [vector, row] of storage[unit].spooled) deal(vector, tiles, row, regionNode);
  }
  return { nodes, words };
}
