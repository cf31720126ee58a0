import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { spicesqJson } from '../../support/cli.js';
import { describeWithTools, scratchFolder } from '../../support/tools.js';

const folder = scratchFolder();

describeWithTools(['yosys'], 'a synthesized mesh', () => {
  it('has no latch, keeps its memories in RAM, and is within 10% of the area model', async () => {
    const [matrix, machine] = [join(folder, 'one.mtx'), join(folder, 'machine.json')];
    writeFileSync(matrix, '%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 4\n');
    const mesh = { columns: 1, rows: 2, instructionWords: 512, resultWords: 64, receivedWords: 512 };
    writeFileSync(machine, JSON.stringify({ mesh }));
    const flags = ['--machine', machine, '--out', join(folder, 'mesh'), '--synth'];
    const { area, synthesis } = await spicesqJson('rtl', matrix, ...flags);

    // In each PE, a block for the instructions and one for each copy of `received`.
    expect(synthesis).toMatchObject({ latches: 0, blockRams: 8, dsps: 18 });
    expect(synthesis.memoryLuts).toBeGreaterThanOrEqual((2 * 3 * 67 * 4) / 3);
    expect(synthesis.depth.deepest.lutLevels).toBeLessThanOrEqual(5);
    for (const resource of ['luts', 'flipFlops', 'dsps', 'blockRams'])
      expect(Math.abs(area[resource] / synthesis[resource] - 1), resource).toBeLessThan(0.1);
  }, 900_000);
});
