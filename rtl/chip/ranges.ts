/** What LOAD_MEMORY, LOAD_ADDRESS and MEMORY_ADDRESS may name, as the parameters of `chip_contents`. */
import { laneWord, meshAddress } from '../../compiler/image/chip-format.js';
import { storeDepths } from '../../compiler/image/mesh-format.js';
import {
  ARRAYS,
  SCALARS,
  SCALARS_NODE,
  bankCount,
  firstNode,
  type WholeChip,
} from '../../compiler/machine/chip.js';
import { meshPes } from '../../compiler/machine/mesh.js';
import { packed } from '../generator/loading.js';
import type { Expression } from '../generator/verilog.js';
import { chipMemories, numbers } from './loads.js';

export interface Range {
  readonly first: number;
  readonly depth: number;
}

/** The value of MEMORY_ADDRESS for a node's word 0. */
export function nodeAddress(design: WholeChip, node: number): number {
  return node * 2 ** laneWord(design).fields.sourceWord.width;
}

/** The scalars, each bank, and each data memory of the mesh. The output's point is no word of the host's. */
export function wordRanges(design: WholeChip): Range[] {
  const { mesh, chip } = design;
  const { store, pe: ownPe } = meshAddress(design).fields;
  const banks = ARRAYS.flatMap((unit) =>
    numbers(bankCount(design, unit)).map((bank) => ({
      first: nodeAddress(design, firstNode(design, unit) + bank),
      depth: chip.banks[unit].words,
    })),
  );
  const ofMesh = numbers(meshPes(mesh)).flatMap((pe) => {
    const port = nodeAddress(design, firstNode(design, 'mesh') + (pe % mesh.ports));
    const first = port + Math.floor(pe / mesh.ports) * 2 ** ownPe.offset;
    return storeDepths(mesh).map((depth, number) => ({ first: first + number * 2 ** store.offset, depth }));
  });
  return [{ first: nodeAddress(design, SCALARS_NODE), depth: SCALARS.words }, ...banks, ...ofMesh];
}

export function rangeParameters(design: WholeChip): Record<string, Expression> {
  const loads = chipMemories(design).map(({ number, depth }) => ({ first: number * 2 ** 32, depth }));
  const stores = wordRanges(design);
  const column = (bits: number, ranges: readonly Range[], key: keyof Range): string =>
    packed(
      bits,
      ranges.map((range) => range[key]),
    );
  return {
    MEMORIES: loads.length,
    MEMORY_FIRSTS: column(48, loads, 'first'),
    MEMORY_DEPTHS: column(32, loads, 'depth'),
    STORES: stores.length,
    STORE_FIRSTS: column(32, stores, 'first'),
    STORE_DEPTHS: column(32, stores, 'depth'),
    FIRST_MESH_WORD: `32'd${nodeAddress(design, firstNode(design, 'mesh'))}`,
  };
}
