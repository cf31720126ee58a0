/** Small control programs, written by hand. */
import { compileChip } from '../../../compiler/chip/compile.js';
import { compileSolve } from '../../../compiler/chip/solve.js';
import type { MachineDescription } from '../../../compiler/machine/description.js';
import { ChipEmulator } from '../../../emulator/chip/chip.js';
import { MemoryLayout } from '../../../compiler/control/layout.js';
import type { ControlProgram, Phase, State, SumOperator, Vector } from '../../../compiler/control/program.js';
import { matrixFromTriplets } from '../../../compiler/sparse/index.js';

export function sumInto(target: Vector, sums: [source: number, weight: number][][]): SumOperator {
  let terms = 0;
  return {
    kind: 'sum',
    name: target.name,
    target,
    starts: Int32Array.from([0, ...sums.map(({ length }) => (terms += length))]),
    sources: Int32Array.from(sums.flat(), ([source]) => source),
    weights: Float64Array.from(sums.flat(), ([, weight]) => weight),
  };
}

/** One state, `only`, that ends in `done`. Its solve is never run. */
export function programOf(
  layout: MemoryLayout,
  phases: Phase[],
  state: Partial<State> = {},
  probes: number[] = [0],
): ControlProgram {
  const [system, { solution, guard }] = [layout.vector('system', 2), layout.named(['solution', 'guard'], 1)];
  const pattern = matrixFromTriplets(1, [0], [0]);
  return {
    vectors: layout.vectors,
    image: layout.image(),
    states: [{ name: 'only', emits: false, phases, successors: ['done'], ...state }],
    solve: { kind: 'solve', name: 'solve', pattern, system, solution, guard },
    probes: Int32Array.from(probes),
  };
}

/** `again` runs the state on the memory that it left. */
export async function onEmulator(control: ControlProgram, machine: MachineDescription = {}) {
  const program = await compileChip(control, { machine });
  const solve = compileSolve(program, matrixFromTriplets(1, [0], [0], [1]));
  const memory = program.control.image.slice();
  const again = () => {
    const chip = new ChipEmulator(program.machine, program.images);
    chip.loadSolve(solve.machine, solve.images);
    chip.write(solve.places, memory);
    const run = chip.runState(0);
    chip.read(solve.places, memory);
    return { ...run, points: [...chip.takePoints()] };
  };
  return { ...again(), again, memory, program, solve };
}
