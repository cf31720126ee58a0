/** The functions that ngspice's parameters lack, and those that another dialect reads in its own way. */
import type { Dialect } from '../dialect.js';
import {
  interpolation,
  powerOfMagnitude,
  sign,
  signedPower,
  truncated,
  type Arithmetic,
  type Formula,
  type Operand,
} from './arithmetic.js';

/** A formula's `length` is one more than the number of its operands. */
type Table = Readonly<Partial<Record<string, Formula>>>;

const againstZero =
  (comparison: string): Formula =>
  (math, x) =>
    math.call(comparison, x, math.number(0));

const isPositive = againstZero('>');
const isHigh: Formula = (math, x) => math.call('>', x, math.number(0.5));
const isLow: Formula = (math, x) => math.call('<=', x, math.number(0.5));
const isNonzero = againstZero('!=');

/** `factor` where x is negative, and 1 elsewhere. */
const ifNegative: Formula = (math, x, factor) => {
  const change = math.call('-', factor, math.number(1));
  return math.call('+', math.number(1), math.call('*', math.call('<', x, math.number(0)), change));
};

/** The real part of the power, with `turns` as the exponent of the base's sign. */
const turnedPower: Formula = (math, x, y, turns) => {
  const factor = math.call('cos', math.call('*', math.number(Math.PI), turns));
  return math.call('*', ifNegative(math, x, factor), powerOfMagnitude(math, x, y));
};

const realPower: Formula = (math, x, y) => turnedPower(math, x, y, y);

/** A negative base takes only the whole part of the exponent. */
const wholePower: Formula = (math, x, y) => {
  const whole = truncated(math, y);
  const dropped = math.call('*', math.call('<', x, math.number(0)), math.call('-', y, whole));
  return turnedPower(math, x, math.call('-', y, dropped), whole);
};

/** The function of the magnitude, with the sign of the operand. */
function odd(name: string): Formula {
  return (math, x) => math.call('*', sign(math, x), math.call(name, math.call('abs', x)));
}

function logic(truth: Formula): Table {
  const of =
    (name: string): Formula =>
    (math, x, y) =>
      math.call(name, truth(math, x), truth(math, y));
  return { '&&': of('&&'), '||': of('||'), xor: of('!=') };
}

/** ngspice takes 1 for the operand that is missing. That must make no difference, since no author means it. */
function ofOneOperand(name: 'min' | 'max'): Formula {
  return (math, x) => {
    const value = math.constantAt(x);
    if (value !== undefined && Math[name](value, 1) === value) return x;
    throw math.refusal(`${name} takes 2 arguments, not 1`, 'ngspice would take 1 for the second');
  };
}

const COMMON: Table = {
  ...{ eq0: againstZero('=='), ne0: isNonzero, gt0: isPositive },
  ...{ lt0: againstZero('<'), ge0: againstZero('>='), le0: againstZero('<=') },
  xor: logic(isNonzero).xor,
  // The middle one of three, since libraries write the bounds in any order.
  limit: (math, x, y, z) =>
    math.call('max', math.call('min', x, math.call('max', y, z)), math.call('min', y, z)),
  pwl: interpolation('pwl', 'sloped'),
  table: interpolation('table', 'level'),
  tbl: interpolation('tbl', 'level'),
  pwrs: signedPower,
  stp: isPositive,
  buf: isHigh,
  inv: isLow,
  u: (math, x) => math.call('/', math.call('+', sign(math, x), math.number(1)), math.number(2)),
  u2: (math, x) => math.call('min', math.call('max', x, math.number(0)), math.number(1)),
  uramp: (math, x) => math.call('max', x, math.number(0)),
  round: (math, x) => truncated(math, math.call('+', x, math.call('/', sign(math, x), math.number(2)))),
  arccos: (math, x) => math.call('acos', x),
  arcsin: (math, x) => math.call('asin', x),
  sign: (math, x, y) => math.call('*', math.call('abs', x), ifNegative(math, y, math.number(-1))),
};

const OWN: Readonly<Record<Dialect, Table>> = {
  ngspice: {},
  hspice: {
    '**': wholePower,
    '^': wholePower,
    pow: wholePower,
    pwr: signedPower,
    sqrt: odd('sqrt'),
    log: odd('ln'),
    log10: odd('log10'),
  },
  pspice: { pwr: powerOfMagnitude },
  ltspice: {
    ...logic(isHigh),
    '!': isLow,
    '**': realPower,
    pow: realPower,
    pwr: powerOfMagnitude,
    sqrt: (math, x) => math.call('sqrt', math.call('max', x, math.number(0))),
    u: isPositive,
  },
};

const FORMULAS = new Map(
  Object.entries(OWN).map(([dialect, own]) => [dialect, new Map(Object.entries({ ...COMMON, ...own }))]),
);

const ANY_COUNT = ['pwl', 'table', 'tbl'];

/** The formula of that name and the number of its operands, which for some is whatever is `given`. */
export function dialectFunction(
  name: string,
  given: number,
  dialect: Dialect,
): readonly [count: number, Formula] | undefined {
  if (name === 'sign' && given === 1) return [1, sign];
  if ((name === 'min' || name === 'max') && given === 1) return [1, ofOneOperand(name)];
  const formula = FORMULAS.get(dialect)?.get(name);
  return formula && [ANY_COUNT.includes(name) ? given : formula.length - 1, formula];
}

/** What a choice tests against zero. LTspice takes only a value above one half as true. */
export function conditionOf(math: Arithmetic, value: Operand, dialect: Dialect): Operand {
  return dialect === 'ltspice' ? isHigh(math, value) : value;
}
