/** Turns expressions into graph nodes, inlining the model's functions. */
import { NO_NODE, type NodeId } from '../../graph/graph.js';
import { Op } from '../../graph/operations.js';
import type * as Ast from '../syntax/ast.js';
import { analogOperator, probe, systemFunction } from './analog-operators.js';
import { NOISE_SOURCES, mathFunction } from './builtins.js';
import { noiseSource } from './noise.js';
import { applyBinary, applyUnary, convert } from './operators.js';
import { Parameters } from './parameters.js';
import type { AnalogFunction, Variable } from './program.js';
import type { Run } from './run.js';
import { NO_READS } from './state.js';

export class Evaluator {
  /** Whether a noise source was met since this was last cleared. */
  sawNoise = false;
  private readonly parameters: Parameters;

  constructor(
    private readonly run: Run,
    private readonly execute: (statement: Ast.Statement) => void,
  ) {
    this.parameters = new Parameters(run, (expression, type) => this.valueAs(expression, type));
  }

  /** Gives the module's parameters and variables their first values. */
  initializeModule(): void {
    this.parameters.bindAll();
    this.run.persistence.initially(() => this.initialize(this.run.program.globals));
  }

  readonly value = (expression: Ast.Expression): NodeId => {
    const { run } = this;
    switch (expression.kind) {
      case 'integer':
      case 'real':
        return run.builder.constant(expression.value);
      case 'string':
        return run.stringNode(expression.value);
      case 'identifier':
        return this.read(expression);
      case 'unary':
        return applyUnary(run, expression, this.value(expression.operand));
      case 'binary':
        if (expression.operator === '&&' || expression.operator === '||') return this.logical(expression);
        return applyBinary(run, expression, this.value(expression.left), this.value(expression.right));
      case 'conditional':
        return this.conditional(expression);
      case 'call':
      case 'systemCall':
        return this.call(expression);
      case 'portReference':
        throw new Error('a port reference has no value');
    }
  };

  valueAs(expression: Ast.Expression, type: Ast.ValueType): NodeId {
    return convert(this.run, this.value(expression), this.run.program.typeOf(expression), type);
  }

  /** The value takes with it the unset reads that `run` has gathered. */
  assign(variable: Variable, node: NodeId): void {
    this.run.state.write(variable.slot, { node, unsetReads: this.run.unsetReads });
  }

  private initialize(variables: readonly Variable[]): void {
    for (const variable of variables) {
      const { declaration, type } = variable;
      if (declaration.kind === 'variable' && declaration.initial) {
        this.assign(variable, this.valueAs(declaration.initial, type));
      }
    }
  }

  private read(identifier: Ast.Identifier): NodeId {
    const { run } = this;
    const variable = run.program.variableOf(identifier);
    if (variable.declaration.kind === 'parameter') return this.parameters.valueOf(variable);
    const content = run.state.read(variable.slot);
    const { node, setWhen, unsetReads } = content;
    run.persistence.noteRead(variable, content);
    run.noteUnsetReads(unsetReads);
    if (setWhen !== undefined && !run.state.implies(setWhen)) run.noteUnsetReads([identifier]);
    return node;
  }

  private logical({ operator, left, right }: Ast.Binary): NodeId {
    const { builder, state } = this.run;
    const isAnd = operator === '&&';
    const first = this.value(left);
    const decided = state.decide(first);
    if (decided === !isAnd) return builder.constant(Number(decided));
    if (decided === isAnd) return builder.emit(Op.Ne, this.value(right), builder.zero);
    state.enter(first, isAnd);
    const second = this.value(right);
    const arm = state.leave();
    state.merge(first, isAnd ? arm : undefined, isAnd ? undefined : arm);
    const result = builder.emit(isAnd ? Op.And : Op.Or, first, second);
    return state.decide(second) === !isAnd ? builder.constant(Number(!isAnd)) : result;
  }

  private conditional(expression: Ast.Conditional): NodeId {
    const { builder, state } = this.run;
    const condition = this.value(expression.condition);
    const decided = state.decide(condition);
    if (decided !== undefined) return this.value(decided ? expression.whenTrue : expression.whenFalse);
    state.enter(condition, true);
    const whenTrue = this.value(expression.whenTrue);
    const trueArm = state.leave();
    state.enter(condition, false);
    const whenFalse = this.value(expression.whenFalse);
    state.merge(condition, trueArm, state.leave());
    return builder.emit(Op.Select, condition, whenTrue, whenFalse);
  }

  private call(call: Ast.Call | Ast.SystemCall): NodeId {
    const { run } = this;
    if (call.kind === 'call') {
      const callee = run.program.functionOf(call);
      if (callee) return this.inline(call, callee);
      const access = run.program.accessOf(call);
      if (access) return probe(run, access);
    }
    const math = mathFunction(call.name);
    if (math) {
      const [x, y = NO_NODE] = call.arguments.map(this.value);
      return math.lower(run.builder, x, y);
    }
    if (NOISE_SOURCES.has(call.name)) {
      this.sawNoise = true;
      return noiseSource(run, call, this.value);
    }
    return call.kind === 'call'
      ? analogOperator(run, call, this.value)
      : systemFunction(run, call, this.value);
  }

  private inline(call: Ast.Call, callee: AnalogFunction): NodeId {
    const { run } = this;
    const { state, program } = run;
    const directions = callee.declaration.arguments.map(({ direction }) => direction);
    const callerReads = run.unsetReads;
    const passed = call.arguments.map((argument, position) => {
      if (directions[position] === 'output') return undefined;
      run.unsetReads = NO_READS;
      return { node: this.valueAs(argument, callee.arguments[position].type), unsetReads: run.unsetReads };
    });
    for (const { slot } of callee.locals) state.reset(slot);
    run.unsetReads = NO_READS;
    this.initialize(callee.locals);
    // The language starts the result and the outputs at zero.
    this.assign(callee.result, run.builder.zero);
    callee.arguments.forEach(({ slot }, position) => {
      state.write(slot, passed[position] ?? { node: run.builder.zero, unsetReads: NO_READS });
    });

    this.execute(callee.declaration.body);

    call.arguments.forEach((argument, position) => {
      if (directions[position] === 'input' || argument.kind !== 'identifier') return;
      const [inner, outer] = [callee.arguments[position], program.variableOf(argument)];
      const { node, unsetReads } = state.read(inner.slot);
      state.write(outer.slot, { node: convert(run, node, inner.type, outer.type), unsetReads });
    });
    const result = state.read(callee.result.slot);
    run.unsetReads = callerReads;
    run.noteUnsetReads(result.unsetReads);
    return result.node;
  }
}
