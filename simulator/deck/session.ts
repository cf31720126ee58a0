/** Runs analyses on a deck and on altered copies of it, and adds up what they took. */
import { isDeepStrictEqual } from 'node:util';
import { buildCircuit, type Circuit } from '../../compiler/circuit/circuit.js';
import { compileSimulation } from '../../compiler/control/simulation.js';
import { alteredDeck } from '../../compiler/netlist/altered-deck.js';
import { isWaveformAnalysis } from '../../compiler/netlist/analysis-kinds.js';
import type { Change } from '../../compiler/netlist/change.js';
import type { Analysis, Deck } from '../../compiler/netlist/deck.js';
import { InputError, reportToStderr, type Reporter } from '../../compiler/support/diagnostics.js';
import { MeasureBook, type MeasureResults, type PlotMeasuring } from '../measures/index.js';
import type { Simulator } from '../script/index.js';
import { warnOfUnprinted } from '../waveforms/print.js';
import { combineSinks, type Plot, type WaveformSink } from '../waveforms/sink.js';
import { breather } from './breath.js';
import { createCpuEngine } from './cpu/engine.js';
import type { EngineFactory, SimulationEngine } from './engine.js';
import { Host } from './host.js';
import { plotOf, type PlotOutput } from './output.js';
import { needsNoise, runSmallSignal } from './small-signal/index.js';
import type { HostWatches } from './stopwatch.js';
import { runOperatingPoint, runSweep, stretchesOf, type Stretch } from './sweeps.js';
import { runTransient } from './transient.js';

export interface SimulationProgress {
  readonly analysis: Analysis;
  /** Of that analysis, from 0 to 1. */
  readonly fraction: number;
}

export interface SimulateOptions {
  /** `cpu` unless given. A function is called again whenever an altered circuit needs another program. */
  readonly engine?: 'cpu' | EngineFactory;
  readonly sink?: WaveformSink;
  /** Aborting rejects with the signal's reason, after the sink's plot has been ended. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: SimulationProgress) => void;
  /** Takes what a script prints, with its line ends. Without it, the text is in the result's `printed`. */
  readonly onPrint?: (text: string) => void;
  readonly report?: Reporter;
}

export interface SessionOptions extends SimulateOptions {
  /** They time what a script does before there is an engine. */
  readonly firstWatches?: Watches;
}

type Watches = Pick<HostWatches, 'steering' | 'compiling'>;

/** The counts are those of all the analyses together, and the sizes those of the last circuit. */
export interface SimulationResult extends MeasureResults {
  readonly unknowns: number;
  readonly matrixEntries: number;
  readonly devices: number;
  readonly timePoints: number;
  readonly rejectedSteps: number;
  readonly newtonIterations: number;
  readonly repivots: number;
  /** How many programs were compiled: one, unless the circuit was altered or had its noise added. */
  readonly programs: number;
  /** The lines of a script's `print` and `echo`. */
  readonly printed: readonly string[];
  /** The kinds of analysis that the deck asks for and we lack. */
  readonly skippedAnalyses: readonly string[];
}

const MOST_PRINTED_CHARACTERS = 2 ** 28;

export class Session implements Simulator {
  readonly deck: Deck;
  readonly book: MeasureBook;
  readonly report: Reporter;
  readonly breathe: () => Promise<void>;
  private altered: { changes: readonly Change[]; deck: Deck };
  private loaded: { deck: Deck; withNoise: boolean; host: Host; engine: SimulationEngine } | undefined;
  private readonly counts = {
    timePoints: 0,
    rejectedSteps: 0,
    newtonIterations: 0,
    repivots: 0,
    programs: 0,
  };
  private printed = '';

  constructor(
    private readonly written: Circuit,
    private readonly options: SessionOptions,
  ) {
    this.deck = written.deck;
    this.report = options.report ?? reportToStderr;
    this.breathe = breather(options.signal);
    this.book = new MeasureBook(this.report);
    this.altered = { changes: [], deck: this.deck };
  }

  circuit(changes: readonly Change[]): Deck {
    if (!isDeepStrictEqual(changes, this.altered.changes))
      this.altered = { changes, deck: this.compiling(() => alteredDeck(this.deck, changes, this.report)) };
    return this.altered.deck;
  }

