/** Every memory image of a compiled deck, each under a name of its own. */
import { createHash } from 'node:crypto';
import { laneImagesOf, type CompiledDeck } from '../chip/solve-program.js';
import type { ChipImages, LibraryImages } from '../image/chip-format.js';
import { imageOfValues, type MemoryImage } from '../image/memory-image.js';
import { listMeshImages } from '../image/mesh-format.js';
import { ARRAYS } from '../machine/chip.js';

/** All that no pivots change, but for the arrays' own programs. */
export function fabricImagesOf(images: ChipImages): MemoryImage[] {
  const { states, successors, spool } = images;
  return [
    states,
    successors,
    ...ARRAYS.flatMap((unit) => [images[unit].tasks, ...images[unit].reads, ...images[unit].writes]),
    ...(spool ? [spool.tasks, spool.columns, ...spool.regions] : []),
  ];
}

export function libraryImagesOf({ contexts, pes }: LibraryImages): MemoryImage[] {
  return [
    ...contexts,
    ...pes.flatMap(({ instructions, limits, data }) => [instructions, limits, ...data]),
  ].filter(({ depth }) => depth > 0);
}

/** `memory` is the control program's, by its own addresses. */
export function imagesOf({ program, solve }: CompiledDeck): MemoryImage[] {
  const mesh = solve?.images.mesh;
  return [
    imageOfValues('memory', program.control.image),
    ...fabricImagesOf(program.images),
    ...ARRAYS.flatMap((unit) => ofUnit(unit, libraryImagesOf(program.images[unit].library))),
    ...(solve ? [...laneImagesOf(solve.images), ...solve.images.dram.filter(({ depth }) => depth > 1)] : []),
    ...(solve && mesh
      ? ofUnit('mesh', [...listMeshImages(mesh), ...solve.images.meshStreams, mesh.inputs, mesh.outputs])
      : []),
  ];
}

export function digestOfImages(compiled: CompiledDeck): string {
  const hash = createHash('sha256');
  for (const { name, limbs } of imagesOf(compiled)) hash.update(name).update(limbs);
  return hash.digest('hex');
}

export function ofUnit(unit: string, images: readonly MemoryImage[]): MemoryImage[] {
  return images.map((image) => ({ ...image, name: `${unit}_${image.name}` }));
}
