import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { parseGraph } from '../../compiler/graph/text.js';
import { spicesq, spicesqJson } from '../support/cli.js';
import { describeWithTools, scratchFolder } from '../support/tools.js';

const scratch = scratchFolder();
const at = (...names: string[]) => join(scratch, ...names);
const text = (...names: string[]) => readFileSync(at(...names), 'utf8');

function write(name: string, content: string) {
  mkdirSync(dirname(at(name)), { recursive: true });
  writeFileSync(at(name), content);
  return at(name);
}

function editJson(name: string, edit: (value: ReturnType<typeof JSON.parse>) => void) {
  const value = JSON.parse(text(name));
  edit(value);
  write(name, JSON.stringify(value));
}

function copyOfProgram(name: string) {
  cpSync(at('moved'), at(name), { recursive: true });
  return at(name);
}

async function run(input: string, ...flags: string[]) {
  const { code, stdout, stderr } = await spicesq(
    'emulate',
    input,
    '--csv',
    at('out.csv'),
    '--json',
    ...flags,
  );
  expect(code, stderr).toBe(0);
  return { ...JSON.parse(stdout), waveforms: text('out.csv'), stderr };
}

const SMALL_CHIP = JSON.stringify({ controller: { pes: 1 } });

let direct: Awaited<ReturnType<typeof run>>;

// Files are reached by a relative path, an absolute one, --hdl and --include. All are gone once it is stored.
beforeAll(async () => {
  write('user/pdk/corners.lib', '.lib slow\n.include "load.inc"\n.endl\n');
  write('user/pdk/load.inc', 'c1 out 0 1n\n');
  write('user/headers/gain.vams', '`define GAIN (`SCALE * 1m)\n');
  write(
    'user/va/knee.va',
    [
      '`include "disciplines.vams"',
      '`include "gain.vams"',
      'module knee(a, b); inout a, b; electrical a, b;',
      'analog I(a, b) <+ `GAIN * $temperature / 300 * V(a, b) * (1 + V(a, b) * V(a, b));',
      'endmodule',
    ].join('\n'),
  );
  write('user/work/source.inc', 'v1 in 0 pwl(0 0 2u0 1)\n');
  const deck = write(
    'user/work/knee.cir',
    `A knee\n.include source.inc\n.lib "${at('user/pdk/corners.lib')}" slow\n.param load=5\nr1 in out {gauss(load,0.1,1)}\nn1 out 0 k\n.model k knee\n.tran 1u 4u\n`,
  );
  const flags = [
    ...['--hdl', at('user/va/knee.va'), '--include', at('user/headers'), '--define', 'SCALE=3'],
    ...['--temp', '80', '--option', 'method=gear', '--pes', '2', '--seed', '5', '--unroll', '2'],
    ...['--param', 'load=1k', '--compat', 'ltspice'],
    ...['--machine', write('user/chip.json', SMALL_CHIP)],
  ];
  direct = await run(deck, ...flags);
  await spicesqJson('compile', deck, ...flags, '--out', at('program'), '--emit', 'schedule');
  rmSync(at('user'), { recursive: true });
  renameSync(at('program'), at('moved'));
});

