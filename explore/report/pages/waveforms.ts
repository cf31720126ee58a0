/** A figure for each analysis of a deck. */
import { formatEngineering, formatNumber, plural } from '../../../compiler/support/readable-numbers.js';
import { plotName } from '../../../simulator/waveforms/sink.js';
import type { ThinnedPlot, ThinnedWaveforms } from '../../../simulator/waveforms/thin.js';
import { legend, shortNumber } from '../charts/draw.js';
import { unitOfSignal, waveformChart } from '../charts/waveform.js';
import { markup } from '../markup.js';
import type { Figure } from '../page.js';
import { COLOURS } from '../style.js';

export function waveformFigures({ plots }: ThinnedWaveforms): Figure[] {
  return plots.map((plot) => {
    const { analysis, isSwept, signals, variables, points } = plot;
    const shown = new Set(signals.map(({ name }) => name)).size;
    const choice =
      shown < variables
        ? `${shown} of ${plural(variables, 'variable')}; a .print or .save line chooses them.`
        : `${plural(shown, 'variable')}.`;
    const thinning = !isSwept
      ? ''
      : ` ${plural(points, 'point')}; where they crowd, the highest and the lowest are drawn.`;
    return {
      title: plotName(analysis.kind, isSwept),
      caption: choice + thinning,
      bases: ['simulated'],
      body: bodyOf(plot),
      wide: true,
    };
  });
}

function bodyOf({ analysis, isSwept, signals, outerValues }: ThinnedPlot): Figure['body'] {
  if (!isSwept) {
    return signals.map((signal) => {
      const value = signal.curves[0]?.[0]?.[1] ?? NaN;
      const name = signal.part === 'value' ? signal.name : `${signal.name}, ${signal.part}`;
      return markup`<span class="value"><span class="quiet">${name}</span> <b>${formatEngineering(value, unitOfSignal(signal))}</b></span> `;
    });
  }
  const ramp = outerValues.map(
    (_, at) => `hsl(${formatNumber(215 - (200 * at) / Math.max(1, outerValues.length - 1))}, 75%, 42%)`,
  );
  const outer = analysis.kind === 'dc' ? analysis.sweeps.at(1)?.source : undefined;
  const height = Math.max(56, Math.min(240, 400 / signals.length));
  return [
    outer !== undefined &&
      legend(
        outerValues.map((value, at) => [`${outer} = ${shortNumber(Number(value.toFixed(15)))}`, ramp[at]]),
      ),
    signals.map((signal, at) => {
      const own =
        signal.part === 'degrees' ? COLOURS.green : signal.type === 'current' ? COLOURS.red : COLOURS.blue;
      return waveformChart(analysis, signal, {
        colours: outer === undefined ? [own] : ramp,
        height,
        hasAxis: at === signals.length - 1,
      });
    }),
  ];
}
