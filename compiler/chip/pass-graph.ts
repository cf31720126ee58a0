/** The graph of a pass, and the rows behind each of its inputs and outputs. */
import { GraphBuilder } from '../graph/builder.js';
import { inputIndexOf, opOf, type Graph, type GraphOutput, type NodeId } from '../graph/graph.js';
import { Op } from '../graph/operations.js';
import { Rewriter } from '../graph/passes/rewrite.js';
import { readSequence, readStreamWord } from '../image/array-decode.js';
import type { VliwImages } from '../image/array-format.js';
import type { MemoryImage } from '../image/memory-image.js';
import type { Job, Operand } from './jobs.js';
import type { Pass } from './passes.js';

/** An input or output of a pass's graph. */
export interface Binding extends Operand {
  readonly copy: number;
  /** The job's. */
  readonly count: number;
}

/** An output that replaces the word of an input. Both are numbered in the pass's graph. */
export interface Overwrite {
  readonly input: number;
  readonly output: number;
}

export interface PassGraph {
  readonly graph: Graph;
  readonly inputs: readonly Binding[];
  readonly outputs: readonly Binding[];
  readonly overwrites: readonly Overwrite[];
}

/**
 * The members side by side. They share each register that they only read, which spares a port.
 *
 * An input in `ordered` is read by one copy operation alone, and the output that replaces it is made to depend on
 * that copy, so that no schedule can write the word before it has been read.
 */
export function graphOfPass({ members }: Pass, ordered: ReadonlySet<number> = new Set()): PassGraph {
  const builder = new GraphBuilder();
  const [inputs, outputs]: Binding[][] = [[], []];
  const overwrites: Overwrite[] = [];
  const results: GraphOutput[] = [];
  const registers = new Map<number, NodeId>();
  for (const { job, copies } of members) {
    const own = overwritesOf(job);
    const share = (input: number, node: NodeId): NodeId => {
      const read = job.inputs[input];
      if (read.kind !== 'register' || own.some((each) => each.input === input)) return node;
      if (!registers.has(read.vector.address)) registers.set(read.vector.address, node);
      return registers.get(read.vector.address) ?? node;
    };
    for (let copy = 0; copy < copies; copy++) {
      const held = own.filter(({ input }) => ordered.has(inputs.length + input));
      for (const { input, output } of own)
        overwrites.push({ input: inputs.length + input, output: outputs.length + output });
      results.push(...appendGraph(builder, job.graph, held, share));
      inputs.push(...job.inputs.map((operand) => ({ ...operand, copy, count: job.count })));
      outputs.push(...job.outputs.map((operand) => ({ ...operand, copy, count: job.count })));
    }
  }
  return { graph: builder.finish(results), inputs, outputs, overwrites };
}

function overwritesOf({ inputs, outputs }: Job): Overwrite[] {
  return inputs.flatMap((read, input) =>
    outputs.flatMap(({ vector }, output) => (vector === read.vector ? [{ input, output }] : [])),
  );
}

function appendGraph(
  builder: GraphBuilder,
  graph: Graph,
  held: readonly Overwrite[],
  share: (input: number, node: NodeId) => NodeId,
): GraphOutput[] {
  const rewriter = new Rewriter(graph, builder);
  const copies = new Map<number, NodeId>();
  for (let node = 0 as NodeId; node < graph.size; node++) {
    if (rewriter.uses[node] === 0) continue;
    if (opOf(graph, node) !== Op.Input) rewriter.images[node] = rewriter.copy(node);
    else if (held.some(({ input }) => input === inputIndexOf(graph, node))) {
      rewriter.images[node] = builder.emit(Op.Max, rewriter.imageOf(node), rewriter.imageOf(node));
      copies.set(inputIndexOf(graph, node), rewriter.imageOf(node));
    } else rewriter.images[node] = share(inputIndexOf(graph, node), rewriter.imageOf(node));
  }
  return graph.outputs.map(({ name, node }, position) => {
    let result = rewriter.imageOf(node);
    for (const { input, output } of held) {
      const copy = copies.get(input);
      if (output === position && copy !== undefined) result = builder.emit(Op.Select, copy, result, result);
    }
    return { name, node: result };
  });
}

/** The inputs that these images, which are not unrolled, would read after the output that replaces them has left. */
export function lateInputs(images: VliwImages, overwrites: readonly Overwrite[]): number[] {
  const { period } = readSequence(images);
  const timesIn = (tables: readonly MemoryImage[]): Map<number, number> => {
    const times = new Map<number, number>();
    for (const table of tables) {
      for (let slot = 0; slot < period; slot++) {
        const word = readStreamWord(table, slot);
        if (word) times.set(word.index, Math.max(times.get(word.index) ?? 0, word.lag * period + slot));
      }
    }
    return times;
  };
  const [read, written] = [timesIn(images.inputs), timesIn(images.outputs)];
  return overwrites
    .filter(({ input, output }) => (read.get(input) ?? 0) > (written.get(output) ?? 0))
    .map(({ input }) => input);
}
