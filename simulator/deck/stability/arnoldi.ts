/**
 * Estimates the natural frequencies s of `(G + sC) x = 0` that lie near a real shift a. They are `a − a / θ` for the
 * eigenvalues θ of `(G + aC)⁻¹ aC`, of which Arnoldi's method finds the outermost in a few solves.
 */
import { multiply, type NumericLu, type ValuedMatrix } from '../../../compiler/sparse/index.js';
import { over, type Complex } from '../../solver/complex.js';
import { hessenbergEigenvalues } from './hessenberg.js';

const MOST_VECTORS = 20;
/** A new vector this short, beside what it was before it was made orthogonal, is only rounding. */
const EXHAUSTED = 1e-11;

export interface Estimates {
  readonly frequencies: readonly Complex[];
  /** Whether the vectors ran out, so that these are all there are, and exact but for rounding. */
  readonly isComplete: boolean;
}

/** `factors` are those of `G + aC`. Only the unknowns of `storing` have a column in C, so the vectors hold no others. */
export function estimateFrequencies(
  factors: NumericLu,
  capacitances: ValuedMatrix,
  shift: number,
  storing: readonly number[],
  start: Float64Array,
): Estimates {
  const whole = start.slice();
  const apply = (vector?: Float64Array): Float64Array => {
    if (vector) for (let at = 0; at < vector.length; at++) whole[storing[at]] = vector[at];
    const solution = factors.solve(multiply(capacitances, whole));
    const image = new Float64Array(storing.length);
    for (let at = 0; at < image.length; at++) image[at] = shift * solution[storing[at]];
    return image;
  };
  const basis: Float64Array[] = [];
  const columns: Float64Array[] = [];
  let next = apply();
  let length = Math.sqrt(dot(next, next));
  let isComplete = !(length > 0);
  while (!isComplete && basis.length < MOST_VECTORS) {
    for (let at = 0; at < next.length; at++) next[at] /= length;
    basis.push(next);
    next = apply(next);
    const before = Math.sqrt(dot(next, next));
    const column = new Float64Array(MOST_VECTORS + 1);
    // Twice, since the first pass leaves the rounding of all that it cancelled.
    for (let pass = 0; pass < 2; pass++) removeProjections(next, basis, column);
    column[basis.length] = length = Math.sqrt(dot(next, next));
    columns.push(column);
    isComplete = !(length > EXHAUSTED * before);
  }
  const size = basis.length;
  const entries = new Float64Array(size * size).map((_, at) => columns[at % size][Math.floor(at / size)]);
  const frequencies = hessenbergEigenvalues(entries, size).map((theta) =>
    over({ re: shift * (theta.re - 1), im: shift * theta.im }, theta),
  );
  return { frequencies, isComplete };
}

export function dot(first: Float64Array, second: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < first.length; at++) sum += first[at] * second[at];
  return sum;
}

function removeProjections(vector: Float64Array, basis: readonly Float64Array[], shares: Float64Array): void {
  for (let index = 0; index < basis.length; index++) {
    const direction = basis[index];
    const share = dot(vector, direction);
    shares[index] += share;
    for (let at = 0; at < vector.length; at++) vector[at] -= share * direction[at];
  }
}
