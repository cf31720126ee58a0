/** What a model reads from the circuit and the simulator: probes, `ddt`, `idt`, `ddx` and the `$` functions. */
import { Differentiator } from '../../graph/differentiate.js';
import type { NodeId } from '../../graph/graph.js';
import { Op } from '../../graph/operations.js';
import { InputError } from '../../support/diagnostics.js';
import type { Signal } from '../device.js';
import type { Call, Expression, SystemCall } from '../syntax/ast.js';
import { limitPolarity } from './builtins.js';
import { GROUND, type Access } from './circuit.js';
import type { Run } from './run.js';
import type { Leaf } from './workspace.js';

const DEFAULT_CELSIUS = 27;
export const ZERO_CELSIUS = 273.15;
/** `P_K / P_Q` of the standard header's default constants. */
const VOLTS_PER_KELVIN = 1.3806503e-23 / 1.602176462e-19;
const SIMULATOR_DEFAULTS: ReadonlyMap<string, number> = new Map([['gmin', 1e-12]]);

/** The signals that are all 1 in each analysis. No model is told of a `.nodeset`. */
const ANALYSES = new Map<string, readonly Signal[]>([
  ['static', ['static']],
  ['dc', ['dc']],
  ['tran', ['tran']],
  ['ac', ['ac']],
  ['ic', ['tran', 'static']],
]);

const USE_DDT = 'model it with ddt and an internal node';

export type Evaluate = (expression: Expression) => NodeId;

export function probe(run: Run, access: Access): NodeId {
  const { workspace, builder } = run;
  if (access.kind === 'portFlow') return workspace.leaf(`port ${access.port}`, access);
  if (access.kind === 'flow') run.probes.add(access.branch);
  const node = access.kind === 'flow' ? workspace.flow(access.branch) : run.potentialAcross(access.branch);
  return access.reversed ? builder.simplify(Op.Neg, node) : node;
}

export function analogOperator(run: Run, call: Call, evaluate: Evaluate): NodeId {
  const { name } = call;
  switch (name) {
    case 'ddt':
      return timeDerivative(run, evaluate(call.arguments[0]));
    case 'idt':
      return timeIntegral(run, call, evaluate);
    case 'absdelay':
      return delayed(run, call, evaluate);
    case 'ddx':
      return run.plan.usedDerivatives.has(call)
        ? partialDerivative(run, call, evaluate(call.arguments[0]))
        : run.workspace.leaf(call, { kind: 'ddx', call });
    case 'analysis':
      return isAnalysis(run, call.arguments, evaluate);
    default:
      return run.refused(call, `${name} is not supported`, USE_DDT);
  }
}

/** Whether one of the named analyses is running. */
export function isAnalysis(run: Run, names: readonly Expression[], evaluate: Evaluate): NodeId {
  const { builder, persistence } = run;
  // A model is compiled with its noise for that analysis alone.
  const isRunning = (name: string): NodeId =>
    ANALYSES.get(name)?.reduce(
      (all, signal) => builder.simplify(Op.And, all, persistence.signal(signal)),
      builder.one,
    ) ?? (name === 'noise' && run.job.options.withNoise ? builder.one : builder.zero);
  return names.reduce(
    (any, name) => builder.simplify(Op.Or, any, isRunning(fixedString(run, name, evaluate))),
    builder.zero,
  );
}

/** Whether a transient has left its operating point. */
export function isStepping({ builder, persistence }: Run): NodeId {
  const isMoving = builder.simplify(Op.Not, persistence.signal('static'));
  return builder.simplify(Op.And, persistence.signal('tran'), isMoving);
}

export function systemFunction(run: Run, call: SystemCall, evaluate: Evaluate): NodeId {
  const { builder, program } = run;
  const { options, settings } = run.job;
  const [first, second]: readonly (Expression | undefined)[] = call.arguments;
  const kelvin = (): NodeId => builder.constant((options.temperature ?? DEFAULT_CELSIUS) + ZERO_CELSIUS);
  if (call.name === '$temperature') return kelvin();
  if (call.name === '$abstime') return run.persistence.signal('time');
  if (call.name === '$mfactor') return run.multiplicity;
  if (call.name === '$vt') {
    return builder.emit(Op.Mul, first ? evaluate(first) : kelvin(), builder.constant(VOLTS_PER_KELVIN));
  }
  if (call.name === '$limit' && first) {
    const polarity = limitPolarity(call.arguments);
    return polarity ? builder.emit(Op.Mul, evaluate(polarity), evaluate(first)) : evaluate(first);
  }
  if (call.name === '$param_given' && first?.kind === 'identifier') {
    const { name } = program.variableOf(first).declaration;
    return builder.constant(Number(settings.values.has(name) || settings.instanceParameters.includes(name)));
  }
  if (call.name === '$port_connected' && first?.kind === 'identifier') {
    return builder.constant(Number(program.circuit.portIndex(first) < (options.connectedPorts ?? Infinity)));
  }
  if (call.name === '$simparam' && first) {
    const name = fixedString(run, first, evaluate);
    const given = new Map(Object.entries(options.simulatorParameters ?? {})).get(name);
    if (given === undefined && second) return evaluate(second);
    const value = given ?? SIMULATOR_DEFAULTS.get(name);
    if (value !== undefined) return builder.constant(value);
    return run.refused(
      call,
      `the simulator parameter "${name}" is not known`,
      `give a default: $simparam("${name}", 0)`,
    );
  }
  return run.refused(call, `${call.name} is not supported in an equation`);
}