  async analyse(changes: readonly Change[], analysis: Analysis, ownSink?: WaveformSink): Promise<void> {
    const { sink: shared, onProgress } = this.options;
    const sink = combineSinks([shared ?? [], ownSink ?? []].flat());
    const stretches = analysis.kind === 'dc' ? stretchesOf(analysis) : [undefined].values();
    let stretch = stretches.next().value;
    const hostOf = (own?: Stretch): Promise<Host> =>
      this.hostFor(own?.changes.length ? [...changes, ...own.changes] : changes, needsNoise(analysis));
    let host = await hostOf(stretch);
    const { deck } = host.simulation.circuit;
    const plots: Plot[] = [];
    let measuring: PlotMeasuring | undefined;
    const output: PlotOutput = {
      begin: (plot) =>
        host.untimed(() => {
          if (measuring) sink.end();
          measuring?.finish();
          measuring = this.book.open(deck, plot);
          plots.push(plot);
          sink.begin(plot);
        }),
      point: (values) =>
        host.untimed(() => {
          sink.point(values);
          measuring?.point(values);
        }),
      progress: (fraction) => onProgress && host.untimed(() => onProgress({ analysis, fraction })),
    };
    output.progress(0);
    try {
      // The others know their variables only at the operating point.
      if (isWaveformAnalysis(analysis)) output.begin(plotOf(host.simulation, analysis));
      for (;;) {
        await this.counting(host, () => runAnalysis(host, analysis, output, stretch));
        if (analysis.kind !== 'dc' || !(stretch = stretches.next().value)) break;
        host = await hostOf(stretch);
        if (!isDeepStrictEqual(plotOf(host.simulation, analysis), plots[0]))
          throw new InputError('this sweep changes which nodes and branches the circuit has', {
            place: analysis.place,
            hint: 'name the common ones on a .save line',
          });
      }
    } finally {
      if (measuring) sink.end();
    }
    warnOfUnprinted(deck.prints, analysis, plots, this.report);
    if (analysis.kind === 'tran' && !analysis.uic) this.counts.rejectedSteps++;
    measuring?.finish();
    output.progress(1);
  }

  steering<Result>(work: () => Result): Result {
    return this.timed('steering', 'compiling', work);
  }

  print(text: string): void {
    const { onPrint } = this.options;
    if (onPrint) return onPrint(text);
    if (this.printed.length + text.length > MOST_PRINTED_CHARACTERS)
      throw new InputError(
        `the script has printed ${MOST_PRINTED_CHARACTERS} characters, which is the limit`,
      );
    this.printed += text;
  }

  async result(): Promise<SimulationResult> {
    const { size, program, circuit } = (this.loaded?.host ?? (await this.hostFor([]))).simulation;
    return {
      unknowns: size,
      matrixEntries: program.solve.pattern.rows.length,
      devices: circuit.groups.reduce((count, { instances }) => count + instances.length, 0),
      ...this.counts,
      ...this.book.close(this.deck),
      printed: this.printed ? this.printed.replace(/\n$/, '').split('\n') : [],
      skippedAnalyses: [...new Set(this.deck.skippedAnalyses?.map(({ kind }) => kind))],
    };
  }

  private compiling<Result>(work: () => Result): Result {
    return this.timed('compiling', 'steering', work);
  }

  private timed<Result>(running: keyof Watches, resting: keyof Watches, work: () => Result): Result {
    const watches = this.loaded ? this.loaded.engine.hostWatches : this.options.firstWatches;
    const [own, other] = [watches?.[running], watches?.[resting]];
    if (!own) return work();
    return other ? other.during(false, () => own.during(true, work)) : own.during(true, work);
  }

  private built(deck: Deck, withNoise: boolean): Circuit {
    if (withNoise) return buildCircuit({ ...deck, withNoise }, this.report);
    return deck === this.deck ? this.written : buildCircuit(deck, this.report);
  }

  /** A source's values are not part of the program, so altering one keeps the engine. */
  private async hostFor(changes: readonly Change[], withNoise = false): Promise<Host> {
    const { loaded, options, report } = this;
    const deck = this.circuit(changes);
    if (loaded?.deck === deck && loaded.withNoise === withNoise) return loaded.host;
    const simulation = this.compiling(() => compileSimulation(this.built(deck, withNoise)));
    let engine = loaded?.engine;
    if (
      !engine ||
      !this.compiling(() => isDeepStrictEqual(simulation.program, loaded?.host.simulation.program))
    ) {
      const { engine: choice = 'cpu' } = options;
      engine = await (choice === 'cpu' ? createCpuEngine : choice)(simulation.program);
      this.counts.programs++;
    }
    this.loaded = { deck, withNoise, engine, host: new Host(simulation, engine, options.signal, report) };
    return this.loaded.host;
  }

  private async counting(host: Host, work: () => Promise<void>): Promise<void> {
    const { counts, loaded } = this;
    const add = (sign: number): void => {
      const visits = (state: string): number =>
        sign *
        (loaded?.engine.visits[host.simulation.program.states.findIndex(({ name }) => name === state)] ?? 0);
      counts.timePoints += visits('accept');
      counts.rejectedSteps += visits('predict') - visits('accept');
      counts.newtonIterations += visits('newton') + visits('settle');
      counts.repivots += sign * host.repivots;
    };
    add(-1);
    host.reset();
    await host.timing('steering', work);
    add(1);
  }
}

function runAnalysis(host: Host, analysis: Analysis, output: PlotOutput, stretch?: Stretch): Promise<void> {
  switch (analysis.kind) {
    case 'op':
      return runOperatingPoint(host, output);
    case 'dc':
      return runSweep(host, analysis, output, stretch);
    case 'tran':
      return runTransient(host, analysis, output);
    default:
      return runSmallSignal(host, analysis, output);
  }
}
