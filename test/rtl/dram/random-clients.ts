/** Users that request, take and give at random, once on the emulator and once as a Verilog test bench. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DramLayout, type DramRegion } from '../../../compiler/image/dram-image.js';
import { imageToHex } from '../../../compiler/image/hex.js';
import { blankImage, pickWords, writeField, type MemoryImage } from '../../../compiler/image/memory-image.js';
import { itemsPerBeat, type DramPlan } from '../../../compiler/machine/dram.js';
import { Random } from '../../../compiler/support/random.js';
import { DramEmulator } from '../../../emulator/dram/dram.js';
import { benchDram, dramFiles } from '../../../rtl/dram/bench.js';
import { axiPorts, basePagePorts } from '../../../rtl/dram/ports.js';
import { clientPins, dramInstances, dramWires } from '../../../rtl/dram/wiring.js';
import {
  assign,
  input,
  instance,
  instantiated,
  output,
  printModule,
  sameNames,
  wires,
  type Module,
} from '../../../rtl/generator/verilog.js';
import { LIBRARY_FOLDER, libraryFiles, libraryHas } from '../../../rtl/tools/design.js';

interface Run {
  /** Cycles between the last request and the offer of this one. */
  readonly gap: number;
  readonly address: number;
  readonly count: number;
}

export interface User {
  readonly name: string;
  readonly isWriter: boolean;
  readonly ahead: number;
  readonly channel: number;
  readonly runs: readonly Run[];
  /** What it must get, or will give. */
  readonly items: MemoryImage;
  /** It takes or gives in the cycles whose bit, modulo 128, is set. */
  readonly pattern: bigint;
}

export interface Workload {
  readonly plan: DramPlan;
  readonly users: readonly User[];
  readonly layout: DramLayout;
}

function randomImage(random: Random, width: number, depth: number) {
  const image = blankImage('items', width, depth);
  for (let word = 0; word < depth; word++) {
    for (let offset = 0; offset < width; offset += 32) {
      const bits = Math.min(32, width - offset);
      writeField(image, word, { offset, width: bits }, random.uint32() % 2 ** bits);
    }
  }
  return image;
}

function randomPattern(random: Random) {
  const share = [1, 1, 0.7, 0.2][random.below(4)];
  const bits = Array.from({ length: 127 }, () => Number(random.fraction() < share));
  return BigInt(`0b${bits.join('')}1`);
}

/** Each user has runs of no items, of a few, and of more than its buffer holds. */
export function randomWorkload(plan: DramPlan, seed: number, runsEach: number): Workload {
  const random = new Random(seed);
  const layout = new DramLayout(plan.dram);
  const user = (name: string, channel: number, width: number, ahead: number, isWriter: boolean): User => {
    const perBeat = itemsPerBeat(plan.dram, width);
    const longest = [1, 3, 3, 20, 3 * perBeat, Math.min(2 * plan.dram.queueBeats * perBeat, 600)];
    const counts = Array.from({ length: runsEach }, () => random.below(longest[random.below(6)] + 1));
    const total = counts.reduce((sum, count) => sum + count, 0);
    const items = randomImage(random, width, total);
    const isHurried = random.below(2) === 0;
    let first = 0;
    const runs = counts.map((count) => {
      layout.place(channel, randomImage(random, 64, random.below(40)));
      const { address }: DramRegion = isWriter
        ? layout.place(channel, randomImage(random, 64, perBeat * Math.ceil(count / perBeat)))
        : layout.place(channel, items, first, count);
      first += count;
      return { gap: isHurried || random.below(2) === 0 ? 0 : random.below(150), address, count };
    });
    return { name, isWriter, ahead, channel, runs, items, pattern: randomPattern(random) };
  };
  const users = plan.channels.flatMap(({ readers, writers }, channel) => [
    ...readers.map(({ name, width, ahead = 0 }) => user(name, channel, width, ahead, false)),
    ...writers.map(({ name }) => user(name, channel, 64, 0, true)),
  ]);
  return { plan, users, layout };
}

export const hexWords = (image: MemoryImage) => imageToHex(image).split('\n').slice(0, -1);

