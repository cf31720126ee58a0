import { describe, expect, it } from 'vitest';
import { ScheduleFault } from '../../../compiler/array/check.js';
import { interpret } from '../../../compiler/graph/interpret.js';
import { Op } from '../../../compiler/graph/operations.js';
import { Store, awaitedInputs, listMeshImages, readHostWord } from '../../../compiler/image/mesh-format.js';
import { DONE_CYCLES, HOST_WRITE_CYCLES } from '../../../compiler/machine/mesh.js';
import { checkMeshImages } from '../../../compiler/mesh/check.js';
import { CheckFailure } from '../../../compiler/support/diagnostics.js';
import { Random } from '../../../compiler/support/random.js';
import { MeshEmulator } from '../../../emulator/mesh/mesh.js';
import { elimination, mapArriving } from '../../compiler/mesh/graphs.js';
import { randomGraph, randomValues } from '../../support/random-graph.js';

const ARITHMETIC = [Op.Add, Op.Sub, Op.Mul, Op.Div];

describe('inputs that arrive during the run', () => {
  it("give the interpreter's bits, in the predicted cycles if they are on time, and however late they are", () => {
    for (let seed = 0; seed < 40; seed++) {
      const random = new Random(seed);
      const graph =
        seed % 4 === 0 ? elimination(2 + (seed >> 2)) : randomGraph(seed, random.below(300), ARITHMETIC);
      const { machine, images, offeredAt, predictedCycles } = mapArriving(graph, 1 + random.below(400), {
        seed,
        placement: seed % 3 === 0 ? 'random' : 'local',
        machine: { mesh: { pes: 1 + random.below(9), queueWords: 1 + random.below(3) } },
      });
      const mesh = new MeshEmulator(machine, images);
      for (const stretch of [1, 7, 1]) {
        const inputs = randomValues(seed + stretch, graph.inputs.length);
        const run = mesh.run(inputs, { offeredAt: offeredAt.map((cycle) => stretch * cycle) });
        expect([...run.outputs], `seed ${seed}`).toEqual([...interpret(graph, inputs)]);
        if (stretch === 1) expect(run.cycles, `seed ${seed}`).toBe(predictedCycles);
        expect(run.cycles).toBeGreaterThan(
          stretch * Math.max(...offeredAt) + HOST_WRITE_CYCLES + DONE_CYCLES,
        );
        const places = graph.inputs.map((_, input) => readHostWord(images.inputs, input)!);
        expect(places.map(({ pe, word }) => mesh.read(pe, Store.Inputs, word))).toEqual([...inputs]);
      }
    }
  });

  const graph = elimination(8);
  const on = (ports: number) =>
    mapArriving(graph, 500, { placement: 'random', machine: { mesh: { columns: 2, rows: 2, ports } } });

  it('have the same images for any number of ports', () => {
    expect(listMeshImages(on(1).images)).toEqual(listMeshImages(on(4).images));
  });

  it('are refused out of order, and two at one port', () => {
    const { machine, images } = on(1);
    const [one, other] = [0, 1, 2, 3].filter((pe) => awaitedInputs(images.pes[pe]) > 1);
    const running = () => {
      const mesh = new MeshEmulator(machine, images);
      mesh.start();
      mesh.step();
      return mesh;
    };
    expect(() => running().write(one, 1, 0)).toThrow(CheckFailure);
    const mesh = running();
    mesh.write(one, 0, 0);
    expect(() => mesh.write(other, 0, 0)).toThrow(/two words/);
  });

  it('must be numbered in their order, for the checker', () => {
    const { machine, images, offeredAt } = on(2);
    const reversed = offeredAt.map((cycle) => 10_000 - cycle);
    expect(() => checkMeshImages(graph, machine.mesh, images, reversed)).toThrow(ScheduleFault);
  });
});
