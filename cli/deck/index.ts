/** The commands on a SPICE deck. */
import type { CompiledDeck } from '../../compiler/chip/solve-program.js';
import type { Deck } from '../../compiler/netlist/index.js';
import { singleCircuit } from '../../compiler/netlist/single-circuit.js';
import { InputError } from '../../compiler/support/diagnostics.js';
import { visibleText } from '../../compiler/support/visible-text.js';
import type { ChipEngineName } from '../../emulator/chip/index.js';
import { controllerAlternatives } from '../../emulator/merit/alternatives.js';
import { figuresOfMerit } from '../../emulator/merit/merit.js';
import { simulateDeck, type SimulateOptions, type SimulationResult } from '../../simulator/deck/index.js';
import { combineSinks, type WaveformSink } from '../../simulator/waveforms/sink.js';
import { thinWaveforms } from '../../simulator/waveforms/thin.js';
import { CHIP_FLAGS } from '../shared/flags/chip.js';
import type {
  RtlFlags,
  TuneFlags,
  SweepFlags,
  EmulateFlags,
  CompileFlags,
} from '../shared/flags/commands.js';
import { MACHINE_FLAGS, PES_FLAG } from '../shared/flags/input.js';
import { givenOf } from '../shared/flags/kinds.js';
import {
  ALTERNATIVE_FLAGS,
  MERIT_FLAGS,
  alternativeOptionsOf,
  asksFor,
  meritOptionsOf,
} from '../shared/flags/merit.js';
import { TRACE_FLAG } from '../shared/flags/report.js';
import { describeAlternatives, describeMerit } from '../shared/merit-reports.js';
import { printResult, type Output } from '../shared/output.js';
import { withProgress } from '../shared/progress.js';
import { writeReport, writeTrace } from '../shared/report-files.js';
import { withWaveforms } from './outputs.js';
import { chipFor, deckInputOf, remappingFlagOf, type DeckInput } from './program.js';
import { describeResults, describeSimulation, type DeckRun } from './reports.js';

export async function rtl(flags: RtlFlags, output: Output): Promise<void> {
  const { exportOnChip } = await import('./rtl.js');
  return exportOnChip(await deckOf(flags, output), flags, output);
}

export async function compile(flags: CompileFlags, output: Output): Promise<void> {
  const { compileOnChip } = await import('./compile.js');
  return compileOnChip(flags, output);
}

export async function sweep(flags: SweepFlags, output: Output): Promise<void> {
  const { sweepOnChip } = await import('./sweep.js');
  return sweepOnChip((await deckOf(flags, output)).deck, flags, output);
}

export async function tune(flags: TuneFlags, output: Output): Promise<void> {
  const { tuneOnChip } = await import('./tune.js');
  return tuneOnChip(singleCircuit((await deckOf(flags, output)).deck, 'tune'), flags, output);
}

async function deckOf(
  flags: EmulateFlags | RtlFlags | SweepFlags | TuneFlags,
  output: Output,
): Promise<DeckInput> {
  const input = await deckInputOf(flags, output);
  const { analyses, script, skippedAnalyses: [skipped] = [] } = input.deck;
  if (analyses.length > 0 || script?.variation) return input;
  if (skipped)
    throw new InputError(`the ${skipped.kind} analysis is not supported, and the deck has no other`, {
      place: skipped.place,
      hint: 'the analyses are .op, .dc, .tran, .ac, .noise, .tf, .pz, .sens and .sp',
    });
  throw new InputError(`${flags.input} asks for no analysis`, { hint: 'add a .op, .dc, .tran or .ac line' });
}

async function simulate<Result extends SimulationResult>(
  deck: Deck,
  run: (options: Omit<SimulateOptions, 'engine'>) => Promise<Result>,
  flags: EmulateFlags,
  output: Output,
  forReport: WaveformSink,
): Promise<DeckRun & Result> {
  // A bar would break into the tables that the deck prints.
  const streams =
    (deck.prints.length > 0 || deck.script) && !flags.json
      ? { ...output, stderr: { write: () => undefined } }
      : output;
  let start: NodeJS.CpuUsage | undefined;
  const { result, analyses, files } = await withWaveforms(deck, flags, output, (sink, signal) =>
    withProgress(streams, 'Simulating', (showProgress) => {
      showProgress(0, 100, 'compiling');
      const onProgress: SimulateOptions['onProgress'] = ({ analysis, fraction }) => {
        start ??= process.cpuUsage();
        showProgress(Math.floor(100 * fraction), 100, analysis.kind);
      };
      const sinks = flags.report === undefined ? sink : combineSinks([sink, forReport]);
      const onPrint = flags.json
        ? undefined
        : (text: string): void => void output.stdout.write(visibleText(text));
      return run({ sink: sinks, signal, onProgress, onPrint, report: output.report });
    }),
  );
  const { user, system } = process.cpuUsage(start);
  const { title, elements, nodes, temperature } = deck;
  const circuit = { title, elements: elements.length, nodes: nodes.length - 1, temperature };
  return { ...circuit, cpuSeconds: (user + system) / 1e6, ...result, analyses, files };
}

