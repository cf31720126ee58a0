/** Gives a chip that is running a deck the program of an altered circuit. */
import { isDeepStrictEqual } from 'node:util';
import { compileChip, type ChipOptions, type ChipProgram } from '../../compiler/chip/compile.js';
import { reportChip } from '../../compiler/chip/report.js';
import type { CompiledDeck } from '../../compiler/chip/solve-program.js';
import { operatorsOf, type ControlProgram } from '../../compiler/control/program.js';
import { countOperations } from '../../compiler/graph/graph.js';
import { imageOfValues } from '../../compiler/image/memory-image.js';
import type { Deck } from '../../compiler/netlist/deck.js';
import { PROGRAM_DEPTHS, SOLVE_DEPTHS, withDepths } from '../../compiler/program/deck-depths.js';
import { usedProgramImages } from '../../compiler/program/used-words.js';
import { CheckFailure, InputError } from '../../compiler/support/diagnostics.js';
import { createCpuEngine, simulateDeck } from '../../simulator/deck/index.js';
import { reloadCycles } from './loader.js';

function operatorKindsOf(program: ControlProgram): number {
  const kinds = operatorsOf(program).flatMap((operator) =>
    operator.kind === 'stream'
      ? Object.entries(countOperations(operator.graph)).flatMap(([kind, count]) =>
          count > 0 ? [`${operator.role} ${kind}`] : [],
        )
      : [],
  );
  return new Set(kinds).size;
}

/**
 * A chip's operators are chosen once, and a later circuit may need a kind that the first does not. So a run on the CPU
 * finds the program that needs most kinds. Nothing if that is the first.
 */
export async function mostDemandingProgram(
  deck: Deck,
  signal?: AbortSignal,
): Promise<ControlProgram | undefined> {
  let most: { program?: ControlProgram; kinds: number } | undefined;
  const engine = (program: ControlProgram): ReturnType<typeof createCpuEngine> => {
    const kinds = operatorKindsOf(program);
    if (!most || kinds > most.kinds) most = { program: most && program, kinds };
    return createCpuEngine(program);
  };
  const ignore = (): void => undefined;
  await simulateDeck(deck, { engine, signal, report: ignore, onPrint: ignore }).catch((error: unknown) => {
    // The run on the chip will meet this too, and give its results up to there.
    if (!(error instanceof InputError || error instanceof CheckFailure)) throw error;
  });
  return most?.program;
}

/** The logic stays as it is, so the program is mapped to the same operators and networks. Only depths are open. */
export async function compileForSameChip(
  source: ControlProgram,
  { program, solve }: CompiledDeck,
  options: ChipOptions,
): Promise<ChipProgram> {
  const given = options.machine ?? {};
  const shape = withDepths(
    reportChip(program, solve).machine,
    [...PROGRAM_DEPTHS, ...SOLVE_DEPTHS, 'mesh.residentWords'],
    given,
  );
  try {
    return await compileChip(source, {
      ...options,
      machine: { ...shape, ...(given.schedule && { schedule: given.schedule }) },
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`the circuits of this deck do not all map to one chip: ${error.message}`, {
      hint: 'give a chip that serves them all with --machine, or use --engine cpu',
    });
  }
}

/** The host loads each memory whose contents differ, and the vectors if they do. */
export function reprogramCycles(earlier: ChipProgram, later: ChipProgram): number {
  const [before, after] = [earlier, later].map((program) => [
    imageOfValues('memory', program.control.image),
    ...usedProgramImages(program),
  ]);
  const held = new Map(before.map(({ name, limbs }) => [name, limbs]));
  const changed = after.filter(({ name, limbs }) => !isDeepStrictEqual(held.get(name), limbs));
  return changed.length > 0 ? reloadCycles(later.machine, changed) : 0;
}
