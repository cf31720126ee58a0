/** A sink that keeps a drawing's worth of each analysis, however long. Each span of the scale keeps its extremes. */
import { givesWaveforms } from '../../compiler/netlist/analysis-kinds.js';
import type { Analysis, Deck } from '../../compiler/netlist/deck.js';
import { pointCount } from '../../compiler/netlist/sampling.js';
import { probesIn } from './print.js';
import { frequencySweepOf, hasScale, type Plot, type Variable, type WaveformSink } from './sink.js';

export type Sample = readonly [scale: number, value: number];

export interface ThinnedSignal extends Variable {
  /** A complex variable gives two signals. */
  readonly part: 'value' | 'decibels' | 'degrees' | 'real' | 'imaginary';
  /** One for each kept value of a nested sweep's outer source, and otherwise one. */
  readonly curves: readonly (readonly Sample[])[];
}

export interface ThinnedPlot {
  readonly analysis: Analysis;
  readonly isSwept: boolean;
  readonly points: number;
  /** All that the analysis gave, of which `signals` are some. */
  readonly variables: number;
  /** The outer source's value for each curve of a nested sweep. */
  readonly outerValues: readonly number[];
  readonly signals: readonly ThinnedSignal[];
}

export interface ThinnedWaveforms {
  readonly plots: readonly ThinnedPlot[];
  /** Analyses past `MOST_PLOTS`. */
  readonly leftOut: number;
}

const MOST_PLOTS = 8;
const MOST_WATCHED = 256;
const MOST_KEPT = { values: 40, real: 8, complex: 4 };
const MOST_CURVES = 12;
const SPANS = 900;

/** Keeps the variables that the deck prints, or else those that swing most among the first `MOST_WATCHED`. */
export function thinWaveforms({ prints }: Pick<Deck, 'prints'>): WaveformSink & ThinnedWaveforms {
  let thinner: Thinner | undefined;
  const sink = {
    plots: [] as ThinnedPlot[],
    leftOut: 0,
    begin(plot: Plot): void {
      const probes = probesIn(plot, prints);
      if (sink.plots.length === MOST_PLOTS) sink.leftOut++;
      else thinner = new Thinner(plot, new Set(probes.flatMap(({ plus, minus }) => [plus, minus])));
    },
    point: (values: Float64Array) => thinner?.add(values),
    end(): void {
      if (thinner) sink.plots.push(thinner.finish());
      thinner = undefined;
    },
  };
  return sink;
}

/** One curve of one signal. The first and last samples stay, and each span's lowest and highest. */
class Envelope {
  readonly samples: Sample[] = [];
  private span = NaN;
  private low: Sample = [0, 0];
  private high: Sample = [0, 0];
  private isLowFirst = true;

  add(span: number, scale: number, value: number): void {
    if (!Number.isFinite(value)) return;
    if (span !== this.span) {
      this.flush();
      this.span = span;
      this.low = this.high = [scale, value];
    } else if (value < this.low[1]) [this.low, this.isLowFirst] = [[scale, value], false];
    else if (value > this.high[1]) [this.high, this.isLowFirst] = [[scale, value], true];
  }

  flush(): void {
    const { low, high } = this;
    if (!Number.isNaN(this.span))
      this.samples.push(...(low === high ? [low] : this.isLowFirst ? [low, high] : [high, low]));
    this.span = NaN;
  }
}

interface Watched extends Variable {
  /** In a point, by variable. */
  readonly index: number;
  readonly part: ThinnedSignal['part'];
  readonly curves: Envelope[];
}

/** The ends of an analysis's scale. */
export function spanOf(analysis: Analysis): { start: number; stop: number; isLogarithmic?: boolean } {
  if (analysis.kind === 'dc') return analysis.sweeps[0];
  if (analysis.kind === 'tran') return analysis;
  const { start = 0, stop = 0, spacing = 'lin' } = frequencySweepOf(analysis) ?? {};
  return { start, stop, isLogarithmic: spacing !== 'lin' };
}

/** Where a value of the scale lies in the analysis, from 0 to 1. */
function fractionOf(analysis: Analysis, scale: number): number {
  const { start, stop, isLogarithmic } = spanOf(analysis);
  return (
    (isLogarithmic ? Math.log(scale / start) / Math.log(stop / start) : (scale - start) / (stop - start)) || 0
  );
}

class Thinner {
  private readonly watched: Watched[];
  private readonly outerValues: number[] = [];
  private readonly curveStride: number;
  private readonly spans: number;
  private readonly isPrinted: boolean;
  private curve = -1;
  private points = 0;

