/** The lines of `.ac`, `.noise`, `.tf`, `.pz`, `.sens` and `.sp`. */
import { warnOfDecimalCommas } from '../spice/decimal-commas.js';
import type { Scope } from '../spice/expressions/scope.js';
import { faultAt, numberOf, placeOf, splitFields, surplus, type Field } from '../spice/fields.js';
import { MOST_SWEEP_POINTS } from '../spice/limits.js';
import type { LogicalLine } from '../spice/lines.js';
import type { Warn } from '../support/diagnostics.js';
import { USAGE, limitAnalysis } from './analysis-kinds.js';
import type { Analysis, FrequencySweep, Probe } from './deck.js';
import { readProbe, type OutputNames } from './outputs.js';

export type SmallSignalAnalysis = Exclude<Analysis, { kind: 'op' | 'dc' | 'tran' }>;

/** Takes a line's fields from the left. */
class AnalysisLine {
  readonly head: Field;
  private readonly fields: Field[];
  private readonly usage: string;

  constructor(
    private readonly kind: Analysis['kind'],
    private readonly line: LogicalLine,
    private readonly scope: Scope,
    private readonly names: OutputNames,
    private readonly warn: Warn,
  ) {
    [this.head, ...this.fields] = splitFields(line);
    this.usage = USAGE[kind];
  }

  get hasMore(): boolean {
    return this.fields.length > 0;
  }

  end(): void {
    if (this.hasMore) throw surplus(this.fields[0], this.usage);
  }

  choice<Word extends string>(...words: Word[]): Word {
    const field = this.next();
    const word = words.find((each) => each === field.word);
    if (!word) throw surplus(field, this.usage);
    return word;
  }

  number(holds: (value: number) => boolean, message: string): number {
    const field = this.next();
    const value = numberOf(field, this.scope, `a value of .${this.kind}`);
    if (!holds(value)) throw faultAt(field, message, `write ${this.usage}`);
    return value;
  }

  sweep(): FrequencySweep {
    const spacing = this.choice('dec', 'oct', 'lin');
    warnOfDecimalCommas(this.fields, this.warn);
    const points = this.number(
      (value) => Number.isInteger(value) && value > 0,
      'the number of points must be whole and above zero',
    );
    // Flicker noise has no finite density at 0 Hz.
    const mayBeZero = spacing === 'lin' && this.kind !== 'noise';
    const start = this.number(
      (value) => value > 0 || (value === 0 && mayBeZero),
      'the first frequency must be above zero',
    );
    const stop = this.number((value) => value >= start, 'the last frequency is below the first');
    const spans = { lin: 1, dec: Math.log10(stop / start), oct: Math.log2(stop / start) };
    limitAnalysis(this.head, points * spans[spacing], MOST_SWEEP_POINTS, 'points');
    return { spacing, points, start, stop };
  }

  /** `v(a)`, `v(a,b)` or `i(vdd)`. */
  output(): Probe {
    const first = this.next();
    const [written] = /^[vi]\s*\([^()]*\)/i.exec(this.line.text.slice(first.offset)) ?? [];
    if (!written)
      throw faultAt(first, 'an output is v(NODE), v(NODE,NODE) or i(SOURCE)', `write ${this.usage}`);
    while (this.fields[0]?.offset < first.offset + written.length) this.next();
    return this.probe(first, written.toLowerCase().replace(/\s+/g, ''));
  }

  nodePair(): Probe {
    const [plus, minus] = [this.next(), this.next()];
    return this.probe(plus, `v(${plus.word},${minus.word})`);
  }

  source(): string {
    const field = this.next();
    const kind = this.names.elements.get(field.word)?.kind;
    if (kind === 'voltageSource' || kind === 'currentSource') return field.word;
    throw faultAt(field, `there is no independent source ${field.word}`, `write ${this.usage}`);
  }

  private probe(field: Field, text: string): Probe {
    const probe = readProbe(text, this.names);
    if (typeof probe === 'string') throw faultAt(field, `cannot use ${text}: ${probe}`);
    if (probe.plus === probe.minus)
      throw faultAt(field, `${text} is always zero`, 'name two different nodes');
    return probe;
  }

  private next(): Field {
    const field = this.fields.shift();
    if (!field) throw faultAt(this.head, `this ${this.kind} analysis lacks a value`, `write ${this.usage}`);
    if (field.name) throw surplus(field, this.usage);
    return field;
  }
}

function analysisOn(kind: SmallSignalAnalysis['kind'], line: AnalysisLine): SmallSignalAnalysis {
  const place = placeOf(line.head);
  switch (kind) {
    case 'ac':
      return { kind, place, ...line.sweep() };
    case 'noise': {
      const noise = { kind, place, output: line.output(), source: line.source(), ...line.sweep() };
      const isCount = (value: number): boolean => Number.isInteger(value) && value >= 0;
      const summary = line.hasMore && line.number(isCount, 'the points in a summary must be a whole number');
      return summary ? { ...noise, summary } : noise;
    }
    case 'tf':
      return { kind, place, output: line.output(), source: line.source() };
    case 'pz': {
      const [input, output] = [line.nodePair(), line.nodePair()];
      return {
        kind,
        place,
        input,
        output,
        drive: line.choice('vol', 'cur'),
        roots: line.choice('pol', 'zer', 'pz'),
      };
    }
    case 'sens': {
      const output = line.output();
      const isSwept = line.hasMore && line.choice('dc', 'ac') === 'ac';
      return { kind, place, output, ...(isSwept && { sweep: line.sweep() }) };
    }
    case 'sp':
      return { kind, place, ...line.sweep(), withNoise: line.hasMore && line.choice('0', '1') === '1' };
  }
}

export function readSmallSignal(
  kind: SmallSignalAnalysis['kind'],
  written: LogicalLine,
  scope: Scope,
  names: OutputNames,
  warn: Warn,
): SmallSignalAnalysis {
  const line = new AnalysisLine(kind, written, scope, names, warn);
  const analysis = analysisOn(kind, line);
  line.end();
  return analysis;
}
