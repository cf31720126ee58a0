import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { planDram, type DramSystem } from '../../../compiler/machine/dram.js';
import { buildSimulation, type Simulation, type Simulator } from '../../../rtl/tools/simulate.js';
import { describeWithTools, scratchFolder } from '../../support/tools.js';
import { emulate, finalMemories, hexWords, randomWorkload, writeBench } from './random-clients.js';

const scratch = scratchFolder();

interface Case {
  readonly name: string;
  readonly simulator: Simulator;
  readonly dram: DramSystem;
  readonly widths: readonly number[];
  readonly writers: number;
  readonly runs: number;
}

const CASES: Case[] = [
  {
    name: 'a slow channel',
    simulator: 'icarus',
    dram: { channels: 1, bits: 128, gbPerSecond: 1.3, latency: 9, queueBeats: 32 },
    widths: [64, 100, 13],
    writers: 2,
    runs: 8,
  },
  {
    name: 'lone clients, and a channel with no writer',
    simulator: 'icarus',
    dram: { channels: 2, bits: 1024, gbPerSecond: 40, latency: 1, queueBeats: 256 },
    widths: [1024, 64],
    writers: 1,
    runs: 8,
  },
  {
    name: 'writers that wait for their answers, and no reader',
    simulator: 'icarus',
    dram: { channels: 1, bits: 128, gbPerSecond: 9, latency: 1500, queueBeats: 32 },
    widths: [],
    writers: 2,
    runs: 40,
  },
  {
    name: 'a crowd',
    simulator: 'verilator',
    dram: { channels: 1, bits: 256, gbPerSecond: 5.5, latency: 30, queueBeats: 32 },
    widths: Array.from({ length: 18 }, (_, at) => [64, 64, 37][at % 3]),
    writers: 6,
    runs: 30,
  },
];

describeWithTools(['iverilog', 'verilator', 'make'], 'the DRAM library', () => {
  describe.each(CASES)('with $name, in $simulator', ({ name, simulator, dram, widths, writers, runs }) => {
    const plan = planDram(dram, 200, {
      readers: widths.map((width, at) => ({ name: `reader${at}`, width, ahead: [20, 5, 0][at % 3] })),
      writers: Array.from({ length: writers }, (_, at) => ({ name: `writer${at}` })),
    });
    const workload = randomWorkload(plan, name.length, runs);
    const { design, beats } = writeBench(workload, join(scratch, name));
    const finalWords = finalMemories(workload).flatMap(({ limbs }) => {
      const all = new Uint32Array((beats * dram.bits) / 32);
      all.set(limbs);
      return hexWords({ name: '', width: 64, depth: all.length / 2, limbs: all });
    });
    let simulation: Simulation;
    beforeAll(async () => void (simulation = await buildSimulation(simulator, design)));
    afterAll(() => simulation.dispose());

    const linesOf = (lines: string[], start: string) => lines.filter((line) => line.startsWith(`${start} `));
    const lastWords = (lines: string[]) => lines.map((line) => line.slice(line.lastIndexOf(' ') + 1));
    function expectRightBits(lines: string[]) {
      for (const user of workload.users.filter(({ isWriter }) => !isWriter)) {
        const taken = linesOf(lines, user.name).filter((line) => line.includes('takes'));
        expect(lastWords(taken)).toEqual(hexWords(user.items));
      }
      expect(lastWords(linesOf(lines, 'holds'))).toEqual(finalWords);
    }

    it('equals the emulator in every cycle', async () => {
      const lines = (await simulation.run()).split('\n');
      const emulated = emulate(workload);
      for (const user of workload.users)
        expect(linesOf(lines, user.name)).toEqual(linesOf(emulated.log, user.name));
      expectRightBits(lines);
      expect(emulated.dram.channels.map(({ memory }) => memory)).toEqual(finalMemories(workload));
      expect(lines).toContain(`end error=0 words=${emulated.dram.words}`);
      expect(lines).toContain('side 0123456789abcdef');
    });

    it('gives the same bits when the DRAM answers late and at random', async () => {
      const lines = (await simulation.run({ dram_stalls: 12, seed: 3 })).split('\n');
      expectRightBits(lines);
      const [{ name: first }] = workload.users;
      expect(linesOf(lines, first)).not.toEqual(linesOf(emulate(workload).log, first));
    });

    it('remembers an answer of SLVERR', async () => {
      const { address } = workload.users[0].runs.filter(({ count }) => count > 0)[0];
      expect(await simulation.run({ dram_error_beat: address })).toContain('end error=1');
    });
  });
});
