/** Programs assembled here, with cycle counts worked out on paper from docs/internals/mesh.md. */
import { describe, expect, it } from 'vitest';
import { Op } from '../../../compiler/graph/operations.js';
import { writeField, writeValue } from '../../../compiler/image/memory-image.js';
import {
  DATA_WORD,
  LENGTH_WORD,
  Store,
  blankMeshImages,
  meshFormat,
  valueAt,
  type MeshField,
} from '../../../compiler/image/mesh-format.js';
import { chipOf } from '../../../compiler/machine/description.js';
import { MESH_DEFAULTS, type Mesh } from '../../../compiler/machine/mesh.js';
import { CheckFailure, InputError } from '../../../compiler/support/diagnostics.js';
import { MeshEmulator, runMesh, type MeshObserver } from '../../../emulator/mesh/mesh.js';
import { traceMesh } from '../../../emulator/mesh/vcd.js';

type Instruction = Partial<Record<MeshField, number>>;

/** Read fields: from bit 0, input, parity, memory and word. */
const result = (word: number) => word << 3;
const received = (word: number) => (word << 3) | 4;
/** Word 0 of each PE's received memory holds its number plus 1. */
const OWN = received(0);
const compute = (opcode: Op, word: number, first = OWN, second = OWN) => ({
  opcode,
  first,
  second,
  result: 2 * word,
});
const send = (column: number, row: number, word: number, sent = OWN) => ({
  sends: 1,
  sent,
  column,
  row,
  target: 2 * word,
});

function assemble(given: Partial<Mesh>, programs: Record<number, Instruction[]>) {
  const depths = {
    resultWords: 64,
    receivedWords: 64,
    inputWords: 64,
    instructionWords: 64,
    residentWords: 64,
  };
  const mesh = {
    ...MESH_DEFAULTS,
    ...depths,
    columns: 1,
    rows: 1,
    ports: 1,
    ultraRam: [],
    dramGBPerSecond: 4,
    ...given,
  };
  const images = blankMeshImages(mesh, 0, 0);
  const { fields } = meshFormat(mesh);
  images.pes.forEach(({ instructions, length, data }, pe) => {
    writeValue(valueAt(data[Store.Received], 0), 0, pe + 1);
    writeField(data[Store.Received], 0, DATA_WORD.fields.fixed, 1);
    writeField(length, 0, LENGTH_WORD.fields.instructions, programs[pe]?.length ?? 0);
    programs[pe]?.forEach((instruction, index) => {
      for (const [name, value] of Object.entries(instruction))
        writeField(instructions, index, fields[name as MeshField], value);
    });
  });
  return { machine: { ...chipOf({}), mesh }, images };
}

/** Runs, and lists the events of each kind as [cycle, PE, value]. */
function run(given: Partial<Mesh>, programs: Record<number, Instruction[]>) {
  const { machine, images } = assemble(given, programs);
  const events = { sends: [] as number[][], results: [] as number[][], receipts: [] as number[][] };
  let now = 0;
  const observe: MeshObserver = {
    cycle: (cycle) => (now = cycle),
    operation: () => {},
    send: (pe, _, value) => events.sends.push([now, pe, value]),
    result: (pe, value) => events.results.push([now, pe, value]),
    receive: (pe, value) => events.receipts.push([now, pe, value]),
  };
  return { ...runMesh(machine, images, [], { observe }), ...events };
}

const cyclesOf = (events: number[][]) => events.map(([cycle]) => cycle);

describe('one PE', () => {
  it('takes 14 cycles for an empty program', () => {
    expect(run({}, {}).cycles).toBe(14);
  });

  it('fires each link of a chain one cycle after its operand is written', () => {
    const chain = [
      compute(Op.Add, 0),
      compute(Op.Mul, 1, result(0), result(0)),
      compute(Op.Div, 2, OWN, result(1)),
    ];
    const { results, cycles, breakdown } = run({}, { 0: chain });
    expect(results).toEqual([
      [19, 0, 2],
      [30, 0, 4],
      [88, 0, 0.25],
    ]);
    expect(cycles).toBe(92);
    expect(breakdown).toEqual({ operator: 75, network: 0, issue: 14, memory: 3 });
  });

  it('uses a word that it sends to itself 4 cycles later', () => {
    expect(run({}, { 0: [send(0, 0, 1), compute(Op.Add, 0, received(1))] }).results).toEqual([
      [11 + 4 + 8, 0, 2],
    ]);
  });

  it('lets a sum wait two cycles for the write port', () => {
    const { results } = run({}, { 0: [compute(Op.Mul, 0), compute(Op.Mul, 1), compute(Op.Add, 2)] });
    expect(results).toEqual([
      [21, 0, 1],
      [22, 0, 1],
      [23, 0, 2],
    ]);
  });

  it("holds the multiply that would meet a divide's result", () => {
    const products = Array.from({ length: 47 }, (_, index) => compute(Op.Mul, index + 1));
    const { cycles, breakdown } = run({}, { 0: [compute(Op.Div, 0), ...products] });
    // The divide is written in cycle 68, so the last multiply fires in 59 and not in 58.
    expect(cycles).toBe(73);
    expect(breakdown).toEqual({ operator: 10, network: 0, issue: 14 + 47, memory: 2 });
  });

  it("waits for a reused word's next parity, also on a restart", () => {
    const again = { ...compute(Op.Add, 0, result(0), result(0)), result: 1 };
    const { machine, images } = assemble(
      {},
      { 0: [compute(Op.Add, 0), again, compute(Op.Add, 1, result(0) | 2)] },
    );
    const mesh = new MeshEmulator(machine, images);
    expect([1, 2, 3].map(() => mesh.run([]).cycles)).toEqual([41, 41, 41]);
  });
});

