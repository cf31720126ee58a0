/** An array's Verilog, for the suites that only synthesize it. */
import { mapGraph } from '../../compiler/array/compile.js';
import { GraphBuilder } from '../../compiler/graph/builder.js';
import { Op } from '../../compiler/graph/operations.js';
import type { MachineDescription } from '../../compiler/machine/description.js';
import type { Machine } from '../../compiler/machine/machine.js';
import { runArray } from '../../emulator/array/array.js';
import { exportArray } from '../../rtl/array/export.js';
import type { ExportedDesign } from '../../rtl/generator/project.js';
import { inScratchFolder } from '../harness/suite.js';

export const memories = (
  instructionWords: number,
  operandWords: number,
  resultWords: number,
  flagWords = 64,
): object => ({
  instructionWords,
  operandWords,
  resultWords,
  flagWords,
});

/** The logic depends on the machine alone, so any program will do. */
export async function withArrayDesign<Result>(
  machine: MachineDescription,
  use: (exported: ExportedDesign, machine: Machine) => Promise<Result>,
): Promise<Result> {
  const builder = new GraphBuilder();
  const graph = builder.finish([
    { name: 'sum', node: builder.emit(Op.Add, builder.input('x'), builder.input('y')) },
  ]);
  const program = await mapGraph(graph, { machine, unroll: 1 });
  const workload = { devices: 1, inputCount: 2, outputCount: 1, inputs: new Float64Array(2) };
  const run = runArray(program.machine, program.images, workload);
  return inScratchFolder((folder) => use(exportArray(program, workload, run, folder), program.machine));
}
