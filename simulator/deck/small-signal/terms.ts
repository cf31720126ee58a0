/** What one element adds to the circuit's equations, in a form that can be differenced. */
import type { LinearPart } from '../../../compiler/circuit/linear.js';
import { NO_UNKNOWN, type Triplets } from '../../../compiler/circuit/unknowns.js';
import type { IndependentSource } from '../../../compiler/netlist/deck.js';
import type { evaluateInstance } from './instances.js';
import { acValueOf } from './system.js';

export interface Term {
  /** A `flow` is part of the operating point's residual. The others make a small signal's, the last two by themselves. */
  readonly kind: 'flow' | 'conductance' | 'capacitance' | 'inPhase' | 'quadrature';
  readonly row: number;
  readonly column: number;
  readonly value: number;
}

/** The step, as a share of the value that is varied. */
export const STEP = 1e-5;

/** In the order in which `slopeOf` takes them. */
export const STEPS_AWAY = [0, 1, 2];

/**
 * The derivative, from the terms at a value and at one and two `step`s from it. The difference is of second order,
 * and one-sided, since a parameter may stand at an end of its range.
 */
export function slopeOf(samples: readonly (readonly Term[])[], step: number): Term[] {
  const merged = new Map<string, { term: Term; values: number[] }>();
  samples.forEach((terms, sample) => {
    for (const term of terms) {
      const key = `${term.kind} ${term.row} ${term.column}`;
      const entry = merged.get(key) ?? { term, values: [0, 0, 0] };
      entry.values[sample] += term.value;
      merged.set(key, entry);
    }
  });
  return Array.from(merged.values(), ({ term, values: [own, near, far] }) => ({
    ...term,
    value: (4 * (near - own) - (far - own)) / (2 * step),
  })).filter(({ value }) => value !== 0);
}

export function linearTerms(
  part: LinearPart,
  x: Float64Array,
  levelOf: (source: IndependentSource) => number,
): Term[] {
  const entries = (kind: Term['kind'], { rows, columns, values }: Triplets): Term[] =>
    values.map((value, at) => ({ kind, row: rows[at], column: columns[at], value }));
  const conductances = entries('conductance', part.conductances);
  return [
    ...conductances.map((term): Term => ({ ...term, kind: 'flow', value: term.value * x[term.column] })),
    ...conductances,
    ...entries('conductance', part.acConductances),
    ...entries('capacitance', part.capacitances),
    ...part.sources.flatMap((source) => {
      const { re, im } = acValueOf(source);
      return source.rows.flatMap(({ row, weight }): Term[] => [
        { kind: 'flow', row, column: NO_UNKNOWN, value: weight * levelOf(source.element) },
        { kind: 'inPhase', row, column: NO_UNKNOWN, value: weight * re },
        { kind: 'quadrature', row, column: NO_UNKNOWN, value: weight * im },
      ]);
    }),
  ];
}

/** A conductance to a rate of change is a capacitance to what changes. */
export function deviceTerms(
  { steady, signal }: ReturnType<typeof evaluateInstance>,
  terminals: readonly (number | undefined)[],
  hasSignal: boolean,
): Term[] {
  const { conductances, capacitances } = signal;
  const live = terminals.flatMap((unknown = NO_UNKNOWN, local) =>
    unknown === NO_UNKNOWN ? [] : { unknown, local },
  );
  const rates = [...terminals.keys()].filter((local) => terminals[local] === undefined);
  return live.flatMap(({ unknown: row, local: own }): Term[] => [
    { kind: 'flow', row, column: NO_UNKNOWN, value: steady.currents[own] },
    ...(hasSignal ? live : []).flatMap(({ unknown: column, local }): Term[] => {
      const byRates = rates.reduce(
        (sum, rate) => sum + conductances[own][rate] * capacitances[rate][local],
        0,
      );
      return [
        { kind: 'conductance', row, column, value: conductances[own][local] },
        { kind: 'capacitance', row, column, value: capacitances[own][local] + byRates },
      ];
    }),
  ]);
}
