/** A Perfetto trace of the whole chip: its states, and the commands that each unit runs in them. */
import { compileSolve } from '../../compiler/chip/solve.js';
import type { CompiledDeck } from '../../compiler/chip/solve-program.js';
import { UNITS } from '../../compiler/machine/chip.js';
import type { Deck } from '../../compiler/netlist/deck.js';
import { singleCircuit } from '../../compiler/netlist/single-circuit.js';
import { simulateDeck } from '../../simulator/deck/index.js';
import { ChipEngine, type ChipEngineOptions } from '../chip/engine.js';
import { phaseOf } from '../chip/ledger.js';
import { TraceFull, TraceRecorder, type Trace, type TraceOptions } from './perfetto.js';

export const MOST_TRACED_CHIP_CYCLES = 1_000_000;

export interface DeckTraceOptions extends TraceOptions, Pick<ChipEngineOptions, 'seed'> {
  /** The trace ends with the state that reaches it. `MOST_TRACED_CHIP_CYCLES` unless given. */
  readonly mostCycles?: number;
}

/** Simulates the deck from its start on the chip compiled for it, stepping every cycle. */
export async function traceDeck(
  deck: Deck,
  { program, solve }: CompiledDeck,
  options: DeckTraceOptions = {},
): Promise<Trace> {
  const { mostCycles = MOST_TRACED_CHIP_CYCLES, seed } = options;
  const trace = new TraceRecorder(`${deck.title || 'deck'} on the chip`, options);
  const sequencer = trace.track('states');
  const units = UNITS.map((unit) => trace.track(unit));
  const engine = new ChipEngine('cycle', program, { seed }, (chip, matrix, given) =>
    solve && !given?.earlier ? solve : compileSolve(chip, matrix, given),
  );
  let now = 0;
  engine.onState = (state, { cycles, loadCycles, commands }) => {
    if (trace.isFull || now >= mostCycles) throw new TraceFull(now);
    trace.slice(sequencer, program.control.states[state].name, now, cycles + loadCycles);
    for (const command of commands) {
      const { unit, task, firstCycle, endCycle, portCycles, overlappedCycles } = command;
      const details = { task, portCycles, overlappedCycles };
      trace.slice(
        units[UNITS.indexOf(unit)],
        phaseOf(program, command),
        now + firstCycle,
        endCycle - firstCycle,
        details,
      );
    }
    now += cycles + loadCycles;
  };
  try {
    // The run that this one repeats has given the warnings.
    await simulateDeck(singleCircuit(deck, '--trace'), { engine: () => engine, report: () => undefined });
  } catch (thrown) {
    return trace.finishEarly(thrown);
  }
  return trace.finish(now);
}
