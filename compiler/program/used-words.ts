/** The images that the host loads, each cut after the last word that its program can reach. */
import type { ChipProgram } from '../chip/compile.js';
import { laneImagesOf, type SolveProgram } from '../chip/solve-program.js';
import { peFormat } from '../image/array-format.js';
import {
  ARRAY_TASK_WORD,
  LANE_TASK_WORD,
  type ArrayUnitImages,
  type LaneImages,
} from '../image/chip-format.js';
import { limbsPerWord, readField, readWord, wordsOf, type MemoryImage } from '../image/memory-image.js';
import {
  Store,
  meshFormat,
  programLength,
  readAccess,
  storeOf,
  wordOf,
  type MeshPeImages,
} from '../image/mesh-format.js';
import { ARRAYS } from '../machine/chip.js';
import type { VliwArray } from '../machine/machine.js';
import type { Mesh } from '../machine/mesh.js';
import { fabricImagesOf, libraryImagesOf, ofUnit } from './deck-images.js';

const cut = (image: MemoryImage, words: number): MemoryImage =>
  wordsOf(image, 0, Math.min(words, image.depth));
const hasWords = ({ depth }: MemoryImage): boolean => depth > 0;

/** The greatest of a figure over the first `count` words, or 0. */
function mostOver(count: number, figureAt: (word: number) => number): number {
  let most = 0;
  for (let word = 0; word < count; word++) most = Math.max(most, figureAt(word));
  return most;
}

function wordsBeforeZeros({ limbs, width }: MemoryImage): number {
  return Math.ceil((limbs.findLastIndex((limb) => limb !== 0) + 1) / limbsPerWord(width));
}

function usedArray(array: VliwArray, { library, tasks, reads, writes }: ArrayUnitImages): ArrayUnitImages {
  const slots = 1 + mostOver(tasks.depth, (task) => readField(tasks, task, ARRAY_TASK_WORD.fields.lastSlot));
  const bySlot = (image: MemoryImage): MemoryImage => cut(image, slots);
  const pes = library.pes.map(({ instructions, limits, data }, pe) => {
    const { banks } = peFormat(array, pe);
    const reached = data.map((image, bank) => {
      const rotating = mostOver(limits.depth, (task) => readField(limits, task, banks[bank].limit));
      const named = 1 + mostOver(slots, (slot) => readField(instructions, slot, banks[bank].read));
      return cut(image, Math.max(rotating, named));
    });
    return { instructions: bySlot(instructions), limits, data: reached };
  });
  return {
    library: { contexts: library.contexts.map(bySlot), pes },
    tasks,
    reads: reads.map(bySlot),
    writes: writes.map(bySlot),
  };
}

/** All but the solve and the vectors. */
export function usedProgramImages({ machine, images }: ChipProgram): MemoryImage[] {
  const [array, controller] = ARRAYS.map((unit) => usedArray(machine[unit], images[unit]));
  const used = { ...images, array, controller };
  return [
    ...fabricImagesOf(used),
    ...ARRAYS.flatMap((unit) => ofUnit(unit, libraryImagesOf(used[unit].library))),
  ];
}

/** A word that is read must be loaded even if it is blank, since an earlier program may have left it marked as present. */
function usedMeshPe(mesh: Mesh, pe: MeshPeImages): MemoryImage[] {
  const { instructions, length, data } = pe;
  const { fields } = meshFormat(mesh);
  const ends = data.map(wordsBeforeZeros);
  const count = programLength(pe);
  for (const field of [fields.first, fields.second, fields.sent]) {
    for (let at = 0; at < count; at++) {
      const access = readAccess(instructions, at, field, fields.page);
      const store = storeOf(access);
      if (store !== Store.Inputs) ends[store] = Math.max(ends[store], wordOf(access) + 1);
    }
  }
  return [
    cut(instructions, Math.min(count, mesh.residentWords)),
    length,
    ...data.map((image, store) => cut(image, ends[store])),
  ];
}

/** What the host loads again after each choice of pivots. */
export function usedSolveImages({
  machine,
  images,
}: Pick<SolveProgram, 'machine' | 'images'>): MemoryImage[] {
  const rows = mostOver(images.laneTasks.depth, (task) => {
    const { first, rows: own, streams } = readWord(images.laneTasks, task, LANE_TASK_WORD);
    return streams ? 0 : first + own;
  });
  // No weight is there twice, so at most one is a word of zeros.
  const lanes = images.lanes.map((lane): LaneImages => ({
    ...lane,
    terms: cut(lane.terms, rows),
    weights: cut(lane.weights, wordsBeforeZeros(lane.weights) + 1),
  }));
  const ofMesh = [...images.mesh.pes.flatMap((pe) => usedMeshPe(machine.mesh, pe)), ...images.meshStreams];
  return [...laneImagesOf({ ...images, lanes }), ...ofUnit('mesh', ofMesh)].filter(hasWords);
}
