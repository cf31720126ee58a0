import { GraphBuilder } from '../../../compiler/graph/builder.js';
import type { Graph } from '../../../compiler/graph/graph.js';
import { Op } from '../../../compiler/graph/operations.js';
import { mapToMesh, type MeshOptions } from '../../../compiler/mesh/compile.js';
import { Random } from '../../../compiler/support/random.js';

/** Gaussian elimination of a dense matrix: wide, with high fan-out and a long chain. */
export function elimination(size: number) {
  const builder = new GraphBuilder();
  const rows = Array.from({ length: size }, (_, row) =>
    Array.from({ length: size }, (_, column) => builder.input(`a${row}_${column}`)),
  );
  rows.forEach((pivotRow, step) => {
    for (const row of rows.slice(step + 1)) {
      const factor = builder.emit(Op.Div, row[step], pivotRow[step]);
      for (let column = step + 1; column < size; column++)
        row[column] = builder.emit(Op.Sub, row[column], builder.emit(Op.Mul, factor, pivotRow[column]));
    }
  });
  return builder.finish(rows.map((row, step) => ({ name: `pivot${step}`, node: row[step] })));
}

export function chain(length: number) {
  const builder = new GraphBuilder();
  let node = builder.input('x');
  for (let link = 0; link < length; link++) node = builder.emit(Op.Add, node, builder.constant(1));
  return builder.finish([{ name: 'y', node }]);
}

/** Maps a graph whose inputs come at random over about `span` cycles, one in a cycle. */
export function mapArriving(graph: Graph, span: number, options: MeshOptions) {
  const random = new Random(span);
  const expected = Int32Array.from(graph.inputs, () => random.below(span));
  const taken = new Set<number>();
  const offeredAt = expected.map((cycle) => {
    while (taken.has(cycle)) cycle++;
    taken.add(cycle);
    return cycle;
  });
  return { ...mapToMesh(graph, { ...options, arrivals: { expected, settle: () => offeredAt } }), offeredAt };
}
