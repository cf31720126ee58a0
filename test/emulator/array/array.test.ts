import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mapGraph } from '../../../compiler/array/compile.js';
import { scheduleFigures } from '../../../compiler/array/figures.js';
import { GraphBuilder } from '../../../compiler/graph/builder.js';
import { Op } from '../../../compiler/graph/operations.js';
import { runArray } from '../../../emulator/array/array.js';
import { randomGaps } from '../../../emulator/array/device-workload.js';
import { countMismatches } from '../../../emulator/array/emulate-device.js';
import { compileKernel } from '../../../simulator/kernel/index.js';
import { anyMapping, interpretAll, randomWorkload } from '../../support/array.js';
import { randomGraph } from '../../support/random-graph.js';

describe('the emulated array', () => {
  it("gives the interpreter's and the kernel's bits for random graphs on random machines", async () => {
    const sizes = fc.record({
      seed: fc.nat(),
      operations: fc.integer({ min: 1, max: 120 }),
      devices: fc.integer({ min: 1, max: 40 }),
    });
    const property = fc.asyncProperty(
      sizes,
      anyMapping(24),
      async ({ seed, operations, devices }, options) => {
        const graph = randomGraph(seed, operations);
        const { machine, images } = await mapGraph(graph, options);
        const workload = randomWorkload(graph, devices, randomGaps(seed, 20));
        const run = runArray(machine, images, workload);
        expect([...run.outputs]).toEqual(interpretAll(graph, workload));
        expect(countMismatches(run, compileKernel(graph).run(workload.inputs, devices))).toBe(0);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 80 });
  });

  it('takes the cycles that one square root takes on paper', async () => {
    const builder = new GraphBuilder();
    const graph = builder.finish([{ name: 'y', node: builder.emit(Op.Sqrt, builder.input('x')) }]);
    const { machine, images } = await mapGraph(graph, {
      scheduler: 'list',
      unroll: 1,
      machine: { array: { pes: 1 } },
    });
    const [fetch, hopDown, write, read, unit, store, send, wire, hopUp, port, handshake] = [
      5, 4, 1, 1, 57, 1, 1, 2, 4, 1, 1,
    ];
    const run = runArray(machine, images, {
      devices: 1,
      inputCount: 1,
      outputCount: 1,
      inputs: Float64Array.of(9),
    });
    expect([...run.outputs]).toEqual([3]);
    expect(run.cycles).toBe(
      fetch + hopDown + write + read + unit + store + send + wire + hopUp + port + handshake,
    );
  });

  it('runs at the reported rate once it is full, and slower when its streams stall', async () => {
    const graph = randomGraph(3, 90);
    const program = await mapGraph(graph, { unroll: 2, machine: { array: { pes: 16, tiles: 2 } } });
    const cycles = (...args: [number, ReturnType<typeof randomGaps>?]) =>
      runArray(program.machine, program.images, randomWorkload(graph, ...args)).cycles;
    expect(cycles(140) - cycles(40)).toBe(100 * scheduleFigures(program).cyclesPerDevice);
    expect(cycles(40, randomGaps(1, 50))).toBeGreaterThan(cycles(40));
  });

  it('counts a wrong bit and a word that never left as mismatches', () => {
    const run = {
      outputs: Float64Array.of(0, NaN, 0),
      delivered: Uint8Array.of(1, 1, 0),
      cycles: 1,
      steppedPeCycles: 1,
    };
    expect(countMismatches(run, Float64Array.of(-0, NaN, 0))).toBe(2);
  });
});
