/** The exported mesh: its agreement with the emulator in Verilator, and the area model beside Yosys. */
import { basename } from 'node:path';
import { meshArea } from '../../compiler/area/mesh.js';
import { GraphBuilder } from '../../compiler/graph/builder.js';
import { Op } from '../../compiler/graph/operations.js';
import type { MachineDescription, MeshDescription } from '../../compiler/machine/description.js';
import { mapToMesh } from '../../compiler/mesh/compile.js';
import { compileMatrix } from '../../compiler/program/matrix-program.js';
import { readMatrix } from '../../compiler/sparse/formats/index.js';
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import { runMesh } from '../../emulator/mesh/mesh.js';
import { matrixBenchRuns } from '../../rtl/export/matrix.js';
import { runBench } from '../../rtl/generator/bench-run.js';
import { exportMesh } from '../../rtl/mesh/export.js';
import { buildSimulation, type Simulation } from '../../rtl/tools/simulate.js';
import { synthesize } from '../../rtl/tools/synthesize.js';
import { inScratchFolder, type Row, type Suite } from '../harness/suite.js';
import { matrixPaths } from '../matrices/inputs.js';
import { besideYosys, compareAreas } from './area-comparison.js';

const memories = (
  instructionWords: number,
  resultWords: number,
  receivedWords: number,
  inputWords = receivedWords,
): MeshDescription => ({
  instructionWords,
  residentWords: instructionWords,
  resultWords,
  inputWords,
  receivedWords,
});

/** Each is built once and loads every matrix, so its memories are generous. */
const SIDES = [2, 3];
const GENEROUS = memories(2 ** 14, 2 ** 12, 2 ** 12);

async function agreementOn(side: number, paths: readonly string[], folder: string): Promise<Row[]> {
  const rows: Row[] = [];
  const machine = { mesh: { columns: side, rows: side, ...GENEROUS } };
  let simulation: Simulation | undefined;
  try {
    for (const path of paths) {
      const program = compileMatrix(readMatrix(path), { machine });
      const { bench } = exportMesh(program, matrixBenchRuns(program), folder);
      simulation ??= await buildSimulation('verilator', bench);
      const { passed, log, ...counts } = await runBench(simulation, { load: folder });
      if (!passed) throw new CheckFailure(`the RTL differs from the emulator on ${path}:\n${log}`);
      rows.push({ matrix: basename(path), mesh: `${side} x ${side}`, packets: program.packets, ...counts });
    }
    return rows;
  } finally {
    await simulation?.dispose();
  }
}

export const meshRtlSuite: Suite = {
  summary: 'matrices in Verilator, from one build of each of two meshes',
  isDefault: false,
  run: (inputs) =>
    inScratchFolder(async (folder) => {
      const paths = matrixPaths(inputs);
      const rows: Row[] = [];
      for (const side of SIDES) rows.push(...(await agreementOn(side, paths, folder)));
      return [{ title: 'Counted; two runs of each, on different values', rows }];
    }),
};

/** The model's constants were set on these. */
const CALIBRATION: Readonly<Record<string, MachineDescription>> = {
  '1 x 1, xc7': { part: 'xc7a200t', mesh: { columns: 1, rows: 1, ...memories(1024, 512, 512) } },
  '2 x 1, xcup, UltraRAM and DRAM': {
    part: 'xcvu9p',
    mesh: {
      columns: 2,
      rows: 1,
      ...memories(9000, 32, 512, 4096),
      residentWords: 4096,
      ultraRam: ['instructions', 'inputs'],
    },
  },
};

/** And these were only compared. */
const VALIDATION: Readonly<Record<string, MachineDescription>> = {
  '2 x 2, xc7, DRAM': {
    part: 'xc7a200t',
    mesh: {
      columns: 2,
      rows: 2,
      ports: 1,
      hopLatency: 5,
      ...memories(4096, 64, 1024, 1536),
      residentWords: 512,
    },
  },
  '3 x 1, xcup, UltraRAM': {
    part: 'xck26',
    mesh: { columns: 3, rows: 1, queueWords: 16, ...memories(1024, 512, 1024, 5000), ultraRam: ['inputs'] },
  },
};

/** The logic depends on the machine alone, so any program will do. */
export async function compareMeshArea(name: string, machine: MachineDescription): Promise<Row> {
  const builder = new GraphBuilder();
  const product = builder.emit(Op.Mul, builder.input('x'), builder.input('y'));
  const program = mapToMesh(builder.finish([{ name: 'product', node: product }]), { machine });
  const run = { inputs: [2, 3], ...runMesh(program.machine, program.images, [2, 3]) };
  const yosys = await inScratchFolder((folder) => {
    const { design, synthesis } = exportMesh(program, [run], folder);
    return synthesize(design, synthesis);
  });
  return {
    machine: name,
    ...besideYosys(meshArea(program.machine), yosys),
    latches: yosys.latches,
    'LUT levels': yosys.depth.deepest.lutLevels,
  };
}

export const meshAreaSuite: Suite = {
  summary: "the mesh's area model beside Yosys",
  isDefault: false,
  run: () => compareAreas(compareMeshArea, CALIBRATION, VALIDATION),
};
