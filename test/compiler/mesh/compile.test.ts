import { describe, expect, it } from 'vitest';
import { meshMemoryCells } from '../../../compiler/area/mesh.js';
import { GraphBuilder } from '../../../compiler/graph/builder.js';
import { interpret } from '../../../compiler/graph/interpret.js';
import { Op } from '../../../compiler/graph/operations.js';
import { listMeshImages } from '../../../compiler/image/mesh-format.js';
import { checkMachineDescription, type MeshDescription } from '../../../compiler/machine/description.js';
import { completeMesh, describeMesh, meshPes } from '../../../compiler/machine/mesh.js';
import { DEFAULT_PART } from '../../../compiler/machine/parts.js';
import { mapToMesh, type MeshOptions } from '../../../compiler/mesh/compile.js';
import { InputError } from '../../../compiler/support/diagnostics.js';
import { Random } from '../../../compiler/support/random.js';
import { runMesh } from '../../../emulator/mesh/mesh.js';
import { chain, elimination } from './graphs.js';

const DENSE = elimination(20);

/** Maps and runs, and holds the outputs to the interpreter's. */
function emulate(options: MeshOptions, graph = DENSE) {
  const program = mapToMesh(graph, options);
  const random = new Random(1);
  const inputs = graph.inputs.map(() => random.between(1, 2));
  const run = runMesh(program.machine, program.images, inputs);
  expect([...run.outputs]).toEqual([...interpret(graph, inputs)]);
  return { ...run, program, mesh: program.machine.mesh };
}

const on = (mesh: MeshDescription): MeshOptions => ({ machine: { mesh } });

describe('mapping', () => {
  it('keeps a chain on one PE and in one word', () => {
    const { cycles, mesh, program } = emulate(on({ resultWords: 1, receivedWords: 2 }), chain(50));
    expect(cycles).toBe(14 + 50 * 9);
    expect([meshPes(mesh), program.pes, program.packets, program.criticalPathCycles]).toEqual([
      1, 25, 0, 400,
    ]);
  });

  it('is never slower on more PEs', () => {
    const runs = [1, 2, 3, 5, 7, 9, 13, 16].map((pes) => ({ ...emulate(on({ pes })), pes }));
    runs.forEach(({ cycles, mesh, pes }, index) => {
      expect(meshPes(mesh)).toBeLessThanOrEqual(pes);
      expect(cycles).toBeLessThanOrEqual(runs[index - 1]?.cycles ?? Infinity);
    });
    expect(runs[4].cycles).toBeLessThan(runs[0].cycles / 2);
  });

  it('beats random placement in cycles and in packets', () => {
    const local = emulate(on({ pes: 9 }));
    const random = emulate({ ...on({ pes: 9 }), placement: 'random' });
    expect(local.cycles).toBeLessThan(0.8 * random.cycles);
    expect(local.program.packets).toBeLessThan(0.5 * random.program.packets);
  });

  it('spreads the load, and reuses received words', () => {
    const { pes, program, mesh } = emulate(on({ pes: 4 }), elimination(40));
    for (const { operations } of pes) expect(operations).toBeLessThan((1.1 * program.operations) / 4);
    expect(4 * mesh.receivedWords).toBeLessThan(program.packets + program.graph.inputs.length);
  });

  it('gives the same bytes for the same seed, and others for another', () => {
    const bytes = (seed: number) =>
      Buffer.concat(
        listMeshImages(mapToMesh(DENSE, { ...on({ pes: 4 }), seed }).images).map(
          ({ limbs }) => new Uint8Array(limbs.buffer),
        ),
      );
    expect(bytes(5).equals(bytes(5))).toBe(true);
    expect(bytes(5).equals(bytes(6))).toBe(false);
  });

  it('passes inputs and constants straight out, and drops what no output needs', () => {
    const builder = new GraphBuilder();
    const [x, unused] = [builder.input('x'), builder.input('unused')];
    builder.emit(Op.Exp, unused);
    const nodes = [x, builder.constant(-0), builder.constant(0), builder.constant(NaN), x];
    const { cycles, inputCycles, outputCycles } = emulate(
      {},
      builder.finish(nodes.map((node, index) => ({ name: `y${index}`, node }))),
    );
    expect([cycles, inputCycles, outputCycles]).toEqual([14, 1, 5]);
  });

  it('names an operation that the mesh lacks', () => {
    const builder = new GraphBuilder();
    const graph = builder.finish([{ name: 'y', node: builder.emit(Op.Sqrt, builder.input('x')) }]);
    expect(() => mapToMesh(graph)).toThrow(/node 1 is a sqrt/);
  });
});

