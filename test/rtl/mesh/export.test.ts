import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { lint } from '../../../bench/rtl/lint.js';
import { Op } from '../../../compiler/graph/operations.js';
import { readField, writeField } from '../../../compiler/image/memory-image.js';
import { meshFormat, programLength } from '../../../compiler/image/mesh-format.js';
import { mapToMesh, type MeshOptions, type MeshProgram } from '../../../compiler/mesh/compile.js';
import { compileMatrix } from '../../../compiler/program/matrix-program.js';
import { matrixFromTriplets } from '../../../compiler/sparse/index.js';
import { Random } from '../../../compiler/support/random.js';
import { MeshEmulator } from '../../../emulator/mesh/mesh.js';
import { runBench, simulateBench } from '../../../rtl/generator/bench-run.js';
import { exportMesh } from '../../../rtl/mesh/export.js';
import { buildSimulation, type Simulation } from '../../../rtl/tools/simulate.js';
import { elimination, mapArriving } from '../../compiler/mesh/graphs.js';
import { spicesqJson } from '../../support/cli.js';
import { randomGraph, randomValues } from '../../support/random-graph.js';
import { describeWithTools, scratchFolder } from '../../support/tools.js';

const folder = scratchFolder();
const MESH_OPS = [Op.Add, Op.Sub, Op.Mul, Op.Div];

function randomMatrix(seed: number, size: number) {
  const random = new Random(seed);
  const place = (entry: number) => (entry < size ? entry : random.below(size));
  const entries = [...Array(3 * size).keys()];
  const values = entries.map((entry) => random.between(-1, 1) + (entry < size ? 9 : 0));
  return matrixFromTriplets(size, entries.map(place), entries.map(place), values);
}

/** Every other input keeps its first value, so the host does not write it again. */
function exportRuns(program: MeshProgram, name: string, count = 2) {
  const emulator = new MeshEmulator(program.machine, program.images);
  const { length } = program.graph.inputs;
  const runs = Array.from({ length: count }, (_, run) => {
    const fresh = randomValues(run, length);
    const inputs = randomValues(0, length).map((kept, index) => (index % 2 ? kept : fresh[index]));
    return { inputs, ...emulator.run(inputs) };
  });
  const compared = count * program.graph.outputs.length;
  const agreement = { passed: true, mismatches: 0, rtlCycles: runs[0].cycles + runs[0].loadCycles, compared };
  return { ...exportMesh(program, runs, join(folder, name)), runs, agreement };
}

describeWithTools(['iverilog', 'verilator'], 'random programs on random meshes', () => {
  const shapes = [[1, 1], [2, 1], [1, 3], [2, 2], [3, 2], [4, 1]]; // prettier-ignore
  const anyMachine = fc
    .record({
      shape: fc.constantFrom(...shapes),
      hopLatency: fc.integer({ min: 2, max: 5 }),
      queueWords: fc.constantFrom(1, 1, 2, 3, 32),
      ports: fc.integer({ min: 1, max: 3 }),
      resultWords: fc.constantFrom(undefined, 100),
      receivedWords: fc.constantFrom(undefined, 77, 300),
      inputWords: fc.constantFrom(undefined, 5000),
      residentWords: fc.constantFrom(undefined, undefined, 1, 6),
      ultraRam: fc.constantFrom([], [], ['instructions' as const, 'inputs' as const]),
      latency: fc.constantFrom(
        {},
        { add: 10 },
        { add: 11, multiply: 12, divide: 58 },
        { add: 9, multiply: 57 },
      ),
    })
    .map(({ shape: [columns, rows], latency, ...mesh }) => ({ latency, mesh: { columns, rows, ...mesh } }));

  it("pass the lint, and give the emulator's bits and cycles in Icarus", async () => {
    const placements = fc.constantFrom('random' as const, 'random' as const, 'local' as const);
    const property = fc.asyncProperty(
      fc.nat(1e6),
      anyMachine,
      placements,
      async (seed, machine, placement) => {
        const options = { machine, placement, seed };
        const program =
          seed % 3 === 0
            ? compileMatrix(randomMatrix(seed, 4), options)
            : mapToMesh(randomGraph(seed, 30, MESH_OPS), options);
        const { bench, agreement } = exportRuns(program, `random ${seed}`);
        expect(await lint(bench)).toEqual([]);
        const result = await simulateBench('icarus', bench);
        expect(result, result.log).toMatchObject(agreement);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 7, endOnFailure: true });
  });

  it.each([1, 2, 3])(
    'takes inputs while it runs, on time and late, as the emulator does (seed %i)',
    async (seed) => {
      const mesh = { columns: Math.min(seed, 2), rows: 1, ports: seed - 1 || 1, hopLatency: 2 };
      const { offeredAt: onTime, ...program } = mapArriving(elimination(4), 10 * seed * seed, {
        machine: { mesh },
        placement: 'random',
      });
      const emulator = new MeshEmulator(program.machine, program.images);
      const runs = [1, 9, 0].map((stretch) => {
        const inputs = Float64Array.from(onTime, (_, index) => 2 + Math.sin(index * index + stretch));
        const offeredAt = onTime.map((cycle) => stretch * cycle);
        return { inputs, offeredAt, ...emulator.run(inputs, { offeredAt }) };
      });
      const { bench } = exportMesh(program, runs, join(folder, `arriving ${seed}`));
      const result = await simulateBench('icarus', bench);
      expect(result, result.log).toMatchObject({ passed: true, compared: 12, rtlCycles: runs[2].cycles });
    },
  );

  it('runs a program with no instruction, on more ports than PEs', async () => {
    const program = mapToMesh(randomGraph(1, 0), { machine: { mesh: { columns: 1, rows: 1, ports: 2 } } });
    const { bench, agreement } = exportRuns(program, 'empty');
    expect(await lint(bench)).toEqual([]);
    expect(await simulateBench('icarus', bench)).toMatchObject(agreement);
  });
});

