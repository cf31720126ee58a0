/** What an analysis plots, and where its points go. */
import type { Simulation } from '../../compiler/control/simulation.js';
import type { WaveformAnalysis } from '../../compiler/netlist/analysis-kinds.js';
import type { Plot, Variable } from '../waveforms/sink.js';

export interface Output {
  point(values: Float64Array): void;
  /** From 0 to 1. */
  progress(fraction: number): void;
}

/** For an analysis that names its own plots. */
export interface PlotOutput extends Output {
  /** Ends the plot before it, if there is one. */
  begin(plot: Plot): void;
}

export const FREQUENCY: Variable = { name: 'frequency', type: 'frequency' };

export function savedVariables({ circuit, saved }: Simulation): Variable[] {
  return saved.map((unknown): Variable => {
    const { name, kind } = circuit.unknowns[unknown];
    return { name, type: kind === 'current' ? 'current' : 'voltage' };
  });
}

export function plotOf(simulation: Simulation, analysis: WaveformAnalysis): Plot {
  const { circuit } = simulation;
  const variables = savedVariables(simulation);
  if (analysis.kind === 'tran') variables.unshift({ name: 'time', type: 'time' });
  if (analysis.kind === 'ac') variables.unshift(FREQUENCY);
  if (analysis.kind === 'dc') {
    const [{ source, target }] = analysis.sweeps;
    const scales: Readonly<Record<NonNullable<typeof target> | 'voltage' | 'current', Variable>> = {
      voltage: { name: 'v(v-sweep)', type: 'voltage' },
      current: { name: 'i(i-sweep)', type: 'current' },
      temperature: { name: 'temp-sweep', type: 'temp-sweep' },
      resistor: { name: 'res-sweep', type: 'res-sweep' },
      parameter: { name: source, type: 'notype' },
    };
    variables.unshift(scales[target ?? (circuit.branches.has(source) ? 'voltage' : 'current')]);
  }
  return { analysis, variables, complex: analysis.kind === 'ac' };
}
