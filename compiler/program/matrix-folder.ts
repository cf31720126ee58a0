/** The program folder of a matrix; docs/reference/formats.md describes it. */
import { join } from 'node:path';
import { z } from 'zod';
import type { MemoryImage } from '../image/memory-image.js';
import { blankMeshImages, listMeshImages, type MeshImages } from '../image/mesh-format.js';
import { isOfFirstHardware } from '../machine/description.js';
import { completeMesh, describeMesh } from '../machine/mesh.js';
import { checkMeshImages } from '../mesh/check.js';
import { PLACEMENTS, mapToMesh } from '../mesh/compile.js';
import {
  formatMatrix,
  formatVector,
  readMatrix,
  readVector,
  type MatrixFile,
  type ReadOptions,
} from '../sparse/formats/index.js';
import { InputError } from '../support/diagnostics.js';
import { jsonText, type FileContent } from '../support/output-files.js';
import { EMITTED_FILES, type EmitForm } from './emit.js';
import { packGraph, readPackedGraph } from './graph-file.js';
import {
  MACHINE_FILE,
  MANIFEST,
  imageFile,
  manifestText,
  readImages,
  readManifest,
  readStoredMachine,
} from './manifest.js';
import { emitMatrixProgram } from './matrix-emit.js';
import type { MatrixProgram } from './matrix-program.js';
import { MATRIX_FILES, writeProgramFolder } from './write-folder.js';

const { matrix: MATRIX_FILE, rhs: RHS_FILE, graph: GRAPH_FILE } = MATRIX_FILES;

const count = z.number().int().nonnegative();

const manifestSchema = z.object({
  name: z.string(),
  graph: z.enum(['shallow', 'klu']),
  hasRhs: z.boolean(),
  mapping: z.object({
    placement: z.enum(PLACEMENTS),
    pes: count.positive(),
    operations: count,
    packets: count,
    criticalPathCycles: count,
    predictedCycles: count,
  }),
  figures: z.object({
    size: count,
    entries: count,
    factorEntries: count,
    fill: count,
    blocks: count,
    largestBlock: count,
    ordering: z.string(),
    pivotThreshold: z.number(),
    exchangedPivots: count,
    multiplySubtracts: count,
    divides: count,
    thesisOperations: count,
    backwardError: z.number().optional(),
    operations: count,
    guardOperations: count,
    criticalPathCycles: count,
  }),
});

function allImages(images: MeshImages): MemoryImage[] {
  return [...listMeshImages(images), images.inputs, images.outputs];
}

/** `forms` are written beside the program, for people and other tools to read. */
export function writeMatrixProgram(
  program: MatrixProgram,
  folder: string,
  forms: readonly EmitForm[] = [],
): void {
  const { name, kind, matrix, figures } = program;
  const manifest = manifestSchema.parse({
    name,
    graph: kind,
    hasRhs: !!matrix.rhs,
    mapping: program,
    figures,
  });
  const files = new Map<string, FileContent>([
    [MANIFEST, manifestText('matrix', manifest)],
    ...forms.map((form) => [EMITTED_FILES[form], emitMatrixProgram(program, form)] as const),
    [MACHINE_FILE, jsonText(describeMesh(program.machine))],
    [MATRIX_FILE, formatMatrix(matrix)],
    [GRAPH_FILE, packGraph(program.graph)],
    ...allImages(program.images).map(imageFile),
  ]);
  if (matrix.rhs) files.set(RHS_FILE, formatVector(matrix.rhs));
  writeProgramFolder(folder, files);
}

/** All that another mapping of a stored program needs. */
export function readStoredMatrix(
  folder: string,
  options: ReadOptions = {},
): Pick<MatrixProgram, 'name' | 'matrix' | 'kind' | 'placement'> {
  const { name, graph, hasRhs, mapping } = readManifest(folder, 'matrix', manifestSchema);
  let matrix: MatrixFile = readMatrix(join(folder, MATRIX_FILE), options);
  if (hasRhs) matrix = { ...matrix, rhs: readVector(join(folder, RHS_FILE), matrix.size, options) };
  return { name, matrix, kind: graph, placement: mapping.placement };
}

/** Reads a program back, and checks its images against its graph once more. An earlier mesh's are made again. */
export function readMatrixProgram(folder: string, options: ReadOptions = {}): MatrixProgram {
  const { mapping, figures } = readManifest(folder, 'matrix', manifestSchema);
  const stored = readStoredMatrix(folder, options);
  const description = readStoredMachine(folder, (stated) => stated);
  const graph = readPackedGraph(join(folder, GRAPH_FILE));
  const { size, rows } = stored.matrix;
  if (graph.inputs.length !== rows.length + size || graph.outputs.length !== size + 1) {
    throw new InputError(`the graph in ${folder} does not belong to its ${MATRIX_FILE}`, {
      hint: 'compile the program again',
    });
  }
  if (isOfFirstHardware(description)) {
    const message = `the images in ${folder} are for an earlier mesh, so its graph is mapped afresh for the same shape`;
    options.report?.({ severity: 'note', message });
    const mapped = mapToMesh(graph, { machine: description, placement: mapping.placement });
    return { ...stored, ...mapped, pes: mapping.pes, figures };
  }
  const machine = readStoredMachine(folder, completeMesh);
  const images = blankMeshImages(machine.mesh, graph.inputs.length, graph.outputs.length);
  readImages(folder, allImages(images), () => checkMeshImages(graph, machine.mesh, images));
  return { ...stored, ...mapping, figures, machine, images, graph };
}