describe("a deck's program folder", () => {
  it('gives the waveforms and cycles of the deck, after a move and without the first files', async () => {
    const { cycles, seconds, machine, waveforms } = direct;
    expect(await run(at('moved'))).toMatchObject({ cycles, seconds, machine, waveforms, stderr: '' });
  });

  it.each([
    [1, ['--seed', '5']],
    [2, ['--param', 'load=2k']],
    [2, ['--compat', 'pspice']],
  ])('has version %i with %j, so that an earlier reader drops no flag', async (version, flags) => {
    const deck = write('load.cir', 'A load\n.param load=1k\ni1 0 a 1m\nr1 a 0 {load}\n.op\n');
    await spicesqJson('compile', deck, ...flags, '--pes', '2', '--out', at(flags[0]));
    expect(JSON.parse(text(flags[0], 'program.json')).version).toBe(version);
  });

  it('compiles to itself, byte for byte', async () => {
    await spicesqJson('compile', at('moved'), '--out', at('again'));
    const images = readdirSync(at('moved/images')).map((name) => `images/${name}`);
    expect(images).toEqual(expect.arrayContaining(['images/memory.hex', 'images/mesh_inputs.hex']));
    for (const name of ['program.json', 'machine.json', ...images])
      expect(text('again', name), name).toBe(text('moved', name));
  });

  it("has a complete machine, with room beyond the first pivots'", async () => {
    const { mesh } = JSON.parse(text('moved/machine.json'));
    const ladder = Array.from({ length: 28 }, (_, n) => `r${n} n${n} n${n + 1} 1k`).join('\n');
    const deck = write('ladder.cir', `A ladder\nv1 n0 0 1\n${ladder}\nrl n28 0 1k\n.op\n`);
    const flags = ['--pes', '2', '--mesh-pes', '1', '--machine', write('small.json', SMALL_CHIP)];
    const tight = await spicesqJson('compile', deck, ...flags, '--out', at('ladder'));
    const roomy = JSON.parse(text('ladder/machine.json'));
    expect(mesh.columns).toBe(direct.machine.mesh.columns);
    expect(roomy.mesh.instructionWords).toBeGreaterThan(tight.machine.mesh.instructionWords);
    expect(text('ladder/images/mesh_pe0_instructions.hex').trim().split('\n')).toHaveLength(
      roomy.mesh.instructionWords,
    );
  });

  it('takes the keys of address lists, and says that they size nothing', async () => {
    const machine = write(
      'strided.json',
      '{"controller": {"pes": 1}, "chip": {"strideWords": {"array": 8}}}',
    );
    const { code, stderr } = await spicesq('compile', at('moved'), '--pes', '2', '--machine', machine);
    expect(stderr).toContain('chip.strideWords.array size nothing');
    expect(code).toBe(0);
  });

  it('takes further flags after the stored ones', async () => {
    const cpu = (...flags: string[]) => run(at('moved'), '--engine', 'cpu', ...flags);
    const { waveforms, temperature } = await cpu();
    expect(temperature).toBe(80);
    expect((await cpu('--define', 'SCALE=3')).waveforms).toBe(waveforms);
    expect((await cpu('--define', 'SCALE=4')).waveforms).not.toBe(waveforms);
    expect((await cpu('--temp', '0')).temperature).toBe(0);
    const remapped = await spicesq(
      'compile',
      at('moved'),
      '--machine',
      write('small.json', SMALL_CHIP),
      '--pes',
      '1',
    );
    expect(remapped.stderr).toContain('mapped afresh');
  });

  it('opens with a note when its images are those of another release', async () => {
    const folder = copyOfProgram('other-images');
    write('other-images/images/states.hex', 'words of another format\n');
    editJson('other-images/program.json', (manifest) => (manifest.imagesDigest = 'of those words'));
    const { cycles, waveforms, stderr } = await run(folder);
    expect([cycles, waveforms]).toEqual([direct.cycles, direct.waveforms]);
    expect(stderr).toContain('differ from what this release compiles');
  });

  it.each(['lane0_weights', 'array_read0', 'array_pe0_instructions'])(
    'is exit 1 when %s is damaged',
    async (image) => {
      const folder = copyOfProgram(`damaged-${image}`);
      const file = `damaged-${image}/images/${image}.hex`;
      write(file, readFileSync(join(folder, 'images', `${image}.hex`), 'utf8').replace(/[1-9a-f]/, '0'));
      const { code, stderr } = await spicesq('emulate', folder);
      expect(stderr).toContain(`${file} has changed since it was compiled`);
      expect(code).toBe(1);
    },
  );

  it('keeps its machine where the compiler would choose another, and grows the depths that fall short', async () => {
    const folder = copyOfProgram('other-machine');
    editJson('other-machine/machine.json', ({ chip, mesh }) => {
      Object.assign(chip, { banks: 2, memoryWords: 8, tableWords: 256 });
      mesh.resultWords = 1;
    });
    const { machine, waveforms, stderr } = await run(folder);
    expect(machine.chip).toMatchObject({ banks: 2, memoryWords: 2 * 32, tableWords: 256 });
    expect(waveforms).toBe(direct.waveforms);
    expect(stderr).toContain('these grow: chip.memoryWords, mesh.resultWords');
  });

  it('opens on a new machine when the stored one lacks a unit', async () => {
    const folder = copyOfProgram('lacking');
    editJson('lacking/machine.json', ({ controller }) => (controller.operators = ['logic']));
    const { cycles, stderr } = await run(folder);
    expect(cycles).toBe(direct.cycles);
    expect(stderr).toMatch(/chosen afresh: the controller has no add/);
  });

  it('is taken by sweep and rtl', async () => {
    const flags = ['--machine', write('small.json', SMALL_CHIP), '--seed', '5', '--unroll', '2'];
    const { points } = await spicesqJson('sweep', at('moved'), '--pes', '2', ...flags);
    expect(points).toMatchObject([{ cycles: direct.cycles }]);
    const { machine } = await spicesqJson('rtl', at('moved'), '--out', at('rtl'));
    expect(machine.array).toEqual(direct.machine.array);
  });

  it('removes its sources when another program replaces it, and no file of the user', async () => {
    const folder = copyOfProgram('replaced');
    const own = write('replaced/sources/own.cir', 'Mine\nv1 a 0 1\nr1 a 0 1\n.op\n');
    const flags = ['--pes', '1', '--machine', write('small.json', SMALL_CHIP)];
    const refused = await spicesq('compile', own, ...flags, '--out', folder);
    expect([refused.code, refused.stderr]).toEqual([
      2,
      expect.stringContaining('no part of an earlier program'),
    ]);
    await spicesqJson('compile', 'diode', '--pes', '2', '--out', folder);
    expect([existsSync(own), existsSync(at('replaced/sources/work/knee.cir'))]).toEqual([true, false]);
  });

  it('refuses a manifest that points outside it', async () => {
    const folder = copyOfProgram('outside');
    editJson('outside/program.json', ({ sources }) => (sources.deck = 'sources/../../ladder.cir'));
    const { code, stderr } = await spicesq('emulate', folder);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/program\.json.*must lie in sources/s)]);
  });
});

describe('--emit on a deck', () => {
  it('lists every program of the arrays, and the mesh', () => {
    const schedule = text('moved/schedule.txt');
    expect(schedule).toMatch(/^# array program 0, run in .*newton/m);
    expect(schedule).toMatch(/^# controller program 1, .*\n(#.*\n)+slot \d+/m);
    expect(schedule).toMatch(/^# mesh program[^]* = div /m);
  });

  it('gives graphs that read back', async () => {
    const { stdout } = await spicesq('compile', at('moved'), '--emit', 'ir');
    const graphs = stdout.split(/^(?=# graph )/m);
    expect(graphs.at(-1)).toMatch(/^# graph solve_/);
    expect(graphs.length).toBeGreaterThan(5);
    for (const graph of graphs) expect(parseGraph(graph, 'emitted').outputs).not.toHaveLength(0);
  });
});

describeWithTools(['cc'], '--emit c on a deck', () => {
  it('is one file that compiles', async () => {
    const { stdout } = await spicesq('compile', at('moved'), '--emit', 'c');
    expect(stdout).toMatch(/^void evaluate_solve_\d+\(/m);
    execFileSync('cc', ['-std=c99', '-Wall', '-Werror', '-fsyntax-only', write('deck.c', stdout)]);
  });
});
