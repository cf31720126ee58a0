/** Builds the law of a behavioural source: parameters become numbers, and the deck's functions are inlined. */
import {
  nearestWhole,
  powerOfMagnitude,
  sign,
  signedPower,
  truncated,
  type Arithmetic,
  type Formula,
} from '../spice/expressions/arithmetic.js';
import { conditionOf, dialectFunction } from '../spice/expressions/dialect-functions.js';
import { CHOICES, OPERATIONS } from '../spice/expressions/functions.js';
import { randomFunction } from '../spice/expressions/random.js';
import {
  createScope,
  evaluate,
  functionNamed,
  hasParameter,
  undefinedFunction,
} from '../spice/expressions/scope.js';
import { parseExpression, type Expression } from '../spice/expressions/syntax.js';
import { DEEPEST_EVALUATION, MOST_LAW_STEPS } from '../spice/limits.js';
import { NODE_NAME } from '../spice/net-names.js';
import { InputError, type Place } from '../support/diagnostics.js';
import { elementName, nodeNamed, type Instance } from './instance.js';
import type { NodeIndex } from './nodes.js';
import { ammeterOf } from './sensed-currents.js';

/** `operands` are earlier steps. `name` is an operator, a function of Verilog-A, or `?`, which chooses. */
export type LawStep =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'time' }
  | { readonly kind: 'voltage'; readonly node: NodeIndex }
  /** Of one copy of that source. */
  | { readonly kind: 'current'; readonly source: string }
  | { readonly kind: 'call'; readonly name: string; readonly operands: readonly number[] };

/** A position in the list of steps. */
type Value = number;
type Arguments = ReadonlyMap<string, Value>;

/** A node's name may be any word, so these are taken out before the expression is parsed. */
const PROBE = new RegExp(
  String.raw`(?<![\w.#$])(?:v\s*\(\s*(${NODE_NAME})\s*(?:,\s*(${NODE_NAME})\s*)?\)|i\s*\(\s*([^\s(),]+)\s*\))`,
  'gi',
);

/** Those that are made of others. In a source, ngspice's `pow` drops the sign of the base and its `pwr` keeps it. */
const EXPANSIONS: ReadonlyMap<string, readonly [count: number, Formula]> = new Map(
  Object.entries<readonly [number, Formula]>({
    '^': [2, powerOfMagnitude],
    '**': [2, powerOfMagnitude],
    pow: [2, powerOfMagnitude],
    pwr: [2, signedPower],
    '<>': [2, (law, x, y) => law.call('!=', x, y)],
    sgn: [1, sign],
    int: [1, truncated],
    nint: [1, nearestWhole],
    sqr: [1, (law, x) => law.call('*', x, x)],
    log: [1, (law, x) => law.call('ln', x)],
    arctan: [1, (law, x) => law.call('atan', x)],
    ddt: [1, (law, x) => law.call('ddt', x)],
  }),
);

const PARAMETERS_ONLY = ['%', '\\'];

export class LawBuilder implements Arithmetic {
  readonly steps: LawStep[] = [];
  private readonly probes = new Map<string, Value>();
  private visits = 0;
  private drawCount = 0;

  constructor(
    private readonly instance: Instance,
    private readonly place: Place,
  ) {}

  number(value: number): Value {
    if (!Number.isFinite(value)) throw this.refusal(`a part of this source is ${value}, not a finite number`);
    return this.add({ kind: 'number', value });
  }

  voltage(plus: string, minus = '0'): Value {
    const [high, low] = [plus, minus].map((word) =>
      this.add({ kind: 'voltage', node: nodeNamed(this.instance, word.toLowerCase()) }),
    );
    return this.call('-', high, low);
  }

  current(source: string): Value {
    const name = source.toLowerCase();
    const carrier = ammeterOf(name, this.instance.subcircuit) ?? name;
    return this.add({ kind: 'current', source: elementName(this.instance, carrier) });
  }

  call(name: string, ...operands: Value[]): Value {
    const known = operands
      .map((at) => this.steps[at])
      .flatMap((step) => (step.kind === 'number' ? step.value : []));
    const operation = OPERATIONS.get(name);
    if (operation && known.length === operands.length) return this.number(operation(...known));
    const isZero = (at: Value): boolean => this.constantAt(at) === 0;
    if (name === '*' ? operands.some(isZero) : name === '/' && isZero(operands[0])) return this.number(0);
    if (PARAMETERS_ONLY.includes(name)) throw this.refusal(`${name} cannot take a voltage or a current`);
    return this.add({ kind: 'call', name, operands });
  }