describeWithTools(['verilator', 'make', 'g++'], 'one Verilator build', () => {
  const words = { instructionWords: 4200, resultWords: 500, receivedWords: 1024, inputWords: 512 };
  const machine = { mesh: { columns: 3, rows: 3, hopLatency: 3, queueWords: 3, ports: 2, ...words } };
  const options: MeshOptions = { machine, placement: 'random' };
  let built: MeshProgram;
  let simulation: Simulation;
  beforeAll(async () => {
    built = compileMatrix(randomMatrix(1, 30), options);
    simulation = await buildSimulation('verilator', exportRuns(built, 'built').bench);
  }, 900_000);
  afterAll(() => simulation?.dispose());

  const runEdited = (name: string, edit: (script: string) => string) => {
    const path = join(folder, name, 'vectors/host.txt');
    writeFileSync(path, edit(readFileSync(path, 'utf8')));
    return runBench(simulation, { load: join(folder, name) });
  };

  it('runs the preloaded program', async () => {
    expect(await runBench(simulation)).toMatchObject(exportRuns(built, 'built').agreement);
  });

  it('runs random matrices and graphs through the load port, three times each', async () => {
    const placements = fc.constantFrom('random' as const, 'local' as const);
    const sizes = fc.integer({ min: 1, max: 60 });
    const property = fc.asyncProperty(fc.nat(1e6), sizes, placements, async (seed, size, placement) => {
      const program =
        seed % 3 === 0
          ? mapToMesh(randomGraph(seed, 10 * size, MESH_OPS), { machine, placement })
          : compileMatrix(randomMatrix(seed, size), { machine, placement });
      const { design, agreement } = exportRuns(program, 'loaded', 3);
      const result = await runBench(simulation, { load: design.folder });
      expect(result, result.log).toMatchObject(agreement);
    });
    await fc.assert(property, { seed: 1, numRuns: 10, endOnFailure: true });
  });

  it('keeps its program through a reset, and recovers from a run cut short once it is loaded again', async () => {
    const { agreement, runs } = exportRuns(built, 'interrupted', 1);
    const cut = `start\nwait ${runs[0].cycles >> 3}\nreset\nload\n`;
    const result = await runEdited('interrupted', (script) =>
      [script, 'reset\n', script, cut, script, 'load\n', script].join('wait 9\n'),
    );
    expect(result, result.log).toMatchObject({ ...agreement, compared: 4 * agreement.compared });
  });

  it('ignores a start during a run', async () => {
    const { agreement, runs } = exportRuns(built, 'restarted', 1);
    const { cycles } = runs[0];
    const result = await runEdited('restarted', (script) =>
      script.replace(/run \d+/, `start\nwait 99\nrun ${cycles - 100}`),
    );
    expect(result, result.log).toMatchObject({ ...agreement, rtlCycles: cycles - 100 });
  });

  it('fails if a cycle is lost', async () => {
    const { runs } = exportRuns(built, 'early');
    const result = await runEdited('early', (script) =>
      script.replace(/run \d+/, `run ${runs[0].cycles - 1}`),
    );
    expect(result).toMatchObject({ passed: false, mismatches: 0, rtlCycles: runs[0].cycles });
  });

  it.each(['opcode', 'column'] as const)('fails if a bit of a live %s is flipped', async (name) => {
    const program = compileMatrix(randomMatrix(1, 30), options);
    const emulator = new MeshEmulator(program.machine, program.images);
    const inputs = randomValues(1, program.graph.inputs.length).map((_, index) => 1 + Math.sin(index) / 2);
    const run = () => {
      const { design } = exportMesh(program, [{ inputs, ...expected }], join(folder, 'flipped'));
      return runBench(simulation, { load: design.folder });
    };
    const expected = emulator.run(inputs);
    expect(await run()).toMatchObject({ passed: true });

    const { fields } = meshFormat(program.machine.mesh);
    const { instructions } = program.images.pes[4];
    const slots = [...Array(programLength(program.images.pes[4])).keys()];
    const slot = slots.find((at) =>
      readField(instructions, at, name === 'opcode' ? fields.opcode : fields.sends),
    )!;
    writeField(instructions, slot, fields[name], readField(instructions, slot, fields[name]) ^ 1);
    const flipped = await run();
    expect(flipped.passed).toBe(false);
    expect(flipped.mismatches > 0 || flipped.rtlCycles !== flipped.emulatorCycles).toBe(true);
  });
});

