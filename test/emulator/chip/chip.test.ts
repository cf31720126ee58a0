import { describe, expect, it } from 'vitest';
import { MemoryLayout } from '../../../compiler/control/layout.js';
import type { StreamOperator, Vector } from '../../../compiler/control/program.js';
import { GraphBuilder } from '../../../compiler/graph/builder.js';
import { interpret } from '../../../compiler/graph/interpret.js';
import { Op } from '../../../compiler/graph/operations.js';
import { COMMAND_WORD } from '../../../compiler/image/chip-format.js';
import { readField, writeField } from '../../../compiler/image/memory-image.js';
import { Random } from '../../../compiler/support/random.js';
import { randomGraph, randomValues } from '../../support/random-graph.js';
import { onEmulator as run, programOf, sumInto } from './programs.js';

describe('timings worked on paper', () => {
  // The first command starts in cycle 5. The lanes are at their first row 3 later, and it reads after 15 and a link.
  const firstRead = (links: number) => 5 + 3 + 15 + links;
  const latency = (links: number, add = 8) => 7 + 2 * links + 10 + add;
  // A cycle to land, one for the branch, and 3 to the next state.
  const LEAVING = 1 + 1 + 3;

  it.each([0, 1, 3])('emits a word a cycle, with links of %i stages', async (linkStages) => {
    const layout = new MemoryLayout();
    const { address } = layout.table('x', [5, 6, 7, 8, 9, 10]);
    const probes = [5, 0, 3, 3, 1, 2].map((word) => address + word);
    const { cycles, points } = await run(programOf(layout, [], { emits: true }, probes), {
      chip: { linkStages },
    });
    expect(points).toEqual([10, 5, 8, 8, 6, 7]);
    // The output's own command takes 3.
    expect(cycles).toBe(firstRead(linkStages) + 5 + latency(linkStages) + 3 + LEAVING);
  });

  it.each([8, 11])('adds a term in each turn of an adder of %i cycles, in the order given', async (add) => {
    const layout = new MemoryLayout();
    const { address } = layout.table('x', [1e17, 1, 3]);
    const target = layout.vector('sum', 1);
    const terms = sumInto(target, [
      [
        [address, 1],
        [address + 1, 1],
        [address, -1],
        [address + 2, 0.5],
      ],
    ]);
    const { cycles, memory } = await run(programOf(layout, [[terms]]), { latency: { add } });
    expect(memory[target.address]).toBe(1.5);
    expect(cycles).toBe(firstRead(1) + 3 * (add + 1) + latency(1, add) + LEAVING);
  });

  it('reads one word of a bank in a cycle, so more banks let more lanes work', async () => {
    const cyclesWith = async (banks: number) => {
      const layout = new MemoryLayout();
      const vectors = Array.from({ length: 4 }, () => layout.vector('x', 256));
      const sums = Array.from({ length: 72 }, (_, sum) =>
        Array.from({ length: 8 }, (__, term): [number, number] => [
          vectors[sum % 4].address + 8 * (sum >> 2) + term,
          1,
        ]),
      );
      const control = programOf(layout, [[sumInto(layout.vector('sum', 72), sums)]]);
      return (await run(control, { chip: { banks, lanes: 4 } })).cycles - firstRead(1) - latency(1) - LEAVING;
    };
    expect(await cyclesWith(1)).toBeGreaterThanOrEqual(72 * 8 - 1);
    expect(await cyclesWith(4)).toBeLessThan((72 * 8) / 2);
  });
});

describe('the sequencer', () => {
  function doubling(dependsOnSum: boolean) {
    const layout = new MemoryLayout();
    const x = layout.table('x', [3]);
    const { sum, y } = layout.named(['sum', 'y'], 1);
    const builder = new GraphBuilder();
    const input = builder.input('x');
    const graph = builder.finish([{ name: 'y', node: builder.emit(Op.Add, input, input) }]);
    const double: StreamOperator = {
      kind: 'stream',
      name: 'double',
      role: 'control',
      count: 1,
      graph,
      inputs: [{ kind: 'stream', vector: dependsOnSum ? sum : x }],
      outputs: [{ kind: 'stream', vector: y }],
    };
    const total = sumInto(sum, [Array.from({ length: 10 }, () => [x.address, 1])]);
    return { control: programOf(layout, [[total], [double]]), y };
  }

  it('overlaps phases only where no word passes between them', async () => {
    const [free, bound] = [doubling(false), doubling(true)];
    const [overlapped, serial] = [await run(free.control), await run(bound.control)];
    expect([overlapped.memory[free.y.address], serial.memory[bound.y.address]]).toEqual([6, 60]);
    expect(overlapped.commands[1].firstCycle).toBe(overlapped.commands[0].firstCycle + 3);
    expect(serial.cycles).toBeGreaterThan(overlapped.cycles + 20);
  });

  it('follows the images and not the program', async () => {
    const { control, y } = doubling(true);
    const { solve, memory, again } = await run(control);
    // The controller now starts at once, and the state lasts as long as before.
    const [{ commands }, { ticks }] = [solve.images, COMMAND_WORD.fields];
    writeField(commands, 1, ticks, readField(commands, 0, ticks) + readField(commands, 1, ticks) - 3);
    writeField(commands, 0, ticks, 3);
    memory.set(control.image);
    again();
    expect(memory[y.address]).toBe(0);
  });
});

