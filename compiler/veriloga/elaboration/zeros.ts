import type { NodeId } from '../../graph/graph.js';
import { Op } from '../../graph/operations.js';
import type { Simplifier } from '../../graph/simplifier.js';

/** Marks the nodes that are zero whenever the chosen inputs are. */
export function findZeros(
  builder: Simplifier,
  isChosen: (input: NodeId, earlier: Uint8Array) => boolean,
): Uint8Array {
  const isZero = new Uint8Array(builder.size);
  for (let node = 0 as NodeId; node < builder.size; node++) {
    const op = builder.opOf(node);
    const a = builder.operandOf(node, 0);
    const b = builder.operandOf(node, 1);
    if (op === Op.Const) isZero[node] = Number(builder.constantOf(node) === 0);
    else if (op === Op.Input) isZero[node] = Number(isChosen(node, isZero));
    else if (op === Op.Add || op === Op.Sub) isZero[node] = isZero[a] & isZero[b];
    else if (op === Op.Mul) isZero[node] = isZero[a] | isZero[b];
    else if (op === Op.Div || op === Op.Neg) isZero[node] = isZero[a];
    else if (op === Op.Select) isZero[node] = isZero[b] & isZero[builder.operandOf(node, 2)];
  }
  return isZero;
}
