/**
 * Removes the infinite roots of a dense pencil `A + sB`. A combination of rows that has nothing in B is a constraint,
 * which eliminates one unknown; this is repeated until B is regular. With A and B exchanged, it removes the roots at 0.
 */

/** An entry this small, beside the largest term that went into it, is what rounding has left of a zero. */
const CANCELLED = 1e-13;

/** A multiplier, and the size that it would have had if nothing had cancelled in it. */
interface Factor {
  readonly value: number;
  readonly bound: number;
}

export class Row {
  private readonly largestTerms: Float64Array;

  constructor(readonly values: Float64Array) {
    this.largestTerms = values.map(Math.abs);
  }

  /** The multiple of the other row that has this row's entry in `column`. */
  over(other: Row, column: number): Factor {
    const value = this.values[column] / other.values[column];
    const largest = Math.max(this.largestTerms[column], Math.abs(value) * other.largestTerms[column]);
    return { value, bound: largest / Math.abs(other.values[column]) };
  }

  subtract({ value: factor, bound }: Factor, other: Row): void {
    const { values, largestTerms } = this;
    for (let at = 0; at < values.length; at++) {
      if (other.values[at] === 0) continue;
      const value = values[at] - factor * other.values[at];
      const largest = Math.max(
        largestTerms[at],
        Math.abs(factor) * other.largestTerms[at],
        bound * Math.abs(other.values[at]),
      );
      const isZero = Math.abs(value) < CANCELLED * largest;
      values[at] = isZero ? 0 : value;
      largestTerms[at] = isZero ? 0 : largest;
    }
  }
}

/** The rows keep their length; `columns` are the unknowns that are left. */
export interface DensePencil {
  readonly rows: readonly (readonly [constant: Row, slope: Row])[];
  readonly columns: readonly number[];
}

export function exchanged({ rows, columns }: DensePencil): DensePencil {
  return { rows: rows.map(([constant, slope]) => [slope, constant]), columns };
}

function largestBy<Item>(items: readonly Item[], valueOf: (item: Item) => number): Item | undefined {
  let [best, most]: [Item | undefined, number] = [undefined, 0];
  for (const item of items)
    if (Math.abs(valueOf(item)) > most) [best, most] = [item, Math.abs(valueOf(item))];
  return best;
}

/** Brings B to echelon form, in the order of `columns`. The rows that it leaves empty are the constraints. */
function splitOffConstraints({ rows, columns }: DensePencil): {
  kept: DensePencil['rows'];
  constraints: Row[];
} {
  const kept: DensePencil['rows'][number][] = [];
  let rest = rows;
  for (const column of columns) {
    const pivot = largestBy(rest, ([, slope]) => slope.values[column]);
    if (!pivot) continue;
    kept.push(pivot);
    rest = rest.filter((row) => row !== pivot);
    for (const [constant, slope] of rest) {
      if (slope.values[column] === 0) continue;
      const factor = slope.over(pivot[1], column);
      slope.subtract(factor, pivot[1]);
      constant.subtract(factor, pivot[0]);
    }
  }
  return { kept, constraints: rest.map(([constant]) => constant) };
}

/** Works in place, and leaves B upper triangular. Nothing if the determinant is zero for every s. */
export function withoutInfiniteRoots(pencil: DensePencil): DensePencil | undefined {
  for (let { rows, columns } = pencil; ;) {
    const { kept, constraints } = splitOffConstraints({ rows, columns });
    rows = kept;
    if (constraints.length === 0) return { rows, columns };
    const others = kept.flat();
    for (let constraint; (constraint = constraints.pop());) {
      const { values } = constraint;
      const column = largestBy(columns, (each) => values[each]);
      if (column === undefined) return undefined;
      for (const row of [...others, ...constraints])
        if (row.values[column] !== 0) row.subtract(row.over(constraint, column), constraint);
      columns = columns.filter((each) => each !== column);
    }
  }
}
