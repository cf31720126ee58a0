import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { dramOf } from '../../compiler/machine/parts.js';
import { loadPart, PARTS } from '../../index.js';
import { spicesq, spicesqJson } from '../support/cli.js';
import { scratchFolder } from '../support/tools.js';

const folder = scratchFolder();
function write(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}
const matrix = write('a.mtx', '%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 2\n2 1 1\n2 2 4\n');
const deck = write('clip.cir', 'clip\nv1 a 0 sin(0 2 1k)\nr1 a b 1k\nd1 b 0 dd\n.model dd d\n.tran 50u 1m\n');
const INPUTS = {
  model: ['diode', '--pes', '2', '--devices', '8'],
  matrix: [matrix, '--pes', '1'],
  deck: [deck, '--pes', '2', '--mesh-pes', '1'],
};
const own = { name: 'own', luts: 800_000, flipFlops: 900_000, blockRams: 500, dsps: 3 };
const partFile = (name: string, keys = {}) => write(name, JSON.stringify({ ...own, ...keys }, undefined, 2));

it("gives each part the vendor's LUTs and flip-flops", () => {
  expect(PARTS.map(({ name, luts, flipFlops }) => [name, luts, flipFlops])).toEqual([
    ['xc6vlx760', 474_240, 948_480],
    ['xc7v2000t', 1_221_600, 2_443_200],
    ['xc7a200t', 134_600, 269_200],
    ['xcvu9p', 1_182_240, 2_364_480],
    ['xcu250', 1_728_000, 3_456_000],
    ['xcu280', 1_303_680, 2_607_360],
    ['xck26', 117_120, 234_240],
  ]);
});

it("gives each board's channels the vendor's total bandwidth", () => {
  const totals = PARTS.map(dramOf).flatMap(({ board, channels, channelGBPerSecond }) =>
    board ? [[board, Number((channels * channelGBPerSecond).toPrecision(2))]] : [],
  );
  expect(Object.fromEntries(totals)).toEqual({
    'Digilent Nexys Video': 1.6,
    'Alveo U200': 77,
    'Alveo U250': 77,
    'Alveo U280': 460,
    'Kria K26': 19,
  });
});

describe.each(Object.entries(INPUTS))('a %s', (kind, input) => {
  it("runs at its part's clock, or at --clock", async () => {
    const usual = await spicesqJson('emulate', ...input, '--fpga', 'XCVU9P');
    expect(usual).toMatchObject({ clockMHz: kind === 'matrix' ? 375 : 300, fits: true });
    const given = await spicesqJson(
      'emulate',
      ...input,
      '--clock',
      '50',
      '--fpga-watts',
      '3',
      '--cpu-watts',
      '6',
    );
    expect(given.seconds).toBe((given.cycles + (given.reloadCycles ?? 0)) / 50e6);
    expect(given.merit.joules).toBe(3 * (given.totalSeconds ?? given.seconds));
    expect(given.merit.energySaving / given.speedup).toBeCloseTo(2, 12);
    const { points } = await spicesqJson('sweep', ...input, '--clock', '50');
    expect(points[0].seconds).toBe(given.seconds);
  });

  it('prints the energy figures only if a flag asks for them or sets their assumptions', async () => {
    const textWith = async (...flags: string[]) => (await spicesq('emulate', ...input, ...flags)).stdout;
    const usual = await textWith();
    expect(usual).toMatch(/speedup/i);
    expect(usual).not.toMatch(/energy|soft CPU/);
    expect(await textWith('--energy')).toContain('energy saving');
    expect(await textWith('--cpu-watts', '7')).toMatch(/CPU power +7 W \(given\)/);
  });

  it('is told which resource is short, and by how much', async () => {
    const flags = [...input, '--fpga', partFile('few-dsps.json')];
    expect(await spicesqJson('emulate', ...flags)).toMatchObject({
      fits: false,
      area: { part: 'own', exceeds: ['dsps'], available: { dsps: 3 } },
    });
    const { code, stdout } = await spicesq('emulate', ...flags, '--energy');
    expect(code).toBe(0);
    expect(stdout).toContain('does not fit own, which has 3 DSPs');
    expect(stdout).toMatch(/speedup per area .*since it does not fit/);
    expect((await spicesq('sweep', ...flags)).stdout).toMatch(/no: dsps \(\d+ of 3\)/);
  });
});

