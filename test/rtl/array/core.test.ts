import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { mapGraph } from '../../../compiler/array/compile.js';
import type { VliwProgram } from '../../../compiler/array/program.js';
import { Op } from '../../../compiler/graph/operations.js';
import { readSequence, readStreamWord } from '../../../compiler/image/array-decode.js';
import {
  CORE_GAP_CYCLES,
  CORE_INPUT_CYCLES,
  CORE_OUTPUT_CYCLES,
  listImages,
} from '../../../compiler/image/array-format.js';
import { imageToHex } from '../../../compiler/image/hex.js';
import { Random } from '../../../compiler/support/random.js';
import { tileCoreModule } from '../../../rtl/array/core.js';
import { loadWidth } from '../../../rtl/array/load-bus.js';
import { instantiated, printModule } from '../../../rtl/generator/verilog.js';
import { LIBRARY_FOLDER, libraryFiles } from '../../../rtl/tools/design.js';
import { buildSimulation } from '../../../rtl/tools/simulate.js';
import { interpretAll, randomWorkload } from '../../support/array.js';
import { randomGraph } from '../../support/random-graph.js';
import { describeWithTools, scratchFolder } from '../../support/tools.js';

const folder = scratchFolder();
const SLOTS_OF_A_PROGRAM = 256;
const OPS = [Op.Add, Op.Sub, Op.Select, Op.Lt, Op.Min, Op.Not];

const hexOf = (value: number) => Buffer.from(Float64Array.of(value).buffer).reverse().toString('hex');

/** Each program has its own slots and limits. The constants are loaded for each program, as they share addresses. */
function loads({ images }: VliwProgram, number: number, isWanted: (name: string) => boolean) {
  return listImages(images).flatMap((image, memory) => {
    if (!isWanted(image.name)) return [];
    const words = imageToHex(image).trim().split('\n');
    const isBySlot = /context|instructions/.test(image.name);
    const first = isBySlot ? number * SLOTS_OF_A_PROGRAM : image.name.endsWith('limits') ? number : 0;
    return words
      .slice(0, isBySlot ? SLOTS_OF_A_PROGRAM : undefined)
      .map((word, at) => `load(${memory}, ${first + at}, 'h${word});`);
  });
}

/** Drives runs one after the other, by the constants alone, and gives the outputs that they should print. */
function drive(runs: readonly { program: VliwProgram; number: number }[], random: Random) {
  const cycles: string[][] = [];
  const at = (cycle: number) => (cycles[cycle] ??= []);
  const expected: number[] = [];
  let now = 0;
  for (const { program, number } of runs) {
    const { graph, images } = program;
    const { period, finalSlot, finalLag } = readSequence(images);
    const workload = randomWorkload(graph, 3);
    const outputs = interpretAll(graph, workload);
    at(now).push(`{restart, choose, chosen} = {2'b11, 1'd${number}};`);
    for (let step = 0; step <= (finalLag + workload.devices - 1) * period + finalSlot; step++, now++) {
      const slot = step % period;
      at(now).push(
        `fetched = 1; slot = ${number * SLOTS_OF_A_PROGRAM + slot}; ends_period = ${Number(slot === period - 1)};`,
      );
      const [input, output] = [images.inputs[0], images.outputs[0]].map((table) => {
        const word = readStreamWord(table, slot);
        const device = Math.floor(step / period) - (word?.lag ?? Infinity);
        return word && device >= 0 && device < workload.devices ? { device, index: word.index } : undefined;
      });
      if (input)
        at(now + CORE_INPUT_CYCLES).push(
          `in_words = 64'h${hexOf(workload.inputs[input.device * workload.inputCount + input.index])};`,
        );
      if (!output) continue;
      at(now + CORE_OUTPUT_CYCLES).push('$display("%h", out_words);');
      expected.push(outputs[output.device * workload.outputCount + output.index]);
    }
    now += CORE_GAP_CYCLES;
  }
  const lines = Array.from(
    cycles,
    (own = []) => `await_enabled(${Math.max(0, random.below(8) - 5)}); ${own.join(' ')}`,
  );
  return { lines: [...lines, 'await_enabled(0); next_enable = 0;'], expected };
}

/** While the core stalls, its pins carry rubbish. */
const bench = (width: number, lines: readonly string[]) => `module bench;
  reg clk = 0, next_enable = 0, restart = 0, choose = 0, chosen = 0, fetched = 0, ends_period = 0, load_valid = 0;
  reg [8:0] slot = 0;
  reg [63:0] in_words;
  wire [63:0] out_words;
  reg [15:0] load_memory;
  reg [23:0] load_address;
  reg [${width - 1}:0] load_data;
  core #(.PRELOAD(0)) core (.*);
  always #1 clk = !clk;
  task load(input [15:0] memory, input [23:0] address, input [${width - 1}:0] data);
    begin
      {load_valid, load_memory, load_address, load_data} = {1'b1, memory, address, data};
      @(negedge clk) load_valid = 0;
    end
  endtask
  task await_enabled(input integer stalls);
    begin
      next_enable = 0;
      repeat (stalls) @(negedge clk) {restart, choose, chosen, fetched, ends_period, slot, in_words} = {3{$random}};
      next_enable = 1;
      @(negedge clk) {restart, choose, chosen, fetched, ends_period, slot, in_words} = {14'd0, 64'bx};
    end
  endtask
  initial begin
    @(negedge clk);
    ${lines.join('\n    ')}
    $finish;
  end
endmodule`;

describeWithTools(['iverilog'], "a tile's core", () => {
  it.each([64, 128])(
    'with memories of %d words, runs two programs back to back, as its constants say',
    async (words) => {
      const depths = {
        instructionWords: 2 * SLOTS_OF_A_PROGRAM,
        operandWords: words,
        flagWords: words,
        resultWords: words,
      };
      const machine = {
        array: { operators: ['add', 'logic', 'add+logic'], inputPorts: 1, outputPorts: 1, ...depths },
      };
      const random = new Random(words);
      const programs = await Promise.all(
        [1, 2].map((seed) => mapGraph(randomGraph(words + seed, 20 * seed, OPS), { machine, unroll: 1 })),
      );
      const isData = (name: string) => /_(a|b|flag)$/.test(name);
      const lines = programs.flatMap((program, number) => loads(program, number, (name) => !isData(name)));
      const expected: number[] = [];
      for (const number of [1, 0, 1]) {
        const program = programs[number];
        const driven = drive(
          [
            { program, number },
            { program, number },
          ],
          random,
        );
        lines.push(...loads(program, number, isData), ...driven.lines);
        expected.push(...driven.expected);
      }

      const core = tileCoreModule('core', programs[0].machine, programs.length);
      const library = libraryFiles(instantiated([core])).map((file) =>
        readFileSync(join(LIBRARY_FOLDER, file), 'utf8'),
      );
      const text = [...library, printModule(core), bench(loadWidth(programs[0].machine.array), lines)];
      writeFileSync(join(folder, 'bench.v'), text.join('\n'));
      const simulation = await buildSimulation('icarus', { folder, files: ['bench.v'], top: 'bench' });
      const printed = await simulation.run().finally(() => simulation.dispose());
      const outputs = printed
        .match(/^\w{16}$/gm)
        ?.map((hex) => (/x/i.test(hex) ? hex : Buffer.from(hex, 'hex').readDoubleBE()));
      expect(expected.length).toBeGreaterThan(20);
      expect(outputs).toEqual(expected);
    },
  );
});
