/** Fixes every size of a chip for a deck. The mesh's needs follow the pivots, so only a whole run shows them. */
import { chipArea } from '../../compiler/chip/area.js';
import { compileChip, type ChipOptions, type ChipProgram } from '../../compiler/chip/compile.js';
import { withHeadroom } from '../../compiler/chip/headroom.js';
import { compileSolve } from '../../compiler/chip/solve.js';
import { withRoomFor, type SolveProgram } from '../../compiler/chip/solve-program.js';
import type { ControlProgram } from '../../compiler/control/program.js';
import { describeWholeChip } from '../../compiler/machine/chip.js';
import type { MachineDescription } from '../../compiler/machine/description.js';
import type { Deck } from '../../compiler/netlist/deck.js';
import { singleCircuit } from '../../compiler/netlist/single-circuit.js';
import type { LuPlan, ValuedMatrix } from '../../compiler/sparse/index.js';
import { InputError } from '../../compiler/support/diagnostics.js';
import type { SimulationEngine } from '../../simulator/deck/engine.js';
import { createCpuEngine, simulateDeck, type SimulateOptions } from '../../simulator/deck/index.js';

/** Several times the largest part. A simulator holds every word of every memory. */
export const MOST_EXPORTED_BLOCK_RAMS = 2 ** 14;

/** The kernel alone runs the deck, with the mesh's own LU graphs, since no cycle matters here. */
export async function sizeChip(
  deck: Deck,
  options: ChipOptions & Pick<SimulateOptions, 'signal' | 'report'>,
): Promise<MachineDescription> {
  const { signal, report, seed, backEnds } = options;
  let sized: { readonly program: ChipProgram; readonly solve: SolveProgram } | undefined;
  const engine = async (source: ControlProgram): Promise<SimulationEngine> => {
    let program = await settledProgram(source, options);
    const planSolve = (matrix: ValuedMatrix): LuPlan => {
      const earlier = sized?.solve;
      let solve = compileSolve(program, matrix, { seed, backEnds, earlier });
      // The order of elimination suits the PEs that were asked for, and a built chip asks for those that it has.
      if (!earlier && solve.machine.mesh.columns !== program.description.mesh?.columns) {
        program = withMeshOf(program, solve);
        solve = compileSolve(program, matrix, { seed, backEnds });
      }
      sized = { program, solve: withRoomFor(earlier ?? solve, solve) };
      requireExportable(program, sized.solve);
      return solve.plan;
    };
    return createCpuEngine(source, { planSolve });
  };
  await simulateDeck(singleCircuit(deck, 'sizing a chip'), { engine, signal, report });
  if (!sized) throw new Error('a transient ended without a solve');
  return describeWholeChip((withHeadroom(sized.program, sized.solve) ?? sized.solve).machine);
}

/**
 * Which vectors go to DRAM follows from the banks' depth, and a built chip states that. So the program is compiled again
 * for the depth that was found, and only then are the others final.
 */
async function settledProgram(source: ControlProgram, options: ChipOptions): Promise<ChipProgram> {
  const first = await compileChip(source, options);
  if (first.regionRows === 0) return first;
  const { memoryWords, ultraBanks } = describeWholeChip(first.machine).chip ?? {};
  const { description } = first;
  const machine = { ...description, chip: { ...description.chip, memoryWords, ultraBanks } };
  return compileChip(source, { ...options, machine, report: undefined });
}

function withMeshOf(program: ChipProgram, { machine }: SolveProgram): ChipProgram {
  const { description } = program;
  const { columns, rows } = machine.mesh;
  return {
    ...program,
    description: { ...description, mesh: { ...description.mesh, pes: undefined, columns, rows } },
  };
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