describe('random streams', () => {
  /** Each output replaces an input's word, raises a register, or has a vector of its own. */
  function randomStream(layout: MemoryLayout, random: Random, peaks: Vector[], most: number): StreamOperator {
    const graph = randomGraph(random.uint32(), 3 + random.below(25));
    const count = 1 + random.below(random.below(2) === 0 ? 4 : most);
    const table = (length: number) => layout.table('values', randomValues(random.uint32(), length));
    const inputs = graph.inputs.map((): StreamOperator['inputs'][number] => {
      const kind = random.below(4);
      if (kind === 0) return { kind: 'register', vector: table(1) };
      if (kind > 1) return { kind: 'stream', vector: table(count) };
      const { address } = table(5);
      return {
        kind: 'gather',
        addresses: Int32Array.from({ length: count }, () => address + random.below(5)),
      };
    });
    const replaceable = inputs.flatMap((input) => (input.kind === 'stream' ? [input.vector] : []));
    const outputs = graph.outputs.map((): StreamOperator['outputs'][number] =>
      random.below(5) === 0
        ? { kind: 'max', vector: peaks[random.below(peaks.length)] }
        : { kind: 'stream', vector: replaceable.pop() ?? table(count) },
    );
    return {
      kind: 'stream',
      name: 'random',
      role: random.below(2) ? 'device' : 'control',
      count,
      graph,
      inputs,
      outputs,
    };
  }

  function apply(memory: Float64Array, { count, graph, inputs, outputs }: StreamOperator) {
    for (let element = 0; element < count; element++) {
      const values = inputs.map((input) =>
        input.kind === 'gather'
          ? memory[input.addresses[element]]
          : memory[input.vector.address + (input.kind === 'stream' ? element : 0)],
      );
      interpret(graph, values).forEach((value, output) => {
        const { kind, vector } = outputs[output];
        if (kind === 'stream') memory[vector.address + element] = value;
        else if (value > memory[vector.address]) memory[vector.address] = value;
      });
    }
  }

  async function expectBitsTwice(seed: number, mostElements: number, isBare = false) {
    const random = new Random(seed + 1);
    const layout = new MemoryLayout();
    const peaks = [1, 2, 3].map(() => layout.table('peak', [1e-3]));
    const phases = [3, 2].map((length) =>
      Array.from({ length }, () => randomStream(layout, random, peaks, mostElements)),
    );
    const control = programOf(layout, phases);
    const tiles = 1 + random.below(3);
    const chip = {
      banks: tiles * (1 + random.below(5)),
      lanes: 1 + random.below(4),
      linkStages: random.below(4),
    };
    const array = { tiles, pes: tiles * (1 + random.below(9)) };
    // With no RAM in the part, all that can goes to DRAM.
    const part = isBare ? { name: 'bare', luts: 1e6, flipFlops: 1e6, blockRams: 1, dsps: 1000 } : undefined;
    const result = await run(control, { chip, array, part, dram: { gbPerSecond: 0.5 + random.below(8) } });
    const expected = control.image.slice();
    for (const stream of phases.flat()) apply(expected, stream);
    expect([...result.memory]).toEqual([...expected]);

    for (const stream of phases.flat()) apply(expected, stream);
    expect(result.again()).toMatchObject({ cycles: result.cycles, loadCycles: result.loadCycles });
    expect([...result.memory]).toEqual([...expected]);
    return result;
  }

  it.each([...Array(12).keys()])("give the interpreter's bits, twice over, with seed %i", async (seed) => {
    expect((await expectBitsTwice(seed, 40)).loadCycles).toBe(0);
  });

  it('give them through the spools too', async () => {
    let spooled = 0;
    for (let seed = 0; seed < 8; seed++)
      spooled += Number((await expectBitsTwice(seed, 3000, true)).loadCycles > 0);
    expect(spooled).toBeGreaterThan(3);
  });
});

describe('long sums', () => {
  it('take far less time than their length, and keep their value', async () => {
    const layout = new MemoryLayout();
    const { address } = layout.table(
      'x',
      Array.from({ length: 900 }, (_, index) => index + 1),
    );
    const target = layout.table('sum', [7, 7, 7]);
    const all = Array.from({ length: 900 }, (_, index): [number, number] => [address + index, 2]);
    const control = programOf(layout, [[sumInto(target, [[[address, -1]], all, []])]]);
    const { memory, cycles } = await run(control, { array: { pes: 4, tiles: 4 }, chip: { lanes: 4 } });
    expect([...memory.subarray(target.address, target.address + 3)]).toEqual([-1, 900 * 901, 0]);
    expect(cycles).toBeLessThan(900);
  });
});
