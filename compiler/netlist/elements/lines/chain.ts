/** A line as a chain of sections. Each section relates the voltages and currents at the two cuts that bound it. */
import type { ElementBase } from '../common/base.js';
import type { Equations, Pair } from '../kind.js';
import type { Square } from './symmetric.js';

/** Of the whole length, with a row and a column for each conductor or mode. */
export type LineTotals = Readonly<Record<'r' | 'l' | 'g' | 'c', Square>>;

/** An unknown for each conductor or mode. The currents flow towards the far end. */
export interface Cut {
  readonly voltages: readonly Pair[];
  readonly currents: readonly Pair[];
}

export interface Chain {
  readonly line: ElementBase;
  readonly equations: Equations;
  readonly newUnknown: () => Pair;
  readonly newCut: () => Cut;
}

/** It writes its equations into the rows of the near currents and of the far voltages. */
export type Section = (near: Cut, far: Cut, chain: Chain) => void;

/** Adds terms of `weight · unknown` to one equation. */
export function addTerms(
  equations: Equations,
  row: Pair,
  ...terms: readonly (readonly [weight: number, unknown: Pair])[]
): void {
  for (const [weight, unknown] of terms) if (weight !== 0) equations.addConductance(row, unknown, weight);
}

/**
 * The line's nodes are its conductors and their return at the near end, then the same at the far end. Each column of
 * `shapes` gives the conductors' currents in one mode.
 */
export function stampChain(
  line: ElementBase,
  shapes: Square,
  sections: readonly Section[],
  equations: Equations,
): void {
  let count = 0;
  const newUnknown = (): Pair => equations.addUnknown(String(++count), 'other');
  const newCut = (): Cut => ({ voltages: shapes.map(newUnknown), currents: shapes.map(newUnknown) });
  const cuts = Array.from({ length: sections.length + 1 }, newCut);
  sections.forEach((section, at) => section(cuts[at], cuts[at + 1], { line, equations, newUnknown, newCut }));

  const [near, far] = [cuts[0], cuts[sections.length]];
  const size = shapes.length;
  for (const { cut, rows, nodes, inwards } of [
    { cut: near, rows: near.voltages, nodes: line.nodes, inwards: 1 },
    { cut: far, rows: far.currents, nodes: line.nodes.slice(size + 1), inwards: -1 },
  ]) {
    rows.forEach((row, mode) => {
      addTerms(equations, row, [-1, cut.voltages[mode]]);
      shapes.forEach((shares, conductor) => {
        const port = [nodes[conductor], nodes[size]];
        addTerms(equations, row, [shares[mode], port]);
        addTerms(equations, port, [inwards * line.multiplicity * shares[mode], cut.currents[mode]]);
      });
    });
  }
}
