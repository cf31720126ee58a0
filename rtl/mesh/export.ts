/** Exports a mesh program as a folder that simulates and synthesizes as it is. */
import { ULTRA_RAM } from '../../compiler/area/cells.js';
import { imageToHex } from '../../compiler/image/hex.js';
import { wordsOf, type MemoryImage } from '../../compiler/image/memory-image.js';
import { layOutMeshDram } from '../../compiler/image/mesh-dram.js';
import { listMeshImages, awaitedInputs, type MeshImages } from '../../compiler/image/mesh-format.js';
import { describeMesh, type Mesh } from '../../compiler/machine/mesh.js';
import type { MeshProgram } from '../../compiler/mesh/compile.js';
import { imageFile } from '../../compiler/program/manifest.js';
import { dramFiles } from '../dram/bench.js';
import { writeProject, type ExportedDesign } from '../generator/project.js';
import { meshReadme } from './readme.js';
import { meshBench, meshModule } from './top.js';
import { HOST_SCRIPT, hostScript, type BenchRun } from './vectors.js';

export type { BenchRun };

/** The modules that hold no image, so that all their instances are alike. */
export const KEPT_MESH_MODULES = [
  'mesh_units',
  'mesh_operand',
  'mesh_match',
  'mesh_choice',
  'mesh_router',
  'mesh_link',
];

type Exportable = Pick<MeshProgram, 'machine' | 'images'>;

/**
 * The memories of the RTL in the order of their numbers, the instructions cut to the words that are on chip. `streams`
 * are those of `placeStreams`.
 */
export function residentMemories(
  { residentWords }: Mesh,
  images: MeshImages,
  streams: readonly MemoryImage[] = [],
): MemoryImage[] {
  const pes = images.pes.map((pe) => ({ ...pe, instructions: wordsOf(pe.instructions, 0, residentWords) }));
  return [...listMeshImages({ ...images, pes }), ...streams];
}

/** A `deep_memory` of several blocks is preloaded from a file for each. */
export function blockFiles(image: MemoryImage): [string, string][] {
  const { depth } = ULTRA_RAM;
  return Array.from({ length: image.depth > depth ? Math.ceil(image.depth / depth) : 0 }, (_, block) =>
    imageFile({
      ...wordsOf(image, block * depth, Math.min(depth, image.depth - block * depth)),
      name: `${image.name}_${String(block).padStart(4, '0')}`,
    }),
  );
}

/** `runs` are the emulator's, one after another on one loaded mesh; the test bench holds the RTL to them. */
export function exportMesh(
  program: Exportable,
  runs: readonly BenchRun[],
  folder: string,
  prefix?: string,
): ExportedDesign {
  if (runs.length === 0) throw new RangeError('the test bench needs at least one run');
  const { machine, images } = program;
  const { mesh } = machine;
  const withinChip = images.pes.some((pe) => awaitedInputs(pe) > 0);
  const { plan, streams, memories: dram } = layOutMeshDram(machine, images);
  if (withinChip && streams.length > 0)
    throw new RangeError("a chip's mesh streams only through that chip's readers");
  const memories = residentMemories(mesh, images, streams);
  const project = {
    modules: [meshModule(machine, withinChip)],
    bench: meshBench(machine),
    keep: KEPT_MESH_MODULES,
  };
  const contents = {
    kind: 'mesh',
    readme: meshReadme(machine),
    description: describeMesh(machine),
    memories,
    files: [
      ...memories.flatMap(blockFiles),
      ...dramFiles(plan, dram),
      ['host/inputs.hex', imageToHex(images.inputs)],
      ['host/outputs.hex', imageToHex(images.outputs)],
      [HOST_SCRIPT, hostScript(mesh, images, runs)],
    ] as const,
  };
  return writeProject(project, { part: machine.part, clockMHz: mesh.clockMHz }, contents, folder, prefix);
}
