/**
 * The memory images of the whole chip. They and the machine description are the whole program: the emulator
 * reads nothing else. docs/internals/chip.md describes each field.
 */
import { SCALARS, firstNode, type ArrayName, type ChipMachine, type WholeChip } from '../machine/chip.js';
import { DRAM_ADDRESS_BITS } from '../machine/dram.js';
import { meshPes } from '../machine/mesh.js';
import { SEQUENCER_WORD, STREAM_WORD, addressBits, type VliwImages } from './array-format.js';
import {
  blankImage,
  layOut,
  readWord,
  wordsOf,
  writeWord,
  type Layout,
  type MemoryImage,
} from './memory-image.js';
import type { MeshImages } from './mesh-format.js';

export const STATE_WORD = layOut({ firstCommand: 16, commands: 16, firstSuccessor: 16 });
/** `target` numbers a state, or an exit if `exits` is set. */
export const SUCCESSOR_WORD = layOut({ target: 16, exits: 1 });
/** The next command starts `ticks` later. The output's `task` is the length of its point. */
export const COMMAND_WORD = layOut({ unit: 3, awaitsMesh: 1, task: 24, ticks: 28 });
/** The array steps from its first slot to its last, round and round, for `ticks`. */
export const ARRAY_TASK_WORD = layOut({ firstSlot: 20, lastSlot: 20, ticks: 28, spools: 1 });
/** `first` is a word on chip, or a beat of the lane's region of DRAM if the task `streams`. */
export const LANE_TASK_WORD = layOut({ first: 28, rows: 28, streams: 1 });
/** A beat of DRAM. */
export const BEAT_WORD = layOut({ beat: DRAM_ADDRESS_BITS });

/** The columns that a pass reads lie from `firstColumn` on, and those that it writes follow them. */
export const SPOOL_TASK_WORD = layOut({
  firstColumn: 16,
  reads: 12,
  writes: 12,
  chunks: 16,
  /** How many periods can begin before the chip stops. */
  lead: 8,
  lastReadLag: 12,
  firstWriteLag: 12,
  lastWriteLag: 12,
});

/** The passes' columns of all tasks share a table, which is this many times as deep as a ring has columns. */
export const SPOOL_TABLE_RATIO = 16;

/** What a port of a tile reaches in a slot. `FirstBank + k` is the bank whose number is the port's, plus k times the ports. */
export const enum Reach {
  /** Only by port 0. */
  Scalars = 0,
  /** Only by the last port. */
  Spool = 1,
  FirstBank = 2,
}

type PortField = 'reach' | 'raises' | 'base' | 'lag' | 'rows' | 'lastTiles';

/**
 * In period p the slot's row is p − `lag`, and it moves a word if that is below `rows`. Only the first `lastTiles` tiles
 * give a scalar their last row.
 */
export function portWord(machine: ChipMachine, unit: ArrayName): Layout<PortField> {
  const { banks, spool } = machine.chip;
  const deepest = Math.max(
    SCALARS.words,
    banks[unit].words,
    unit === 'array' ? spool.columns * spool.rows : 0,
  );
  return layOut({
    reach: addressBits(Reach.FirstBank + banks[unit].count),
    raises: 1,
    base: addressBits(deepest),
    lag: 16,
    rows: 20,
    lastTiles: addressBits(machine[unit].tiles + 1),
  });
}

/** A word of the mesh, as the address at one of its ports. `pe` counts the port's own PEs. */
export function meshAddress({ mesh }: Pick<WholeChip, 'mesh'>): Layout<'word' | 'store' | 'pe'> {
  return layOut({
    word: addressBits(Math.max(mesh.inputWords, mesh.resultWords, mesh.receivedWords)),
    store: 2,
    pe: addressBits(Math.ceil(meshPes(mesh) / mesh.ports)),
  });
}

export type LaneField = 'reads' | 'first' | 'writes' | 'weight' | `${'source' | 'target'}${'Node' | 'Word'}`;

