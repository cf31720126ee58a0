/** The numbers by which the host names the chip's memories. They depend on the design alone. */
import { laneImagesOf } from '../../compiler/chip/solve-program.js';
import { blankImages, listImages } from '../../compiler/image/array-format.js';
import { spoolCount } from '../../compiler/image/chip-dram.js';
import type { ChipImages, SolveImages } from '../../compiler/image/chip-format.js';
import type { MemoryImage } from '../../compiler/image/memory-image.js';
import { ARRAYS, type WholeChip } from '../../compiler/machine/chip.js';
import { fabricImagesOf, libraryImagesOf, ofUnit } from '../../compiler/program/deck-images.js';
import { residentMemories } from '../mesh/export.js';

export interface Load {
  readonly number: number;
  readonly image: MemoryImage;
}

/** The top two bits of a memory's number. An array's tiles all take the same words. */
export const LOAD_GROUPS = ['fabric', 'array', 'controller', 'mesh'] as const;
export const GROUP_SHIFT = 14;

export const numbers = (length: number): number[] => [...Array(length).keys()];

/** The names of the images of the first group, in the order of their numbers. */
export function fabricMemories(design: WholeChip): string[] {
  const spools = numbers(spoolCount(design));
  const ofLane = ['terms', 'weights', ...(design.laneMemories.streams ? ['region'] : [])];
  return [
    ...['states', 'successors', 'commands', 'lane_tasks'],
    ...ARRAYS.flatMap((unit) => [
      `${unit}_tasks`,
      ...numbers(design[unit].inputPorts).map((port) => `${unit}_read${port}`),
      ...numbers(design[unit].outputPorts).map((port) => `${unit}_write${port}`),
    ]),
    ...(spools.length > 0 ? ['spool_tasks', 'spool_columns'] : []),
    ...spools.map((tile) => `spool${tile}_region`),
    ...numbers(design.chip.lanes).flatMap((lane) => ofLane.map((memory) => `lane${lane}_${memory}`)),
  ];
}

/** All but the solve and the vectors. */
export function programLoads(design: WholeChip, images: ChipImages): Load[] {
  return [
    ...numbered('fabric', fabricMemories(design), fabricImagesOf(images)),
    ...ARRAYS.flatMap((unit) => {
      const names = ofUnit(unit, listImages(blankImages(design[unit]))).map(({ name }) => name);
      return numbered(unit, names, ofUnit(unit, libraryImagesOf(images[unit].library)));
    }),
  ];
}

/** What the host writes again after each choice of pivots. */
export function solveLoads(design: WholeChip, images: SolveImages): Load[] {
  const ofMesh = ofUnit('mesh', residentMemories(design.mesh, images.mesh, images.meshStreams));
  return [
    ...numbered('fabric', fabricMemories(design), laneImagesOf(images)),
    ...numbered(
      'mesh',
      ofMesh.map(({ name }) => name),
      ofMesh,
    ),
  ];
}

function numbered(
  group: (typeof LOAD_GROUPS)[number],
  names: readonly string[],
  images: readonly MemoryImage[],
): Load[] {
  const first = LOAD_GROUPS.indexOf(group) << GROUP_SHIFT;
  const places = new Map(names.map((name, place) => [name, place]));
  return images.map((image) => {
    const place = places.get(image.name);
    if (place === undefined) throw new RangeError(`the design has no memory for ${image.name}`);
    return { number: first + place, image };
  });
}
