/** Sends a simulation's waveforms where the flags and the deck ask, and keeps them whatever ends the run. */
import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Analysis, Deck } from '../../compiler/netlist/index.js';
import { CheckFailure, InputError } from '../../compiler/support/diagnostics.js';
import type { Complex } from '../../simulator/solver/complex.js';
import {
  combineSinks,
  openCsv,
  openRawfile,
  printTables,
  type Plot,
  type WaveformFiles,
  type WaveformSink,
} from '../../simulator/waveforms/index.js';
import { hasScale, unitOf } from '../../simulator/waveforms/sink.js';
import type { Output } from '../shared/output.js';

export interface WaveformFlags {
  readonly raw?: string;
  readonly ascii?: boolean;
  readonly csv?: string;
  readonly json?: boolean;
}

export interface PlotSummary {
  readonly kind: Analysis['kind'];
  points: number;
  /** Of a real plot with no scale, such as an operating point. */
  values?: Record<string, number>;
  /** Of poles and zeros. */
  roots?: Record<string, Complex>;
  /** Of those values that are not the circuit's own voltages and currents. */
  units?: Record<string, string>;
}

function valuesOf({ variables, complex }: Plot, point: Float64Array): Partial<PlotSummary> {
  const named = <Value>(valueAt: (at: number) => Value): Record<string, Value> =>
    Object.fromEntries(variables.map(({ name }, at) => [name, valueAt(at)]));
  if (complex) return { roots: named((at) => ({ re: point[2 * at], im: point[2 * at + 1] })) };
  const hasUnits = variables.some(({ unit }) => unit !== undefined);
  return {
    values: named((at) => point[at]),
    ...(hasUnits && { units: named((at) => unitOf(variables[at])) }),
  };
}

function summarizeInto(summaries: PlotSummary[]): WaveformSink {
  let unswept: Plot | undefined;
  return {
    begin(plot) {
      unswept = hasScale(plot) ? undefined : plot;
      summaries.push({ kind: plot.analysis.kind, points: 0 });
    },
    point(values) {
      const summary = summaries[summaries.length - 1];
      summary.points++;
      if (unswept) Object.assign(summary, valuesOf(unswept, values));
    },
    end: () => undefined,
  };
}

function checkPaths(deck: Deck, { raw, csv, ascii }: WaveformFlags): void {
  if (ascii && raw === undefined) throw new InputError('--ascii needs --raw', { hint: 'add --raw FILE' });
  const located = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));
  const taken = new Map(deck.files.map((path) => [located(path), 'an input']));
  for (const [flag, path] of Object.entries({ raw, csv })) {
    if (path === undefined) continue;
    const use = taken.get(located(path));
    if (use)
      throw new InputError(`--${flag} would replace ${path}, which is ${use}`, { hint: 'name another file' });
    taken.set(located(path), `the file of --${flag}`);
  }
}

function printSinks({ prints }: Deck, { json }: WaveformFlags, output: Output): WaveformSink[] {
  if (prints.length === 0) return [];
  if (!json) return [printTables(prints, (text) => void output.stdout.write(text))];
  const message = '.print tables are left out of --json; --csv and --raw hold their values';
  output.report({ severity: 'note', message, place: prints[0].place });
  return [];
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** The first Ctrl-C aborts the signal that `simulate` is given; a second one ends the process at once. */
export async function withWaveforms<Result>(
  deck: Deck,
  flags: WaveformFlags,
  output: Output,
  simulate: (sink: WaveformSink, signal: AbortSignal) => Promise<Result>,
): Promise<{ result: Result; analyses: PlotSummary[]; files: string[] }> {
  checkPaths(deck, flags);
  const analyses: PlotSummary[] = [];
  const writers: WaveformFiles[] = [];
  const controller = new AbortController();
  const stop = (): void => controller.abort(new CheckFailure('interrupted'));
  const finish = (): string[] => {
    try {
      return writers.flatMap((writer) => writer.close());
    } finally {
      for (const name of STOP_SIGNALS) process.off(name, stop);
    }
  };
  for (const name of STOP_SIGNALS) process.once(name, stop);
  let result: Result;
  try {
    if (flags.raw !== undefined)
      writers.push(openRawfile(flags.raw, { title: deck.title, ascii: flags.ascii }));
    if (flags.csv !== undefined) writers.push(openCsv(flags.csv));
    const sink = combineSinks([summarizeInto(analyses), ...writers, ...printSinks(deck, flags, output)]);
    result = await simulate(sink, controller.signal);
  } catch (error) {
    const files = finish();
    if (files.length > 0)
      output.report({ severity: 'note', message: `the waveforms so far are in ${files.join(', ')}` });
    throw error;
  }
  return { result, analyses, files: finish() };
}
