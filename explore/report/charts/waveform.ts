/** One signal against its analysis's scale. A page stacks them, each with a vertical scale of its own. */
import * as Plot from '@observablehq/plot';
import type { Analysis } from '../../../compiler/netlist/deck.js';
import { unitOf } from '../../../simulator/waveforms/sink.js';
import { spanOf, type ThinnedSignal } from '../../../simulator/waveforms/thin.js';
import { printable, type Markup } from '../markup.js';
import { COLOURS } from '../style.js';
import { WIDTH, draw, shortNumber } from './draw.js';

const LONGEST_NAME = 120;

export function unitOfSignal(signal: ThinnedSignal): string {
  return signal.part === 'decibels' ? 'dB' : signal.part === 'degrees' ? 'degrees' : unitOf(signal);
}

function scaleOf(analysis: Analysis): Plot.ScaleOptions {
  const { start, stop, isLogarithmic } = spanOf(analysis);
  const domain = [Math.min(start, stop), Math.max(start, stop)];
  if (analysis.kind === 'dc') return { domain, label: printable(analysis.sweeps[0].source) };
  if (analysis.kind === 'tran') return { domain, label: 'time, s' };
  const decades = Array.from({ length: 31 }, (_, at) => 10 ** (at - 12)).filter(
    (at) => at >= start && at <= stop,
  );
  return {
    domain,
    label: 'frequency, Hz',
    ...(isLogarithmic && { type: 'log', ticks: decades.length > 1 ? decades : domain }),
  };
}

export function waveformChart(
  analysis: Analysis,
  signal: ThinnedSignal,
  { colours, height, hasAxis }: { colours: readonly string[]; height: number; hasAxis: boolean },
): Markup {
  const marginBottom = hasAxis ? 40 : 6;
  const { label, ticks, ...scale } = scaleOf(analysis);
  const isEmpty = signal.curves.every((samples) => samples.length === 0);
  const name = `${printable(signal.name).slice(0, LONGEST_NAME)}, ${unitOfSignal(signal) || 'ratio'}${isEmpty ? ': no finite value' : ''}`;
  return draw({
    width: WIDTH.wide,
    height: height + 20 + marginBottom,
    marginTop: 20,
    marginBottom,
    marginLeft: 64,
    marginRight: 20,
    x: { ...scale, axis: null },
    y: { label: null, grid: true, nice: true, ticks: Math.round(height / 28), tickFormat: shortNumber },
    marks: [
      Plot.gridX({ ticks }),
      hasAxis
        ? Plot.axisX({ label, ticks, labelAnchor: 'center', labelArrow: false, text: shortNumber })
        : undefined,
      ...signal.curves.map((samples, curve) =>
        samples.length > 1
          ? Plot.line(samples, { stroke: colours[curve], strokeWidth: 1.4 })
          : Plot.dot(samples, { fill: colours[curve] }),
      ),
      Plot.text([name], { frameAnchor: 'top-left', dy: -17, fill: COLOURS.ink, fontWeight: 600 }),
    ],
  });
}
