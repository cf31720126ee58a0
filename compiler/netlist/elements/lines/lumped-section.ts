/**
 * A piece of line with no delay in it. Voltages and currents along it are sums of `order` Legendre polynomials, as in
 * Gauss's collocation method. That keeps the line's own impedance and its passivity, and replaces only exp(−γ) by its
 * Padé approximant of that order.
 */
import type { Pair } from '../kind.js';
import { addTerms, type Cut, type LineTotals, type Section } from './chain.js';

/** How much of polynomial `to` is in the integral of polynomial `from`, both orthonormal from 0 to 1. */
function integralShare(from: number, to: number): number {
  if (Math.abs(to - from) === 1) return (to - from) / (2 * Math.sqrt(4 * Math.max(from, to) ** 2 - 1));
  return from === 0 && to === 0 ? 1 / 2 : 0;
}

/** `share` is its part of the length that `totals` describe. */
export function lumpedSection({ r, l, g, c }: LineTotals, share: number, order: number): Section {
  return (near, far, { equations, newCut }) => {
    const terms = Array.from({ length: order }, newCut);
    const [mean] = terms;
    for (const [falling, cause, steady, stored, lastRows] of [
      ['voltages', 'currents', r, l, far.voltages],
      ['currents', 'voltages', g, c, near.currents],
    ] as const) {
      const addFall = (row: Pair, conductor: number, term: Cut, weight: number): void =>
        term[cause].forEach((unknown, at) => {
          addTerms(equations, row, [weight * share * steady[conductor][at], unknown]);
          const storage = weight * share * stored[conductor][at];
          if (storage !== 0) equations.addCapacitance(row, unknown, storage);
        });
      near[falling].forEach((start, conductor) => {
        // In this row the storage is on the diagonal, where the truncation error is watched.
        const whole = mean[cause][conductor];
        addTerms(equations, whole, [1, far[falling][conductor]], [-1, start]);
        addFall(whole, conductor, mean, 1);
        terms.forEach((term, to) => {
          const row = (to === 0 ? lastRows : term[falling])[conductor];
          addTerms(equations, row, [1, term[falling][conductor]], [to === 0 ? -1 : 0, start]);
          terms.forEach((other, from) => addFall(row, conductor, other, integralShare(from, to)));
        });
      });
    }
  };
}
