/** Makes sure that an estimated mode grows: two-sided Rayleigh quotient iteration, with a bound on its error. */
import {
  NumericLu,
  analyzeFactors,
  forEachEntry,
  multiply,
  type LuFactors,
  type ValuedMatrix,
} from '../../../compiler/sparse/index.js';
import { InputError, CheckFailure } from '../../../compiler/support/diagnostics.js';
import { modulus, over, times, type Complex } from '../../solver/complex.js';
import { asRealSystem, plusMultiple, type Linearization } from '../linearize.js';
import { dot } from './arnoldi.js';

/** A disturbance of this shape goes as `exp(frequency · t)`. */
export interface Mode {
  readonly frequency: Complex;
  /** Each unknown's real part, then its imaginary part. */
  readonly shape: Float64Array;
}

const [MOST_SHIFTS, SOLVES_PER_SHIFT] = [4, 3];
/** A shift stays this far from the estimate, so that its matrix is not singular. */
const OFFSET = 1e-5;
/**
 * Growth must exceed its error bound this many times, since a chain of k like stages makes the bound k times too low.
 * It must also exceed this share of the frequency.
 */
const [MARGIN, LEAST_GROWTH] = [1e3, 1e-7];

/** Nothing for a matrix that cannot be factored, which says nothing of stability. */
export function factorsOf(matrix: ValuedMatrix): LuFactors | undefined {
  try {
    return analyzeFactors(matrix, { effort: 0 }).factors;
  } catch (error) {
    if (error instanceof InputError || error instanceof CheckFailure) return undefined;
    throw error;
  }
}

export function confirmGrowth(
  { conductances, capacitances }: Linearization,
  estimate: Complex,
  start: Float64Array,
): Mode | undefined {
  let right: Float64Array = new Float64Array(2 * start.length).map((_, at) => (at % 2 ? 0 : start[at / 2]));
  let left = right;
  let frequency = estimate;
  for (let count = 0; count < MOST_SHIFTS; count++) {
    const shift = { re: frequency.re + OFFSET * modulus(frequency), im: frequency.im };
    // `reactive` is jC, so each product with it carries a factor of j.
    const [steady, reactive] = asRealSystem({
      conductances: plusMultiple(conductances, shift.re, capacitances),
      capacitances,
    });
    const matrix = plusMultiple(steady, shift.im, reactive);
    const structure = factorsOf(matrix);
    if (!structure) return undefined;
    const factors = new NumericLu(structure).refactor(matrix.values);
    for (let solve = 0; solve < SOLVES_PER_SHIFT; solve++) {
      right = normalized(factors.solve(multiply(reactive, right)));
      left = normalized(factors.solveTransposed(multiplyTransposed(reactive, left)));
    }
    const { correction, error } = rayleighQuotient(matrix, reactive, left, right);
    frequency = { re: shift.re + correction.re, im: shift.im + correction.im };
    const excess = frequency.re - LEAST_GROWTH * modulus(frequency);
    if (excess > MARGIN * error) return { frequency, shape: right };
    if (!(excess > -error)) return undefined;
  }
  return undefined;
}

/** What to add to the matrix's shift, and how far the residual and rounding can move that, to first order. */
function rayleighQuotient(
  matrix: ValuedMatrix,
  reactive: ValuedMatrix,
  left: Float64Array,
  right: Float64Array,
): { correction: Complex; error: number } {
  const [flows, stored] = [multiply(matrix, right), multiply(reactive, right)];
  const weight = innerProduct(left, stored);
  const ratio = over(innerProduct(left, flows), weight);
  let doubt = 0;
  for (let at = 0; at < left.length; at += 2) {
    const { re, im } = times(ratio, { re: stored[at], im: stored[at + 1] });
    doubt += Math.hypot(left[at], left[at + 1]) * Math.hypot(flows[at] - re, flows[at + 1] - im);
  }
  forEachEntry(matrix, (row, column, value) => {
    doubt += Number.EPSILON * Math.abs(left[row] * value * right[column]);
  });
  return { correction: times(ratio, { re: 0, im: -1 }), error: doubt / modulus(weight) };
}

function innerProduct(conjugated: Float64Array, other: Float64Array): Complex {
  let im = 0;
  for (let at = 0; at < other.length; at += 2)
    im += conjugated[at] * other[at + 1] - conjugated[at + 1] * other[at];
  return { re: dot(conjugated, other), im };
}

function multiplyTransposed(matrix: ValuedMatrix, vector: Float64Array): Float64Array {
  const product = new Float64Array(matrix.size);
  forEachEntry(matrix, (row, column, value) => (product[column] += value * vector[row]));
  return product;
}

function normalized(vector: Float64Array): Float64Array {
  const length = Math.sqrt(dot(vector, vector));
  return vector.map((value) => value / length);
}
