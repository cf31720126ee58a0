/** Exports a mesh program as a folder that simulates and synthesizes as it is. */
import { imageToHex } from '../../compiler/image/hex.js';
import { limbsPerWord, type MemoryImage } from '../../compiler/image/memory-image.js';
import { listMeshImages, programLength, type MeshImages } from '../../compiler/image/mesh-format.js';
import { describeMesh, type Mesh } from '../../compiler/machine/mesh.js';
import type { MeshProgram } from '../../compiler/mesh/compile.js';
import { InputError } from '../../compiler/support/diagnostics.js';
import { writeProject, type ExportedDesign } from '../generator/project.js';
import { meshReadme } from './readme.js';
import { meshBench, meshModule } from './top.js';
import { HOST_SCRIPT, hostScript, type BenchRun } from './vectors.js';

export type { BenchRun };

/** The modules that hold no image, so that all their instances are alike. */
export const KEPT_MESH_MODULES = ['mesh_units', 'mesh_operand', 'mesh_router', 'mesh_link'];

type Exportable = Pick<MeshProgram, 'machine' | 'images'>;

/** The RTL has no DRAM port. */
export function requireResident({ machine: { mesh, part }, images }: Exportable): void {
  const longest = Math.max(...images.pes.map(programLength));
  if (longest <= mesh.residentWords) return;
  throw new InputError(
    `a PE has ${longest} instructions and only ${mesh.residentWords} are on chip (mesh.residentWords, for the ` +
      `${part.name}); the rest would stream from DRAM, which the RTL cannot do`,
    {
      hint: `use a part with more block RAM, or set mesh.residentWords to ${longest} or more in a --machine file`,
    },
  );
}

/** The memories of the RTL in the order of their numbers, the instructions cut to the words that are on chip. */
export function residentMemories({ residentWords }: Mesh, images: MeshImages): MemoryImage[] {
  const pes = images.pes.map((pe) => {
    const limbs = pe.instructions.limbs.subarray(0, residentWords * limbsPerWord(pe.instructions.width));
    return { ...pe, instructions: { ...pe.instructions, depth: residentWords, limbs } };
  });
  return listMeshImages({ ...images, pes });
}

/** `runs` are the emulator's, one after another on one loaded mesh; the test bench holds the RTL to them. */
export function exportMesh(
  program: Exportable,
  runs: readonly BenchRun[],
  folder: string,
  prefix?: string,
): ExportedDesign {
  requireResident(program);
  if (runs.length === 0) throw new RangeError('the test bench needs at least one run');
  const { machine, images } = program;
  const { mesh } = machine;
  const project = { modules: [meshModule(machine)], bench: meshBench(mesh), keep: KEPT_MESH_MODULES };
  const contents = {
    kind: 'mesh',
    readme: meshReadme(mesh),
    description: describeMesh(machine),
    memories: residentMemories(mesh, images),
    files: [
      ['host/inputs.hex', imageToHex(images.inputs)],
      ['host/outputs.hex', imageToHex(images.outputs)],
      [HOST_SCRIPT, hostScript(mesh, images, runs)],
    ] as const,
  };
  return writeProject(project, { part: machine.part, clockMHz: mesh.clockMHz }, contents, folder, prefix);
}
