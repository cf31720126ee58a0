/** Matrix programs and their runs, for people to read. Each figure says what kind it is. */
import type { MatrixReport } from '../../compiler/program/matrix-program.js';
import { describeBreakEven } from '../../emulator/merit/total-time.js';
import type { MatrixSweepPoint } from '../../explore/sweep/result.js';
import {
  describeArea,
  describeSpeedup,
  describeThesisArea,
  percent,
  plural,
  NOT_CHECKED,
} from '../shared/figures.js';
import { formatEngineering, formatNumber, formatTable, type Cell } from '../shared/table.js';

function section(title: string, rows: readonly (readonly Cell[])[], head: readonly string[] = []): string {
  return `${title}\n${formatTable(head, rows)}`;
}

export function describeFactors(report: MatrixReport): string {
  const count = formatNumber;
  return section(`Factors of ${report.matrix} (counted)`, [
    ['matrix', `${plural(report.size, 'row')}, ${count(report.entries)} entries`],
    ['blocks', `${count(report.blocks)}; the largest has ${plural(report.largestBlock, 'row')}`],
    ['ordering', report.ordering],
    ['factors', `${count(report.factorEntries)} entries, ${count(report.fill)} of them fill`],
    [
      'graph',
      `${report.graph}: ${plural(report.operations, 'operation')}, ${count(report.guardOperations)} of them for the pivot guard`,
    ],
    ["thesis's count", `${count(report.thesisOperations)}, with a multiply-subtract as one`],
    ['critical path', `${plural(report.criticalPathCycles, 'cycle')} of operator latency`],
  ]);
}

export function describeMapping(report: MatrixReport): string {
  const { pes, usedPes, columns, rows } = report;
  const unused = usedPes < pes ? `; the other ${pes - usedPes} are not used` : '';
  return section(`Mapping (${report.placement} placement; checked)`, [
    ['mesh', `${columns} x ${rows} PEs${unused}`],
    ['packets', `${formatNumber(report.packets)} (counted)`],
    ['bound', `${plural(report.boundCycles, 'cycle')}: the critical path, or the operations over the PEs`],
    ['predicted', `${plural(report.predictedCycles, 'cycle')} (the mapper's estimate)`],
    ['area', describeArea(report.area)],
    ['thesis area', describeThesisArea(report.thesisArea)],
  ]);
}

export function describeMeshRun(run: MatrixSweepPoint, rhs: string): string[] {
  const { cycles, loadCycles, backwardError } = run;
  const pace = `${(run.operations / cycles).toFixed(2)} operations a cycle`;
  const streaming = `${plural(loadCycles, 'more cycle')} to stream the program from DRAM (counted, at an assumed ${run.dramGBPerSecond} GB/s)`;
  const transfers = plural(run.inputCycles + run.outputCycles, 'cycle');
  const summary = section('Factor and solve', [
    ['cycles', `${formatNumber(cycles)} (counted); ${pace}`],
    ['loading', loadCycles > 0 ? streaming : 'none: the program is on chip'],
    ['mesh time', `${formatEngineering(run.seconds, 's')} (at an assumed ${run.clockMHz} MHz)`],
    ['transfers', `${transfers} (counted), in which a host writes the matrix and reads the solution`],
    ['total time', formatEngineering(run.totalSeconds, 's')],
    ['CPU time', `${formatEngineering(run.cpuSeconds, 's')} (measured: the kernel on one core of this host)`],
    ['speedup', `${describeSpeedup(run.speedup)}; ${describeBreakEven(run, run.clockMHz)}`],
    [
      'check',
      `${formatNumber(run.mismatches)} of ${formatNumber(run.compared)} outputs differ from the kernel's bits`,
    ],
    [
      'backward error',
      backwardError === null ? NOT_CHECKED : `${backwardError.toExponential(2)} (right-hand side: ${rhs})`,
    ],
  ]);
  const parts = Object.entries(run.breakdown).map(([part, spent]) => [part, spent, percent(spent / cycles)]);
  return [
    summary,
    section('Where the cycles go, along the chain of events that ends the run (counted)', parts, [
      '',
      'cycles',
      'share',
    ]),
    describeLoads(run),
  ];
}

/** Laid out as the mesh is. */
function describeLoads({ peLoads, columns, rows, cycles }: MatrixSweepPoint): string {
  const grid = Array.from({ length: rows }, (_, row) => [
    `row ${row}`,
    ...peLoads
      .slice(row * columns, (row + 1) * columns)
      .map(({ operations }) => percent(operations / cycles)),
  ]);
  const head = ['', ...Array.from({ length: columns }, (_, column) => `column ${column}`)];
  return section("Each PE's load: the share of cycles in which it issues an operation (counted)", grid, head);
}