  constructor(
    private readonly plot: Plot,
    printed: ReadonlySet<string | undefined>,
  ) {
    const { analysis, complex } = plot;
    const all = plot.variables
      .map((variable, index) => ({ ...variable, index }))
      .slice(Number(hasScale(plot)));
    const asked = all.filter(({ name }) => printed.has(name));
    this.isPrinted = asked.length > 0;
    const depth = ({ name }: Variable): number => name.split(/[.#:]/).length;
    const chosen = this.isPrinted ? asked : all.toSorted((a, b) => depth(a) - depth(b));
    const pair = hasScale(plot) ? (['decibels', 'degrees'] as const) : (['real', 'imaginary'] as const);
    const parts = complex ? pair : (['value'] as const);
    this.watched = chosen
      .slice(0, MOST_WATCHED)
      .flatMap((variable) => parts.map((part) => ({ ...variable, part, curves: [] })));
    const outer = analysis.kind === 'dc' ? analysis.sweeps.at(1) : undefined;
    const curves = outer ? pointCount(outer) : 1;
    this.curveStride = Math.ceil(curves / MOST_CURVES);
    this.spans = Math.ceil(SPANS / Math.min(curves, 6));
  }

  add(values: Float64Array): void {
    const { analysis } = this.plot;
    const [inner, outer] = analysis.kind === 'dc' ? analysis.sweeps : [];
    const isFirst = this.points++ === 0 || (outer && values[0] === inner.start);
    if (isFirst && ++this.curve % this.curveStride === 0) {
      for (const { curves } of this.watched) curves.push(new Envelope());
      if (outer) this.outerValues.push(outer.start + this.curve * outer.step);
    }
    if (this.curve % this.curveStride > 0) return;
    // The two ends have spans of their own.
    const span = isFirst ? -1 : Math.floor(this.spans * fractionOf(analysis, values[0]) + 1e-9);
    for (const { index, part, curves } of this.watched)
      curves[curves.length - 1].add(span, values[0], valueOf(values, index, part));
  }

  finish(): ThinnedPlot {
    const { analysis, variables, complex } = this.plot;
    const isSwept = hasScale(this.plot);
    const signals = this.watched.map(({ name, type, unit, part, curves }): ThinnedSignal => {
      for (const curve of curves) curve.flush();
      return {
        name,
        type,
        ...(unit !== undefined && { unit }),
        part,
        curves: curves.map(({ samples }) => samples),
      };
    });
    const most = MOST_KEPT[!isSwept ? 'values' : complex ? 'complex' : 'real'];
    const kept =
      this.isPrinted || !isSwept || !givesWaveforms(analysis.kind)
        ? namesOf(signals).slice(0, most)
        : liveliest(signals, most);
    return {
      analysis,
      isSwept,
      points: this.points,
      variables: variables.length - Number(isSwept),
      outerValues: this.outerValues,
      signals: signals.filter(({ name }) => kept.includes(name)),
    };
  }
}

function valueOf(values: Float64Array, index: number, part: ThinnedSignal['part']): number {
  if (part === 'value') return values[index];
  const [real, imaginary] = [values[2 * index], values[2 * index + 1]];
  if (part === 'real' || part === 'imaginary') return part === 'real' ? real : imaginary;
  return part === 'decibels'
    ? 20 * Math.log10(Math.hypot(real, imaginary))
    : (180 / Math.PI) * Math.atan2(imaginary, real);
}

function namesOf(signals: readonly ThinnedSignal[]): string[] {
  return [...new Set(signals.map(({ name }) => name))];
}

/** Volts and amperes do not compare, so currents get a quarter of the places. What is flat comes only if all is. */
function liveliest(signals: readonly ThinnedSignal[], most: number): string[] {
  const ranked = signals
    .filter(({ part }) => part !== 'degrees')
    .map((signal) => {
      const values = signal.curves.flat().map(([, value]) => value);
      return { signal, swing: Math.max(...values) - Math.min(...values) };
    })
    .sort((a, b) => b.swing - a.swing || 0);
  const moving = ranked.some(({ swing }) => swing > 0) ? ranked.filter(({ swing }) => swing > 0) : ranked;
  const ofType = (isCurrent: boolean): ThinnedSignal[] =>
    moving.map(({ signal }) => signal).filter(({ type }) => (type === 'current') === isCurrent);
  const currents = ofType(true).slice(0, most / 4);
  return namesOf([...ofType(false).slice(0, most - currents.length), ...currents]);
}
