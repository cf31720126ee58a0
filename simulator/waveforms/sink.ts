/** Where a simulation streams its results: the plots of each analysis, point by point. */
import type { Analysis, FrequencySweep } from '../../compiler/netlist/deck.js';

export interface Variable {
  /** As in ngspice's rawfiles: `time`, `frequency`, `v(v-sweep)`, `i(i-sweep)`, `temp-sweep`, `v(out)`, `i(vdd)`. */
  readonly name: string;
  readonly type:
    | 'time'
    | 'frequency'
    | 'voltage'
    | 'current'
    | 'voltage-density'
    | 'current-density'
    | 'temp-sweep'
    | 'res-sweep'
    | 'notype';
  /** Of an analysis's own result, such as a pole. ngspice gives most of those the type `voltage`. */
  readonly unit?: string;
}

export interface Plot {
  readonly analysis: Analysis;
  /** The scale comes first, except in a plot of one point, such as an operating point. A nested sweep's is the inner source. */
  readonly variables: readonly Variable[];
  /** Each variable of a complex plot, the scale too, takes two words of a point: real, then imaginary. */
  readonly complex: boolean;
}

/** ngspice's. */
export const PLOT_NAMES: Readonly<Record<Analysis['kind'], string>> = {
  op: 'Operating Point',
  dc: 'DC transfer characteristic',
  tran: 'Transient Analysis',
  ac: 'AC Analysis',
  noise: 'Noise Spectral Density Curves',
  tf: 'Transfer Function',
  pz: 'Pole-Zero Analysis',
  sens: 'Sensitivity Analysis',
  sp: 'SP Analysis',
};

export function hasScale({ analysis, variables }: Plot): boolean {
  return ['dc', 'tran', 'ac'].includes(analysis.kind) || variables[0]?.type === 'frequency';
}

/** `.noise` gives two plots, of which the totals have no scale. */
export function plotName(kind: Analysis['kind'], isSwept: boolean): string {
  return kind === 'noise' && !isSwept ? 'Integrated Noise' : PLOT_NAMES[kind];
}

export function frequencySweepOf(analysis: Analysis): FrequencySweep | undefined {
  if (analysis.kind === 'sens') return analysis.sweep;
  return 'spacing' in analysis ? analysis : undefined;
}

export function unitOf({ type, unit }: Variable): string {
  return unit ?? (type === 'current' ? 'A' : 'V');
}

export interface WaveformSink {
  begin(plot: Plot): void;
  /** The caller reuses the array, so a sink copies what it keeps. */
  point(values: Float64Array): void;
  /** Follows every `begin`, also when the analysis failed or was interrupted. */
  end(): void;
}

/** One sink that feeds several. */
export function combineSinks(sinks: readonly WaveformSink[]): WaveformSink {
  return {
    begin: (plot) => sinks.forEach((sink) => sink.begin(plot)),
    point(values) {
      for (const sink of sinks) sink.point(values);
    },
    end: () => sinks.forEach((sink) => sink.end()),
  };
}

export interface RecordedPlot extends Plot {
  readonly points: Float64Array[];
}

/** Keeps every point in memory, which suits short runs. */
export function recordPlots(): WaveformSink & { readonly plots: readonly RecordedPlot[] } {
  const plots: RecordedPlot[] = [];
  return {
    plots,
    begin: (plot) => void plots.push({ ...plot, points: [] }),
    point: (values) => void plots[plots.length - 1].points.push(values.slice()),
    end: () => undefined,
  };
}
