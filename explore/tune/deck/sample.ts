/** The start of each analysis, run on the CPU. No timing depends on a value, so its visits weigh any chip's states. */
import type { ControlProgram } from '../../../compiler/control/program.js';
import type { Deck } from '../../../compiler/netlist/deck.js';
import type { ValuedMatrix } from '../../../compiler/sparse/index.js';
import { CheckFailure } from '../../../compiler/support/diagnostics.js';
import { circuitForChip, createCpuEngine, type SimulationEngine } from '../../../simulator/deck/index.js';
import { Session } from '../../../simulator/deck/session.js';

export interface Sample {
  readonly source: ControlProgram;
  /** By state, scaled up to the whole run. */
  readonly visits: readonly number[];
  /** One for each choice of pivots. */
  readonly matrices: readonly ValuedMatrix[];
}

/** Of all states, after an analysis's first point. */
const SAMPLED_VISITS = 200;

export async function sampleRun(deck: Deck, signal: AbortSignal | undefined): Promise<Sample> {
  const engines: { source: ControlProgram; visits: Float64Array; matrices: ValuedMatrix[] }[] = [];
  const engine = (source: ControlProgram): SimulationEngine => {
    const cpu = createCpuEngine(source);
    const { memory, visits } = cpu;
    const matrices: ValuedMatrix[] = [];
    engines.push({ source, visits, matrices });
    const pivot = (matrix: ValuedMatrix): Promise<void> =>
      cpu.pivot(matrix).then(() => void matrices.push(matrix));
    return { memory, visits, pivot, run: (state) => cpu.run(state) };
  };
  const enough = new Error('the sample is long enough');
  const unseen: number[] = [];
  let first: { fraction: number; visits: Float64Array } | undefined;
  const onProgress = ({ fraction }: { fraction: number }): void => {
    if (fraction === 0) first = undefined;
    if (fraction === 0 || fraction >= 1) return;
    const start = (first ??= { fraction, visits: engines[0].visits.slice() });
    const since = engines[0].visits.map((count, state) => count - start.visits[state]);
    if (fraction <= start.fraction || since.reduce((a, b) => a + b) < SAMPLED_VISITS) return;
    const scale = (1 - fraction) / (fraction - start.fraction);
    since.forEach((count, state) => (unseen[state] = (unseen[state] ?? 0) + scale * count));
    throw enough;
  };

  // The run on the chip gives the warnings, and meets any failure too.
  const options = { engine, signal, onProgress, report: (): void => undefined };
  const session = new Session(await circuitForChip(deck, options), options);
  const operatingPoint = { kind: 'op', place: deck.elements[0].place } as const;
  for (const analysis of deck.analyses.length > 0 ? deck.analyses : [operatingPoint]) {
    await session.analyse([], analysis).catch((error: unknown) => {
      if (error !== enough && !(error instanceof CheckFailure && engines[0]?.matrices.length)) throw error;
    });
  }
  const [{ source, visits, matrices }] = engines;
  return { source, visits: Array.from(visits, (count, state) => count + (unseen[state] ?? 0)), matrices };
}