describe('the network', () => {
  it.each([2, 9, 20])('takes 4 cycles and three hops of %i across a 3×2 mesh', (hopLatency) => {
    const programs = { 0: [send(2, 1, 1)], 5: [compute(Op.Add, 0, received(1))] };
    const { results, breakdown } = run({ columns: 3, rows: 2, hopLatency }, programs);
    expect(results).toEqual([[11 + 4 + 3 * hopLatency + 8, 5, 7]]);
    expect(breakdown).toEqual({ operator: 8, network: 4 + 3 * hopLatency, issue: 14, memory: 1 });
  });

  it('pushes back on a sender until a credit returns', () => {
    const programs = { 0: [1, 2, 3].map((word) => send(1, 0, word)), 1: [compute(Op.Add, 0, received(3))] };
    const tight = run({ columns: 2, queueWords: 1 }, programs);
    // The link's one credit takes 18 cycles to come round: grants in cycles 13, 31 and 49.
    expect(cyclesOf(tight.sends)).toEqual([11, 15, 33]);
    expect(cyclesOf(tight.receipts)).toEqual([23, 41, 59]);
    expect(cyclesOf(run({ columns: 2 }, programs).receipts)).toEqual([23, 24, 25]);
  });

  it('grants an output to its inputs in turn', () => {
    const { receipts } = run(
      { columns: 3 },
      {
        0: [send(1, 0, 1), send(1, 0, 2)],
        1: [compute(Op.Add, 0, received(4))],
        2: [send(1, 0, 3), send(1, 0, 4)],
      },
    );
    expect(receipts).toEqual([
      [23, 1, 1],
      [24, 1, 3],
      [25, 1, 1],
      [26, 1, 3],
    ]);
  });

  it('routes along the row first', () => {
    // PE 1's packet holds the only credit of its south link from cycle 13 to 31, so PE 0's waits there.
    const { receipts } = run(
      { columns: 2, rows: 2, queueWords: 1 },
      { 0: [send(1, 1, 1)], 1: [send(1, 1, 2)], 3: [compute(Op.Add, 0, received(1), received(2))] },
    );
    expect(receipts).toEqual([
      [23, 3, 2],
      [41, 3, 1],
    ]);
  });
});

describe('faulty programs', () => {
  it('report a deadlock, and who waits for what', () => {
    const deadlocked = () =>
      run({ columns: 2 }, { 0: [send(1, 0, 1, received(2))], 1: [send(0, 0, 2, received(1))] });
    expect(deadlocked).toThrow(CheckFailure);
    expect(deadlocked).toThrow(/instruction 0 of PE 1 waits for word 1 of its received memory/);
  });

  it('are refused if they name what the mesh lacks', () => {
    expect(() => run({ columns: 3 }, { 0: [send(3, 0, 1)] })).toThrow(InputError);
    expect(() => run({}, { 0: [send(0, 1, 1)] })).toThrow(InputError);
    expect(() => run({ resultWords: 3 }, { 0: [compute(Op.Add, 3)] })).toThrow(InputError);
    expect(() => run({}, { 0: [compute(Op.Sqrt, 0)] })).toThrow(InputError);
    expect(() => run({}, { 0: [compute(Op.Add, 0, 1, 3)] })).toThrow(/reads two inputs/);
  });
});

describe('DRAM', () => {
  const programs = { 0: Array.from({ length: 60 }, (_, word) => compute(Op.Add, word)) };

  it('is not used for a program that is resident', () => {
    expect(run({ residentWords: 60 }, programs)).toMatchObject({ loadCycles: 0, dramWords: 0 });
  });

  it('brings the rest while the resident part runs', () => {
    // One beat of 512 bits holds ten instructions of 47, and is there before the 58 resident ones have fired.
    const slowly = {
      0: programs[0].map((instruction, at) => (at === 1 ? compute(Op.Add, 1, result(0)) : instruction)),
    };
    expect(run({ residentWords: 58 }, slowly)).toMatchObject({ loadCycles: 0, dramWords: 8 });
  });

  it('paces a program at its bandwidth', () => {
    // Five beats, which take 64 cycles each at 8 bits a cycle, and 128 at 4.
    const at = (dramGBPerSecond: number) => run({ residentWords: 10, dramGBPerSecond }, programs);
    expect(at(0.125).loadCycles - at(0.25).loadCycles).toBe(5 * 64);
    expect(at(0.25)).toMatchObject({ cycles: run({}, programs).cycles, dramWords: 40 });
  });
});

describe('the waveform', () => {
  it('shows each event at its time', () => {
    const { machine, images } = assemble(
      { columns: 2 },
      { 0: [send(1, 0, 1)], 1: [compute(Op.Add, 0, received(1))] },
    );
    let text = '';
    const trace = traceMesh(machine, (more) => (text += more));
    runMesh(machine, images, [], trace);
    trace.finish();
    const codeOf = (name: string) => new RegExp(`module pe1[^]*? (\\S+) ${name} \\$end`).exec(text)![1];
    const linesAt = (cycle: number) =>
      text
        .split(`\n#${4000 * cycle}\n`)[1]
        .split('\n#')[0]
        .split('\n');
    expect(linesAt(23)).toEqual(
      expect.arrayContaining([`1${codeOf('receives')}`, `r1 ${codeOf('received')}`]),
    );
    expect(linesAt(24)).toEqual(
      expect.arrayContaining([`0${codeOf('receives')}`, `b10 ${codeOf('opcode')}`]),
    );
    expect(linesAt(32)).toContain(`r3 ${codeOf('result')}`);
  });
});