/** What the channels must hold at the end, worked out with no DRAM. */
export function finalMemories({ plan, users, layout }: Workload) {
  const memories = layout.images();
  for (const { isWriter, runs, items, channel } of users) {
    let first = 0;
    for (const { address, count } of isWriter ? runs : []) {
      const words = pickWords(
        items,
        Array.from({ length: count }, (_, at) => first + at),
        '',
        count,
      );
      memories[channel].limbs.set(words.limbs, (address * plan.dram.bits) / 32);
      first += count;
    }
  }
  return memories;
}

/** The emulator's side of `dram_user` below. It logs each user's pins in each cycle in which they change or move. */
export function emulate({ plan, users, layout }: Workload, dram = new DramEmulator(plan, layout.images())) {
  const log: string[] = [];
  const states = users.map(() => ({ run: 0, waited: 0, moved: 0, shown: '' }));
  for (let cycle = 0, isOver = false; !isOver; cycle++) {
    if (cycle > 1e6) throw new Error('the emulated users hang');
    isOver = true;
    for (const [at, { name, isWriter, runs, items, pattern }] of users.entries()) {
      const state = states[at];
      const client = isWriter ? dram.writer(name) : dram.reader(name);
      const [can, flag] = 'isIdle' in client ? [client.ready, client.isIdle] : [client.valid, client.isAhead];
      const run = runs.at(state.run);
      isOver &&= !run && state.moved === items.depth && flag;
      const shown = [client.requestReady, can, flag].map(Number).join('');
      if (shown !== state.shown) log.push(`${name} ${cycle} shows ${(state.shown = shown)}`);
      if (run && state.waited++ >= run.gap && client.requestReady) {
        client.request(run.address, run.count);
        Object.assign(state, { run: state.run + 1, waited: 0 });
      }
      if (!can || !((pattern >> BigInt(cycle % 128)) & 1n)) continue;
      if ('isIdle' in client) client.giveBits(items.limbs[2 * state.moved], items.limbs[2 * state.moved + 1]);
      else {
        client.take();
        log.push(`${name} ${cycle} takes ${hexWords(client.item)[0]}`);
      }
      state.moved++;
    }
    dram.step();
  }
  return { log, dram };
}

const USER = `module dram_user #(
    parameter NAME = "", WIDTH = 64, RUNS = 1, ITEMS = 1, IS_WRITER = 0, AHEAD = 0, parameter [127:0] PATTERN = 1
) (
    input clk, input reset, output request_valid, input request_ready, output [25:0] request_address,
    output [25:0] request_count, input can, output will, input flag, input [WIDTH-1:0] item, output [63:0] word,
    output is_over
);
  reg [95:0] runs[0:RUNS];
  reg [63:0] words[0:ITEMS];
  initial $readmemh({NAME, ".runs"}, runs);
  initial if (IS_WRITER != 0) $readmemh({NAME, ".words"}, words);
  integer cycle = 0, run = 0, waited = 0, moved = 0, requested = 0, promised = 0;
  reg [3:0] shown = 8;
  wire [95:0] next = runs[run];
  assign request_valid = !reset && run < RUNS && waited >= next[95:64];
  assign {request_address, request_count} = request_valid ? {next[57:32], next[25:0]} : 52'bx;
  assign will = !reset && PATTERN[cycle%128];
  assign word = will ? words[moved] : 64'bx;
  assign is_over = run == RUNS && moved == ITEMS && flag;
  always @(posedge clk) if (!reset) begin
    cycle <= cycle + 1;
    waited <= waited + 1;
    shown <= {1'b0, request_ready, can, flag};
    if (shown !== {1'b0, request_ready, can, flag}) $display("%0s %0d shows %b", NAME, cycle, {request_ready, can, flag});
    if (request_valid && request_ready) {run, waited, requested} <= {run + 32'd1, 32'd0, requested + next[31:0]};
    if (can && will) moved <= moved + 1;
    if (IS_WRITER == 0) begin
      if (can && will) $display("%0s %0d takes %h", NAME, cycle, item);
      if (flag) promised = requested < moved + AHEAD + 1 ? requested : moved + AHEAD + 1;
      if (moved < promised && !can) $fatal(1, "%0s broke the promise of is_ahead", NAME);
    end
  end
endmodule

module dram_clock #(parameter CHANNELS = 1, WORDS = 1) (
    output reg clk = 0, output reg reset = 1, input is_over, input error, input [63:0] words,
    output reg [7:0] side_channel = 255, output reg [31:0] side_address = 0, output reg side_write = 0,
    output reg [63:0] side_data = 0, input [63:0] side_word
);
  integer cycles = 0, channel, address;
  task tick; begin #1 clk = 1; #1 clk = 0; #1; end endtask
  initial begin
    repeat (2) tick;
    reset = 0;
    while (is_over !== 1 && cycles < 1000000) begin tick; cycles = cycles + 1; end
    tick;
    $display("end error=%b words=%0d", error, words);
    reset = 1;
    for (channel = 0; channel < CHANNELS; channel = channel + 1)
      for (address = 0; address < WORDS; address = address + 1) begin
        {side_channel, side_address} = {channel[7:0], address};
        tick;
        $display("holds %h", side_word);
      end
    {side_write, side_data} = {1'b1, 64'h0123456789abcdef};
    repeat (2) tick;
    $display("side %h", side_word);
    $finish;
  end
endmodule
`;

