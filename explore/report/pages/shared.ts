/** The tiles and figures that pages of every kind have. */
import { RESOURCES, RESOURCE_NOUNS, partShare, resourcesOf, type Area } from '../../../compiler/area/area.js';
import type { Cells } from '../../../compiler/area/cells.js';
import { formatEngineering, formatNumber, percent } from '../../../compiler/support/readable-numbers.js';
import { describeBreakEven, totalSecondsOf, type Compared } from '../../../emulator/merit/total-time.js';
import type { CpuBaseline } from '../../../simulator/native/baseline.js';
import { coresOf, describeBaseline } from '../../../simulator/native/describe.js';
import { largestOf } from '../../profile/bottleneck.js';
import { barChart, type Bar } from '../charts/bars.js';
import type { Bases, Figure, Page, Tile } from '../page.js';
import { COLOURS } from '../style.js';

export const SPEEDUP_BASES: Bases = ['counted', 'measured', 'assumed'];
export const AREA_BASES: Bases = ['modelled'];

const nounsOf = (resource: keyof Cells): string => `${RESOURCE_NOUNS[resource]}s`;

export function time(seconds: number): string {
  return formatEngineering(seconds, 's', 3).replace('us', 'µs');
}

export function times(ratio: number): string {
  return `${formatNumber(Number(ratio.toPrecision(3)))}×`;
}

export function fasterOrSlower(speedup: number): string {
  return speedup >= 1 ? `${times(speedup)} faster` : `${times(1 / speedup)} slower`;
}

/** What a speedup is over. */
export function cpuOf(baseline?: CpuBaseline): string {
  return `${baseline?.kind === 'native' ? 'tuned C on ' : ''}${coresOf(baseline, 'CPU ')}`;
}

export function verdictOn(
  subject: string,
  speedup: number,
  more = '',
  baseline?: CpuBaseline,
): Page['verdict'] {
  return {
    text: `${subject} is ${fasterOrSlower(speedup)} than ${cpuOf(baseline)}${more}.`,
    isFaster: speedup >= 1,
  };
}

export interface TimedRun extends Compared {
  readonly cycles: number;
  readonly loadCycles?: number;
  readonly speedup: number;
  readonly baseline?: CpuBaseline;
}

export function runTiles(run: TimedRun, clockMHz: number, work: string): Tile[] {
  const { cycles, loadCycles, seconds, cpuSeconds, speedup, baseline } = run;
  const total = totalSecondsOf(run);
  const clock = `at ${clockMHz} MHz${loadCycles ? ', with DRAM' : ''}`;
  const own = total > seconds ? `${time(seconds)} of it in the run, ` : '';
  return [
    {
      label: 'Speedup',
      value: times(speedup),
      note: `${speedup < 1 ? 'a slowdown' : `over ${cpuOf(baseline)}`}; ${describeBreakEven(run, clockMHz)}`,
      bases: ['measured', 'assumed'],
    },
    { label: 'Cycles', value: formatNumber(cycles), note: work, bases: ['counted'] },
    { label: 'Total time', value: time(total), note: `${own}${clock}`, bases: ['counted', 'assumed'] },
    {
      label: 'CPU time',
      value: time(cpuSeconds),
      note: baseline?.kind === 'native' ? describeBaseline(baseline) : 'on one core',
      bases: ['measured'],
    },
  ];
}

function scarcest(area: Area): string {
  return nounsOf(
    largestOf(resourcesOf(area), (resource) => area[resource] && area[resource] / area.available[resource]),
  );
}

export function areaTile(area: Area): Tile {
  return {
    label: 'Area',
    value: percent(partShare(area)),
    note: `of the part's ${scarcest(area)}`,
    bases: AREA_BASES,
  };
}

export function misfit({ exceeds, part }: Area): string | undefined {
  const nouns = new Intl.ListFormat('en-GB').format(exceeds.map(nounsOf));
  return exceeds.length > 0 ? `It does not fit the ${part}, which has too few ${nouns}.` : undefined;
}

export function areaFigure(area: Area): Figure {
  // A part that lacks a resource altogether gives it no share to draw.
  const bars = RESOURCES.filter((resource) => area.available[resource] > 0).map((resource) => ({
    label: nounsOf(resource),
    value: area[resource] / area.available[resource],
    note: formatNumber(area[resource]),
    colour: area.exceeds.includes(resource) ? COLOURS.red : COLOURS.slate,
  }));
  return {
    title: 'Area',
    caption: `By the area model of our RTL, on the ${area.part}.`,
    bases: AREA_BASES,
    body: barChart(bars, { label: 'share of the part', shares: true }),
  };
}

export function shareNote(share: number): string {
  return share > 0 && share < 0.001 ? '< 0.1%' : percent(share);
}

/** Parts of a whole, each noted with its share. */
export function cycleBars(parts: readonly Omit<Bar, 'note'>[]): Figure['body'] {
  const total = parts.reduce((sum, { value }) => sum + value, 0) || 1;
  return barChart(
    parts.map((part) => ({ ...part, note: shareNote(part.value / total) })),
    { label: 'cycles' },
  );
}
