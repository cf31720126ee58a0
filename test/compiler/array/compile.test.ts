import { describe, expect, it } from 'vitest';
import { graphMapper, mapGraph } from '../../../compiler/array/compile.js';
import { scheduleFigures } from '../../../compiler/array/figures.js';
import { GraphBuilder } from '../../../compiler/graph/builder.js';
import { Op } from '../../../compiler/graph/operations.js';
import { streamWords } from '../../../compiler/image/array-decode.js';
import { listImages } from '../../../compiler/image/array-format.js';
import { SCHEDULERS } from '../../../compiler/machine/limits.js';
import { loadDevice } from '../../../compiler/models/index.js';
import { runArray } from '../../../emulator/array/array.js';
import { interpretAll, randomWorkload } from '../../support/array.js';
import { randomGraph } from '../../support/random-graph.js';

const figuresOf = async (...args: Parameters<typeof mapGraph>) => scheduleFigures(await mapGraph(...args));

describe('mapping a graph', () => {
  const graph = randomGraph(5, 150);

  it.each(SCHEDULERS)('with %s, is never slower on more PEs', async (scheduler) => {
    const map = graphMapper(graph, { scheduler, unroll: 2 });
    const cycles = [];
    for (let pes = 1; pes <= 20; pes++) cycles.push(scheduleFigures(await map(pes)).cyclesPerDevice);
    expect(cycles).toEqual(cycles.toSorted((a, b) => b - a));
    expect(cycles.at(-1)).toBeLessThan(cycles[0] / 2);
  });

  it('gives the same program alone as in a sweep, and another for another seed', async () => {
    const map = graphMapper(graph);
    await map(16);
    const limbs = async (program: ReturnType<typeof map>) =>
      listImages((await program).images).map((image) => [...image.limbs]);
    const alone = await limbs(mapGraph(graph, { machine: { array: { pes: 12 } } }));
    expect(await limbs(map(12))).toEqual(alone);
    expect(await limbs(mapGraph(graph, { seed: 2, machine: { array: { pes: 12 } } }))).not.toEqual(alone);
  });

  it.each(SCHEDULERS)('with %s, maps onto one PE and runs there', async (scheduler) => {
    const program = await mapGraph(graph, { scheduler, machine: { array: { pes: 1 } } });
    const workload = randomWorkload(graph, 5);
    expect(program.machine.array.operators).toHaveLength(1);
    expect([...runArray(program.machine, program.images, workload).outputs]).toEqual(
      interpretAll(graph, workload),
    );
  });

  it('passes inputs and constants straight to outputs, and ignores an unused input', async () => {
    const builder = new GraphBuilder();
    const [x] = [builder.input('x'), builder.input('unused')];
    const outputs = [x, x, builder.constant(-0), builder.constant(NaN)];
    const bare = builder.finish(outputs.map((node, index) => ({ name: `y${index}`, node })));
    const { machine, images } = await mapGraph(bare, { machine: { array: { pes: 2 } } });
    const workload = { devices: 2, inputCount: 2, outputCount: 4, inputs: Float64Array.of(-0, 1, 5e-324, 2) };
    expect([...runArray(machine, images, workload).outputs]).toEqual([
      -0,
      -0,
      -0,
      NaN,
      5e-324,
      5e-324,
      -0,
      NaN,
    ]);
  });

  it('maps a graph with no outputs, as a linear device has', async () => {
    expect((await figuresOf(new GraphBuilder().finish([]))).boundCyclesPerDevice).toBe(0);
  });

  it.each([
    ['rent', { rent: 0 }, { rent: 1 }, 'period'],
    ['outputPorts', { outputPorts: 1 }, { outputPorts: 4 }, 'period'],
    ['switchLatency', { switchLatency: 9 }, { switchLatency: 1 }, 'latencyCycles'],
    ['wireLatency', { wireLatency: 9 }, { wireLatency: 0 }, 'latencyCycles'],
  ] as const)('feels the machine option %s', async (_name, worse, better, figure) => {
    const on = (array: object) =>
      figuresOf(graph, { unroll: 4, machine: { array: { pes: 32, tiles: 1, ...array } } });
    expect((await on(worse))[figure]).toBeGreaterThan((await on(better))[figure]);
  });

  it('reaches the bound where two kinds share only some of their PEs', async () => {
    const builder = new GraphBuilder();
    let node = builder.input('x');
    for (const op of [Op.Add, Op.Min])
      for (let step = 1; step <= 30; step++) node = builder.emit(op, node, builder.constant(step));
    const machine = { array: { operators: ['add', 'logic', 'add+logic'] } };
    const chain = builder.finish([{ name: 'y', node }]);
    expect(await figuresOf(chain, { machine, unroll: 1 })).toMatchObject({ period: 20 });
  });

  it.each(SCHEDULERS)('with %s, moves each pinned word through its own port', async (scheduler) => {
    const small = randomGraph(9, 60);
    const pins = {
      inputs: Int32Array.from(small.inputs, (_, input) => (input === 0 ? 0 : 1)),
      outputs: Int32Array.from(small.outputs, (_, output) => (output % 4 === 0 ? 0 : 2)),
    };
    const machine = { array: { pes: 8, tiles: 1, inputPorts: 2, outputPorts: 3 } };
    const program = await mapGraph(small, { machine, scheduler, unroll: 1, pins });
    const { images } = program;
    for (const side of ['inputs', 'outputs'] as const) {
      const pinned = images[side].map((table) => [
        ...new Set(streamWords(images, table).map(({ index }) => pins[side][index])),
      ]);
      expect(pinned).toEqual(side === 'inputs' ? [[0], [1]] : [[0], [], [2]]);
    }
    const workload = randomWorkload(small, 4);
    expect([...runArray(program.machine, images, workload).outputs]).toEqual(interpretAll(small, workload));
  });

  it('takes the depths of a description of version 1 as the least, and those of version 2 as limits', async () => {
    const array = { pes: 8, operandWords: 2, resultWords: 4096 };
    const { machine } = await mapGraph(graph, { machine: { version: 1, array } });
    expect(Math.min(...machine.array.operandWords)).toBeGreaterThanOrEqual(2);
    expect(Math.max(...machine.array.operandWords)).toBeGreaterThan(2);
    expect(new Set(machine.array.resultWords)).toEqual(new Set([4096]));
    await expect(mapGraph(graph, { machine: { version: 2, array } })).rejects.toThrow(
      /operandWords allows 2/,
    );
  });

  it('names a missing unit, a memory that is too small and an unroll past the limit', async () => {
    await expect(
      mapGraph(graph, { machine: { array: { operators: { add: 1, multiply: 1 } } } }),
    ).rejects.toThrow(/lacks: divide, /);
    await expect(mapGraph(graph, { machine: { array: { pes: 8, operandWords: 2 } } })).rejects.toThrow(
      /needs \d+ words.*operandWords allows 2/,
    );
    await expect(mapGraph(randomGraph(1, 2000), { unroll: 1000 })).rejects.toThrow(/pass the limit/);
  });
});

