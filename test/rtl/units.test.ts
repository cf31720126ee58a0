import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { lint } from '../../bench/rtl/lint.js';
import { buildUnitHarness, type UnitHarness } from '../../bench/rtl/units/harness.js';
import { OPERATOR_KINDS } from '../../compiler/graph/operations.js';
import { UNIT_LATENCIES, OPERATOR_UNITS } from '../../compiler/machine/units.js';
import { LIBRARY_FOLDER, libraryDesign } from '../../rtl/tools/design.js';
import { timeModule } from '../../rtl/tools/timing.js';
import { describeWithTools, scratchFolder } from '../support/tools.js';

const kinds = OPERATOR_KINDS;

for (const [simulator, tool, vectors] of [
  ['verilator', 'verilator', 200_000],
  ['icarus', 'iverilog', 2000],
] as const) {
  describeWithTools([tool], `the units in ${simulator}`, () => {
    let harness: UnitHarness;
    beforeAll(async () => void (harness = await buildUnitHarness(simulator, kinds)));
    afterAll(() => harness?.dispose());

    it.each(kinds)('%s has the latency that the scheduler assumes', async (kind) => {
      expect(await harness.measureLatency(kind)).toBe(UNIT_LATENCIES[kind]);
    });

    it.each(kinds)('%s gives the bits of the operation table, through stalls', async (kind) => {
      const { examples, mismatches, stalls } = await harness.check(kind, vectors, 7);
      expect({ examples, mismatches }).toEqual({ examples: [], mismatches: 0 });
      expect(stalls).toBeGreaterThan(vectors / 20);
    });
  });
}

describeWithTools(['verilator'], 'lint', () => {
  it.each(kinds)('%s has no warning', async (kind) => {
    expect(await lint(libraryDesign(OPERATOR_UNITS[kind].module))).toEqual([]);
  });
});

describeWithTools(['yosys'], 'the longest path', () => {
  it.each(['add', 'multiply'] as const)(
    'of %s is at most 4.0 ns, and its area is that of the model',
    async (kind) => {
      const { module, cells } = OPERATOR_UNITS[kind];
      const { longestPathNs, resources } = await timeModule(module, { tie: { enable: 1 } });
      expect(longestPathNs).toBeLessThanOrEqual(4);
      // No carry chain of 53 bits is faster, so less would mean that the walk missed it.
      expect(longestPathNs).toBeGreaterThan(2.4);
      expect(resources.dsps).toBe(cells.dsps);
      expect(Math.abs(resources.luts / cells.luts - 1)).toBeLessThan(0.1);
    },
  );
});

describeWithTools(['iverilog'], 'the harness', () => {
  const sourceFolder = scratchFolder();

  it.each([
    ['ties rounded up', 'add', 'fp_round.v', '(sticky | significand[0])', "1'b1"],
    ['ties rounded down', 'multiply', 'fp_round.v', '(sticky | significand[0])', 'sticky'],
    ['ties of subnormal quotients rounded up', 'divide', 'fp_round.v', '(sticky | significand[0])', "1'b1"],
    ['a forgotten remainder', 'divide', 'fp_quotient.v', '|remainder_30;', "1'b0;"],
    ['too large a digit at a threshold', 'divide', 'fp_quotient.v', "9'd64 ? 3'd1", "9'd64 ? 3'd2"],
    ['a forgotten sticky bit', 'add', 'fp_add.v', '(sum_4[2] & sum_4[56])', "1'b0"],
    ['a register that ignores enable', 'add', 'fp_round.v', 'if (enable)', ''],
    ['an unknown NaN', 'multiply', 'fp_round.v', "nan, 51'd0", "nan, 50'd0, nan & 1'bx"],
  ] as const)('notices %s', async (_, kind, file, sound, faulty) => {
    cpSync(LIBRARY_FOLDER, sourceFolder, { recursive: true });
    const text = readFileSync(join(sourceFolder, file), 'utf8');
    expect(text).toContain(sound);
    writeFileSync(join(sourceFolder, file), text.replace(sound, faulty));

    const harness = await buildUnitHarness('icarus', [kind], { sourceFolder });
    const { mismatches, examples } = await harness.check(kind, 1000, 1).finally(harness.dispose);
    expect(mismatches).toBeGreaterThan(0);
    expect(examples[0]).toMatch(/^\w+\(\w{16}, \w{16}\) gave \w{16}, not \w{16}$/);
  });
});
