/** An LU graph or its mesh program as text. */
import type { Graph } from '../graph/graph.js';
import { OPERATIONS } from '../graph/operations.js';
import { readField } from '../image/memory-image.js';
import {
  NO_OPERATION,
  STORE_NAMES,
  Store,
  meshFormat,
  programLength,
  accessOf,
  readAccess,
  storeOf,
  wordOf,
  type MeshField,
} from '../image/mesh-format.js';
import { InputError } from '../support/diagnostics.js';
import { emitDevice, type EmitForm } from './emit.js';
import type { MatrixProgram } from './matrix-program.js';

/** Past this, a text nears the longest string that Node can hold. */
export const MOST_EMITTED_NODES = 2_500_000;

export function requireEmittable({ size }: Graph): void {
  if (size <= MOST_EMITTED_NODES) return;
  throw new InputError(
    `the graph has ${size} nodes, and at most ${MOST_EMITTED_NODES} can be emitted as text`,
    {
      hint: 'a program folder holds the graph in binary, and the schedule as memory images',
    },
  );
}

export function emitLuGraph(graph: Graph, name: string, form: Exclude<EmitForm, 'schedule'>): string {
  requireEmittable(graph);
  return emitDevice({ graph, name }, form);
}

export function emitMatrixProgram(program: MatrixProgram, form: EmitForm): string {
  if (form !== 'schedule') return emitLuGraph(program.graph, program.name, form);
  requireEmittable(program.graph);
  return listInstructions(program);
}

function wordName(access: number): string {
  return `${STORE_NAMES[storeOf(access)]}[${wordOf(access)}]${access & 1 ? "'" : ''}`;
}

export function listInstructions({
  machine: { mesh },
  images,
}: Pick<MatrixProgram, 'machine' | 'images'>): string {
  const { fields } = meshFormat(mesh);
  const sections = images.pes.map((own, pe) => {
    const lines = Array.from({ length: programLength(own) }, (_, at) => {
      const field = (name: MeshField): number => readField(own.instructions, at, fields[name]);
      const read = (name: MeshField): string =>
        wordName(readAccess(own.instructions, at, fields[name], fields.page));
      const actions: string[] = [];
      if (field('opcode') !== NO_OPERATION) {
        const result = wordName(accessOf(Store.Results, field('result')));
        const operands = `${read('first')}, ${read('second')}`;
        actions.push(`${result} = ${OPERATIONS[field('opcode')].name} ${operands}`);
      }
      if (field('sends')) {
        const target = wordName(accessOf(Store.Received, field('target')));
        actions.push(`send ${read('sent')} to pe${field('row') * mesh.columns + field('column')} ${target}`);
      }
      return `  ${actions.join('; ')}\n`;
    });
    return `pe${pe}\n${lines.join('')}`;
  });
  const head = `# ${mesh.columns} x ${mesh.rows} PEs; each instruction fires in turn, once its operands have arrived`;
  return `${head}\n# ' marks parity 1: the values that share a word take parities 0 and 1 in turn\n${sections.join('')}`;
}
