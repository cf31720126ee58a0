/** The eigenvalues of a small upper Hessenberg matrix, by the QR algorithm with Wilkinson's shift. */
import { modulus, times, type Complex } from '../../solver/complex.js';

const MOST_STEPS = 60;
/** A shift can stall on a symmetric spectrum, so one in this many is moved aside. */
const STEPS_BETWEEN_NUDGES = 10;

/** `entries` holds the rows, one after another. */
export function hessenbergEigenvalues(entries: Float64Array, size: number): Complex[] {
  const matrix = new ComplexMatrix(entries, size);
  const magnitude = (row: number, column: number): number =>
    Math.abs(matrix.re[row * size + column]) + Math.abs(matrix.im[row * size + column]);
  const isSplit = (row: number): boolean =>
    magnitude(row, row - 1) <= Number.EPSILON * (magnitude(row, row) + magnitude(row - 1, row - 1));
  const eigenvalues: Complex[] = [];
  for (let last = size - 1, steps = 0; last >= 0;) {
    let first = last;
    while (first > 0 && !isSplit(first)) first--;
    if (first === last || ++steps > MOST_STEPS) {
      eigenvalues.push(matrix.at(last, last));
      [last, steps] = [last - 1, 0];
    } else {
      const { re, im } = wilkinsonShift(matrix, last);
      const nudge = steps % STEPS_BETWEEN_NUDGES === 0 ? magnitude(last, last - 1) : 0;
      matrix.step(first, last, { re: re + nudge, im: im + nudge / 2 });
    }
  }
  return eigenvalues;
}

/** Of the two eigenvalues of the block that ends at `last`, the one nearer to its last entry. */
function wilkinsonShift(matrix: ComplexMatrix, last: number): Complex {
  const [top, bottom] = [matrix.at(last - 1, last - 1), matrix.at(last, last)];
  const half = { re: (top.re - bottom.re) / 2, im: (top.im - bottom.im) / 2 };
  const [square, cross] = [times(half, half), times(matrix.at(last - 1, last), matrix.at(last, last - 1))];
  const sum = { re: square.re + cross.re, im: square.im + cross.im };
  const [length, angle] = [Math.sqrt(modulus(sum)), Math.atan2(sum.im, sum.re) / 2];
  const root = { re: length * Math.cos(angle), im: length * Math.sin(angle) };
  const sign = root.re * half.re + root.im * half.im < 0 ? 1 : -1;
  return { re: bottom.re + half.re + sign * root.re, im: bottom.im + half.im + sign * root.im };
}

class ComplexMatrix {
  readonly re: Float64Array;
  readonly im: Float64Array;

  constructor(
    entries: Float64Array,
    private readonly size: number,
  ) {
    this.re = entries.slice();
    this.im = new Float64Array(entries.length);
  }

  at(row: number, column: number): Complex {
    return { re: this.re[row * this.size + column], im: this.im[row * this.size + column] };
  }

  /** One implicit QR step on a diagonal block: Givens rotations chase a bulge down its subdiagonal. */
  step(first: number, last: number, shift: Complex): void {
    const { size } = this;
    const corner = this.at(first, first);
    for (let row = first; row < last; row++) {
      const column = Math.max(row - 1, first);
      const upper =
        row > first ? this.at(row, column) : { re: corner.re - shift.re, im: corner.im - shift.im };
      const lower = this.at(row + 1, column);
      const length = Math.hypot(upper.re, upper.im, lower.re, lower.im);
      if (length === 0) continue;
      const [cosine, sine] = [upper, lower].map(({ re, im }) => ({ re: re / length, im: im / length }));
      this.rotate(row * size + column, size, 1, last - column + 1, cosine, sine, -1);
      this.rotate(first * size + row, 1, size, Math.min(row + 2, last) - first + 1, cosine, sine, 1);
    }
  }

  /** Mixes `count` pairs of entries that lie `gap` apart. A `sign` of -1 conjugates the rotation. */
  private rotate(
    start: number,
    gap: number,
    stride: number,
    count: number,
    c: Complex,
    s: Complex,
    sign: number,
  ): void {
    const { re, im } = this;
    const cr = c.re,
      ci = sign * c.im,
      sr = s.re,
      si = sign * s.im;
    for (let at = start, left = count; left > 0; at += stride, left--) {
      const xr = re[at],
        xi = im[at],
        yr = re[at + gap],
        yi = im[at + gap];
      re[at] = cr * xr - ci * xi + sr * yr - si * yi;
      im[at] = cr * xi + ci * xr + sr * yi + si * yr;
      re[at + gap] = cr * yr + ci * yi - sr * xr - si * xi;
      im[at + gap] = cr * yi - ci * yr - sr * xi + si * xr;
    }
  }
}