describe('bsim3', () => {
  const { graph } = loadDevice('bsim3');

  it('comes within 1.15 of its bound, and keeps 64 PEs three-quarters busy', async () => {
    const map = graphMapper(graph);
    for (const pes of [8, 16, 32, 64]) {
      const { cyclesPerDevice, boundCyclesPerDevice, operations, units, utilization } = scheduleFigures(
        await map(pes),
      );
      const kinds = Object.keys(units) as (keyof typeof units)[];
      expect(boundCyclesPerDevice).toBeCloseTo(
        Math.max(...kinds.map((kind) => operations[kind] / units[kind])),
        9,
      );
      expect(cyclesPerDevice / boundCyclesPerDevice).toBeGreaterThanOrEqual(1);
      expect(cyclesPerDevice / boundCyclesPerDevice).toBeLessThanOrEqual(1.15);
      if (pes === 64) expect(utilization).toBeGreaterThanOrEqual(0.75);
    }
  });

  it.each(['list', 'graphstep'] as const)(
    'takes fewer cycles and less memory with modulo than with %s',
    async (scheduler) => {
      const machine = { array: { pes: 16 } };
      const [ours, theirs] = [
        await figuresOf(graph, { machine }),
        await figuresOf(graph, { machine, scheduler }),
      ];
      expect(ours.cyclesPerDevice).toBeLessThan(theirs.cyclesPerDevice);
      expect(ours.memory.dataBits + ours.memory.instructionBits).toBeLessThan(
        theirs.memory.dataBits + theirs.memory.instructionBits,
      );
    },
  );
});
