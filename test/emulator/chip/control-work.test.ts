import { expect, it } from 'vitest';
import { compileChip } from '../../../compiler/chip/compile.js';
import { MemoryLayout } from '../../../compiler/control/layout.js';
import type { StreamOperator, Vector } from '../../../compiler/control/program.js';
import { GraphBuilder } from '../../../compiler/graph/builder.js';
import { Op } from '../../../compiler/graph/operations.js';
import { matrixFromTriplets } from '../../../compiler/sparse/index.js';
import { countControlWork } from '../../../emulator/chip/control-work.js';
import { ChipEngine } from '../../../emulator/chip/engine.js';
import { programOf, sumInto } from './programs.js';

/** x³, in two operations. */
function cube() {
  const builder = new GraphBuilder();
  const x = builder.input('x');
  return builder.finish([{ name: 'y', node: builder.emit(Op.Mul, builder.emit(Op.Mul, x, x), x) }]);
}

function cubes(
  role: StreamOperator['role'],
  from: Vector,
  to: Vector,
  kind: 'stream' | 'max' = 'stream',
): StreamOperator {
  const ends = { inputs: [{ kind: 'stream', vector: from } as const], outputs: [{ kind, vector: to }] };
  return { kind: 'stream', name: to.name, role, count: from.length, graph: cube(), ...ends };
}

const layout = new MemoryLayout();
const { a, b, c, d, own } = layout.named(['a', 'b', 'c', 'd', 'own'], 4);
const { total, worst } = layout.named(['total', 'worst'], 1);
const decision = { graph: cube(), inputs: [worst], outputs: [] };

it('counts the operations, words and round trips of a state, times its visits', () => {
  const sum = sumInto(total, [
    [
      [c.address, 1],
      [d.address + 2, 1],
    ],
  ]);
  const phases = [
    // All 4 words of b cross, and none of own.
    [cubes('control', a, b), cubes('control', a, own)],
    // The first trip. Only the engines read c.
    [cubes('device', b, c)],
    // The sum reads 1 word of d.
    [cubes('control', own, d)],
    // The second trip, which brings back the total.
    [sum],
    [cubes('control', total, worst, 'max')],
  ];
  expect(countControlWork(programOf(layout, phases, { decision }), [10])).toEqual({
    operations: 10 * (3 * 4 * 2 + 2 + 2),
    decisionOperations: 10 * 2,
    wordsToEngines: 10 * (4 + 1),
    wordsToControl: 10,
    roundTrips: 10 * 2,
  });
});

it('takes the engines through several phases in one trip, and brings emitted words to control', () => {
  const phases = [
    [cubes('device', a, b)],
    [cubes('device', b, c)],
    [cubes('device', c, d), cubes('control', a, own)],
  ];
  const work = countControlWork(programOf(layout, phases, { emits: true }, [d.address, d.address + 1]), [1]);
  expect(work).toMatchObject({ roundTrips: 1, wordsToControl: 2, wordsToEngines: 0 });
});

it('puts down to decisions the cycles that a decision takes alone', async () => {
  const ledgerOf = async (state: object, phases = [[cubes('control', a, worst, 'max')]]) => {
    const program = programOf(layout, phases, state);
    const engine = new ChipEngine('cycle', await compileChip(program, { machine: { array: { pes: 2 } } }));
    await engine.pivot(matrixFromTriplets(1, [0], [0], [1]));
    engine.run('only');
    return engine.ledger;
  };
  const [plain, deciding] = [await ledgerOf({}), await ledgerOf({ decision })];
  expect(plain.decisionCycles).toBe(0);
  // A state's first command starts in cycle 5.
  expect(deciding.decisionCycles).toBe((await ledgerOf({ decision }, [])).cycles - 5);
});
