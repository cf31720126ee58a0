/** Exports a VLIW program as a folder that simulates and synthesizes as it is. */
import { listImages } from '../../compiler/image/array-format.js';
import type { ArrayRun, Workload } from '../../compiler/image/workload.js';
import { describeMachine } from '../../compiler/machine/description.js';
import { writeProject, type ExportedDesign } from '../generator/project.js';
import { CORE_KEPT_MODULES } from './core.js';
import { arrayReadme, type ExportedProgram } from './readme.js';
import { TILE_MODULE, tileModules } from './tile.js';
import { benchModule, topModule } from './top.js';
import { vectorFiles } from './vectors.js';

/** `run` is the emulator's run of `workload`; the test bench holds the RTL to it. */
export function exportArray(
  program: ExportedProgram,
  workload: Workload,
  run: ArrayRun,
  folder: string,
  prefix?: string,
): ExportedDesign {
  const { machine, images } = program;
  const { array } = machine;
  const project = {
    modules: [...tileModules(machine), topModule(array)],
    bench: benchModule(array),
    keep: [...CORE_KEPT_MODULES, ...(array.tiles > 1 ? [TILE_MODULE] : [])],
  };
  const contents = {
    kind: 'array',
    readme: arrayReadme(program),
    description: describeMachine(machine),
    memories: listImages(images),
    files: vectorFiles(array.tiles, images, workload, run),
  };
  return writeProject(project, machine, contents, folder, prefix);
}
