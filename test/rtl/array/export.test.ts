import fc from 'fast-check';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { lint } from '../../../bench/rtl/lint.js';
import { mapGraph } from '../../../compiler/array/compile.js';
import type { MappingOptions } from '../../../compiler/array/options.js';
import { OPERATOR_KINDS, Op } from '../../../compiler/graph/operations.js';
import { SCHEDULERS } from '../../../compiler/machine/limits.js';
import { builtInModels, loadDevice } from '../../../compiler/models/index.js';
import { compileDevice } from '../../../compiler/program/device-program.js';
import { runArray } from '../../../emulator/array/array.js';
import { deviceWorkload, randomGaps } from '../../../emulator/array/device-workload.js';
import { exportArray } from '../../../rtl/array/export.js';
import { runBench, simulateBench } from '../../../rtl/generator/bench-run.js';
import { buildSimulation, type Simulation } from '../../../rtl/tools/simulate.js';
import { timeDesign } from '../../../rtl/tools/timing.js';
import { anyMapping, randomWorkload } from '../../support/array.js';
import { spicesqJson } from '../../support/cli.js';
import { randomGraph } from '../../support/random-graph.js';
import { describeWithTools, scratchFolder } from '../../support/tools.js';

const folder = scratchFolder();

async function exportRandom(seed: number, options: MappingOptions, ops?: Op[]) {
  const graph = randomGraph(seed, 30, ops);
  const program = await mapGraph(graph, options);
  const workload = randomWorkload(graph, 5, randomGaps(seed, 25));
  const run = runArray(program.machine, program.images, workload);
  return { ...exportArray(program, workload, run, join(folder, `random ${seed}`)), run };
}

describeWithTools(['iverilog', 'verilator'], 'random graphs on random machines', () => {
  it("pass the lint, and give the emulator's bits and cycles in Icarus", async () => {
    const cheapOps = [Op.Add, Op.Sub, Op.Mul, Op.Select, Op.Lt, Op.Min, Op.Not];
    const property = fc.asyncProperty(
      fc.nat(1e6),
      anyMapping(9),
      fc.nat(3),
      async (seed, options, flavour) => {
        const { bench, design, run } = await exportRandom(
          seed,
          options,
          flavour === 0 ? undefined : cheapOps,
        );
        expect(await lint(design)).toEqual([]);
        const result = await simulateBench('icarus', bench);
        expect(result, result.log).toMatchObject({
          passed: true,
          mismatches: 0,
          rtlCycles: run.cycles,
          compared: run.outputs.length,
        });
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 12, endOnFailure: true });
  });
});

describeWithTools(['verilator', 'make', 'g++'], 'one Verilator build', () => {
  const words = { instructionWords: 4096, operandWords: 2048, flagWords: 1024, resultWords: 1000 };
  const machine = {
    array: { operators: [...OPERATOR_KINDS, 'multiply'], inputPorts: 1, outputPorts: 2, ...words },
  };
  const exportModel = async (name: string, options: MappingOptions, out: string) => {
    const program = await compileDevice(loadDevice(name), { machine, ...options });
    const workload = deviceWorkload(program.device, { devices: 7, stalls: 40 });
    const run = runArray(program.machine, program.images, workload);
    return { ...exportArray(program, workload, run, join(folder, out)), run };
  };
  let simulation: Simulation;
  beforeAll(async () => {
    const { bench } = await exportModel('diode', {}, 'built');
    expect(await lint(bench)).toEqual([]);
    simulation = await buildSimulation('verilator', bench);
  });
  afterAll(() => simulation?.dispose());

  it.each(
    builtInModels().map(
      (name, index) => [name, name.startsWith('bsim') ? 'modulo' : SCHEDULERS[index % 3]] as const,
    ),
  )('runs %s, scheduled by %s, through the load port', async (name, scheduler) => {
    const { design, run } = await exportModel(name, { scheduler, unroll: 2 }, name);
    const result = await runBench(simulation, { load: design.folder });
    expect(result, result.log).toMatchObject({
      passed: true,
      mismatches: 0,
      rtlCycles: run.cycles,
      compared: run.outputs.length,
    });
  });

  it('passes preloaded, and fails once one bit of a live instruction is flipped or a cycle is lost', async () => {
    expect(await runBench(simulation)).toMatchObject({ passed: true });
    const withEdit = async (name: string, change: (text: string) => string) => {
      const path = join(folder, 'built', name);
      const text = readFileSync(path, 'utf8');
      writeFileSync(path, change(text));
      return runBench(simulation).finally(() => writeFileSync(path, text));
    };
    // The adder's first add becomes a subtract.
    const flipped = await withEdit('images/pe0_instructions.hex', (text) =>
      text.replace(/([02468ace])2$/m, '$13'),
    );
    expect(flipped.passed).toBe(false);
    expect(flipped.mismatches).toBeGreaterThan(0);
    expect(
      await withEdit('vectors/run.txt', (text) => text.replace(/\d+/, (cycles) => `${Number(cycles) - 1}`)),
    ).toMatchObject({ passed: false, mismatches: 0 });
  });
});

describeWithTools(['yosys'], 'an array with block RAM', () => {
  it('has no path above 4 ns, and no enable that serves more than one unit', async () => {
    const words = { instructionWords: 512, operandWords: 512, flagWords: 512, resultWords: 512 };
    const array = { operators: ['add+logic', 'logic'], switchLatency: 1, wireLatency: 0, ...words };
    const { design, synthesis } = await exportRandom(1, { machine: { array }, unroll: 1 }, [
      Op.Add,
      Op.Select,
    ]);
    const { longestPathNs, fanOuts, resources } = await timeDesign(design, synthesis);
    expect(resources.blockRams).toBeGreaterThan(6);
    expect(longestPathNs).toBeLessThanOrEqual(4);
    expect(fanOuts[0].loads).toBeLessThan(resources.flipFlops / 3);
  });
});

describeWithTools(['iverilog', 'yosys'], 'the rtl command', () => {
  it('runs the images of a folder of version 1', async () => {
    const stored = fileURLToPath(new URL('../../stored/version-1/model', import.meta.url));
    const report = await spicesqJson('rtl', stored, '--out', join(folder, 'stored'), '--simulate', 'icarus');
    expect(report).toMatchObject({ mismatches: 0, compared: 32, rtlCycles: report.emulatorCycles });
  });

  it('exports, simulates and synthesizes', async () => {
    const source = join(folder, 'cubic.va');
    const body = 'analog I(a, b) <+ V(a, b) * V(a, b) * (V(a, b) + 2);';
    writeFileSync(
      source,
      `\`include "disciplines.vams"\nmodule cubic(a, b); inout a, b; electrical a, b; ${body} endmodule\n`,
    );
    const flags = [
      '--pes',
      '2',
      '--out',
      join(folder, 'cubic'),
      '--simulate',
      'icarus',
      '--stalls',
      '9',
      '--synth',
    ];
    const report = await spicesqJson('rtl', source, ...flags);
    expect(report).toMatchObject({
      mismatches: 0,
      compared: 32,
      rtlCycles: report.emulatorCycles,
      synthesis: { latches: 0 },
    });
    expect(Object.keys(report.cells).join()).toMatch(/RAM/);
  });
});
