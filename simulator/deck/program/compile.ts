/** Compiles a deck for the whole chip. Pivots need values, so its first analysis runs here until it asks for them. */
import { compileChip, type ChipOptions, type ChipProgram } from '../../../compiler/chip/compile.js';
import { compileSolve, type SolveOptions } from '../../../compiler/chip/solve.js';
import type { CompiledDeck, SolveProgram } from '../../../compiler/chip/solve-program.js';
import type { Deck } from '../../../compiler/netlist/deck.js';
import { singleCircuit } from '../../../compiler/netlist/single-circuit.js';
import { createCpuEngine, simulateDeck, type EngineFactory, type SimulateOptions } from '../index.js';

export interface DeckCompileOptions
  extends ChipOptions, Omit<SolveOptions, 'earlier'>, Omit<SimulateOptions, 'engine' | 'sink'> {
  /** Is handed the compiled chip, for a report or a trace. */
  readonly onCompiled?: (compiled: CompiledDeck) => void;
}

export async function compileDeck(deck: Deck, options: DeckCompileOptions = {}): Promise<CompiledDeck> {
  const pivoted = new Error('the first pivots are chosen');
  const programs: ChipProgram[] = [];
  let solve: SolveProgram | undefined;
  const engine: EngineFactory = async (control) => {
    const program = await compileChip(control, options);
    programs.push(program);
    return createCpuEngine(program.control, {
      planSolve(matrix) {
        solve = compileSolve(program, matrix, options);
        throw pivoted;
      },
    });
  };
  const analyses =
    deck.analyses.length > 0 ? deck.analyses : [{ kind: 'op', place: deck.elements[0].place } as const];
  await simulateDeck({ ...singleCircuit(deck, 'compile'), analyses }, { ...options, engine }).catch(
    (error: unknown) => {
      if (error !== pivoted) throw error;
    },
  );
  const compiled = { program: programs[programs.length - 1], solve };
  options.onCompiled?.(compiled);
  return compiled;
}
