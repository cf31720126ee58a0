/** Compiles a chip and steps each of its states once. Weighted by their visits, those cycles stand for a whole run. */
import { TimeLimitError } from '../../../compiler/array/integer-program.js';
import { compileChip, type ChipOptions } from '../../../compiler/chip/compile.js';
import { depthFor, sumOf } from '../../../compiler/chip/depths.js';
import { reportChip, type ChipReport } from '../../../compiler/chip/report.js';
import { compileSolve, type SolveOptions } from '../../../compiler/chip/solve.js';
import { withRoomFor } from '../../../compiler/chip/solve-program.js';
import type { WholeChip } from '../../../compiler/machine/chip.js';
import type { MachineDescription } from '../../../compiler/machine/description.js';
import { BLOCK_WORDS } from '../../../compiler/machine/mesh.js';
import type { LuPlan } from '../../../compiler/sparse/index.js';
import { InputError } from '../../../compiler/support/diagnostics.js';
import { runEachState } from '../../../emulator/chip/index.js';
import { solveReloadCycles } from '../../../emulator/chip/loader.js';
import type { Sample } from './sample.js';

export type TrialOptions = ChipOptions & Pick<SolveOptions, 'maxNodes'>;

export interface Trial {
  readonly machine: MachineDescription;
  readonly report: ChipReport;
  /** With room for all the pivots that were mapped. */
  readonly whole: WholeChip;
  readonly figures: LuPlan['figures'];
  readonly states: readonly { readonly cycles: number; readonly loadCycles: number }[];
  /** To load one choice of pivots. */
  readonly reloadCycles: number;
}

/** Throws an `InputError` if the circuit passes a depth that `machine` states. */
export async function compileTrial(
  { source, matrices }: Sample,
  machine: MachineDescription,
  options: TrialOptions,
  isThorough = false,
): Promise<Trial> {
  const program = await compileChip(source, { ...options, machine });
  // The last pivots serve the transient, and so most of the run. The first fix the ordering, and need room too.
  const earlier = isThorough && matrices.length > 1 ? compileSolve(program, matrices[0], options) : undefined;
  const solve = compileSolve(program, matrices[matrices.length - 1], { ...options, earlier });
  const roomiest = withRoomFor(earlier ?? solve, solve);
  return {
    machine,
    report: reportChip(program, roomiest),
    whole: roomiest.machine,
    figures: solve.plan.figures,
    states: runEachState({ program, solve }),
    reloadCycles: solveReloadCycles(solve, program.regionRows),
  };
}

/**
 * The compiler hands out RAM before it knows what the mesh's data will need, with these pivots or others. So a chip that
 * lacks only block RAM is compiled once more, with the excess taken from the mesh's instructions, and then from the banks.
 */
export async function compileToFit(
  ...[sample, machine, options, isThorough]: Parameters<typeof compileTrial>
): Promise<Trial> {
  const trial = await compileTrial(sample, machine, options, isThorough);
  const { area, banks, meshPes } = trial.report;
  if (area.exceeds.join() !== 'blockRams') return trial;
  const { mesh, chip, laneMemories } = trial.whole;
  const excess = area.blockRams - area.available.blockRams;
  const resident = mesh.ultraRam.includes('instructions') ? 0 : Math.floor(mesh.residentWords / BLOCK_WORDS);
  const ofMesh = Math.min(resident, Math.ceil(excess / meshPes));
  const ofBanks = Math.max(0, Math.ceil((excess - ofMesh * meshPes) / banks));
  const words = chip.banks.array.words - BLOCK_WORDS * ofBanks;
  if (words <= 0 || (ofBanks > 0 && chip.banks.array.isUltra)) return trial;
  const residentWords = depthFor(mesh.residentWords - BLOCK_WORDS * ofMesh);
  const given = options.machine ?? {};
  const leaner = {
    ...machine,
    chip: { ...machine.chip, memoryWords: banks * words, termWords: laneMemories.termWords, ...given.chip },
    mesh: { ...machine.mesh, residentWords: given.mesh?.residentWords ?? residentWords },
  };
  return (await unlessRefused(compileTrial(sample, leaner, options, isThorough))) ?? trial;
}

/** Nothing if the circuit does not go onto the machine. */
export function unlessRefused<Result>(work: Promise<Result>): Promise<Result | undefined> {
  return work.catch((error: unknown) => {
    if (error instanceof InputError && !(error instanceof TimeLimitError)) return undefined;
    throw error;
  });
}

export function cyclesOf(
  { states, reloadCycles }: Trial,
  visits: readonly number[],
  reloads: number,
): Record<'cycles' | 'loadCycles' | 'allCycles', number> {
  const [cycles, loadCycles] = (['cycles', 'loadCycles'] as const).map((key) =>
    Math.round(sumOf([...states.keys()], (state) => visits[state] * states[state][key])),
  );
  return { cycles, loadCycles, allCycles: cycles + loadCycles + reloads * reloadCycles };
}
