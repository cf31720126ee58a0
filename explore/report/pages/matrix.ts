/** The page of a matrix on the mesh, and the figures of a solve, which a deck's page has too. */
import { reportMatrixProgram, type MatrixProgram } from '../../../compiler/program/matrix-program.js';
import type { LuStructure } from '../../../compiler/sparse/factors.js';
import type { LuFigures } from '../../../compiler/sparse/index.js';
import { formatNumber, percent, plural } from '../../../compiler/support/readable-numbers.js';
import { faultOf, type MatrixEmulation } from '../../../emulator/mesh/emulate-matrix.js';
import { fullPeOperations, meshBottleneck, type MeshRunFigures } from '../../profile/bottleneck.js';
import { factorsOf, matrixPatterns } from '../../profile/matrix-patterns.js';
import { profileMesh, type MeshProfile } from '../../profile/mesh-profile.js';
import { barChart, type Bar } from '../charts/bars.js';
import { legend } from '../charts/draw.js';
import { meshLoadChart, patternChart } from '../charts/maps.js';
import { meshActivityChart } from '../charts/timelines.js';
import type { Figure, Page, Tile } from '../page.js';
import { COLOURS } from '../style.js';
import { areaFigure, areaTile, cycleBars, misfit, runTiles, verdictOn } from './shared.js';

export function matrixPage(program: MatrixProgram, run?: Omit<MatrixEmulation, 'solution'>): Page {
  const report = reportMatrixProgram(program);
  const { matrix, size, entries, columns, rows, pes, usedPes, area, operations, boundCycles } = report;
  const profile = profileMesh(program);
  const factors = factorsOf(program);
  const fault = run && faultOf(run);
  const unused = usedPes < pes ? ` · the other ${pes - usedPes} of ${pes} PEs would not make it faster` : '';
  const work = `${profile.loadCycles > 0 ? 'without DRAM; ' : ''}the bound is ${formatNumber(boundCycles)}`;
  const lead: Tile[] = run
    ? runTiles(run, report.clockMHz, work)
    : [{ label: 'Cycles', value: formatNumber(profile.cycles), note: work, bases: ['counted'] }];
  const use = `PEs are ${percent(operations / (usedPes * profile.cycles))} busy`;
  return {
    title: `${matrix} on a ${columns} × ${rows} mesh`,
    subtitle: `Sparse LU and solve on the token mesh · ${plural(size, 'row')}, ${formatNumber(entries)} entries · ${report.graph} graph, ${report.placement} placement · ${area.part}${unused}`,
    verdict: run && verdictOn('The mesh', run.speedup, ', counting its transfers to and from a host'),
    bottleneck: meshBottleneck(run ?? profile),
    warnings: [
      misfit(area),
      fault && `The result cannot be trusted: ${fault}.`,
      !factors &&
        'The ordering is not drawn: a program folder does not keep it, and the default seed gives another.',
    ],
    tiles: [
      ...lead,
      { label: 'Operations', value: formatNumber(operations), note: use, bases: ['counted'] },
      areaTile(area),
    ],
    figures: [
      activityFigure(profile),
      meshTimeFigure(run ?? profile, report),
      ...meshLoadFigures(profile, columns),
      ...(factors ? patternFigures(factors, program.figures) : []),
      areaFigure(area),
    ],
  };
}

function activityFigure({ issues }: MeshProfile): Figure {
  const { rowsPerCell, columnsPerCell } = issues;
  const cell = `${plural(columnsPerCell, 'cycle')}${rowsPerCell > 1 ? ` of ${rowsPerCell} PEs` : ''}`;
  return {
    title: 'The run',
    caption: `Operations issued, PE by cycle, with the program on chip. A cell is ${cell}: white if idle, and darker the busier.`,
    bases: ['counted'],
    body: meshActivityChart(issues),
    wide: true,
  };
}

export function meshTimeFigure(
  run: MeshRunFigures,
  work: { readonly criticalPathCycles: number; readonly operations: number; readonly usedPes: number },
): Figure {
  const { cycles, breakdown, loadCycles, inputCycles = 0, outputCycles = 0 } = run;
  const transfers = inputCycles + outputCycles;
  const full = fullPeOperations(run) ? ' A PE is nearly full, so shorter latencies would gain little.' : '';
  const bar = (label: string, value: number, colour: string): Bar => ({
    label,
    value,
    colour,
    note: formatNumber(value),
  });
  return {
    title: "Where a solve's cycles go",
    caption: `Along the chain of events that ends the run; and below, against the two bounds that no mapping beats.${full}`,
    bases: loadCycles > 0 ? ['counted', 'assumed'] : ['counted'],
    body: [
      cycleBars([
        { label: 'operator latency', value: breakdown.operator, colour: COLOURS.blue },
        { label: 'network', value: breakdown.network, colour: COLOURS.orange },
        { label: 'waiting to issue', value: breakdown.issue, colour: COLOURS.green },
        { label: 'writing results', value: breakdown.memory, colour: COLOURS.purple },
        ...(transfers > 0 ? [{ label: 'host transfers', value: transfers, colour: COLOURS.slate }] : []),
        ...(loadCycles > 0 ? [{ label: 'DRAM', value: loadCycles, colour: COLOURS.grey }] : []),
      ]),
      barChart(
        [
          bar('the run, on chip', cycles, COLOURS.slate),
          bar('critical path', work.criticalPathCycles, COLOURS.grey),
          bar('operations ÷ PEs', Math.ceil(work.operations / work.usedPes), COLOURS.grey),
        ],
        { label: 'cycles' },
      ),
    ],
  };
}

/** None for a mesh of one PE. */
export function meshLoadFigures(profile: MeshProfile, columns: number): Figure[] {
  const { peLoads, links, cycles } = profile;
  if (links.length === 0) return [];
  const busiest = percent(Math.max(...peLoads.map(({ operations }) => operations)) / cycles);
  const fullest = percent(Math.max(...links.map(({ packets }) => packets)) / cycles);
  const caption = `The darkest PE issues an operation in ${busiest} of the cycles. The widest link carries a packet in ${fullest}, in its busier direction.`;
  return [{ title: "The mesh's load", caption, bases: ['counted'], body: meshLoadChart(profile, columns) }];
}

export function patternFigures(structure: LuStructure, figures: LuFigures): Figure[] {
  const { given, ordered, factors } = matrixPatterns(structure);
  const side = given.rowsPerCell;
  const cell = side > 1 ? ` A cell is ${side} × ${side}, and darker the denser.` : '';
  return [
    {
      title: 'The matrix as given',
      paired: true,
      caption: `${formatNumber(figures.entries)} entries in ${plural(figures.size, 'row')}.${cell}`,
      bases: ['counted'],
      body: [patternChart(given), legend([['entries', COLOURS.blue]])],
    },
    {
      title: 'Ordered and factored',
      caption: `${formatNumber(figures.fill)} entries of fill, in ${plural(figures.blocks, 'block')}. Ordering: ${figures.ordering}.`,
      bases: ['counted'],
      body: [
        patternChart(ordered, factors),
        legend([
          ['entries', COLOURS.blue],
          [side > 1 ? 'mostly fill' : 'fill', COLOURS.red],
        ]),
      ],
    },
  ];
}
