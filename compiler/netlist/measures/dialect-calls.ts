/** Lets a measure call the functions that a dialect adds or reads in its own way, by writing them out. */
import type { Dialect } from '../../spice/dialect.js';
import type { Arithmetic, Formula as Expansion } from '../../spice/expressions/arithmetic.js';
import { conditionOf, dialectFunction } from '../../spice/expressions/dialect-functions.js';
import { CHOICES } from '../../spice/expressions/functions.js';
import { MOST_LAW_STEPS } from '../../spice/limits.js';
import { InputError, type Place } from '../../support/diagnostics.js';
import type { Formula } from '../measure.js';

function sizeOf(formula: Formula): number {
  return formula.kind === 'call' ? formula.operands.reduce((sum, each) => sum + sizeOf(each), 1) : 1;
}

/** Nothing if there is no such function of that many operands. `call` builds an operation's formula. */
export function writtenOut(
  name: string,
  operands: readonly Formula[],
  place: Place,
  dialect: Dialect,
  call: (name: string, operands: Formula[], place: Place) => Formula,
): Formula | undefined {
  const choice: Expansion = (math, condition, chosen, other) =>
    math.call('?', conditionOf(math, condition, dialect), chosen, other);
  const [count, expand] = CHOICES.includes(name)
    ? [3, choice]
    : (dialectFunction(name, operands.length, dialect) ?? []);
  if (!expand || count !== operands.length) return undefined;
  const parts = [...operands];
  const math: Arithmetic = {
    number: (value) => parts.push({ kind: 'number', value }) - 1,
    call: (operation, ...used) =>
      parts.push(
        call(
          operation,
          used.map((at) => parts[at]),
          place,
        ),
      ) - 1,
    constantAt(at) {
      const part = parts[at];
      return part.kind === 'number' ? part.value : undefined;
    },
    refusal: (message, hint) => new InputError(message, { place, hint }),
  };
  // An operand is copied wherever the function uses it, so nested calls multiply.
  const formula = parts[expand(math, ...operands.keys())];
  if (sizeOf(formula) > MOST_LAW_STEPS) throw math.refusal('the expression is too large');
  return formula;
}
