/** What lets one formula serve both a parameter, which is a number, and a source, which is a list of steps. */
import type { InputError } from '../../support/diagnostics.js';

/** A number itself, or the position of a step. */
export type Operand = number;

export interface Arithmetic {
  number(value: number): Operand;
  /** `name` is one of `OPERATIONS`. */
  call(name: string, ...operands: Operand[]): Operand;
  /** Nothing for an operand that depends on the circuit. */
  constantAt(operand: Operand): number | undefined;
  refusal(message: string, hint?: string): InputError;
}

export type Formula = (math: Arithmetic, ...operands: Operand[]) => Operand;

export const sign: Formula = (math, x) =>
  math.call('-', math.call('>', x, math.number(0)), math.call('<', x, math.number(0)));

export const truncated: Formula = (math, x) =>
  math.call('*', sign(math, x), math.call('floor', math.call('abs', x)));

/** A tie goes to the even number. */
export const nearestWhole: Formula = (math, x) => {
  const [half, two] = [math.number(0.5), math.number(2)];
  const below = math.call('floor', x);
  const rest = math.call('-', x, below);
  const isOdd = math.call('!=', below, math.call('*', two, math.call('floor', math.call('*', below, half))));
  const goesUp = math.call(
    '||',
    math.call('>', rest, half),
    math.call('&&', math.call('==', rest, half), isOdd),
  );
  return math.call('+', below, goesUp);
};

export const powerOfMagnitude: Formula = (math, x, y) => math.call('pow', math.call('abs', x), y);

export const signedPower: Formula = (math, x, y) =>
  math.call('*', sign(math, x), powerOfMagnitude(math, x, y));

type Ends = 'level' | 'sloped';

/** Straight lines through `points`, which are x, y, x, y and so on. Beyond the ends they stay level or run on. */
export function polyline(math: Arithmetic, input: Operand, points: readonly number[], ends: Ends): Operand {
  let sum = math.number(points[1]);
  for (let at = 2; at < points.length; at += 2) {
    const [fromX, fromY, toX, toY] = points.slice(at - 2, at + 2);
    const from = ends === 'sloped' && at === 2 ? input : math.call('max', input, math.number(fromX));
    const within =
      ends === 'sloped' && at === points.length - 2 ? from : math.call('min', from, math.number(toX));
    const along = math.call('-', within, math.number(fromX));
    sum = math.call('+', sum, math.call('*', math.number((toY - fromY) / (toX - fromX)), along));
  }
  return sum;
}

/** The function `name(X, X1, Y1, X2, Y2, ...)`. */
export function interpolation(name: string, ends: Ends): Formula {
  return (math, input, ...rest) => {
    const points = rest.flatMap((operand) => math.constantAt(operand) ?? []);
    if (points.length < rest.length || points.length < 4 || points.length % 2 !== 0) {
      throw math.refusal(
        `${name} takes an input and at least two pairs of constants`,
        `write ${name}(X, X1, Y1, X2, Y2, ...)`,
      );
    }
    const back = points.findIndex((x, at) => at % 2 === 0 && x <= points[at - 2]);
    if (back < 0) return polyline(math, input, points, ends);
    throw math.refusal(
      `the inputs of this ${name} must rise, and ${points[back]} follows ${points[back - 2]}`,
    );
  };
}
