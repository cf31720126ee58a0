/** The rule by which a result agrees with its reference. It has no setting. */
import { InputError } from '../../compiler/support/diagnostics.js';
import type { TestPlan } from './plan.js';
import type { PrintedValue, Reference } from './reference.js';
import type { SimulatedRow } from './simulate.js';

const RELATIVE_TOLERANCE = 1e-6;
/** A pair of values that are both below this is not compared. */
const FLOORS = { i: 1e-13, v: 1e-13, g: 1e-20, c: 1e-20, n: 1e-30 };
/** How closely the reference's own sweep values must follow the specification's. */
const SWEEP_TOLERANCE = { relative: 1e-5, absolute: 1e-9 };

export interface Deviation {
  readonly output: string;
  readonly conditions: Readonly<Record<string, number>>;
  readonly expected: number;
  readonly actual: number;
  /** The difference over the larger of the two. */
  readonly relativeError: number;
}

export interface Comparison {
  readonly compared: number;
  readonly mismatches: number;
  /** The worst mismatch or, when there is none, the worst pair that agrees. */
  readonly worst: Deviation | undefined;
}

function agrees({ value, rounding }: PrintedValue, actual: number): boolean {
  const tolerance = Math.max(RELATIVE_TOLERANCE * Math.abs(value), rounding);
  return Math.abs(actual - value) <= tolerance || isWithinSixthDigit(value, actual);
}

/** CMC's rule: at most one unit in the sixth digit of the smaller number, once both are rounded to its seventh. */
function isWithinSixthDigit(a: number, b: number): boolean {
  if (Math.sign(a) !== Math.sign(b)) return false;
  const seventhDigit = 10 ** (Math.floor(Math.log10(Math.min(Math.abs(a), Math.abs(b)))) - 6);
  return Math.abs(Math.round(a / seventhDigit) - Math.round(b / seventhDigit)) <= 10;
}

/** Refuses a reference that was made for other points, against which every comparison would mislead. */
function checkSamePoints(rows: readonly SimulatedRow[], reference: Reference): void {
  const placeOf = (row: number): { file: string; line: number; column: number } => ({
    file: reference.path,
    line: reference.lines[row],
    column: 1,
  });
  if (rows.length !== reference.rows.length) {
    throw new InputError(
      `the reference has ${reference.rows.length} rows, but the test ${rows.length} points`,
      {
        place: placeOf(0),
      },
    );
  }
  for (const label of Object.keys(rows[0].conditions)) {
    const column = reference.headings.indexOf(label.toLowerCase());
    if (column < 0) continue;
    rows.forEach(({ conditions }, row) => {
      const [ours, theirs] = [conditions[label], reference.rows[row][column].value];
      if (Math.abs(ours - theirs) > SWEEP_TOLERANCE.relative * Math.abs(ours) + SWEEP_TOLERANCE.absolute) {
        throw new InputError(`the reference has ${label}=${theirs} where the test has ${ours}`, {
          place: placeOf(row),
        });
      }
    });
  }
}

export function compareWithReference(
  plan: TestPlan,
  rows: readonly SimulatedRow[],
  reference: Reference,
): Comparison {
  checkSamePoints(rows, reference);
  let [compared, mismatches] = [0, 0];
  const worst: { agreeing?: Deviation; differing?: Deviation } = {};
  plan.probes.forEach(({ label, quantity }, probe) => {
    const column = reference.headings.indexOf(label);
    if (column < 0) throw new InputError(`${reference.path} has no column ${label}`);
    const floor = FLOORS[quantity];
    rows.forEach(({ conditions, values }, row) => {
      const printed = reference.rows[row][column];
      const [expected, actual] = [printed.value, values[probe]];
      const larger = Math.max(Math.abs(expected), Math.abs(actual));
      if (larger < floor) return;
      compared++;
      const kind = agrees(printed, actual) ? 'agreeing' : 'differing';
      if (kind === 'differing') mismatches++;
      const relativeError = Math.abs(actual - expected) / larger;
      if (relativeError <= (worst[kind]?.relativeError ?? -1)) return;
      worst[kind] = { output: label, conditions, expected, actual, relativeError };
    });
  });
  return { compared, mismatches, worst: worst.differing ?? worst.agreeing };
}
