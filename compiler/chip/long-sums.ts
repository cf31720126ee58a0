/**
 * Splits long sums, such as a supply's row, into a tree of short ones. A sum takes an adder's latency for each term, so
 * one long sum would otherwise outlast all the rest together.
 *
 * This changes rounding, so it runs on the control program before the kernel or the chip sees it.
 */
import { MemoryLayout } from '../control/layout.js';
import type { ControlProgram, Operator, Phase, SumOperator } from '../control/program.js';

/** A shorter sum saves less than another level costs. */
const MOST_TERMS = 24;
const PART_TERMS = 12;

export function splitLongSums(program: ControlProgram): ControlProgram {
  const layout = MemoryLayout.extending(program);
  const known = new Map<Operator, Operator[]>();
  const levelsOf = (operator: Operator): Operator[] => {
    const levels = known.get(operator) ?? (operator.kind === 'sum' ? split(operator, layout) : [operator]);
    known.set(operator, levels);
    return levels;
  };
  // The last level of each operator stays in the phase, and the others go before it.
  const rewrite = (phase: Phase): Phase[] => [
    ...phase.flatMap((operator) =>
      levelsOf(operator)
        .slice(0, -1)
        .map((level) => [level]),
    ),
    phase.flatMap((operator) => levelsOf(operator).slice(-1)),
  ];
  const states = program.states.map((state) => ({ ...state, phases: state.phases.flatMap(rewrite) }));
  return { ...program, vectors: layout.vectors, image: layout.image(), states };
}

/** The levels in the order in which they run. */
function split(operator: SumOperator, layout: MemoryLayout, level = 1): SumOperator[] {
  const { name, target, starts, sources, weights } = operator;
  const partsOf = (word: number): number => {
    const terms = starts[word + 1] - starts[word];
    return terms > MOST_TERMS ? Math.ceil(terms / PART_TERMS) : 0;
  };
  let partCount = 0;
  for (let word = 0; word < target.length; word++) partCount += partsOf(word);
  if (partCount === 0) return [operator];

  const parts = layout.vector(`${name}.partials${level}`, partCount);
  const [partials, totals] = [new SumWriter(), new SumWriter()];
  const copy = (writer: SumWriter, first: number, end: number): void => {
    for (let term = first; term < end; term++) writer.add(sources[term], weights[term]);
  };
  for (let word = 0; word < target.length; word++) {
    const [first, end] = [starts[word], starts[word + 1]];
    if (partsOf(word) === 0) copy(totals, first, end);
    for (let part = 0; part < partsOf(word); part++) {
      copy(partials, first + part * PART_TERMS, Math.min(end, first + (part + 1) * PART_TERMS));
      totals.add(parts.address + partials.endSum(), 1);
    }
    totals.endSum();
  }
  return [partials.finish(parts.name, parts), ...split(totals.finish(name, target), layout, level + 1)];
}

class SumWriter {
  private readonly starts = [0];
  private readonly sources: number[] = [];
  private readonly weights: number[] = [];

  add(source: number, weight: number): void {
    this.sources.push(source);
    this.weights.push(weight);
  }

  /** Gives the number of the sum that it ends. */
  endSum(): number {
    return this.starts.push(this.sources.length) - 2;
  }

  finish(name: string, target: SumOperator['target']): SumOperator {
    const [starts, sources] = [this.starts, this.sources].map((values) => Int32Array.from(values));
    return { kind: 'sum', name, target, starts, sources, weights: Float64Array.from(this.weights) };
  }
}
