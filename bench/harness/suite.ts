/** What a benchmark suite is given, and what it gives. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { loadDevice, type LoadOptions } from '../../compiler/models/index.js';
import type { Device } from '../../compiler/veriloga/device.js';

export interface ModelInput {
  /** A built-in name or a Verilog-A file. */
  readonly source: string;
  /** Which of several in the file. */
  readonly module?: string;
  readonly card?: string;
  readonly cardName?: string;
}

/** An empty list means that the suite takes its own examples. */
export interface BenchInputs {
  readonly models: readonly ModelInput[];
  /** Files or folders. */
  readonly matrices: readonly string[];
  readonly decks: readonly string[];
  /** The folders of process kits. */
  readonly pdk?: readonly string[];
  /** Modules of `rtl/verilog`, each with `,NAME=VALUE` for its parameters and tied inputs. */
  readonly module?: readonly string[];
  /** A folder for ngspice's reference waveforms. */
  readonly cache: string;
  /** How often the programs take turns. */
  readonly rounds: number;
  /** Makes `decks` a census of those that ngspice runs within this many seconds. */
  readonly within?: number;
}

export type Row = Readonly<Record<string, string | number | boolean | undefined>>;

export interface Table {
  readonly title: string;
  readonly rows: readonly Row[];
}

export interface Suite {
  readonly summary: string;
  /** Whether it runs when no suite is named. The others take many minutes. */
  readonly isDefault: boolean;
  readonly run: (inputs: BenchInputs) => Promise<Table[]>;
}

export function modelsOr({ models }: BenchInputs, ...builtIn: string[]): readonly ModelInput[] {
  return models.length > 0 ? models : builtIn.map((source) => ({ source }));
}

export function labelOf({ source, module }: ModelInput): string {
  return basename(source, '.va') + (module ? `:${module}` : '');
}

/** Published models warn of much, and a benchmark is not the place to read it. */
export function loadQuietly({ source, ...choices }: ModelInput, options: LoadOptions = {}): Device {
  return loadDevice(source, { ...options, ...choices, report: () => undefined });
}

export function secondsOf(work: () => unknown): number {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Names the row of a table that holds the means of the others. */
export const MEAN_LABEL = 'geometric mean';

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export async function inScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'spicesq-bench-'));
  return work(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
}