describe("a user's part", () => {
  it.each([['diode'], [matrix]])(
    'is stored whole with the program of %s, which --clock only retimes',
    async (input) => {
      const [file, program] = [
        partFile('gone.json', { version: 1, family: 'xcup', clockMHz: 80 }),
        join(folder, 'program'),
      ];
      await spicesqJson('compile', input, '--pes', '2', '--fpga', file, '--out', program);
      rmSync(file);
      const { part } = JSON.parse(readFileSync(join(program, 'machine.json'), 'utf8'));
      expect(part).toEqual({ ...own, slices: 100_000, family: 'xcup', clockMHz: 80 });
      const devices = input === 'diode' ? ['--devices', '4'] : [];
      const run = await spicesqJson('emulate', program, '--clock', '10', ...devices);
      expect(run).toMatchObject({ pes: 2, clockMHz: 10, area: { part: 'own' } });
    },
  );

  it('keeps its dies and DRAM in a stored program, and has the assumed DRAM if it states none', async () => {
    const keys = { dies: 2, dram: { board: 'mine', channels: 2, channelGBPerSecond: 12.8 } };
    const [file, program] = [partFile('board.json', { version: 2, ...keys }), join(folder, 'on-board')];
    await spicesqJson('compile', matrix, '--pes', '1', '--fpga', file, '--out', program);
    expect(JSON.parse(readFileSync(join(program, 'machine.json'), 'utf8')).part).toMatchObject(keys);
    expect(await spicesqJson('emulate', program)).toMatchObject({ area: { part: 'own' } });
    const old = loadPart(partFile('old.json', { version: 1 }));
    expect(dramOf(old)).toMatchObject({ channels: 1, channelGBPerSecond: 4 });
  });

  it.each([
    [{ dies: 0 }, /:7:11.*dies: must be at least 1/],
    [{ dram: { channels: 1, channelGBPerSecond: 0 } }, /:9:27.*channelGBPerSecond: must be a rate/],
    [{ dsps: -1 }, /:6:11.*dsps: must be a whole number/],
    [{ blockRams: undefined }, /:1:1.*blockRams: must be a whole number/],
    [{ version: 3 }, /:7:14.*needs a newer spicesq/],
    [{ urams: 4 }, /:7:12.*urams/],
    [{ family: 'ecp5' }, /:7:13.*one of xc6v, xc7/],
    [{ device: 'a; exit' }, /:7:13.*vendor's name/],
  ])('is refused at the place of %o', async (keys, message) => {
    const { code, stderr } = await spicesq('compile', matrix, '--fpga', partFile('bad.json', keys));
    expect(code).toBe(2);
    expect(stderr).toMatch(message);
  });

  it('has its faulty key named inside a machine description', async () => {
    const machine = write('machine.json', JSON.stringify({ part: { ...own, family: 'ecp5' } }));
    expect((await spicesq('compile', matrix, '--machine', machine)).stderr).toContain(
      'family must be one of',
    );
  });
});

it.each([
  ['xcu250', 'xcup', 'set part xcu250-figd2104-2L-e'],
  ['xc6vlx760', 'xc6v', 'set part xc7v2000t'],
  ['examples/part.json', 'xc7', 'set part xc7a100tcsg324-1'],
  [partFile('bare.json', { family: 'xcu' }), 'xcu', 'error "the part states no device'],
])('exports scripts for %s', async (part, family, device) => {
  const out = join(folder, 'rtl');
  await spicesqJson('rtl', matrix, '--pes', '1', '--fpga', part, '--clock', '125', '--out', out);
  const read = (name: string) => readFileSync(join(out, name), 'utf8');
  expect(read('synth.ys')).toContain(`-family ${family} `);
  expect(read('synth.tcl')).toContain(device);
  expect(read('clock.xdc')).toContain('-period 8.000');
});

describe("a deck's control elsewhere", () => {
  it('echoes each flag, and leaves the counted cycles alone', async () => {
    const flags =
      '--link-latency 7 --link-bandwidth 8 --soft-cpu-clock 9 --soft-cpu-cycles 10 --soft-cpu-luts 11 --soft-cpu-rams 12 --fpga-mm2 13 --cpu-mm2 14';
    const usual = await spicesqJson('emulate', ...INPUTS.deck);
    const run = await spicesqJson('emulate', ...INPUTS.deck, '--engine', 'cycle', ...flags.split(' '));
    const { cycles, seconds, controlWork, decisionCycles } = usual;
    expect(run).toMatchObject({
      cycles,
      seconds,
      controlWork,
      decisionCycles,
      alternatives: { basis: 'modelled' },
    });
    const values = {
      linkMicroseconds: 7,
      linkGBPerSecond: 8,
      softCpuMHz: 9,
      softCpuCycles: 10,
      softCpuLuts: 11,
      softCpuBlockRams: 12,
      fpgaMm2: 13,
      cpuMm2: 14,
    };
    for (const [name, value] of Object.entries(values))
      expect({ ...run.alternatives.assumptions, ...run.merit.assumptions }[name]).toMatchObject({
        value,
        source: 'given',
      });
    expect(controlWork.roundTrips).toBeGreaterThanOrEqual(run.newtonIterations);
  });

  it.each(['--alternatives', '--soft-cpu-luts=0'])('is printed with %s', async (flag) => {
    const { stdout } = await spicesq('emulate', ...INPUTS.deck, flag);
    expect(stdout).toContain('all on a soft CPU');
    expect(stdout).not.toContain('energy');
  });

  it.each([
    [[deck, '--engine', 'cpu', '--energy'], 'concerns the chip'],
    [[matrix, '--alternatives'], 'applies to a deck'],
    [[deck, '--engine', 'cpu', '--cpu-watts', '5'], 'concerns the chip'],
    [[matrix, '--link-latency', '5'], 'applies to a deck'],
    [[matrix, '--clock', '200e6'], '--clock takes a number'],
  ])('refuses %j', async (words, message) => {
    expect(await spicesq('emulate', ...words)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  });
});
