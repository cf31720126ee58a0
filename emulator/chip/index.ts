/** A deck on the whole chip: compile it, host its analyses, and time the same work on this core. */
import { withFreshSolves } from '../../compiler/chip/back-ends.js';
import { compileChip } from '../../compiler/chip/compile.js';
import { reportChip, type ChipReport } from '../../compiler/chip/report.js';
import type { CompiledDeck } from '../../compiler/chip/solve-program.js';
import type { ControlProgram } from '../../compiler/control/program.js';
import type { Deck } from '../../compiler/netlist/deck.js';
import { firstVariation, singleCircuit } from '../../compiler/netlist/single-circuit.js';
import { simulateDeck, type SimulateOptions, type SimulationResult } from '../../simulator/deck/index.js';
import type { DeckCompileOptions } from '../../simulator/deck/program/compile.js';
import type { SessionOptions } from '../../simulator/deck/session.js';
import { Stopwatch, asHostWork } from '../../simulator/deck/stopwatch.js';
import { ChipEmulator } from './chip.js';
import { ChipEngine, type ChipEngineName, type ChipEngineOptions } from './engine.js';
import { measureKernelTime } from './kernel-time.js';
import type { PhaseName } from './ledger.js';
import { reportRun, type ChipRun } from './report.js';
import { reprogramCycles, compileForSameChip, mostDemandingProgram } from './reprogram.js';
import type { StateRun } from './tally.js';
import { joinRuns } from './totals.js';

export type { ChipEngineName } from './engine.js';
export { PHASES, type PhaseName } from './ledger.js';
export type { ChipRun, PhaseReport } from './report.js';
export type { ChipReport } from '../../compiler/chip/report.js';

export interface DeckEmulationOptions
  extends DeckCompileOptions, ChipEngineOptions, Pick<SimulateOptions, 'sink'> {
  /** `sampled` unless given. */
  readonly engine?: ChipEngineName;
}

export type DeckEmulation = SimulationResult & ChipRun;

/**
 * Throws what `simulateDeck` throws, and an `InputError` if the LU graph is too large to map. A chip whose values differ
 * from the kernel's does not throw, so read `mismatches`.
 */
export async function emulateDeck(deck: Deck, options: DeckEmulationOptions = {}): Promise<DeckEmulation> {
  const runs: ChipRun[] = [];
  const retire = async (engine: ChipEngine): Promise<void> => {
    const earlier = runs.pop();
    if (!earlier) options.onCompiled?.({ program: engine.program, solve: engine.firstSolve });
    options.onStep?.('timing the kernel');
    const run = reportRun(engine, await kernelTimeOf(engine, earlier && LATER_MEASURING_SECONDS));
    runs.push(earlier ? joinRuns(earlier, run) : run);
  };
  // Altered circuits share most of their schedules.
  const backEnds = options.backEnds ?? (deck.origin && withFreshSolves());
  const { result, engine } = await runPrograms(deck, { ...options, backEnds }, retire);
  await retire(engine);
  return { ...result, ...runs[0] };
}

/** A sweep may have hundreds of programs, and the scatter of their times averages out. */
const LATER_MEASURING_SECONDS = 0.02;

interface ProgramRun {
  readonly result: SimulationResult;
  /** Of the last program. */
  readonly engine: ChipEngine;
  readonly source: ControlProgram;
}

/** `retire` is given each engine that another replaces. */
async function runPrograms(
  deck: Deck,
  options: DeckEmulationOptions,
  retire?: (engine: ChipEngine) => Promise<void>,
): Promise<ProgramRun> {
  const made: Omit<ProgramRun, 'result'>[] = [];
  let compiling = new Stopwatch();
  compiling.setRunning(true);
  const firstWatches = { compiling, steering: new Stopwatch() };
  const demanding =
    firstVariation(deck) &&
    (await asHostWork(firstWatches, () => mostDemandingProgram(deck, options.signal)));
  const chosen = demanding && { program: await compileChip(demanding, options), solve: undefined };
  const session: SessionOptions = {
    ...options,
    firstWatches,
    async engine(source) {
      const earlier = made.pop()?.engine;
      if (earlier) {
        await retire?.(earlier);
        (compiling = new Stopwatch()).setRunning(true);
      }
      const chip = earlier ? { program: earlier.program, solve: earlier.roomiestSolve } : chosen;
      const program = await (chip ? compileForSameChip(source, chip, options) : compileChip(source, options));
      compiling.setRunning(false);
      const engine = new ChipEngine(options.engine ?? 'sampled', program, options);
      engine.hostWatches.compiling = compiling;
      if (earlier) engine.countAsReload(reprogramCycles(earlier.program, program));
      else engine.hostWatches.steering = firstWatches.steering;
      made.push({ engine, source });
      return engine;
    },
  };
  const result = await simulateDeck(deck, session);
  return { result, ...made[0] };
}

/** For a deck that needs one program. */
export async function runOnChip(deck: Deck, options: DeckEmulationOptions): Promise<ProgramRun> {
  return runPrograms(singleCircuit(deck, 'sizing a chip'), options);
}

export function kernelTimeOf(
  { program, chipVisits: visits, memory, solve }: ChipEngine,
  measuringSeconds?: number,
): Promise<Record<PhaseName, number>> {
  return measureKernelTime({ control: program.control, visits, memory, plan: solve?.plan }, measuringSeconds);
}

export interface CompiledDeckReport extends ChipReport {
  /** Counted: one run of each state, with its waits for DRAM. */
  readonly cyclesByState: Readonly<Record<string, number>>;
}

/** One run of each state. The values do not matter to its cycles. */
export function runEachState({ program, solve }: CompiledDeck): StateRun[] {
  if (!solve) return [];
  const chip = new ChipEmulator(program.machine, program.images);
  chip.loadSolve(solve.machine, solve.images);
  return program.control.states.map((_, state) => chip.runState(state));
}

export function reportCompiledDeck(compiled: CompiledDeck): CompiledDeckReport {
  const { program, solve } = compiled;
  const cycles = runEachState(compiled).map(
    ({ cycles, loadCycles }, state) => [program.control.states[state].name, cycles + loadCycles] as const,
  );
  return { cyclesByState: Object.fromEntries(cycles), ...reportChip(program, solve) };
}
