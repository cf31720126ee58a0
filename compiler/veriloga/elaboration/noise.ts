/** The noise sources of a model that is compiled `withNoise`. Each call is independent of every other. */
import type { NodeId } from '../../graph/graph.js';
import { Op } from '../../graph/operations.js';
import { InputError } from '../../support/diagnostics.js';
import type { Call, SystemCall } from '../syntax/ast.js';
import type { Evaluate } from './analog-operators.js';
import type { Run } from './run.js';
import { findZeros } from './zeros.js';

/** Those before the optional name. */
const VALUE_COUNTS = new Map(Object.entries({ white_noise: 1, flicker_noise: 2 }));

export function noiseSource(run: Run, call: Call | SystemCall, evaluate: Evaluate): NodeId {
  const { builder, workspace, state } = run;
  if (!run.job.options.withNoise) return builder.zero;
  const count = VALUE_COUNTS.get(call.name);
  if (count === undefined)
    return run.refused(call, `${call.name} is not supported`, 'use white_noise and flicker_noise');
  if (call.arguments.length < count || call.arguments.length > count + 1)
    throw new InputError(`${call.name} takes ${count} or ${count + 1} arguments`, { place: call.place });
  const [power, exponent = builder.zero] = call.arguments.slice(0, count).map(evaluate);
  if (workspace.known(power) === 0) return builder.zero;
  const label = call.arguments.at(count);
  const name = label?.kind === 'string' ? label.value : call.name.replace('_noise', '');
  // Some models give a density the sign of their current. The copies' sources are independent, so their mean is weaker.
  const ofMean = builder.emit(Op.Div, builder.emit(Op.Abs, power), run.multiplicity);
  const density = builder.emit(Op.Select, state.path(), ofMean, builder.zero);
  run.noiseFigures.push(density, exponent);
  return workspace.leaf({}, { kind: 'noise', name, density, exponent });
}

/** Whether the value is 0 once the noise sources are. */
export function isOnlyNoise({ builder, workspace, noiseFigures }: Run, value: NodeId): boolean {
  if (noiseFigures.length === 0) return workspace.known(value) === 0;
  const isZero = findZeros(builder, (node, earlier) => {
    const leaf = workspace.leaves.get(node);
    return leaf?.kind === 'noise' || (leaf?.kind === 'ddt' && earlier[leaf.operand] === 1);
  });
  return isZero[value] === 1;
}
