/** K lines: the mutual inductance of two inductors. */
import { faultAt, numberOf, placeOf, surplus, type Field } from '../../spice/fields.js';
import { elementName, requireFields, type Instance } from '../instance.js';
import { baseOf, type ElementBase } from './common/base.js';
import { noBranch, none, type ElementKind } from './kind.js';

/** It has no nodes. */
export interface Coupling extends ElementBase {
  readonly kind: 'coupling';
  readonly inductors: readonly [string, string];
  readonly coefficient: number;
}

/** Rounded inductances can take a tight coupling just past 1. Much more is a slip, such as a percentage. */
const MOST_COUPLING = 1.05;

function readCoupling(fields: readonly Field[], instance: Instance): Coupling {
  const usage = 'Kname INDUCTOR INDUCTOR COEFFICIENT';
  const [head, first, second, value, extra] = fields;
  requireFields(fields, value?.name === 'k' ? 2 : 3, usage);
  if (extra) throw surplus(extra, usage);
  const coefficient = numberOf(value, instance.scope, `the coefficient of ${head.word}`);
  if (Math.abs(coefficient) > MOST_COUPLING)
    throw faultAt(value, `a coupling lies between -1 and 1, unlike ${coefficient}`);
  if (Math.abs(coefficient) > 1)
    instance.reading.warn(
      `a coupling of ${coefficient} makes energy, so a transient may grow without bound`,
      placeOf(head),
    );
  if (first.word === second.word) throw faultAt(second, `${head.word} couples ${first.word} with itself`);
  return {
    kind: 'coupling',
    ...baseOf(head, instance, []),
    inductors: [elementName(instance, first.word), elementName(instance, second.word)],
    coefficient,
  };
}

export const coupling: ElementKind<Coupling> = {
  letters: 'k',
  read: readCoupling,
  branch: noBranch,
  dcPaths: none,
  ties: none,
  references: ({ inductors }) =>
    inductors.map((name) => ({ name, roles: ['inductor'], needsInductance: true })),
  stamp({ inductors, coefficient }, equations) {
    const [first, second] = inductors.map((name) => equations.branch(name));
    const mutual = coefficient * Math.sqrt(Math.abs(first.inductance * second.inductance));
    equations.addCapacitance(first.current, second.current, -mutual);
    equations.addCapacitance(second.current, first.current, -mutual);
  },
};