  expression(text: string, given: Arguments = new Map(), depth = 0): Value {
    const plain = text.replace(PROBE, (_, plus?: string, minus?: string, source?: string) => {
      const name = `probe#${this.probes.size}`;
      this.probes.set(name, plus === undefined ? this.current(source ?? '') : this.voltage(plus, minus));
      return name;
    });
    return this.valueOf(parseExpression(plain, this.place, text, this.instance.scope.dialect), given, depth);
  }

  /** The steps, with `result` last. */
  finish(result: Value): LawStep[] {
    return [...this.steps, this.steps[result]];
  }

  private valueOf(expression: Expression, given: Arguments, depth: number): Value {
    if (depth > DEEPEST_EVALUATION || ++this.visits > MOST_LAW_STEPS) throw this.tooLarge();
    if (expression.kind === 'number') return this.number(expression.value);
    const { name } = expression;
    if (expression.kind === 'name') return given.get(name) ?? this.probes.get(name) ?? this.parameter(name);

    const defined = functionNamed(this.instance.scope, name);
    if (!defined && randomFunction(name, expression.operands.length)) {
      return this.drawn(
        name,
        expression.operands.map((each) => this.valueOf(each, given, depth + 1)),
      );
    }
    const { dialect } = this.instance.scope;
    const expansion = dialectFunction(name, expression.operands.length, dialect) ?? EXPANSIONS.get(name);
    const isChoice = CHOICES.includes(name);
    const count =
      defined?.argumentNames?.length ?? expansion?.[0] ?? (isChoice ? 3 : OPERATIONS.get(name)?.length);
    if (count === undefined) throw undefinedFunction(name, this.place);
    if (expression.operands.length !== count)
      throw this.refusal(
        `${name} takes ${count} argument${count === 1 ? '' : 's'}, not ${expression.operands.length}`,
      );
    const operand = (index: number): Value => this.valueOf(expression.operands[index], given, depth + 1);
    if (isChoice && !defined) {
      const condition = conditionOf(this, operand(0), dialect);
      const step = this.steps[condition];
      if (step.kind === 'number') return operand(step.value !== 0 ? 1 : 2);
      return this.call('?', condition, operand(1), operand(2));
    }
    const operands = expression.operands.map((_, index) => operand(index));
    if (defined) {
      const bound = new Map(defined.argumentNames?.map((each, index) => [each, operands[index]]));
      return this.expression(defined.text, bound, depth + 1);
    }
    return expansion ? expansion[1](this, ...operands) : this.call(name, ...operands);
  }

  constantAt(at: Value): number | undefined {
    const step = this.steps[at];
    return step.kind === 'number' ? step.value : undefined;
  }

  /** A random function is drawn once, when the source is read. */
  private drawn(name: string, operands: readonly Value[]): Value {
    const constants = operands.flatMap((at) => this.constantAt(at) ?? []);
    if (constants.length < operands.length) throw this.refusal(`${name} cannot take a voltage or a current`);
    const { scope } = this.instance;
    const own = createScope([], scope, `${scope.path}${++this.drawCount}/`);
    return this.number(evaluate(`${name}(${constants.join()})`, own, this.place));
  }

  private parameter(name: string): Value {
    const { scope } = this.instance;
    if (name === 'time' && !hasParameter(scope, name)) return this.add({ kind: 'time' });
    if (name === 'hertz' && !hasParameter(scope, name)) throw this.refusal('a source cannot depend on hertz');
    return this.number(evaluate(name, scope, this.place));
  }

  private add(step: LawStep): Value {
    if (this.steps.length >= MOST_LAW_STEPS) throw this.tooLarge();
    return this.steps.push(step) - 1;
  }

  private tooLarge(): InputError {
    return this.refusal(
      `this source takes more than ${DEEPEST_EVALUATION} levels or ${MOST_LAW_STEPS} operations`,
    );
  }

  refusal(message: string, hint?: string): InputError {
    return new InputError(message, { place: this.place, hint });
  }
}