/** A lane adds its weight times a word, or times 1 unless it `reads`. Weight 0 is −0, so a word of zeros changes nothing. */
export function laneWord(machine: WholeChip): Layout<LaneField> {
  const { banks, pointWords } = machine.chip;
  const node = addressBits(firstNode(machine, 'mesh') + machine.mesh.ports);
  const deepest = Math.max(SCALARS.words, pointWords, banks.array.words, banks.controller.words);
  const word = Math.max(addressBits(deepest), meshAddress(machine).width);
  return layOut({
    reads: 1,
    first: 1,
    writes: 1,
    weight: addressBits(machine.laneMemories.weightWords),
    sourceWord: word,
    sourceNode: node,
    targetWord: word,
    targetNode: node,
  });
}

/** Several programs in one tile's memories: their slots follow each other, and each PE's `limits` has a word for each. */
export type LibraryImages = Pick<VliwImages, 'contexts' | 'pes'>;

/** Task n runs program n. */
export interface ArrayUnitImages {
  readonly library: LibraryImages;
  readonly tasks: MemoryImage;
  /** By port. */
  readonly reads: readonly MemoryImage[];
  readonly writes: readonly MemoryImage[];
}

/** The columns' beats count from the start of each tile's region, which `regions` gives. */
export interface SpoolImages {
  readonly tasks: MemoryImage;
  readonly columns: MemoryImage;
  readonly regions: readonly MemoryImage[];
}

export interface ChipImages extends Readonly<Record<ArrayName, ArrayUnitImages>> {
  readonly states: MemoryImage;
  readonly successors: MemoryImage;
  readonly spool?: SpoolImages;
}

export interface LaneImages {
  readonly terms: MemoryImage;
  readonly weights: MemoryImage;
  /** Where its streamed instructions start, if it can stream. */
  readonly region?: MemoryImage;
}

/** What the host loads again after each choice of pivots. */
export interface SolveImages {
  readonly commands: MemoryImage;
  readonly laneTasks: MemoryImage;
  readonly lanes: readonly LaneImages[];
  readonly mesh: MeshImages;
  /** Where each PE of a mesh that can stream finds its instructions. */
  readonly meshStreams: readonly MemoryImage[];
  /** By channel. The spools' regions come first, and are blank. */
  readonly dram: readonly MemoryImage[];
}

export function tableImage<Name extends string>(
  name: string,
  layout: Layout<Name>,
  depth: number,
  words: readonly Record<Name, number>[],
): MemoryImage {
  const image = blankImage(name, layout.width, depth);
  words.forEach((word, address) => writeWord(image, address, layout, word));
  return image;
}

/** A task's program as a tile on its own would hold it. Each word of a port goes by the base of its address. */
export function programView(
  machine: ChipMachine,
  unit: ArrayName,
  images: ArrayUnitImages,
  task: number,
): VliwImages {
  const { firstSlot, lastSlot, ticks } = readWord(images.tasks, task, ARRAY_TASK_WORD);
  const period = lastSlot - firstSlot + 1;
  const slots = (image: MemoryImage): MemoryImage => wordsOf(image, firstSlot);
  const format = portWord(machine, unit);
  const stream = (table: MemoryImage): MemoryImage => {
    const entries = Array.from({ length: period }, (_, slot) => readWord(table, firstSlot + slot, format));
    const words = entries.map(({ rows, base, lag }) => ({
      active: Number(rows > 0),
      index: base % 2 ** 20,
      lag,
    }));
    return tableImage(table.name, STREAM_WORD, period, words);
  };
  const sequence = { lastSlot: period - 1, unroll: 1, finalSlot: (ticks - 1) % period, finalLag: 0 };
  return {
    sequencer: tableImage('sequencer', SEQUENCER_WORD, 1, [sequence]),
    inputs: images.reads.map(stream),
    outputs: images.writes.map(stream),
    contexts: images.library.contexts.map(slots),
    pes: images.library.pes.map(({ instructions, limits, data }) => ({
      instructions: slots(instructions),
      limits: wordsOf(limits, task),
      data,
    })),
  };
}
