/** How a deck's simulation reads on the terminal. */
import type { SimulationResult } from '../../simulator/deck/index.js';
import { resultTables } from '../../simulator/measures/tables.js';
import { formatValue } from '../../simulator/waveforms/print.js';
import { plotName } from '../../simulator/waveforms/sink.js';
import { plural } from '../shared/figures.js';
import { formatEngineering, formatNumber, formatTable } from '../shared/table.js';
import type { PlotSummary } from './outputs.js';

export interface DeckRun extends SimulationResult {
  readonly title: string;
  readonly elements: number;
  readonly nodes: number;
  /** In degrees Celsius. */
  readonly temperature: number;
  readonly analyses: readonly PlotSummary[];
  /** Processor time from the first analysis to the end of the last, its output included. */
  readonly cpuSeconds: number;
  readonly files: readonly string[];
}

const MOST_VALUES_SHOWN = 200;
const MOST_ANALYSES_SHOWN = 12;
const VALUE_DIGITS = 6;

function describeValues({ kind, values, roots, units }: PlotSummary): string[] {
  // A prefix would be misread before a unit such as V²/Hz.
  const shown = (value: number, unit: string): string =>
    /^[VAΩ]$/.test(unit)
      ? formatEngineering(value, unit, VALUE_DIGITS)
      : `${formatValue(value)} ${unit}`.trim();
  const rows = [
    ...Object.entries(values ?? {}).map(([name, value]) => [
      name,
      shown(value, units?.[name] ?? (name.startsWith('i(') ? 'A' : 'V')),
    ]),
    ...Object.entries(roots ?? {}).map(([name, { re, im }]) => [name, formatValue(re), formatValue(im)]),
  ];
  if (rows.length === 0) return [];
  const head = roots ? ['Real, 1/s', 'Imaginary, rad/s'] : ['Value'];
  const table = formatTable([plotName(kind, false), ...head], rows.slice(0, MOST_VALUES_SHOWN));
  const rest = rows.length - MOST_VALUES_SHOWN;
  return [rest > 0 ? `${table}\nand ${formatNumber(rest)} more, which --raw, --csv and --json hold` : table];
}

/** The circuit's own results: its plots of one point, measures and Fourier series. */
export function describeResults(run: DeckRun): string[] {
  return [
    ...run.analyses.flatMap(describeValues),
    ...resultTables(run).map(({ title, head, rows }) => `${title}\n${formatTable(head, rows)}`),
  ];
}

function describeAnalyses(analyses: readonly PlotSummary[]): string {
  const shown = analyses
    .slice(0, MOST_ANALYSES_SHOWN)
    .map(({ kind, points }) => `${kind} (${plural(points, 'point')})`);
  const rest = analyses.length - shown.length;
  return shown.join(', ') + (rest > 0 ? `, and ${formatNumber(rest)} more` : '');
}

export function describeSimulation(run: DeckRun): string {
  const circuit = [
    plural(run.elements, 'element'),
    plural(run.devices, 'nonlinear device'),
    plural(run.nodes, 'node'),
  ];
  const steps = `${formatNumber(run.timePoints)} accepted, ${formatNumber(run.rejectedSteps)} rejected`;
  return formatTable(
    [],
    [
      ['Deck', run.title.replace(/\p{Cc}/gu, ' ')],
      ['Circuit', `${circuit.join(', ')}, at ${run.temperature} °C`],
      ['Matrix', `${plural(run.unknowns, 'unknown')}, ${formatNumber(run.matrixEntries)} entries`],
      ['Analyses', describeAnalyses(run.analyses)],
      ...(run.skippedAnalyses.length > 0
        ? [['Not run', `${run.skippedAnalyses.join(', ')} (not supported)`]]
        : []),
      ...(run.programs > 1
        ? [['Programs', `${formatNumber(run.programs)}, since the circuit is altered or has its noise added`]]
        : []),
      ...(run.timePoints > 0 ? [['Time steps', steps]] : []),
      ['Newton', `${plural(run.newtonIterations, 'iteration')}, ${plural(run.repivots, 're-pivot')}`],
      ['CPU time', `${formatEngineering(run.cpuSeconds, 's', 3)} (measured)`],
      ...(run.files.length > 0 ? [['Wrote', run.files.join(', ')]] : []),
    ],
  );
}
