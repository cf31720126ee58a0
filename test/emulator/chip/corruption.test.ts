import { afterEach, describe, expect, it, vi } from 'vitest';
import type { ChipProgram } from '../../../compiler/chip/compile.js';
import type { SolveProgram } from '../../../compiler/chip/solve-program.js';
import { Op } from '../../../compiler/graph/operations.js';
import { peFormat } from '../../../compiler/image/array-format.js';
import {
  COMMAND_WORD,
  LANE_TASK_WORD,
  SUCCESSOR_WORD,
  laneWord,
  portWord,
} from '../../../compiler/image/chip-format.js';
import { readField, writeField, type Field, type MemoryImage } from '../../../compiler/image/memory-image.js';
import { meshFormat } from '../../../compiler/image/mesh-format.js';
import { readDeck, sweepGrid } from '../../../index.js';
import { spicesq, spicesqJson } from '../../support/cli.js';

/** They stand for faults of the compiler: each changes the images, and not the program that the kernel runs. */
const faults: {
  chip?: (program: ChipProgram) => void;
  solve?: (solve: SolveProgram, isFirst: boolean) => void;
} = vi.hoisted(() => ({}));

vi.mock('../../../compiler/chip/compile.js', async (original) => {
  const real = await original<typeof import('../../../compiler/chip/compile.js')>();
  const compileChip: typeof real.compileChip = async (...given) => {
    const program = await real.compileChip(...given);
    faults.chip?.(program);
    return program;
  };
  return { ...real, compileChip };
});

vi.mock('../../../compiler/chip/solve.js', async (original) => {
  const real = await original<typeof import('../../../compiler/chip/solve.js')>();
  const compileSolve: typeof real.compileSolve = (program, matrix, options) => {
    const solve = real.compileSolve(program, matrix, options);
    faults.solve?.(solve, !options?.earlier);
    return solve;
  };
  return { ...real, compileSolve };
});

afterEach(() => (faults.chip = faults.solve = undefined));

const CLIPPER = ['examples/clipper.cir', '--pes', '2', '--mesh-pes', '1'];

/** Changes the field in one word where it has the value `from`, after passing over `skip` of them. */
function replace(image: MemoryImage, field: Field, from: number, to: number, skip = 0) {
  for (let word = 0; word < image.depth; word++)
    if (readField(image, word, field) === from && skip-- === 0) return writeField(image, word, field, to);
  throw new Error('no word has that value');
}

/** Flips the lowest bit of the field in every word where `marker` is not 0. */
function flip(image: MemoryImage, marker: Field, field: Field) {
  for (let word = 0; word < image.depth; word++)
    if (readField(image, word, marker) > 0) writeField(image, word, field, readField(image, word, field) ^ 1);
}

const zeroWeights = ({ images }: SolveProgram) =>
  images.lanes.forEach(({ weights }) => weights.limbs.fill(0));

const SOLVE_FAULTS: Record<string, (solve: SolveProgram) => void> = {
  'every stamp weight': zeroWeights,
  'one bit of a stamp weight': ({ images }) => (images.lanes[0].weights.limbs[2] ^= 1),
  "the addresses of the lanes' reads": ({ images, machine }) =>
    flip(images.lanes[0].terms, laneWord(machine).fields.reads, laneWord(machine).fields.sourceWord),
};

const CHIP_FAULTS: Record<string, (program: ChipProgram) => void> = {
  "the addresses of the array's reads": ({ images, machine }) =>
    flip(
      images.array.reads[0],
      portWord(machine, 'array').fields.rows,
      portWord(machine, 'array').fields.base,
    ),
  'an instruction of the array': ({ images, machine }) =>
    replace(
      images.array.library.pes[0].instructions,
      peFormat(machine.array, 0).fields.opcode,
      Op.Sub,
      Op.Add,
    ),
  'an instruction of the controller': ({ images, machine }) =>
    replace(
      images.controller.library.pes[0].instructions,
      peFormat(machine.controller, 0).fields.opcode,
      Op.Add,
      Op.Sub,
    ),
  'a successor': ({ images }) => replace(images.successors, SUCCESSOR_WORD.fields.target, 1, 2),
};

async function expectCaught(...flags: string[]) {
  const { code, stdout, stderr } = await spicesq('emulate', ...CLIPPER, '--json', ...flags);
  expect(stderr).toMatch(/the chip and the kernel differ in \d+ of \d+ values, first after the state '\w+'/);
  expect(JSON.parse(stdout).mismatches).toBeGreaterThan(0);
  expect(code).toBe(1);
}

describe('emulate DECK', () => {
  it('compares a sample of a long run, and with --engine cycle all of it', async () => {
    const ring = ['examples/ring.cir', ...CLIPPER.slice(1)];
    const sampled = await spicesqJson('emulate', ...ring, '--engine', 'sampled');
    const cycle = await spicesqJson('emulate', ...ring, '--engine', 'cycle');
    expect([sampled.mismatches, cycle.mismatches, sampled.firstMismatch]).toEqual([0, 0, null]);
    expect(sampled.compared).toBeGreaterThan(0);
    expect(cycle.compared).toBeGreaterThan(sampled.compared);
    expect(cycle.cycles).toBe(sampled.cycles);
  });

  it.each(Object.keys(CHIP_FAULTS))('is exit 1 with a fault in %s', async (name) => {
    faults.chip = CHIP_FAULTS[name];
    await expectCaught();
  });

  it.each(Object.keys(SOLVE_FAULTS))('is exit 1 with a fault in %s', async (name) => {
    faults.solve = SOLVE_FAULTS[name];
    await expectCaught();
  });

  it('is exit 1 with a fault in the instructions of later pivots alone', async () => {
    faults.solve = ({ images, machine }, isFirst) => {
      const { opcode } = meshFormat(machine.mesh).fields;
      if (!isFirst) replace(images.mesh.pes[0].instructions, opcode, Op.Sub, Op.Add);
    };
    await expectCaught();
  });

  it.each([
    [
      'the lanes give the mesh too few words',
      ({ images: { laneTasks } }: SolveProgram) => {
        const { rows } = LANE_TASK_WORD.fields;
        for (let task = 0; task < laneTasks.depth; task++)
          writeField(laneTasks, task, rows, Math.min(2, readField(laneTasks, task, rows)));
      },
      'the mesh waits for inputs that never come',
    ],
    [
      'no command gets its time',
      ({ images: { commands } }: SolveProgram) => {
        for (let at = 0; at < commands.depth; at++) writeField(commands, at, COMMAND_WORD.fields.ticks, 3);
      },
      "the chip's images fail in the state",
    ],
  ])('is exit 1, and does not hang, when %s', async (_, fault, message) => {
    faults.solve = fault;
    const { code, stderr } = await spicesq('emulate', ...CLIPPER);
    expect(stderr).toContain(message);
    expect(code).toBe(1);
  });
});

it.each([['emulate', '--engine', 'cycle'], ['tune'], ['rtl', '--out', 'never-written']])(
  '%s is exit 1 with zeroed stamp weights',
  async (command, ...flags) => {
    faults.solve = zeroWeights;
    const { code, stderr } = await spicesq(command, ...CLIPPER, ...flags);
    expect(stderr).toContain('the chip and the kernel differ');
    expect(code).toBe(1);
  },
);

it("a sweep marks the point's fault", async () => {
  faults.solve = zeroWeights;
  const { points } = await sweepGrid(
    { kind: 'deck', deck: readDeck(CLIPPER[0]) },
    { sizes: [2], inThread: {} },
  );
  expect(points[0].fault).toContain('the chip and the kernel differ');
});
