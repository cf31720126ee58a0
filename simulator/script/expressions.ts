/** A script's expressions, which work on whole vectors and are spelt a little differently from a deck's. */
import { isGround } from '../../compiler/netlist/instance.js';
import { normal } from '../../compiler/spice/expressions/random.js';
import { parseExpression, type Expression } from '../../compiler/spice/expressions/syntax.js';
import { DEEPEST_NESTING, MOST_OPERATIONS, MOST_SWEEP_POINTS } from '../../compiler/spice/limits.js';
import { InputError, type Place } from '../../compiler/support/diagnostics.js';
import { operationNamed } from '../measures/complex.js';
import { complex, type Complex } from '../solver/complex.js';
import { scalar, type Vector } from './vectors.js';

export interface ScriptFunction {
  readonly argumentNames: readonly string[];
  readonly text: string;
}

export interface Environment {
  /** A vector, a parameter or `@device[parameter]`. Throws an `InputError` if there is none. */
  valueOf(name: string): Vector;
  /** Those of `define`, under `name/COUNT` of their arguments. */
  readonly functions: ReadonlyMap<string, ScriptFunction>;
  readonly usesDegrees: boolean;
  /** Uniform in (0, 1). */
  draw(): readonly [number, number];
}

const ACCESS =
  /(?<![\w#.@])(?:\w+\.)?[vi](?:r|i|m|p|db)?\s*\([^()]*\)|\b(?:\w+\.)?(?:pole|zero)\(\d+\)|@[^\s[]+\[\w+\]|"[^"]*"/g;
const WORDS = new Map(
  Object.entries({ gt: '>', lt: '<', ge: '>=', le: '<=', eq: '==', ne: '!=', and: '&&', or: '||', not: '!' }),
);
const ALIASES = new Map(
  Object.entries({
    '^': 'pow',
    '**': 'pow',
    magnitude: 'mag',
    phase: 'ph',
    re: 'real',
    im: 'imag',
    log: 'ln',
  }),
);
const PARTS = new Map(Object.entries({ r: 'real', i: 'imag', m: 'mag', p: 'ph', db: 'db' }));

function inDeckSyntax(text: string): string {
  let spelt = text
    .replace(/(?<![\w.#])[a-z]{2,3}(?![\w.#])/g, (word) => WORDS.get(word) ?? word)
    .replace(/(?<![<>=!])=(?!=)|&+|\|+/g, (sign) => sign[0].repeat(2))
    .replaceAll('><', '!=')
    .replaceAll('~', '!');
  const element = /([\w.#]+)\[([^[\]]*)\]/;
  while (element.test(spelt)) spelt = spelt.replace(element, '_element($1,$2)');
  return spelt;
}

const elementOf = ({ real, imaginary }: Vector, index: number): Complex => {
  const at = real.length === 1 ? 0 : index;
  return complex(real[at], imaginary?.[at]);
};

function vectorOf(length: number, valueAt: (index: number) => Complex): Vector {
  const [real, imaginary] = [new Float64Array(length), new Float64Array(length)];
  for (let index = 0; index < length; index++) ({ re: real[index], im: imaginary[index] } = valueAt(index));
  return imaginary.some((value) => value !== 0) ? { real, imaginary } : { real };
}

export function realOf({ real, imaginary }: Vector): Float64Array {
  if (imaginary?.some((value) => value !== 0))
    throw new InputError('a complex value stands where a real one is needed');
  return real;
}

export function numberIn(vector: Vector): number {
  const values = realOf(vector);
  if (values.length === 1 && Number.isFinite(values[0])) return values[0];
  throw new InputError(
    `one finite number is needed, not ${values.length === 1 ? values[0] : `${values.length} values`}`,
  );
}

function below(limit: number, vector: Vector): number {
  const value = Math.round(numberIn(vector));
  if (value >= 0 && value < limit) return value;
  throw new InputError(`${value} does not lie from 0 to ${limit - 1}`);
}

export function withElement(vector: Vector, index: Vector, value: Vector): Vector {
  const at = below(vector.real.length, index);
  return vectorOf(vector.real.length, (each) =>
    each === at ? elementOf(value, 0) : elementOf(vector, each),
  );
}

const greatest = (vector: Vector): Vector =>
  scalar(realOf(vector).reduce((a, b) => Math.max(a, b), -Infinity));
const least = (vector: Vector): Vector => scalar(realOf(vector).reduce((a, b) => Math.min(a, b), Infinity));

/** The functions of one vector that do not work element by element. */
const WHOLE_FUNCTIONS = new Map(
  Object.entries<(vector: Vector, environment: Environment) => Vector>({
    length: ({ real }) => scalar(real.length),
    mean: (vector) => scalar(realOf(vector).reduce((a, b) => a + b, 0) / vector.real.length),
    vecmax: greatest,
    maximum: greatest,
    vecmin: least,
    minimum: least,
    vector: (count) => vectorOf(below(MOST_SWEEP_POINTS, count), (index) => complex(index)),
    unitvec: (count) => vectorOf(below(MOST_SWEEP_POINTS, count), () => complex(1)),
    j: (vector) =>
      vectorOf(vector.real.length, (index) => complex(-elementOf(vector, index).im, vector.real[index])),
    sunif: ({ real }, environment) => vectorOf(real.length, () => complex(2 * environment.draw()[0] - 1)),
    sgauss: ({ real }, environment) => vectorOf(real.length, () => complex(normal(environment.draw()))),
  }),
);

function apply(written: string, operands: readonly Vector[], environment: Environment): Vector {
  const [first, second] = operands;
  if (written === '_element' && operands.length === 2)
    return vectorOf(1, () => elementOf(first, below(first.real.length, second)));
  const whole = WHOLE_FUNCTIONS.get(written);
  if (whole && operands.length === 1) return whole(first, environment);
  const name = ALIASES.get(written) ?? written;
  const operation = operationNamed(name);
  if (operation?.operandCount !== operands.length)
    throw new InputError(`there is no function ${written} of ${operands.length} arguments`);
  const lengths = new Set(operands.map(({ real }) => real.length).filter((length) => length !== 1));
  if (lengths.size > 1)
    throw new InputError(`the operands of ${written} have the lengths ${[...lengths].join(' and ')}`);
  const [length = 1] = lengths;
  // `set units=degrees` applies to the circular functions too.
  const degree = environment.usesDegrees ? Math.PI / 180 : 1;
  const [before, after] = [/^(sin|cos|tan)$/.test(name) ? degree : 1, /^(ph|atan)$/.test(name) ? degree : 1];
  return vectorOf(length, (index) => {
    const values = operands
      .map((operand) => elementOf(operand, index))
      .map(({ re, im }) => complex(re * before, im));
    const { re, im } = operation.complex(...values);
    return complex(re / after, im);
  });
}

function accessed(access: string, environment: Environment): Vector {
  const match = /^(\w+\.)?([vi])(r|i|m|p|db)?\(([^,]*)(?:,(.*))?\)$/.exec(access);
  if (!match) return environment.valueOf(access.replaceAll('"', ''));
  const [, plot = '', letter, suffix = '', ...nodes] = match;
  const [plus, minus] = nodes.map((node = '0') =>
    isGround(node) ? scalar(0) : environment.valueOf(`${plot}${letter}(${node})`),
  );
  const value = nodes[1] ? apply('-', [plus, minus], environment) : plus;
  const part = PARTS.get(suffix);
  return part ? apply(part, [value], environment) : value;
}

export function evaluateVector(written: string, environment: Environment, place: Place): Vector {
  const accesses = new Map<string, string>();
  const parse = (text: string): Expression => {
    // The deck's grammar would group it from the left, and ngspice's scripts group it from the right.
    if (/\^[^-+*/()]*\^/.test(text)) throw new InputError('a power of a power needs brackets');
    const lifted = text.toLowerCase().replace(ACCESS, (access) => {
      const key = `_access#${accesses.size}`;
      accesses.set(key, access.replace(/\s+/g, ''));
      return key;
    });
    return parseExpression(inDeckSyntax(lifted), place, text);
  };
  let operations = 0;
  const valueOf = (expression: Expression, bound: ReadonlyMap<string, Vector>, depth: number): Vector => {
    if (++operations > MOST_OPERATIONS || depth > DEEPEST_NESTING)
      throw new InputError('the expression is too large, or a function calls itself');
    if (expression.kind === 'number') return scalar(expression.value);
    const { name } = expression;
    if (expression.kind === 'name') {
      const access = accesses.get(name);
      return bound.get(name) ?? (access ? accessed(access, environment) : environment.valueOf(name));
    }
    const own = (index: number): Vector => valueOf(expression.operands[index], bound, depth);
    if (name === '?') return own(numberIn(own(0)) !== 0 ? 1 : 2);
    const operands = expression.operands.map((_, index) => own(index));
    const defined = environment.functions.get(`${name}/${operands.length}`);
    if (!defined) return apply(name, operands, environment);
    return valueOf(
      parse(defined.text),
      new Map(defined.argumentNames.map((each, index) => [each, operands[index]])),
      depth + 1,
    );
  };
  return valueOf(parse(written), new Map(), 0);
}