const CLOCKING = { clk: 'clk', reset: 'reset' };
const REQUEST = ['request_valid', 'request_ready', 'request_address', 'request_count'];

function userInstance({ name, isWriter, ahead, runs, items, pattern }: User, at: number) {
  const parameters = { NAME: `"${name}"`, WIDTH: items.width, RUNS: runs.length, ITEMS: items.depth };
  const pins = isWriter
    ? {
        can: `${name}_ready`,
        will: `${name}_valid`,
        flag: `${name}_is_idle`,
        item: "64'd0",
        word: `${name}_word`,
      }
    : {
        can: `${name}_valid`,
        will: `${name}_ready`,
        flag: `${name}_is_ahead`,
        item: `${name}_item`,
        word: '',
      };
  return instance(
    'dram_user',
    `${name}_user`,
    { ...parameters, IS_WRITER: Number(isWriter), AHEAD: ahead, PATTERN: `128'h${pattern.toString(16)}` },
    { ...CLOCKING, ...clientPins(name, ...REQUEST), ...pins, is_over: `are_over[${at}]` },
  );
}

/** Gives the design, and the beats of each channel, all of which the bench prints at its end. */
export function writeBench({ plan, users, layout }: Workload, folder: string) {
  const memories = layout.images();
  const beats = Math.max(...memories.map(({ depth }) => depth));
  const ports = [
    input('clk'),
    input('reset'),
    output('is_over'),
    output('error'),
    ...axiPorts(plan),
    ...basePagePorts(plan),
  ];
  const design: Module = {
    name: 'users',
    description: [],
    ports,
    items: [
      ...dramWires(plan),
      wires(users.length + 1, 'are_over'),
      assign(`are_over[${users.length}]`, '1'),
      ...users.map(userInstance),
      ...dramInstances(plan, CLOCKING),
      assign('{is_over, error}', '{&are_over, dram_error}'),
    ],
  };
  const side = ['side_channel', 'side_address', 'side_write', 'side_data', 'side_word', 'words'];
  const bench: Module = {
    name: 'bench',
    description: [],
    ports: [],
    items: [
      wires(1, 'clk', 'reset', 'is_over', 'error'),
      ...benchDram(plan, CLOCKING, { beats, isPreloaded: true, hasSidePort: true }),
      instance('users', 'all', {}, sameNames(...ports.map(({ name }) => name))),
      instance(
        'dram_clock',
        'clock',
        { CHANNELS: plan.channels.length, WORDS: (beats * plan.dram.bits) / 64 },
        { ...sameNames('clk', 'reset', 'is_over', 'error'), ...clientPins('dram', ...side) },
      ),
    ],
  };
  const hex = (...values: number[]) => values.map((value) => value.toString(16).padStart(8, '0')).join('');
  const files = [
    ['bench.v', [USER, printModule(design), printModule(bench)].join('\n')],
    ...dramFiles(plan, memories),
    ...users.flatMap(({ name, runs, items }) => [
      [`${name}.runs`, `@0\n${runs.map(({ gap, address, count }) => hex(gap, address, count)).join('\n')}\n`],
      [`${name}.words`, `@0\n${imageToHex(items)}`],
    ]),
  ];
  for (const [path, text] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  const library = libraryFiles(instantiated([design, bench]).filter(libraryHas));
  return {
    beats,
    design: {
      folder,
      top: 'bench',
      files: ['bench.v', ...library.map((name) => join(LIBRARY_FOLDER, name))],
    },
  };
}
