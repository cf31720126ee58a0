import { expect, it } from 'vitest';
import { dramChannelCells, dramReaderCells, dramWriterCells } from '../../../compiler/area/dram.js';
import { completeDram } from '../../../compiler/machine/dram.js';
import { timeModule } from '../../../rtl/tools/timing.js';
import { describeWithTools } from '../../support/tools.js';

const dram = completeDram({ dram: { bits: 256, queueBeats: 32 } }, 200);

describeWithTools(['yosys'], 'the DRAM library in Yosys', () => {
  it.each([
    ['dram_reader', { WIDTH: 48 }, dramReaderCells(dram, { width: 48 })],
    ['dram_writer', {}, dramWriterCells(dram)],
    ['dram_channel', { READERS: 9, WRITERS: 2 }, dramChannelCells(dram, 9, 2)],
  ])('has no path over 4 ns in %s, and the modelled area', async (module, parameters, modelled) => {
    const { longestPathNs, resources } = await timeModule(module, {
      parameters: { BITS: 256, ...parameters },
    });
    expect(longestPathNs).toBeLessThanOrEqual(4);
    for (const key of ['luts', 'flipFlops'] as const)
      expect(Math.abs(modelled[key] / resources[key] - 1), `${key}: ${resources[key]}`).toBeLessThan(0.1);
  });
});