describeWithTools(['verilator', 'make', 'g++'], 'a program that streams from DRAM', () => {
  it("takes the emulator's cycles and words, and keeps its bits if the DRAM is late at random", async () => {
    const mesh = { columns: 3, rows: 1, residentWords: 40, dramGBPerSecond: 2 };
    const program = compileMatrix(randomMatrix(2, 30), {
      machine: { mesh, dram: { channels: 2 } },
      placement: 'random',
    });
    const { bench, agreement, runs } = exportRuns(program, 'streamed');
    expect(runs[0].loadCycles).toBeGreaterThan(0);
    const simulation = await buildSimulation('verilator', bench);
    try {
      const onTime = await runBench(simulation, { load: join(folder, 'streamed') });
      expect(onTime, onTime.log).toMatchObject({ ...agreement, dramWords: 2 * runs[0].dramWords });
      const late = await runBench(simulation, { dram_stalls: '40', seed: '3' });
      expect(late, late.log).toMatchObject({ passed: true, mismatches: 0, compared: agreement.compared });
      expect(late.rtlCycles).toBeGreaterThan(onTime.rtlCycles);
    } finally {
      simulation.dispose();
    }
  }, 900_000);
});

describeWithTools(['iverilog'], 'the rtl command', () => {
  it('exports and simulates a matrix, and then a pattern for the same machine', async () => {
    const simulate = async (name: string, text: string, ...flags: string[]) => {
      writeFileSync(join(folder, `${name}.mtx`), `%%MatrixMarket matrix coordinate ${text}`);
      const out = ['--out', join(folder, name), '--simulate', 'icarus'];
      const report = await spicesqJson('rtl', join(folder, `${name}.mtx`), ...out, ...flags);
      expect(report).toMatchObject({ mismatches: 0, compared: 6, rtlCycles: report.emulatorCycles });
      return readFileSync(join(folder, name, 'src/spicesq_mesh.v'), 'utf8');
    };
    const first = await simulate('real', 'real general\n2 2 4\n1 1 4\n2 1 1\n1 2 2\n2 2 3\n', '--pes', '2');
    const machine = join(folder, 'real', 'machine.json');
    expect(await simulate('pattern', 'pattern general\n2 2 3\n1 1\n2 1\n2 2\n', '--machine', machine)).toBe(
      first,
    );
  });
});
