/** From the text of a measured expression to its formula. */
import { CHOICES, OPERATIONS } from '../../spice/expressions/functions.js';
import {
  evaluate,
  functionNamed,
  hasParameter,
  undefinedFunction,
  type Definition,
  type Scope,
} from '../../spice/expressions/scope.js';
import { parseExpression, type Expression } from '../../spice/expressions/syntax.js';
import { DEEPEST_NESTING, MOST_LAW_STEPS } from '../../spice/limits.js';
import { InputError, type Place } from '../../support/diagnostics.js';
import type { Probe } from '../deck.js';
import { COMPLEX_PARTS, SCALE, type Formula } from '../measure.js';
import { readProbe, type OutputNames } from '../outputs.js';
import { writtenOut } from './dialect-calls.js';

export interface FormulaNames extends OutputNames {
  readonly scope: Scope;
  /** Those that may be used. */
  readonly measures: ReadonlySet<string>;
  /** What the scale may be called. */
  readonly scales: readonly string[];
  /** The parameters that a sweep varies, `temper` among them. */
  readonly swept?: readonly string[];
}

/** A node's name may hold what an expression would read as operators, so accesses are lifted out before parsing. */
export const ACCESS = /(?<![\w#$.@])(?:[vi](?:r|i|m|p|db)?\s*\((?:[^()]|\([^()]*\))*\)|@[^\s[]+\[\w+\])/g;

const PART_FUNCTIONS: Readonly<Record<Exclude<Probe['part'], 'value'>, (typeof COMPLEX_PARTS)[number]>> = {
  real: 'real',
  imaginary: 'imag',
  magnitude: 'mag',
  phase: 'ph',
  decibels: 'db',
};

function formulaOfProbe({ plus, minus, part }: Probe): Formula {
  const [first, second] = [plus, minus].map((name): Formula =>
    name ? { kind: 'name', name } : { kind: 'number', value: 0 },
  );
  const value: Formula = minus ? { kind: 'call', name: '-', operands: [first, second] } : first;
  return part === 'value' ? value : { kind: 'call', name: PART_FUNCTIONS[part], operands: [value] };
}

function call(name: string, operands: Formula[], place: Place): Formula {
  const operation = OPERATIONS.get(name);
  const isPart = COMPLEX_PARTS.some((part) => part === name);
  const count = isPart ? 1 : CHOICES.includes(name) ? 3 : operation?.length;
  if (count === undefined) throw undefinedFunction(name, place);
  if (count !== operands.length)
    throw new InputError(`${name} takes ${count} arguments, not ${operands.length}`, { place });
  const numbers = operands.flatMap((operand) => (operand.kind === 'number' ? [operand.value] : []));
  return operation && numbers.length === count
    ? { kind: 'number', value: operation(...numbers) }
    : { kind: 'call', name, operands };
}

/** Such a parameter has no one value, so its expression goes into the formula. */
function dependsOn(swept: readonly string[], definition: Definition, { definitions }: Scope): boolean {
  const reached = new Set(swept.length > 0 ? [definition] : []);
  for (const { text } of reached) {
    for (const word of text.toLowerCase().match(/(?<![\w.])[a-z_][\w.#$]*/g) ?? []) {
      if (swept.includes(word)) return true;
      for (const used of [definitions.get(word), definitions.get(`${word}()`)]) if (used) reached.add(used);
    }
  }
  return false;
}

export function readFormula(written: string, place: Place, names: FormulaNames): Formula {
  const { scope, measures, scales, swept = [] } = names;
  const accesses = new Map<string, string>();
  const parse = (text: string): Expression => {
    const lifted = text.toLowerCase().replace(ACCESS, (access) => {
      const key = `_access#${accesses.size}`;
      accesses.set(key, access.replace(/\s+/g, ''));
      return key;
    });
    return parseExpression(lifted.replace(/'([^']*)'|"([^"]*)"/g, '($1$2)'), place, text, scope.dialect);
  };
  const named = (name: string, depth: number): Formula => {
    if (measures.has(name)) return { kind: 'name', name };
    if (scales.includes(name)) return { kind: 'name', name: SCALE };
    if (swept.includes(name))
      throw new InputError(`${name} is swept, and is not the scale of every .dc`, { place });
    const definition = scope.definitions.get(name);
    if (definition && dependsOn(swept, definition, scope))
      return resolve(parse(definition.text), new Map(), depth + 1);
    const access = accesses.get(name);
    const isOutput =
      access !== undefined ||
      (!hasParameter(scope, name) && (names.nodes.has(name) || name.endsWith('#branch')));
    if (!isOutput) return { kind: 'number', value: evaluate(name, scope, place) };
    const probe = readProbe(access ?? name, names);
    if (typeof probe === 'string')
      throw new InputError(`${access ?? name} is not available: ${probe}`, { place });
    return formulaOfProbe(probe);
  };
  // An argument is resolved wherever the function's body uses it, so that the count is that of the formula's size.
  let size = 0;
  const resolve = (
    expression: Expression,
    bound: ReadonlyMap<string, () => Formula>,
    depth: number,
  ): Formula => {
    if (++size > MOST_LAW_STEPS || depth > DEEPEST_NESTING)
      throw new InputError('the expression is too large, or a function calls itself', { place });
    if (expression.kind === 'number') return expression;
    const { name } = expression;
    if (expression.kind === 'name') return bound.get(name)?.() ?? named(name, depth);
    const operands = expression.operands.map((operand) => () => resolve(operand, bound, depth));
    const { text, argumentNames } = functionNamed(scope, name) ?? {};
    if (text && argumentNames?.length === operands.length)
      return resolve(
        parse(text),
        new Map(argumentNames.map((each, index) => [each, operands[index]])),
        depth + 1,
      );
    if (name === 'par' && operands.length === 1) return operands[0]();
    const values = operands.map((operand) => operand());
    return writtenOut(name, values, place, scope.dialect, call) ?? call(name, values, place);
  };
  return resolve(parse(written), new Map(), 0);
}
