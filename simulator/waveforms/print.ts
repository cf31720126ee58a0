/** The tables of `.print` lines. All the lines of one analysis share a table, so that no point is held back. */
import { givesWaveforms } from '../../compiler/netlist/analysis-kinds.js';
import type { Analysis, PrintRequest, Probe } from '../../compiler/netlist/deck.js';
import type { Reporter } from '../../compiler/support/diagnostics.js';
import { hasScale, plotName, type Plot, type WaveformSink } from './sink.js';

/** A phase is in radians, as in ngspice. */
const PARTS: Readonly<Record<Probe['part'], (real: number, imaginary: number) => number>> = {
  value: (real) => real,
  real: (real) => real,
  imaginary: (_, imaginary) => imaginary,
  magnitude: Math.hypot,
  phase: (real, imaginary) => Math.atan2(imaginary, real),
  decibels: (real, imaginary) => 20 * Math.log10(Math.hypot(real, imaginary)),
};

interface Column {
  readonly heading: string;
  readonly valueAt: (values: Float64Array) => number;
}

const NUMBER_WIDTH = 14;
const CHUNK_CHARACTERS = 2 ** 16;

/** With two digits of exponent, so that the points of a column line up. */
export function formatValue(value: number): string {
  return value.toExponential(6).replace(/(?<=e[-+])\d$/, '0$&');
}

/** Of the results that an analysis is asked for, those in this plot. A plot of one point is shown whole anyway. */
export function probesIn(plot: Plot, prints: readonly PrintRequest[]): Probe[] {
  const { analysis, variables } = plot;
  const probes = prints.flatMap((print) => (print.analysis === analysis.kind ? print.probes : []));
  if (givesWaveforms(analysis.kind)) return probes;
  const has = (wanted?: string): boolean => !wanted || variables.some(({ name }) => name === wanted);
  return probes.flatMap((probe) => {
    if (probe.text !== 'all') return has(probe.plus) && has(probe.minus) ? probe : [];
    return hasScale(plot) ? variables.slice(1).map(({ name }) => ({ ...probe, text: name, plus: name })) : [];
  });
}

/** The reader has checked the outputs of the analyses that give waveforms. */
export function warnOfUnprinted(
  prints: readonly PrintRequest[],
  { kind }: Analysis,
  plots: readonly Plot[],
  report: Reporter,
): void {
  const printed = new Set(plots.flatMap((plot) => probesIn(plot, prints)));
  for (const { probes, place } of prints.filter(({ analysis }) => analysis === kind))
    for (const { text } of probes.filter((probe) => probe.text !== 'all' && !printed.has(probe)))
      report({
        severity: 'warning',
        message: `the output ${text} is left out: .${kind} does not give it`,
        place,
      });
}

function columnsOf(plot: Plot, probes: readonly Probe[]): Column[] {
  const { variables, complex } = plot;
  const words = new Map(variables.map(({ name }, index) => [name, complex ? 2 * index : index]));
  const column = (heading: string, { plus, minus }: Probe, part: Probe['part']): Column => {
    const [first, second] = [plus, minus].map((name) => {
      if (name !== undefined && !words.has(name))
        throw new Error(`the plot lacks ${name}, which is to be printed`);
      return words.get(name ?? '');
    });
    const difference = (values: Float64Array, offset: number): number =>
      (first === undefined ? 0 : values[first + offset]) -
      (second === undefined ? 0 : values[second + offset]);
    return {
      heading,
      valueAt: (values) => PARTS[part](difference(values, 0), complex ? difference(values, 1) : 0),
    };
  };
  const scale: Column[] = !hasScale(plot)
    ? []
    : [{ heading: variables[0].name, valueAt: (values) => values[0] }];
  return scale.concat(
    probes.flatMap((probe) =>
      complex && probe.part === 'value'
        ? [column(`real(${probe.text})`, probe, 'real'), column(`imag(${probe.text})`, probe, 'imaginary')]
        : [column(probe.text, probe, probe.part)],
    ),
  );
}

export function printTables(prints: readonly PrintRequest[], write: (text: string) => void): WaveformSink {
  let columns: readonly Column[] = [];
  let pending = '';
  const row = (cellOf: (column: Column) => string): string =>
    `${columns.map((column) => cellOf(column).padStart(Math.max(NUMBER_WIDTH, column.heading.length))).join('  ')}\n`;
  const flush = (): void => {
    write(pending);
    pending = '';
  };
  return {
    begin(plot) {
      const probes = probesIn(plot, prints);
      columns = probes.length > 0 ? columnsOf(plot, probes) : [];
      if (columns.length > 0)
        pending = `${plotName(plot.analysis.kind, hasScale(plot))}\n${row(({ heading }) => heading)}`;
    },
    point(values) {
      if (columns.length === 0) return;
      pending += row(({ valueAt }) => formatValue(valueAt(values)));
      if (pending.length > CHUNK_CHARACTERS) flush();
    },
    end() {
      if (columns.length === 0) return;
      pending += '\n';
      flush();
    },
  };
}
