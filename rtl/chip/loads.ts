/** The numbers by which the host names the chip's memories, and their depths. They depend on the design alone. */
import type { ChipProgram } from '../../compiler/chip/compile.js';
import type { SolveProgram } from '../../compiler/chip/solve-program.js';
import { blankImages, listImages } from '../../compiler/image/array-format.js';
import { spoolCount } from '../../compiler/image/chip-dram.js';
import { SPOOL_TABLE_RATIO } from '../../compiler/image/chip-format.js';
import type { MemoryImage } from '../../compiler/image/memory-image.js';
import { meshReaders } from '../../compiler/image/mesh-dram.js';
import { blankMeshImages, listMeshImages } from '../../compiler/image/mesh-format.js';
import { ARRAYS, type ArrayName, type WholeChip } from '../../compiler/machine/chip.js';
import { usedProgramImages, usedSolveImages } from '../../compiler/program/used-words.js';

export interface Load {
  readonly number: number;
  /** The words that the program uses. */
  readonly image: MemoryImage;
}

export type NamedMemory = Pick<MemoryImage, 'name' | 'depth'>;

/** The top two bits of a memory's number. An array's tiles all take the same words. */
export const LOAD_GROUPS = ['fabric', 'array', 'controller', 'mesh'] as const;
export const GROUP_SHIFT = 14;

export const numbers = (length: number): number[] => [...Array(length).keys()];

const ofDepth = (depth: number, ...names: string[]): NamedMemory[] => names.map((name) => ({ name, depth }));

/** The first group, in the order of their numbers. */
export function fabricMemories(design: WholeChip): NamedMemory[] {
  const { chip, laneMemories } = design;
  const spools = numbers(spoolCount(design));
  const ofSpools = [
    ...ofDepth(chip.tableWords, 'spool_tasks'),
    ...ofDepth(SPOOL_TABLE_RATIO * chip.spool.columns, 'spool_columns'),
    ...ofDepth(1, ...spools.map((tile) => `spool${tile}_region`)),
  ];
  return [
    ...ofDepth(chip.tableWords, 'states', 'successors', 'commands', 'lane_tasks'),
    ...ARRAYS.flatMap((unit) => [
      ...ofDepth(chip.tableWords, `${unit}_tasks`),
      ...ofDepth(
        design[unit].instructionWords,
        ...numbers(design[unit].inputPorts).map((port) => `${unit}_read${port}`),
        ...numbers(design[unit].outputPorts).map((port) => `${unit}_write${port}`),
      ),
    ]),
    ...(spools.length > 0 ? ofSpools : []),
    ...numbers(chip.lanes).flatMap((lane) => [
      ...ofDepth(laneMemories.termWords, `lane${lane}_terms`),
      ...ofDepth(laneMemories.weightWords, `lane${lane}_weights`),
      ...(laneMemories.streams ? ofDepth(1, `lane${lane}_region`) : []),
    ]),
  ];
}

/** They have the numbers of a tile on its own, whose sequencer and stream tables a chip lacks. */
function arrayMemories(design: WholeChip, unit: ArrayName): NamedMemory[] {
  const images = blankImages(design[unit]);
  const depths = new Map([
    ...[images.sequencer, ...images.inputs, ...images.outputs].map((image) => [image, 0] as const),
    ...images.pes.map(({ limits }) => [limits, design.chip.tableWords] as const),
  ]);
  return listImages(images).map((image) => ({
    name: `${unit}_${image.name}`,
    depth: depths.get(image) ?? image.depth,
  }));
}

function meshMemories({ mesh }: WholeChip): NamedMemory[] {
  return [
    ...listMeshImages(blankMeshImages({ ...mesh, instructionWords: mesh.residentWords }, 0, 0)),
    ...meshReaders(mesh).flatMap((_, pe) => ofDepth(1, `pe${pe}_stream`)),
  ].map(({ name, depth }) => ({ name: `mesh_${name}`, depth }));
}

/** Every memory that takes a load. */
export function chipMemories(design: WholeChip): (NamedMemory & { readonly number: number })[] {
  const groups = [
    fabricMemories(design),
    ...ARRAYS.map((unit) => arrayMemories(design, unit)),
    meshMemories(design),
  ];
  return groups
    .flatMap((memories, group) =>
      memories.map((memory, place) => ({ ...memory, number: (group << GROUP_SHIFT) + place })),
    )
    .filter(({ depth }) => depth > 0);
}

/** All but the solve and the vectors. */
export function programLoads(design: WholeChip, program: ChipProgram): Load[] {
  return numbered(design, usedProgramImages(program));
}

/** What the host writes again after each choice of pivots. */
export function solveLoads(design: WholeChip, solve: SolveProgram): Load[] {
  return numbered(design, usedSolveImages(solve));
}

function numbered(design: WholeChip, images: readonly MemoryImage[]): Load[] {
  const known = new Map(chipMemories(design).map(({ name, number }) => [name, number]));
  return images.map((image) => {
    const number = known.get(image.name);
    if (number === undefined) throw new RangeError(`the design has no memory for ${image.name}`);
    return { number, image };
  });
}