export async function emulate(flags: EmulateFlags, output: Output): Promise<void> {
  // A fault in the deck is worth more to its author than one in the choice of engine.
  const input = await deckOf(flags, output);
  // The JSON names the default engine by the name that it was released under.
  const { engine = 'kernel' } = flags;
  if (flags.vcd !== undefined)
    throw new InputError('--vcd does not apply to a deck', { hint: '--raw and --csv take its waveforms' });
  return engine === 'cpu'
    ? emulateOnCpu(input.deck, flags, output)
    : emulateOnChip(input, engine, flags, output);
}

async function emulateOnCpu(deck: Deck, flags: EmulateFlags, output: Output): Promise<void> {
  const [unused] = givenOf(flags, {
    ...PES_FLAG,
    ...MACHINE_FLAGS,
    ...CHIP_FLAGS,
    ...MERIT_FLAGS,
    ...ALTERNATIVE_FLAGS,
    ...TRACE_FLAG,
  });
  if (unused) throw new InputError(`--${unused} concerns the chip, which --engine cpu skips`);
  const waveforms = thinWaveforms(deck);
  const run = await simulate(deck, (options) => simulateDeck(deck, options), flags, output, waveforms);
  const chip = {
    cycles: null,
    phases: null,
    seconds: null,
    totalSeconds: null,
    speedup: null,
    merit: null,
    alternatives: null,
  };
  printResult(output, flags.json, { engine: 'cpu', ...run, ...chip }, () => [
    ...describeResults(run),
    describeSimulation(run),
  ]);
  await writeReport(flags, (reports) => reports.renderDeckReport(deck, { run, waveforms }));
}

/** The chip's modules load only here, so that `--engine cpu` does not wait for them. */
async function emulateOnChip(
  input: DeckInput,
  engine: ChipEngineName,
  flags: EmulateFlags,
  output: Output,
): Promise<void> {
  const { deck, stored } = input;
  if (flags.trace !== undefined) singleCircuit(deck, '--trace');
  const { describeChip, describePhases } = await import('./chip-reports.js');
  const { emulateDeck } = await import('../../emulator/chip/index.js');
  const { requireAgreement } = await import('../../emulator/chip/comparison.js');
  const chips: CompiledDeck[] = [];
  const chip = { ...(await chipFor(input, flags, output)), engine, onCompiled: chips.push.bind(chips) };
  const waveforms = thinWaveforms(deck);
  const run = await simulate(
    deck,
    (options) => emulateDeck(deck, { ...options, ...chip }),
    flags,
    output,
    waveforms,
  );
  if (stored && !remappingFlagOf(flags)) {
    const { noteOutgrownMesh } = await import('../../simulator/deck/program/stored-chip.js');
    noteOutgrownMesh(stored.folder, run.machine, output.report);
  }
  const merit = figuresOfMerit(run, meritOptionsOf(flags));
  const alternatives = controllerAlternatives(run, alternativeOptionsOf(flags));
  printResult(output, flags.json, { engine, ...run, merit, alternatives }, () => [
    ...describeResults(run),
    describeSimulation(run),
    describeChip(run),
    ...describePhases(run),
    ...(asksFor(flags, MERIT_FLAGS) ? [describeMerit(merit)] : []),
    ...(asksFor(flags, ALTERNATIVE_FLAGS) ? describeAlternatives(alternatives, run.controlWork) : []),
  ]);
  const [compiled] = chips;
  await writeReport(flags, (reports) => reports.renderDeckReport(deck, { compiled, run, waveforms }));
  await writeTrace(flags, output, async () => {
    const { traceDeck } = await import('../../emulator/trace/chip-events.js');
    return traceDeck(deck, compiled, { seed: flags.seed });
  });
  requireAgreement(run);
}
