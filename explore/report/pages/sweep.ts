/** The page of a sweep. */
import { formatNumber, percent, plural } from '../../../compiler/support/readable-numbers.js';
import { largestOf } from '../../profile/bottleneck.js';
import { describeValues, scalingOf, type Scaling, type ScalingPoint } from '../../profile/scaling.js';
import type { GridPosition, SweepResult } from '../../sweep/result.js';
import { paretoFront } from '../../tune/front.js';
import { frontChart, speedupChart } from '../charts/curves.js';
import { WIDTH, legend } from '../charts/draw.js';
import { printable, table } from '../markup.js';
import type { Figure, Page } from '../page.js';
import { SERIES } from '../style.js';
import { againstCpuFigure, phaseFigure } from './deck.js';
import { meshTimeFigure } from './matrix.js';
import { arrayTimeFigure, operationsFigure } from './model.js';
import {
  AREA_BASES,
  SPEEDUP_BASES,
  areaFigure,
  areaTile,
  cpuOf,
  fasterOrSlower,
  misfit,
  runTiles,
  time,
  verdictOn,
} from './shared.js';

const MOST_ROWS = 500;

const BOUNDS = {
  model: 'the busiest kind of unit, never idle',
  matrix: 'the critical path, or an operation in every slot',
  deck: 'device evaluation in no time',
};

function nameOf({ pes, values }: GridPosition): string {
  return [plural(pes, 'PE'), describeValues(values)].filter(Boolean).join(', ');
}

export function sweepPage(sweep: SweepResult): Page {
  const { failures, baseline } = sweep;
  const scaling = scalingOf(sweep);
  const { points } = scaling;
  const subject =
    sweep.kind === 'model'
      ? sweep.model
      : sweep.kind === 'matrix'
        ? sweep.matrix
        : sweep.title.replace(/^[*\s]+/, '');
  const varied = [
    ...(sweep.sizes.length > 1 || sweep.axes.length === 0 ? ['PEs'] : []),
    ...sweep.axes.map(({ key }) => key),
  ];
  const heading = {
    title: `${subject}: sweep of ${new Intl.ListFormat('en-GB').format(varied)}`,
    subtitle: `${plural(points.length, 'point')}, each compiled and emulated${sweep.host && ` · CPU: ${sweep.host}`}`,
  };
  const failed =
    failures.length > 0 && `${plural(failures.length, 'point')} gave no figures; the last table says why.`;
  const ofFailures = failures.length > 0 ? [failuresFigure(sweep)] : [];
  if (points.length === 0)
    return {
      ...heading,
      bottleneck: 'No point ran, so there is no bottleneck to name.',
      warnings: [failed],
      tiles: [],
      figures: ofFailures,
    };

  const fitting = points.filter(({ fits, fault }) => fits && !fault);
  const best = largestOf(fitting.length > 0 ? fitting : points, ({ speedup }) => speedup);
  const at = points.indexOf(best);
  const figures = sweep.points[at];
  const work =
    sweep.kind === 'model' ? `for ${plural(sweep.devices, 'device')}` : 'without the waits for DRAM';
  return {
    ...heading,
    verdict: verdictOn(
      `The fastest point${fitting.length > 0 ? ' that fits' : ''} (${nameOf(best)})`,
      best.speedup,
      '',
      baseline,
    ),
    baseline,
    bottleneck: best.bottleneck,
    warnings: [
      misfit(best.area),
      failed,
      points.some(({ fault }) => fault) && 'Some points failed their checks; the table says which.',
    ],
    tiles: [...runTiles(figures, figures.clockMHz, work), areaTile(best.area)],
    figures: [
      speedupFigure(scaling, BOUNDS[sweep.kind], cpuOf(baseline)),
      areaTimeFigure(scaling, sweep),
      ...detailsOf(sweep, at).map((figure) => ({
        ...figure,
        caption: `At ${nameOf(best)}. ${figure.caption}`,
      })),
      pointsFigure(points),
      ...ofFailures,
    ],
  };
}

function detailsOf(sweep: SweepResult, at: number): Figure[] {
  if (sweep.kind === 'model')
    return [arrayTimeFigure(sweep.points[at], sweep.points[at]), operationsFigure(sweep.points[at])];
  if (sweep.kind === 'matrix')
    return [meshTimeFigure(sweep.points[at], sweep.points[at]), areaFigure(sweep.points[at].area)];
  return [phaseFigure(sweep.points[at]), againstCpuFigure(sweep.points[at])];
}

function speedupFigure({ across, points }: Scaling, bound: string, cpu: string): Figure {
  const byBest = [...new Set(points.toSorted((a, b) => b.speedup - a.speedup).map(({ curve }) => curve))];
  const drawn = points.filter(({ curve }) => byBest.indexOf(curve) < SERIES.length);
  const colours = new Map(
    [...new Set(drawn.map(({ curve }) => curve))].map((curve, at) => [curve, SERIES[at]]),
  );
  const some =
    byBest.length > colours.size ? ` These are the ${colours.size} fastest of ${byBest.length} curves.` : '';
  return {
    title: `Speedup against ${across}`,
    caption: `Dashed is the bound: ${bound}. A hollow point does not fit its part.${some}`,
    bases: SPEEDUP_BASES,
    body: [speedupChart(drawn, printable(across), colours, cpu), !colours.has('') && legend(colours)],
  };
}

function areaTimeFigure({ across, points }: Scaling, { cpuSeconds, baseline }: SweepResult): Figure {
  const all = points.map((point) => ({ ...point, label: printable(String(point.x)) }));
  return {
    title: 'Area against time',
    caption: `The line is the front: no other point is both smaller and faster. Labels are ${across}.`,
    bases: ['counted', 'measured', ...AREA_BASES],
    body: frontChart(all, paretoFront(all), { cpuSeconds, cpu: cpuOf(baseline), width: WIDTH.half }),
  };
}

function rowsNote(count: number): string {
  return count > MOST_ROWS ? ` These are the first ${MOST_ROWS} of ${formatNumber(count)}.` : '';
}

function pointsFigure(points: readonly ScalingPoint[]): Figure {
  const rows = points
    .slice(0, MOST_ROWS)
    .map((point) => [
      nameOf(point),
      formatNumber(point.cycles),
      time(point.seconds),
      fasterOrSlower(point.speedup),
      Number.isFinite(point.boundSpeedup) ? percent(point.speedup / point.boundSpeedup) : '',
      `${percent(point.partShare)}${point.fits ? '' : ', too large'}`,
      point.fault
        ? `Not to be trusted: ${point.fault}`
        : point.bottleneck.replace(/^The bottleneck is ([^:]*):.*/, '$1'),
    ]);
  return {
    title: 'Points',
    caption: `Cycles are counted, time assumes the clock, and the CPU's time is measured.${rowsNote(points.length)}`,
    bases: ['counted', 'measured', ...AREA_BASES],
    body: table(
      ['Machine', 'Cycles', 'Total time', 'Against the CPU', 'Of the bound', 'Of the part', 'Bottleneck'],
      rows,
      1,
    ),
    wide: true,
  };
}

function failuresFigure({ failures }: SweepResult): Figure {
  const rows = failures.slice(0, MOST_ROWS).map((point) => [nameOf(point), point.error.message]);
  return {
    title: 'Points that failed',
    caption: `They are in no chart.${rowsNote(failures.length)}`,
    bases: [],
    body: table(['Machine', 'Cause'], rows, 1),
    wide: true,
  };
}
