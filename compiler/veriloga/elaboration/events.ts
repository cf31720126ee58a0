/** Event statements: when the statement after `@(...)` runs. */
import type { NodeId } from '../../graph/graph.js';
import { Op } from '../../graph/operations.js';
import { InputError } from '../../support/diagnostics.js';
import type { EventStatement, EventTrigger } from '../syntax/ast.js';
import { isAnalysis, isStepping, type Evaluate } from './analog-operators.js';
import type { Run } from './run.js';

/** Their statements only prepare values, so they run with the rest and are hoisted where they can be. */
const SETUP_EVENTS = new Set(['initial_model', 'initial_instance', 'model', 'instance']);

/** `runWhen` runs the statement under a condition. */
export function runEvent(
  run: Run,
  { events, place }: EventStatement,
  evaluate: Evaluate,
  runWhen: (condition: NodeId) => void,
): void {
  const { builder, persistence, workspace } = run;
  const conditions = events.map((event) => conditionOf(run, event, evaluate));
  run.noteSteering();
  const names = events.map(({ name }) => name);
  if (names.includes('final_step')) run.say('warning', 'the statements of final_step are not run', place);
  if (names.some((name) => SETUP_EVENTS.has(name))) {
    const firstNode = builder.size;
    runWhen(builder.one);
    if (!workspace.isSetupSince(firstNode))
      run.say('warning', 'this set-up block depends on bias, and runs at every evaluation', place);
    return;
  }
  const anyOf = (nodes: readonly NodeId[]): NodeId =>
    nodes.reduce((any, each) => builder.simplify(Op.Or, any, each), builder.zero);
  const starts = anyOf(conditions.filter((_, at) => names[at] === 'initial_step'));
  const fires = anyOf(conditions.filter((_, at) => names[at] !== 'initial_step'));
  if (fires === builder.zero) persistence.initially(() => runWhen(starts));
  else runWhen(anyOf([fires, builder.simplify(Op.And, starts, persistence.signal('first'))]));
}

/** For `initial_step`, the condition on the analysis alone. */
function conditionOf(run: Run, event: EventTrigger, evaluate: Evaluate): NodeId {
  const { name, place } = event;
  const { zero, one } = run.builder;
  if (name === 'initial_step')
    return event.arguments.length > 0 ? isAnalysis(run, event.arguments, evaluate) : one;
  if (name === 'cross') return cross(run, event, evaluate);
  if (name === 'noise') return run.job.options.withNoise ? one : zero;
  if (SETUP_EVENTS.has(name) || name === 'final_step') return zero;
  throw new InputError(`the event ${name} is not supported`, {
    place,
    hint: 'initial_step and cross are',
  });
}

/** Fires in a time step over which its value has passed 0, or has left it. */
function cross(run: Run, { arguments: given, place }: EventTrigger, evaluate: Evaluate): NodeId {
  if (given.length < 1 || given.length > 2) {
    throw new InputError('cross is supported with a value and a direction, and without tolerances', {
      place,
    });
  }
  const { builder, persistence, state } = run;
  const { zero } = builder;
  const [value, direction = zero] = given.map(evaluate);
  const { old } = persistence.keep('cross', () => value);
  const all = (...nodes: NodeId[]): NodeId => nodes.reduce((a, b) => builder.emit(Op.And, a, b));
  const [below, atMost] = [Op.Lt, Op.Le].map((op) => (a: NodeId, b: NodeId) => builder.emit(op, a, b));
  const rises = all(atMost(zero, direction), atMost(old, zero), below(zero, value));
  const falls = all(atMost(direction, zero), atMost(zero, old), below(value, zero));
  const fires = all(isStepping(run), builder.emit(Op.Or, rises, falls));
  const share = builder.emit(Op.Div, value, builder.emit(Op.Sub, value, old));
  run.crossings.push(builder.emit(Op.Select, all(state.path(), fires), share, zero));
  return fires;
}
