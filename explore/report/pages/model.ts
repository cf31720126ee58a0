/** The page of a device model on the array. */
import { OPERATOR_KINDS } from '../../../compiler/graph/operations.js';
import {
  reportProgram,
  type DeviceProgram,
  type ProgramReport,
} from '../../../compiler/program/device-program.js';
import { formatNumber, percent, plural } from '../../../compiler/support/readable-numbers.js';
import type { Emulation } from '../../../emulator/array/emulate-device.js';
import { profileArray, type ArrayProfile } from '../../profile/array-profile.js';
import { arrayBottleneck, arrayCycleParts } from '../../profile/bottleneck.js';
import { barChart } from '../charts/bars.js';
import { legend } from '../charts/draw.js';
import { scheduleChart } from '../charts/timelines.js';
import type { Figure, Page, Tile } from '../page.js';
import { COLOURS, KIND_COLOURS } from '../style.js';
import { areaFigure, areaTile, cycleBars, misfit, runTiles, verdictOn } from './shared.js';

export function modelPage(program: DeviceProgram, run?: Emulation): Page {
  const report = reportProgram(program);
  const { model, pes, usedPes, tiles, rent, scheduler, area, cyclesPerDevice, boundCyclesPerDevice } = report;
  const profile = profileArray(program);
  const unused = usedPes < pes ? ` · the other ${pes - usedPes} of ${pes} PEs would not make it faster` : '';
  const rate: Tile = {
    label: 'Cycles a device',
    value: formatNumber(cyclesPerDevice),
    note: `the bound is ${formatNumber(boundCyclesPerDevice)}`,
    bases: ['counted'],
  };
  return {
    title: `${model} on ${plural(usedPes, 'PE')}`,
    subtitle: `Device model on the VLIW array · ${plural(tiles, 'tile')} of ${plural(usedPes / tiles, 'PE')}, Rent parameter ${rent} · ${scheduler} scheduling · ${area.part}${unused}`,
    verdict: run && verdictOn('The array', run.speedup, '', run.baseline),
    baseline: run?.baseline,
    bottleneck: arrayBottleneck(report, run, profile.resources),
    warnings: [misfit(area), ...(run ? faultsOf(run) : [])],
    tiles: run
      ? [...runTiles(run, report.clockMHz, `for ${plural(run.devices, 'device')}`), rate, areaTile(area)]
      : [rate, ...scheduleTiles(report), areaTile(area)],
    figures: [
      scheduleFigure(report, profile),
      loadFigure(profile),
      operationsFigure(report),
      ...(run ? [arrayTimeFigure(report, run)] : []),
      areaFigure(area),
    ],
  };
}

function faultsOf({ mismatches, compared, alarms }: Emulation): Page['warnings'] {
  return [
    mismatches > 0 &&
      `${formatNumber(mismatches)} of ${plural(compared, 'output')} differ from the kernel's.`,
    ...alarms.map(({ place, message, devices }) => `${place}: ${message} (${plural(devices, 'device')}).`),
  ];
}

function scheduleTiles({ utilization, pes, period, unroll, latencyCycles }: ProgramReport): Tile[] {
  return [
    {
      label: 'Utilization',
      value: percent(utilization),
      note: `of ${plural(pes, 'PE')}`,
      bases: ['counted'],
    },
    {
      label: 'Period',
      value: formatNumber(period),
      note: `cycles, for ${plural(unroll, 'device')} a tile`,
      bases: ['counted'],
    },
    {
      label: 'Latency',
      value: formatNumber(latencyCycles),
      note: 'cycles through the pipeline',
      bases: ['counted'],
    },
  ];
}

function scheduleFigure({ period, unroll, tiles }: ProgramReport, profile: ArrayProfile): Figure {
  const { columnsPerCell } = profile.issues;
  const cell =
    columnsPerCell > 1
      ? `A cell is ${columnsPerCell} cycles, and paler for each idle one.`
      : 'White is an idle slot.';
  return {
    title: 'The schedule',
    caption: `A row for each PE of ${tiles > 1 ? 'one' : 'the'} tile, which starts ${plural(unroll, 'device')} every ${plural(period, 'cycle')}. ${cell}`,
    bases: ['counted'],
    body: [
      legend(profile.groups.map(({ units, pes }) => [`${pes} ${units.join('+')}`, KIND_COLOURS[units[0]]])),
      scheduleChart(profile),
    ],
    wide: true,
  };
}

function loadFigure({ resources }: ArrayProfile): Figure {
  const bars = resources.map(({ name, kind, isOperator, load }) => ({
    label: name,
    value: load,
    note: percent(load),
    colour: kind ? KIND_COLOURS[kind] : isOperator ? COLOURS.ink : COLOURS.grey,
  }));
  return {
    title: 'What is busy',
    caption: "In steady state. For the network, each level's busiest channel.",
    bases: ['counted'],
    body: barChart(bars, { label: 'share of cycles in use', shares: true }),
  };
}

export function operationsFigure({ operations, units }: ProgramReport): Figure {
  const bars = OPERATOR_KINDS.filter((kind) => operations[kind] > 0).map((kind) => ({
    label: kind,
    value: operations[kind],
    note: `${formatNumber(operations[kind])} on ${plural(units[kind], 'unit')}`,
    colour: KIND_COLOURS[kind],
  }));
  return {
    title: 'The work',
    caption: 'Operations for one device, and the units of all tiles that share them.',
    bases: ['counted'],
    body: barChart(bars, { label: 'operations' }),
  };
}

export function arrayTimeFigure(report: ProgramReport, run: Emulation): Figure {
  const { bound, schedule, fill } = arrayCycleParts(report, run);
  return {
    title: 'Where the cycles go',
    caption: "The run's cycles, split by the bound and by the rate in steady state.",
    bases: ['counted'],
    body: cycleBars([
      { label: 'the busiest units', value: bound, colour: COLOURS.blue },
      { label: 'lost in scheduling', value: schedule, colour: COLOURS.orange },
      { label: 'filling, draining, stalls', value: fill, colour: COLOURS.red },
    ]),
  };
}
