/** Programs and emulations, for people to read. Each figure says what kind it is. */
import { totalOperations, type OperationCounts } from '../../compiler/graph/graph.js';
import { OPERATOR_KINDS } from '../../compiler/graph/operations.js';
import type { ProgramReport } from '../../compiler/program/device-program.js';
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import type { Emulation } from '../../emulator/array/emulate-device.js';
import { describeBreakEven } from '../../emulator/merit/total-time.js';
import { describeBaseline, describeBuild } from '../../simulator/native/describe.js';
import { describeArea, describeSpeedup, describeThesisArea, percent, plural } from '../shared/figures.js';
import { formatEngineering, formatNumber, formatTable, type Cell } from '../shared/table.js';

export function describeOperations(report: ProgramReport): string {
  const row = (label: string, counts: OperationCounts): Cell[] => [
    label,
    ...OPERATOR_KINDS.map((kind) => counts[kind]),
    totalOperations(counts),
  ];
  const rows = [row('as written', report.unoptimizedOperations), row('specialized', report.operations)];
  if (totalOperations(report.setupOperations) > 0) rows.push(row('set-up, once', report.setupOperations));
  rows.push(row('units', report.units));
  return `Operations for one ${report.model} device\n${formatTable(['', ...OPERATOR_KINDS, 'total'], rows)}`;
}

export function describeSchedule(report: ProgramReport): string {
  const { pes, usedPes, tiles, memory } = report;
  const unused = usedPes < pes ? `; the other ${pes - usedPes} would not make it faster` : '';
  const ratio =
    report.boundCyclesPerDevice > 0
      ? `, ${(report.cyclesPerDevice / report.boundCyclesPerDevice).toFixed(3)}x that`
      : '';
  const bits = (count: number): string => formatEngineering(count, 'bit', 3);
  return `Schedule (${report.scheduler}; routed and checked)\n${formatTable(
    [],
    [
      [
        'array',
        `${plural(tiles, 'tile')} of ${plural(usedPes / tiles, 'PE')}, Rent parameter ${report.rent}${unused}`,
      ],
      ['streams', `${plural(report.inputPorts, 'input port')}, ${plural(report.outputPorts, 'output port')}`],
      [
        'iteration',
        `${plural(report.unroll, 'device')} every ${plural(report.period, 'cycle')}, latency ${formatNumber(report.latencyCycles)}`,
      ],
      ['bound', `${formatNumber(report.boundCyclesPerDevice)} cycles a device`],
      ['achieved', `${formatNumber(report.cyclesPerDevice)} cycles a device${ratio}`],
      ['utilization', percent(report.utilization)],
      ['memory used', `${bits(memory.instructionBits)} of instructions, ${bits(memory.dataBits)} of data`],
      ['area', describeArea(report.area)],
      ['', describeThesisArea(report.thesisArea)],
    ],
  )}`;
}

export function describeEmulation(emulation: Emulation, clockMHz: number): string {
  const { compared, mismatches, notFinite } = emulation;
  const caveat = notFinite > 0 ? `; ${formatNumber(notFinite)} are infinite or NaN in the kernel too` : '';
  const table = formatTable(
    [],
    [
      ['cycles', `${formatNumber(emulation.cycles)} (counted)`],
      ['array time', `${formatEngineering(emulation.seconds, 's')} (at an assumed ${clockMHz} MHz)`],
      [
        'CPU time',
        `${formatEngineering(emulation.cpuSeconds, 's')} (measured: ${describeBaseline(emulation.baseline)} of this host)`,
      ],
      ['speedup', `${describeSpeedup(emulation.speedup)}; ${describeBreakEven(emulation, clockMHz)}`],
      [
        'check',
        `${formatNumber(mismatches)} of ${formatNumber(compared)} outputs differ from the kernel's bits${caveat}`,
      ],
    ],
  );
  return [`Run of ${plural(emulation.devices, 'device')}`, table, ...describeBuild(emulation.baseline)].join(
    '\n',
  );
}

/** Call it after printing the result. */
export function requireSound({
  mismatches,
  alarms,
  devices,
}: Pick<Emulation, 'mismatches' | 'alarms' | 'devices'>): void {
  if (mismatches > 0)
    throw new CheckFailure(`${plural(mismatches, 'output')} of the array differ from the kernel's`);
  if (alarms.length === 0) return;
  throw new CheckFailure(
    alarms
      .map((alarm) => `${alarm.place}: ${alarm.message} (${alarm.devices} of ${devices} devices)`)
      .join('\n'),
  );
}