function fixedString(run: Run, expression: Expression, evaluate: Evaluate): string {
  const number = run.workspace.known(evaluate(expression));
  if (number === undefined)
    throw new InputError('this string must be fixed by the card', { place: expression.place });
  return run.stringOf(number);
}

function timeDerivative(run: Run, operand: NodeId): NodeId {
  const { builder, workspace, state } = run;
  if (!workspace.dependsOnBias(operand)) return builder.zero;
  if (builder.opOf(operand) === Op.Neg) {
    return builder.simplify(Op.Neg, timeDerivative(run, builder.operandOf(operand, 0)));
  }
  const node = workspace.leaf(`ddt ${operand}`, { kind: 'ddt', operand });
  state.arm.timeDerivatives.add(node);
  run.evaluatedWhen.set(
    node,
    builder.simplify(Op.Or, run.evaluatedWhen.get(node) ?? builder.zero, state.path()),
  );
  return node;
}

function delayed({ workspace, job }: Run, call: Call, evaluate: Evaluate): NodeId {
  const [operand, seconds] = call.arguments.slice(0, 2).map(evaluate);
  if (workspace.known(seconds) === 0 || !workspace.dependsOnBias(operand)) return operand;
  const varies = workspace.dependsOnBias(seconds);
  if (varies || !job.options.keepsHistory) {
    const message = varies
      ? 'absdelay is not supported with a delay that varies'
      : 'absdelay is supported only in a deck';
    const error = new InputError(message, { place: call.place, hint: USE_DDT });
    return workspace.leaf(`refused delay ${operand}`, { kind: 'delay', operand, error });
  }
  const sent = workspace.leaf(`delay ${operand}`, { kind: 'delay', operand });
  return workspace.leaf(`delayed ${sent} ${seconds}`, { kind: 'delayed', operand: sent, seconds });
}

/** With an initial condition, the unknown is what has been added to it, so that it is right with `uic` too. */
function timeIntegral(run: Run, call: Call, evaluate: Evaluate): NodeId {
  const { builder, workspace, state, persistence } = run;
  const operand = builder.simplify(Op.Select, state.path(), evaluate(call.arguments[0]), builder.zero);
  if (call.arguments.length === 1) return workspace.leaf(`idt ${operand}`, { kind: 'idt', operand });
  const initial = evaluate(call.arguments[1]);
  const isFixed = !workspace.dependsOnBias(initial);
  if (workspace.known(operand) === 0 && isFixed) return initial;
  if (call.arguments.length > 2 && workspace.known(evaluate(call.arguments[2])) !== 0)
    return run.refused(call, 'idt with a reset is not supported');
  const gained = workspace.leaf(`idt from zero ${operand}`, { kind: 'idt', operand, startsAtZero: true });
  const latched = (old: NodeId): NodeId =>
    builder.emit(Op.Select, persistence.signal('static'), initial, old);
  return builder.emit(Op.Add, gained, isFixed ? initial : persistence.keep('idt', latched).next);
}

/** By one node's potential or one branch's flow, with all the others held. A `ddt` counts as zero. */
function partialDerivative(run: Run, call: Call, operand: NodeId): NodeId {
  const { builder, workspace } = run;
  const variable = call.arguments[1];
  const access = variable.kind === 'call' ? run.program.accessOf(variable) : undefined;
  if (
    !access ||
    access.kind === 'portFlow' ||
    (access.kind === 'potential' && access.branch.negative !== GROUND)
  ) {
    return run.refused(variable, 'ddx is supported by the potential of one node, or by the flow of a branch');
  }
  const signOf = (leaf: Leaf): number => {
    if (access.kind === 'flow') return Number(leaf.kind === 'flow' && leaf.branch === access.branch);
    const net = access.branch.positive;
    return leaf.kind === 'potential' ? Number(leaf.positive === net) - Number(leaf.negative === net) : 0;
  };
  const differentiator = new Differentiator(builder);
  let total = builder.zero;
  for (const [node, leaf] of workspace.leavesUnder([operand], true)) {
    // A value that is not yet known must stay visible in the result.
    if (leaf.kind === 'ddx' || leaf.kind === 'refused') return node;
    const sign = access.reversed ? -signOf(leaf) : signOf(leaf);
    if (sign !== 0)
      total = builder.emit(sign > 0 ? Op.Add : Op.Sub, total, differentiator.derivative(operand, node));
  }
  return total;
}
