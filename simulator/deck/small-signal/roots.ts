/** All the finite roots s of `det(G + sC) = 0`. */
import { Triplets } from '../../../compiler/circuit/unknowns.js';
import { findBlocks } from '../../../compiler/sparse/blocks.js';
import { SingularMatrixError, forEachEntry, matrixFromTriplets } from '../../../compiler/sparse/index.js';
import { matchRows } from '../../../compiler/sparse/matching.js';
import { CheckFailure, InputError, type Place } from '../../../compiler/support/diagnostics.js';
import { complex, modulus, over, plus, type Complex } from '../../solver/complex.js';
import type { Linearization } from '../linearize.js';
import { Row, exchanged, withoutInfiniteRoots, type DensePencil } from './deflation.js';
import { eigenvaluesOf } from './eigenvalues.js';

/** The work grows with the cube of this. */
export const MOST_COUPLED_UNKNOWNS = 1000;
/** Roots whose sizes lie within this factor are not parted. */
const ALIKE = 1.001;
/** The ratio of the fastest root to the slowest that one shift finds. */
const BAND = 1e8;
/** In rad/s. Beyond it lie only the roots of vanishing capacitances, such as the stored charge of a junction that is off. */
const FASTEST = 1e20;

/** The diagonal blocks of the block triangular form. Taken apart, a chain of like stages keeps its repeated roots exact. */
function blocksOf({ conductances, capacitances }: Linearization, place: Place): DensePencil[] | undefined {
  const [matrices, live] = [[conductances, capacitances], new Triplets()];
  for (const matrix of matrices)
    forEachEntry(matrix, (row, column, value) => value !== 0 && live.add(row, column, 1));
  const pattern = matrixFromTriplets(conductances.size, live.rows, live.columns, live.values);
  let matchedRows: Int32Array;
  try {
    matchedRows = matchRows(pattern, 1);
  } catch (error) {
    if (error instanceof SingularMatrixError) return undefined;
    throw error;
  }
  const { blockOfRow, blockOfColumn, blockStarts } = findBlocks(pattern, matchedRows);
  const blocks = Array.from(blockStarts.subarray(1), (end, block) => {
    const length = end - blockStarts[block];
    if (length > MOST_COUPLED_UNKNOWNS)
      throw new InputError(
        `.pz takes at most ${MOST_COUPLED_UNKNOWNS} unknowns that act on each other, and this circuit has ${length}`,
        { place, hint: 'use .ac' },
      );
    return matrices.map(() => Array.from({ length }, () => new Float64Array(length)));
  });
  const [rowPositions, columnPositions] = [blockOfRow, blockOfColumn].map((blockOf) => {
    const counts = new Int32Array(blocks.length);
    return blockOf.map((block) => counts[block]++);
  });
  matrices.forEach((matrix, part) =>
    forEachEntry(matrix, (row, column, value) => {
      if (blockOfRow[row] === blockOfColumn[column])
        blocks[blockOfRow[row]][part][rowPositions[row]][columnPositions[column]] = value;
    }),
  );
  return blocks.map(([constant, slope]) => ({
    rows: constant.map((values, row) => [new Row(values), new Row(slope[row])]),
    columns: [...constant.keys()],
  }));
}

/** The eigenvalues of `−B⁻¹A`, for an upper triangular B. */
function regularRoots({ rows, columns }: DensePencil): Complex[] {
  const matrix = rows.map(([constant]) => Float64Array.from(columns, (column) => -constant.values[column]));
  for (let row = rows.length - 1; row >= 0; row--) {
    const [own, { values }] = [matrix[row], rows[row][1]];
    for (let later = row + 1; later < rows.length; later++) {
      const factor = values[columns[later]];
      if (factor !== 0) for (let at = 0; at < own.length; at++) own[at] -= factor * matrix[later][at];
    }
    for (let at = 0; at < own.length; at++) own[at] /= values[columns[row]];
  }
  return eigenvaluesOf(matrix);
}

/** The roots of `B + A/s`, as seen from a real shift a: the eigenvalues are those of `1/(s − a)`. */
function rootsAround({ rows, columns }: DensePencil, shift: number): Complex[] {
  const shifted = rows.map(([slope, constant]): [Row, Row] => [
    new Row(slope.values.slice()),
    new Row(constant.values.map((value, at) => value + shift * slope.values[at])),
  ]);
  const regular = withoutInfiniteRoots({ rows: shifted, columns });
  if (regular?.rows.length !== rows.length)
    throw new CheckFailure(`.pz cannot tell the roots near ${shift} rad/s from rounding`);
  return regularRoots(regular)
    .map((inverse) =>
      modulus(inverse) === 0 ? complex(Infinity) : plus(complex(shift), over(complex(1), inverse)),
    )
    .sort((a, b) => modulus(a) - modulus(b));
}

/** QR is accurate only for the roots near its shift, so each band of frequencies has a shift of its own. */
function rootsOfBlock(block: DensePencil): Complex[] | undefined {
  const finite = withoutInfiniteRoots(block);
  const nonzero = finite && withoutInfiniteRoots(exchanged(finite));
  if (!finite || !nonzero) return undefined;
  const roots: Complex[] = [];
  for (let covered = 0; roots.length < nonzero.rows.length && covered < FASTEST;) {
    const found = rootsAround(nonzero, covered * Math.sqrt(BAND));
    covered = BAND * (covered || modulus(found[0]));
    for (const root of found.slice(roots.length)) {
      if (modulus(root) > Math.max(covered, ALIKE * modulus(roots.at(-1) ?? complex(0)))) break;
      roots.push(root);
    }
  }
  const zeros = finite.rows.slice(nonzero.rows.length).map(() => complex(0));
  return [...zeros, ...roots.filter((root) => modulus(root) < FASTEST)];
}

/** From left to right. Nothing if the determinant is zero for every s. */
export function rootsOf(pencil: Linearization, place: Place): Complex[] | undefined {
  const roots = blocksOf(pencil, place)?.map(rootsOfBlock);
  if (!roots?.every((each) => each !== undefined)) return undefined;
  return roots.flat().sort((a, b) => a.re - b.re || b.im - a.im);
}
