/** Simulates a deck: compiles its control program, and hosts each analysis on an engine. */
import { buildCircuit, type Circuit } from '../../compiler/circuit/circuit.js';
import type { Deck } from '../../compiler/netlist/deck.js';
import { withoutRepeats, CheckFailure, reportToStderr } from '../../compiler/support/diagnostics.js';
import { runScript } from '../script/index.js';
import { hasOpenLoops, withEnoughTrips } from './loop-bound.js';
import { Session, type SessionOptions, type SimulationResult } from './session.js';
import { needsNoise } from './small-signal/index.js';
import { asHostWork } from './stopwatch.js';

export { createCpuEngine, type CpuEngineOptions } from './cpu/engine.js';
export type { EngineFactory, RunResult, SimulationEngine } from './engine.js';
export type { SimulateOptions, SimulationProgress, SimulationResult } from './session.js';

/** A singular circuit is an `InputError`. No convergence, or a model that stops, is a `CheckFailure`. */
export async function simulateDeck(deck: Deck, given: SessionOptions = {}): Promise<SimulationResult> {
  const { engine = 'cpu', sink, onPrint, report: told = reportToStderr } = given;
  // Each altered circuit, and one with noise, would repeat the warnings of the first.
  const report = deck.origin || deck.analyses.some(needsNoise) ? withoutRepeats(told) : told;
  const options = { ...given, report };
  if (engine !== 'cpu') return simulateCircuit(await circuitForChip(deck, options), options);
  const circuit = buildCircuit(deck, report);
  if (!hasOpenLoops(circuit)) return simulateCircuit(circuit, options);
  return withEnoughTrips(circuit, { sink, onPrint, report }, (each, outlets) =>
    simulateCircuit(each, { ...options, ...outlets }),
  );
}

/** A chip is compiled once, so if the models have loops, a run on the CPU finds their trips first. */
export async function circuitForChip(
  deck: Deck,
  {
    signal,
    report = reportToStderr,
    firstWatches,
  }: Pick<SessionOptions, 'signal' | 'report' | 'firstWatches'>,
): Promise<Circuit> {
  let circuit = buildCircuit(deck, report);
  if (!hasOpenLoops(circuit)) return circuit;
  const attempt = (each: Circuit): Promise<unknown> =>
    simulateCircuit((circuit = each), { signal, onPrint: () => undefined, report: () => undefined });
  await asHostWork(firstWatches, () => withEnoughTrips(circuit, { report }, attempt)).catch(
    (error: unknown) => {
      // The run on the chip will meet this too, and give its waveforms up to there.
      if (!(error instanceof CheckFailure)) throw error;
    },
  );
  return circuit;
}

async function simulateCircuit(circuit: Circuit, options: SessionOptions): Promise<SimulationResult> {
  const { script, analyses } = circuit.deck;
  const session = new Session(circuit, options);
  if (script) await runScript(script, session);
  else for (const analysis of analyses) await session.analyse([], analysis);
  return session.result();
}
