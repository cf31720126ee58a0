/** Each floating-point unit's operations. */
import { Op, OPERATIONS, type OperatorKind } from '../../../compiler/graph/operations.js';

export function unitOperations(kind: OperatorKind): Op[] {
  return OPERATIONS.flatMap((operation, op) => (operation.kind === kind ? [op as Op] : []));
}
