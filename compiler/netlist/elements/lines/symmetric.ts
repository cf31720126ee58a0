/** The little dense algebra that coupled lines need. */

/** By rows. */
export type Square = readonly (readonly number[])[];

const MOST_SWEEPS = 50;

export function squareOf(size: number, entry: (row: number, column: number) => number): number[][] {
  return Array.from({ length: size }, (_, row) => Array.from({ length: size }, (_, at) => entry(row, at)));
}

export function product(left: Square, right: Square): Square {
  return squareOf(left.length, (row, column) =>
    left[row].reduce((sum, value, at) => sum + value * right[at][column], 0),
  );
}

/** `basisᵀ · matrix · basis`. */
export function inBasis(matrix: Square, basis: Square): Square {
  const transposed = squareOf(basis.length, (row, column) => basis[column][row]);
  return product(transposed, product(matrix, basis));
}

/** Of a symmetric matrix, by Jacobi's rotations. The vectors are columns. */
export function eigenOf(matrix: Square): { values: number[]; vectors: Square } {
  const size = matrix.length;
  const rest = matrix.map((row) => [...row]);
  const vectors = squareOf(size, (row, column) => Number(row === column));
  for (let sweep = 0, isDone = false; !isDone && sweep < MOST_SWEEPS; sweep++) {
    isDone = true;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        if (Math.abs(rest[p][q]) <= Number.EPSILON * (Math.abs(rest[p][p]) + Math.abs(rest[q][q]))) continue;
        isDone = false;
        const angle = Math.atan((2 * rest[p][q]) / (rest[p][p] - rest[q][q])) / 2;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        const turned = (x: number, y: number): number[] => [cos * x + sin * y, cos * y - sin * x];
        for (const row of [...rest, ...vectors]) [row[p], row[q]] = turned(row[p], row[q]);
        for (let at = 0; at < size; at++) [rest[p][at], rest[q][at]] = turned(rest[p][at], rest[q][at]);
      }
    }
  }
  return { values: rest.map((row, at) => row[at]), vectors };
}

/**
 * The greatest share of its diagonal that a symmetric matrix can lose and stay positive semidefinite. It is 1 for a
 * diagonal matrix, and negative for one that is not semidefinite.
 */
export function spareDiagonal(matrix: Square): number {
  const scales = matrix.map((row, at) => Math.sqrt(Math.abs(row[at])) || 1);
  const scaled = squareOf(matrix.length, (row, column) =>
    row === column && matrix[row].every((value) => value === 0)
      ? 1
      : matrix[row][column] / (scales[row] * scales[column]),
  );
  return Math.min(...eigenOf(scaled).values);
}
