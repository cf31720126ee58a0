/** Fixes every size of a chip for a deck. The mesh's needs follow the pivots, so only a whole run shows them. */
import { chipArea } from '../../compiler/chip/area.js';
import type { ChipProgram } from '../../compiler/chip/compile.js';
import { withHeadroom } from '../../compiler/chip/headroom.js';
import type { SolveProgram } from '../../compiler/chip/solve-program.js';
import { describeWholeChip } from '../../compiler/machine/chip.js';
import type { MachineDescription } from '../../compiler/machine/description.js';
import type { Deck } from '../../compiler/netlist/deck.js';
import { InputError } from '../../compiler/support/diagnostics.js';
import { runOnChip, type DeckEmulationOptions } from '../../emulator/chip/index.js';

/** The test bench's script holds every word of every memory. */
export const MOST_EXPORTED_BLOCK_RAMS = 2 ** 14;

export async function sizeChip(deck: Deck, options: DeckEmulationOptions): Promise<MachineDescription> {
  const { engine } = await runOnChip(deck, {
    ...options,
    onPivot: (_, { program, roomiestSolve }) => roomiestSolve && requireExportable(program, roomiestSolve),
  });
  const { program, roomiestSolve } = engine;
  if (!roomiestSolve) throw new Error('a transient ended without a solve');
  return describeWholeChip((withHeadroom(program, roomiestSolve) ?? roomiestSolve).machine);
}

function requireExportable(program: ChipProgram, solve: SolveProgram): void {
  const { blockRams } = chipArea(program, solve).total;
  if (blockRams <= MOST_EXPORTED_BLOCK_RAMS) return;
  throw new InputError(
    `this chip takes ${blockRams} block RAMs, and an exported one may have ${MOST_EXPORTED_BLOCK_RAMS}`,
    {
      hint: 'give its memories fewer words in the machine description, or leave their depths out',
    },
  );
}
