/** The matrix's pattern, and the sums that assemble the Newton system and the charges. */
import type { Circuit, DeviceGroup } from '../circuit/circuit.js';
import { NO_UNKNOWN, Triplets } from '../circuit/unknowns.js';
import {
  findEntry,
  forEachEntry,
  matrixFromTriplets,
  type SparsePattern,
  type ValuedMatrix,
} from '../sparse/index.js';
import { accumulate, identityOrder, sortByKey } from '../sparse/matrix.js';
import type { JacobianTerm } from '../veriloga/index.js';
import type { DeviceOperators, RowColumn } from './devices.js';
import type { MemoryLayout } from './layout.js';
import { ONE, type SolveOperator, type SumOperator, type Vector } from './program.js';
import type { SourceOperators } from './sources.js';
import type { Variables } from './variables.js';

export interface Stamps {
  readonly stamp: SumOperator;
  readonly solve: SolveOperator;
  readonly sumCharges: SumOperator;
}

/** Each word's terms are added in the order in which they are listed. */
class Terms {
  private readonly words: number[] = [];
  private readonly sources: number[] = [];
  private readonly weights: number[] = [];

  add(word: number, source: number, weight: number): void {
    if (weight === 0) return;
    this.words.push(word);
    this.sources.push(source);
    this.weights.push(weight);
  }

  addRows(first: number, { terminals }: DeviceGroup, columns: readonly RowColumn[], sign: number): void {
    for (const { row, vector, negated } of columns) {
      terminals[row]?.forEach((unknown, instance) => {
        if (unknown !== NO_UNKNOWN)
          this.add(first + unknown, vector.address + instance, negated ? -sign : sign);
      });
    }
  }

  operator(name: string, target: Vector): SumOperator {
    const order = sortByKey(identityOrder(this.words.length), this.words, target.length);
    const starts = new Int32Array(target.length + 1);
    for (const word of this.words) starts[word + 1]++;
    const sources = order.map((term) => this.sources[term]);
    const weights = new Float64Array(order.length).map((_, at) => this.weights[order[at]]);
    return { kind: 'sum', name, target, starts: accumulate(starts), sources, weights };
  }
}

export function buildStamps(
  layout: MemoryLayout,
  variables: Variables,
  circuit: Circuit,
  devices: readonly DeviceOperators[],
  sources: SourceOperators,
): Stamps {
  const { size, rows, registers } = variables;
  const parts = matrixParts(variables, circuit, devices);
  const { columnStarts, rows: entryRows } = matrixFromTriplets(size, parts.rows, parts.columns);
  const pattern: SparsePattern = { size, columnStarts, rows: entryRows };
  const terms = new Terms();
  parts.rows.forEach((row, at) =>
    terms.add(findEntry(pattern, row, parts.columns[at]), parts.sources[at], parts.values[at]),
  );

  // The right-hand side is minus the residual.
  const first = entryRows.length;
  for (const [triplets, vector] of [
    [circuit.conductances, rows.x],
    [circuit.capacitances, rows.rate],
  ] as const) {
    forEachEntry(merged(size, [triplets]), (row, column, value) =>
      terms.add(first + row, vector.address + column, -value),
    );
  }
  circuit.sources.forEach((source, index) => {
    for (const { row, weight } of source.rows) {
      for (const address of [sources.levels.address + index, ...sources.parts[index]])
        terms.add(first + row, address, -weight);
    }
  });
  const charges = new Terms();
  for (const device of devices) {
    terms.addRows(first, device.group, device.currents, -1);
    charges.addRows(0, device.group, device.charges, 1);
  }
  for (let row = 0; row < size; row++) terms.add(first + row, rows.history.address + row, -1);

  const system = layout.vector('system', first + size);
  return {
    stamp: terms.operator('stamp', system),
    solve: { kind: 'solve', name: 'solve', pattern, system, solution: rows.solution, guard: registers.guard },
    sumCharges: charges.operator('charges', rows.charge),
  };
}

/** Entries whose values are weights of the words at `sources`. */
class WeightedEntries extends Triplets {
  readonly sources: number[] = [];

  addTerm(row: number, column: number, weight: number, source: number): void {
    this.add(row, column, weight);
    if (this.sources.length < this.rows.length) this.sources.push(source);
  }
}

/** All that is linear in an entry is added up here, once, and leaves two terms: G · 1 and C · alpha. */
function matrixParts(
  { size, rows, registers }: Variables,
  circuit: Circuit,
  devices: readonly DeviceOperators[],
): WeightedEntries {
  const parts = new WeightedEntries();
  for (const [list, factor] of [
    ['conductances', ONE],
    ['capacitances', registers.alpha],
  ] as const) {
    const steady = circuit.groups.map((group) => steadyEntries(group, group.device[list]));
    forEachEntry(merged(size, [circuit[list], ...steady]), (row, column, value) => {
      if (value !== 0) parts.addTerm(row, column, value, factor.address);
    });
  }
  for (const { group, entries } of devices) {
    for (const { row, column, vector, negated } of entries) {
      const columns = group.terminals[column];
      group.terminals[row]?.forEach((unknown, instance) =>
        parts.addTerm(
          unknown,
          columns?.[instance] ?? NO_UNKNOWN,
          negated ? -1 : 1,
          vector.address + instance,
        ),
      );
    }
  }
  circuit.unknowns.forEach(({ kind }, row) => {
    if (kind === 'voltage') parts.addTerm(row, row, 1, rows.hold.address + row);
  });
  return parts;
}

function steadyEntries({ terminals, setups }: DeviceGroup, terms: readonly JacobianTerm[]): Triplets {
  const triplets = new Triplets();
  for (const { row, column, graph, output, negated } of terms) {
    const [rows, columns] = [terminals[row], terminals[column]];
    if (graph !== 'setup' || !rows || !columns) continue;
    setups.forEach((setup, instance) =>
      triplets.add(rows[instance], columns[instance], negated ? -setup[output] : setup[output]),
    );
  }
  return triplets;
}

function merged(size: number, lists: readonly Triplets[]): ValuedMatrix {
  const joined = (field: 'rows' | 'columns' | 'values'): number[] =>
    ([] as number[]).concat(...lists.map((list) => list[field]));
  return matrixFromTriplets(size, joined('rows'), joined('columns'), joined('values'));
}
