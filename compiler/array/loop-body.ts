/** Prepares the graph that the array runs in a loop. */
import { GraphBuilder } from '../graph/builder.js';
import {
  arityOf,
  countOperations,
  inputIndexOf,
  opOf,
  operandOf,
  type Graph,
  type NodeId,
} from '../graph/graph.js';
import { Op } from '../graph/operations.js';
import { Rewriter } from '../graph/passes/rewrite.js';

/**
 * Drops dead nodes, and passes each output that is an input or a constant through an operation that
 * changes no bit, because only a PE can send a value to an output port.
 */
export function legalize(graph: Graph): Graph {
  const builder = new GraphBuilder();
  const live = new Rewriter(graph, builder).run();
  const counts = countOperations(live);
  const identity = (node: NodeId): NodeId => {
    if (counts.logic > 0) return builder.emit(Op.Max, node, node);
    if (counts.multiply > 0) return builder.emit(Op.Mul, node, builder.constant(1));
    return builder.emit(Op.Add, node, builder.constant(-0));
  };
  return builder.finish(
    live.outputs.map(({ name, node }) => ({ name, node: isOperation(live, node) ? node : identity(node) })),
  );
}

/** Independent copies side by side; inputs and outputs are numbered copy by copy. */
export function unrollGraph(graph: Graph, copies: number): Graph {
  const builder = new GraphBuilder();
  const outputs = Array.from({ length: copies }, () => {
    const copy = new Rewriter(graph, builder);
    for (let node = 0 as NodeId; node < graph.size; node++) {
      if (opOf(graph, node) !== Op.Input) copy.images[node] = copy.copy(node);
    }
    return graph.outputs.map(({ name, node }) => ({ name, node: copy.imageOf(node) }));
  });
  return builder.finish(outputs.flat());
}

export function isOperation(graph: Graph, node: number): boolean {
  return opOf(graph, node) !== Op.Input && opOf(graph, node) !== Op.Const;
}

/** The inputs that some operation reads; the others are never streamed. */
export function usedInputs(graph: Graph): number[] {
  const used = new Set<number>();
  for (let node = 0; node < graph.size; node++) {
    for (let position = 0; position < arityOf(graph, node); position++) {
      const operand = operandOf(graph, node, position);
      if (opOf(graph, operand) === Op.Input) used.add(inputIndexOf(graph, operand));
    }
  }
  return [...used];
}
