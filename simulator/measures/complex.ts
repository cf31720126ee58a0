/** The operations of expressions on complex numbers, as `.ac` gives them. */
import { CHOICES, OPERATIONS } from '../../compiler/spice/expressions/functions.js';
import { complex, minus, modulus, over, phase, plus, polar, times, type Complex } from '../solver/complex.js';

/** They take any operands. The phase is in radians. */
const PARTS = new Map(
  Object.entries<(value: Complex) => number>({
    real: ({ re }) => re,
    imag: ({ im }) => im,
    mag: modulus,
    ph: phase,
    db: (value) => 20 * Math.log10(modulus(value)),
  }),
);

const power = (base: Complex, { re, im }: Complex): Complex =>
  im === 0 ? polar(modulus(base) ** re, phase(base) * re) : complex(NaN, NaN);

/** For operands that are not all real. */
const COMPLEX_OPERATIONS = new Map(
  Object.entries<(first: Complex, second: Complex) => Complex>({
    '+': plus,
    '-': minus,
    '*': times,
    '/': over,
    '^': power,
    '**': power,
    pow: power,
    abs: (value) => complex(modulus(value)),
    sqrt: (value) => power(value, complex(0.5)),
    exp: ({ re, im }) => polar(Math.exp(re), im),
    ln: (value) => complex(Math.log(modulus(value)), phase(value)),
    log10: (value) => complex(Math.log10(modulus(value)), phase(value) / Math.LN10),
  }),
);

export interface Operation {
  readonly operandCount: number;
  readonly real: (...operands: number[]) => number;
  /** NaN where the operation has no meaning for complex operands. */
  readonly complex: (...operands: Complex[]) => Complex;
}

export function operationNamed(name: string): Operation | undefined {
  const part = PARTS.get(name);
  if (part)
    return {
      operandCount: 1,
      real: (value) => part(complex(value)),
      complex: (value) => complex(part(value)),
    };
  if (CHOICES.includes(name))
    return {
      operandCount: 3,
      real: (is, a, b) => (is !== 0 ? a : b),
      complex: (is, a, b) => (modulus(is) !== 0 ? a : b),
    };
  const real = OPERATIONS.get(name);
  if (!real) return undefined;
  const general = COMPLEX_OPERATIONS.get(name);
  return {
    operandCount: real.length,
    real,
    complex: (...operands) =>
      operands.every(({ im }) => im === 0)
        ? complex(real(...operands.map(({ re }) => re)))
        : (general?.(operands[0], operands[1]) ?? complex(NaN, NaN)),
  };
}
