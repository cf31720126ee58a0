/** How the whole chip's figures read on the terminal. */
import { PHASES, type ChipReport, type ChipRun, type CompiledDeckReport } from '../../emulator/chip/index.js';
import { describeBreakEven } from '../../emulator/merit/total-time.js';
import { describeArea, describeSpeedup, percent, plural } from '../shared/figures.js';
import { formatEngineering, formatNumber, formatTable, type Cell } from '../shared/table.js';

const time = (seconds: number): string => formatEngineering(seconds, 's', 3);

export function describeChip(report: ChipReport): string {
  const { pes, usedPes, tiles, streamedShare } = report;
  const array = `${plural(tiles, 'tile')} of ${plural(usedPes / tiles, 'PE')}`;
  const streamed = `${percent(streamedShare)} of the address lists and instance data`;
  return formatTable(
    [],
    [
      ['Device array', usedPes < pes ? `${array}, of ${formatNumber(pes)} PEs allowed` : array],
      ['Controller', plural(report.controllerPes, 'PE')],
      ['Mesh', `${plural(report.meshPes, 'PE')}, for ${plural(report.luOperations, 'operation')} a solve`],
      ['Stamping', `${plural(report.lanes, 'lane')}, on a memory of ${plural(report.banks, 'bank')}`],
      ['Area', describeArea(report.area)],
      ['', `of which ${plural(report.areaByUnit.fabric.luts, 'LUT')} join the units`],
      ...(streamedShare > 0 ? [['In DRAM', streamed]] : []),
    ],
  );
}

export function describeStates({ cyclesByState }: CompiledDeckReport): string {
  return formatTable(['State', 'Cycles of one run (counted)'], Object.entries(cyclesByState));
}

export function describePhases(run: ChipRun): string[] {
  const { clockMHz, reloads, reloadCycles, loadCycles, reloadHostSeconds, hostSeconds, smallSignalSeconds } =
    run;
  const phases = PHASES.filter((name) => run.phases[name].cycles > 0).map((name): Cell[] => {
    const { cycles, portCycles, overlappedCycles, seconds, cpuSeconds, speedup } = run.phases[name];
    return [
      name,
      cycles,
      portCycles,
      overlappedCycles,
      time(seconds),
      time(cpuSeconds),
      describeSpeedup(speedup ?? 0),
    ];
  });
  const waits = Object.entries({ 'waits for DRAM': loadCycles, reloads: reloadCycles })
    .filter(([, cycles]) => cycles > 0)
    .map(([name, cycles]) => [name, cycles, '', '', time(cycles / (1e6 * clockMHz)), '', '']);
  const host = [
    'host (measured)',
    '',
    '',
    '',
    time(hostSeconds),
    smallSignalSeconds > 0 ? time(smallSignalSeconds) : '',
    '',
  ];
  const total = [
    'total',
    run.cycles + loadCycles + reloadCycles,
    '',
    '',
    time(run.totalSeconds),
    time(run.cpuSeconds),
    describeSpeedup(run.speedup),
  ];
  const notes = [
    `A phase's cycles are counted in the emulator, and its time assumes ${clockMHz} MHz. "At ports" is the part of them`,
    'in which words were on their way. "Overlapped" cycles lie behind another phase, and add nothing.',
    'CPU time is measured: the kernel on one warm core of this host, for the same work.',
    ...(loadCycles > 0 ? [`DRAM assumes ${run.dramGBPerSecond} GB/s.`] : []),
    ...(reloads > 0
      ? [
          `The mesh had ${plural(reloads, 'reload')}: a re-pivot takes one, and so do the fresh pivots of a transient or a later analysis.`,
          `Choosing and mapping those pivots is ${time(reloadHostSeconds)} of the host's time, for which the chip waits.`,
        ]
      : []),
    ...(smallSignalSeconds > 0
      ? [
          'The host solves .ac and its kin with a chip or without. The CPU time has those solves at their best.',
        ]
      : []),
    `No vendor's tool has checked the clock, and ${describeBreakEven(run, run.clockMHz)}.`,
    `Compiling took ${time(run.compileSeconds)} (measured), and is in neither total.`,
  ];
  const head = ['Phase', 'Cycles', 'At ports', 'Overlapped', 'With chip', 'CPU time', 'Speedup'];
  const checks = [
    ['Utilization', `${percent(run.utilization)} of all operators' cycles`],
    [
      'Against the kernel',
      `${plural(run.compared, 'value')} compared, ${formatNumber(run.mismatches)} different`,
    ],
  ];
  return [formatTable(head, [...phases, ...waits, host, total]), notes.join('\n'), formatTable([], checks)];
}
