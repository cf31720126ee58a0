/** The page of a tuner's search. */
import { formatNumber, percent, plural } from '../../../compiler/support/readable-numbers.js';
import { totalSecondsOf } from '../../../emulator/merit/total-time.js';
import { arrayBottleneck, chipBottleneck, meshBottleneck } from '../../profile/bottleneck.js';
import type { DeckTuning } from '../../tune/deck/index.js';
import type { MatrixTuning } from '../../tune/matrix.js';
import type { ModelTuning } from '../../tune/model.js';
import type { TuneResult } from '../../tune/result.js';
import { frontChart } from '../charts/curves.js';
import { WIDTH } from '../charts/draw.js';
import { table } from '../markup.js';
import type { Figure, Page } from '../page.js';
import { againstCpuFigure, phaseFigure } from './deck.js';
import { meshTimeFigure } from './matrix.js';
import { arrayTimeFigure } from './model.js';
import {
  AREA_BASES,
  areaFigure,
  areaTile,
  cpuOf,
  fasterOrSlower,
  runTiles,
  time,
  verdictOn,
} from './shared.js';

export type Tuning = ModelTuning | MatrixTuning | DeckTuning;

export function tuningPage(tuning: Tuning, name: string): Page {
  const { part, label, search, area, speedup, baseline } = tuning;
  const { bottleneck, figures, clock, work } = winnerOf(tuning);
  return {
    title: `${name}: the best machine for the ${part}`,
    subtitle: `Of ${plural(search.candidates, 'candidate')}, ${formatNumber(search.compiled)} were compiled and ${formatNumber(search.emulated)} emulated`,
    verdict: verdictOn(`The winner (${label})`, speedup, '', baseline),
    baseline,
    bottleneck,
    warnings: [],
    tiles: [...runTiles(tuning, clock, work), areaTile(area)],
    figures: [
      frontFigure(tuning),
      ...[...figures, areaFigure(area)].map((figure) => ({
        ...figure,
        caption: `The winner. ${figure.caption}`,
      })),
    ],
  };
}

function winnerOf(tuning: Tuning): { bottleneck: string; figures: Figure[]; clock: number; work: string } {
  const work = 'without the waits for DRAM';
  if ('run' in tuning) {
    const { run } = tuning;
    const clock = run.clockMHz;
    return {
      bottleneck: chipBottleneck(run),
      figures: [phaseFigure(run), againstCpuFigure(run)],
      clock,
      work,
    };
  }
  if ('breakdown' in tuning) {
    const clock = tuning.clockMHz;
    return { bottleneck: meshBottleneck(tuning), figures: [meshTimeFigure(tuning, tuning)], clock, work };
  }
  return {
    bottleneck: arrayBottleneck(tuning, tuning),
    figures: [arrayTimeFigure(tuning, tuning)],
    clock: tuning.clockMHz,
    work: `for ${plural(tuning.devices, 'device')}`,
  };
}

function frontFigure({ front, cpuSeconds, baseline }: TuneResult): Figure {
  const points = front.map((point, at) => ({
    ...point,
    seconds: totalSecondsOf(point),
    label: String(at + 1),
    isEstimate: point.basis === 'estimated',
  }));
  const rows = points.map(({ cycles, seconds, partShare, basis }, at) => [
    `${at + 1}. ${front[at].label}`,
    percent(partShare),
    formatNumber(cycles),
    time(seconds),
    fasterOrSlower(cpuSeconds / seconds),
    basis === 'emulated' ? 'counted' : 'estimated',
  ]);
  const estimates = points.some(({ isEstimate }) => isEstimate)
    ? " A hollow point's cycles are estimated, and not counted in a run."
    : '';
  return {
    title: 'Area against time',
    caption: `The fastest machine found for each share of the part. The last is the winner.${estimates}`,
    bases: ['counted', 'measured', ...AREA_BASES],
    body: [
      frontChart(points, points, { cpuSeconds, cpu: cpuOf(baseline), width: WIDTH.wide }),
      table(['Machine', 'Of the part', 'Cycles', 'Total time', 'Against the CPU', 'Cycles are'], rows, 1),
    ],
    wide: true,
  };
}
