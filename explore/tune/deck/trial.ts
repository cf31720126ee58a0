/** Compiles a chip and steps each of its states once. Weighted by their visits, those cycles stand for a whole run. */
import { compileChip, type ChipOptions } from '../../../compiler/chip/compile.js';
import { sumOf } from '../../../compiler/chip/depths.js';
import { reportChip, type ChipReport } from '../../../compiler/chip/report.js';
import { compileSolve, type SolveOptions } from '../../../compiler/chip/solve.js';
import { loadWordsOf, withRoomFor, type SolveProgram } from '../../../compiler/chip/solve-program.js';
import type { MachineDescription } from '../../../compiler/machine/description.js';
import { runEachState } from '../../../emulator/chip/index.js';
import type { Sample } from './sample.js';

export type TrialOptions = ChipOptions & Pick<SolveOptions, 'maxNodes'>;

export interface Trial {
  readonly machine: MachineDescription;
  readonly report: ChipReport;
  readonly solve: Pick<SolveProgram, 'machine' | 'plan'>;
  readonly states: readonly { readonly cycles: number; readonly loadCycles: number }[];
  /** To load one choice of pivots. */
  readonly reloadCycles: number;
}

/** Above this share of the block RAM, other pivots may need more than is left. */
const CROWDED = 0.85;

/** Throws an `InputError` if the circuit passes a depth that `machine` states. */
export async function compileTrial(
  { source, matrices }: Sample,
  machine: MachineDescription,
  options: TrialOptions,
): Promise<Trial> {
  const program = await compileChip(source, { ...options, machine });
  // The last pivots serve the transient, and so most of the run.
  const solve = compileSolve(program, matrices[matrices.length - 1], options);
  let report = reportChip(program, solve);
  if (
    report.fits &&
    matrices.length > 1 &&
    report.area.blockRams > CROWDED * report.area.available.blockRams
  ) {
    const first = compileSolve(program, matrices[0], { ...options, earlier: solve });
    report = reportChip(program, withRoomFor(first, solve));
  }
  return {
    machine,
    report,
    solve: { machine: solve.machine, plan: solve.plan },
    states: runEachState({ program, solve }),
    reloadCycles: loadWordsOf(solve),
  };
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