describe('the description', () => {
  const square = { columns: 2, rows: 2 };
  const base = emulate(on(square));

  it('slows the mesh with longer hops, shorter queues and deeper units', () => {
    expect(emulate(on({ ...square, hopLatency: 40 })).cycles).toBeGreaterThan(base.cycles);
    expect(emulate(on({ ...square, queueWords: 1 })).cycles).toBeGreaterThan(base.cycles);
    for (const kind of ['add', 'multiply', 'divide'])
      expect(emulate({ machine: { mesh: square, latency: { [kind]: 100 } } }).cycles).toBeGreaterThan(
        base.cycles,
      );
  });

  it('moves a word a cycle through each host port', () => {
    const single = emulate(on({ ...square, ports: 1 }));
    expect([single.inputCycles, single.outputCycles]).toEqual([400, 20]);
    expect(base.inputCycles).toBeLessThan(300);
  });

  it('streams a program that the part cannot hold, in the same cycles', () => {
    const small = emulate({ machine: { mesh: square, part: { ...DEFAULT_PART, blockRams: 32 } } });
    expect([base.loadCycles, small.cycles]).toEqual([0, base.cycles]);
    expect(small.mesh.residentWords).toBeLessThan(small.mesh.instructionWords);
    expect(small.loadCycles).toBeGreaterThan(0);
    expect(meshMemoryCells(small.mesh).blockRams).toBeLessThanOrEqual(32);
  });

  it('puts deep instructions in UltraRAM rather than stream them, unless the description says where they lie', () => {
    const mesh = { ...square, instructionWords: 4096 };
    const part = { ...DEFAULT_PART, blockRams: 32, ultraRams: 9 };
    const roomy = emulate({ machine: { mesh, part } });
    expect(roomy).toMatchObject({ loadCycles: 0, mesh: { ultraRam: ['instructions'], residentWords: 4096 } });
    expect(meshMemoryCells(roomy.mesh).ultraRams).toBe(square.columns * square.rows);
    expect(emulate({ machine: { mesh: { ...mesh, ultraRam: [] }, part } }).mesh.residentWords).toBeLessThan(
      4096,
    );
  });

  it("takes a first-version description's depths as the least, and any other's as limits", () => {
    const mesh = { ...square, receivedWords: 1, resultWords: 777, instructionWords: 5, residentWords: 5 };
    const { receivedWords, instructionWords } = base.mesh;
    expect(emulate({ machine: { version: 1, mesh } }).mesh).toMatchObject({
      resultWords: 777,
      receivedWords,
      residentWords: instructionWords,
    });
    expect(() => emulate({ machine: { version: 2, mesh } })).toThrow(/allows/);
  });

  it('keeps a given shape, and the smaller solution only if it fits the given memories', () => {
    expect(emulate(on({ columns: 2, rows: 5 }), chain(3)).mesh).toMatchObject({ columns: 2, rows: 5 });
    const slow = { ...square, hopLatency: 200, queueWords: 1 };
    const busiest = ({ pes }: { pes: readonly { operations: number }[] }) =>
      Math.max(...pes.map((pe) => pe.operations));
    const free = emulate(on(slow));
    expect(busiest(free)).toBe(free.program.operations);
    const instructionWords = free.program.operations - 1;
    expect(busiest(emulate(on({ ...slow, instructionWords })))).toBeLessThanOrEqual(instructionWords);
  });

  it('is complete once compiled, and gives the same machine again', () => {
    const description = checkMachineDescription(
      JSON.parse(JSON.stringify(describeMesh(base.program.machine))),
    );
    expect(completeMesh(description)).toEqual(base.program.machine);
    expect(emulate({ machine: description }).cycles).toBe(base.cycles);
    expect(() => completeMesh({ mesh: square })).toThrow(/lacks mesh.hopLatency/);
  });

  it.each([
    [{ ...square, resultWords: 4 }, /mesh.resultWords allows 4/],
    [{ ...square, receivedWords: 4 }, /mesh.receivedWords allows 4/],
    [{ ...square, instructionWords: 4 }, /mesh.instructionWords allows 4/],
    [{ ...square, pes: 5 }, /5 PEs are not 2 columns of 2/],
    [{ columns: 2 }, /both "columns" and "rows"/],
    [{ hopLatency: 1 }, /from 2 to/],
    [{ instructionWords: 8, residentWords: 9 }, /at most the 8/],
  ])('refuses %j', (mesh, message) => {
    expect(() => mapToMesh(DENSE, on(mesh))).toThrow(InputError);
    expect(() => mapToMesh(DENSE, on(mesh))).toThrow(message);
  });
});
