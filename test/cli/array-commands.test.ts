import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { builtInModels } from '../../compiler/models/index.js';
import { spicesq, spicesqJson } from '../support/cli.js';
import { scratchFolder } from '../support/tools.js';

const folder = scratchFolder();
const contents = (path: string) =>
  readdirSync(path, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => [entry.name, readFileSync(join(entry.parentPath, entry.name), 'utf8')]);

function model(name: string, declarations: string, body: string) {
  const path = join(folder, `${name}.va`);
  const head = `module ${name}(a, b); inout a, b; electrical a, b; ${declarations}`;
  writeFileSync(path, `\`include "disciplines.vams"\n${head}\nanalog begin\n${body}\nend\nendmodule\n`);
  return path;
}

describe('compile', () => {
  it('says when a memory outgrows a description of version 1, and shows UltraRAM if the part has it', async () => {
    const machine = join(folder, 'first.json');
    writeFileSync(
      machine,
      JSON.stringify({ version: 1, array: { pes: 4, operandWords: 2, resultWords: 512 } }),
    );
    const { stdout, stderr } = await spicesq('compile', 'diode', '--machine', machine, '--fpga', 'xcvu9p');
    expect(stderr).toMatch(/version 1.* needs more array.operandWords;/);
    expect(stdout).toContain('0 UltraRAMs');
    expect((await spicesq('compile', 'diode', '--pes', '4')).stdout).toMatch(/block RAMs; fits/);
  });

  it('reports the keys of the interface, and counts before and after specialization', async () => {
    const report = await spicesqJson('compile', 'mos1', '--pes', '8');
    expect(report).toMatchObject({ pes: 8, fits: true });
    expect(report.cyclesPerDevice).toBeGreaterThanOrEqual(report.boundCyclesPerDevice);
    const total = Object.values<number>(report.operations).reduce((sum, count) => sum + count);
    expect(report.utilization).toBeCloseTo(total / (8 * report.cyclesPerDevice), 12);
    expect(report.unoptimizedOperations.multiply).toBeGreaterThan(report.operations.multiply);
  });

  it('writes the same folder twice, which then runs as the source does', async () => {
    const [first, second] = [join(folder, 'first'), join(folder, 'second program')];
    const flags = ['--pes', '9', '--instance', 'area'];
    for (const out of [first, second]) await spicesqJson('compile', 'diode', ...flags, '--out', out);
    expect(contents(first)).toEqual(contents(second));
    const [stored, fresh] = [
      await spicesqJson('emulate', second),
      await spicesqJson('emulate', 'diode', ...flags),
    ];
    expect({ ...stored, cpuSeconds: 0, speedup: 0, merit: 0 }).toEqual({
      ...fresh,
      cpuSeconds: 0,
      speedup: 0,
      merit: 0,
    });
    expect((await spicesqJson('emulate', second, '--pes', '2', '--devices', '5')).pes).toBe(2);
    expect((await spicesq('emulate', second, '--temp', '50')).stderr).toMatch(/--temp cannot change/);
  });

  it('replaces its own folder, and leaves what is not its own', async () => {
    const out = join(folder, 'reused');
    mkdirSync(out);
    writeFileSync(join(out, 'machine.json'), 'mine');
    expect(await spicesq('compile', 'diode', '--out', out)).toMatchObject({ code: 2 });
    expect(contents(out)).toEqual([['machine.json', 'mine']]);

    const own = join(folder, 'own');
    await spicesqJson('compile', 'diode', '--pes', '8', '--tiles', '1', '--out', own);
    writeFileSync(join(own, 'notes.txt'), 'mine');
    await spicesqJson('compile', 'diode', '--pes', '2', '--out', own);
    expect([existsSync(join(own, 'notes.txt')), existsSync(join(own, 'images/pe5_a.hex'))]).toEqual([
      true,
      false,
    ]);
  });

  it('notices a damaged or a later folder', async () => {
    const out = join(folder, 'damaged');
    await spicesqJson('compile', 'diode', '--pes', '1', '--out', out);
    const edit = (name: string, change: (text: string) => string) =>
      writeFileSync(join(out, name), change(readFileSync(join(out, name), 'utf8')));
    edit('images/pe0_instructions.hex', (text) => text.replace(/^.*/, (word) => '0'.repeat(word.length)));
    expect(await spicesq('emulate', out)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/do not compute its graph/),
    });
    edit('images/pe0_a.hex', (text) => text.replace(/\n./, '\nz'));
    expect(await spicesq('emulate', out)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/pe0_a.hex:2:1/),
    });
    edit('program.json', (text) => text.replace('"version": 1', '"version": 3'));
    expect(await spicesq('emulate', out)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/newer spicesq/),
    });
  });

  it.each([
    ['ir', /= exp /],
    ['dot', /^digraph/m],
    ['c', /const double \*/],
    ['schedule', /slot \d+\n(.*\n)*? {2}pe\d+: exp [ab]\[\d+\]/],
  ])('emits %s', async (form, pattern) => {
    expect((await spicesq('compile', 'diode', '--pes', '8', '--emit', form)).stdout).toMatch(pattern);
  });

  it.each([
    [['--pes', '0'], /--pes takes a whole number/],
    [['--pes', '2', '--tiles', '3'], /3 tiles need more than 2 PEs/],
    [['--fpga', 'z80'], /unknown FPGA part/],
    [['--machine', join(folder, 'absent.json')], /absent.json/],
  ])('refuses %j', async (flags, cause) => {
    expect(await spicesq('compile', 'diode', ...flags)).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(cause),
    });
  });
});

describe('a machine that cannot run the model', () => {
  it.each(['"operators": ["add"]', '"pes": 8, "operandWords": 1'])('is refused at %s', async (setting) => {
    const machine = join(folder, 'short.json');
    writeFileSync(machine, `{ "array": {\n${setting} } }`);
    const { code, stderr } = await spicesq('compile', 'diode', '--machine', machine);
    expect(code).toBe(2);
    expect(stderr).toContain(`short.json:2:${setting.lastIndexOf(': ') + 3}: error: the`);
  });
});

describe('emulate', () => {
  it.each(builtInModels())("gives the kernel's bits for %s", async (name) => {
    const run = await spicesqJson('emulate', name, '--pes', '16', '--devices', '100');
    expect(run).toMatchObject({ mismatches: 0, notFinite: 0, alarms: [] });
    expect(run.compared).toBeGreaterThanOrEqual(200);
    expect(run.seconds).toBeCloseTo(run.cycles / 200e6, 15);
    expect(run.speedup).toBeCloseTo(run.cpuSeconds / run.seconds, 9);
  });

  it('fails when a loop of the model does not converge within its bound', async () => {
    const body = 'x = abs(V(a, b));\nwhile (x > 0.01) x = x / 2;\nI(a, b) <+ x;';
    const words = ['emulate', model('halver', 'real x;', body), '--pes', '4', '--devices', '50'];
    expect(await spicesq(...words, '--loop-bound', '2')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/halver.va:5:1.* of 50 devices/),
    });
    expect(await spicesq(...words, '--loop-bound', '8')).toMatchObject({ code: 0 });
  });

  it('writes a waveform in which a unit answers after its latency', async () => {
    const vcd = join(folder, 'trace.vcd');
    const source = model('root', '', 'I(a, b) <+ sqrt(2 + V(a, b));');
    const { cycles } = await spicesqJson(
      'emulate',
      source,
      '--pes',
      '4',
      '--tiles',
      '1',
      '--unroll',
      '1',
      '--devices',
      '1',
      '--vcd',
      vcd,
    );
    const text = readFileSync(vcd, 'utf8');
    const scope = /\$scope module pe\d_sqrt [^]*?\$upscope/.exec(text)![0];
    const changes = (name: string) => {
      const code = new RegExp(`(\\S+) ${name} \\$end`).exec(scope)![1];
      return text
        .split(/^#(?=\d+$)/m)
        .slice(1)
        .flatMap((step) => {
          const line = step.split('\n').find((change) => change.endsWith(` ${code}`));
          return line ? [{ cycle: parseInt(step) / 5000, value: Number(line.slice(1).split(' ')[0]) }] : [];
        });
    };
    const operand = changes('first').find(({ value }) => value > 0 && value !== 2)!;
    expect(changes('result')).toContainEqual({ cycle: operand.cycle + 58, value: Math.sqrt(operand.value) });
    expect(text).toContain(`#${(cycles - 1) * 5000}\n`);
  });
});

describe('sweep', () => {
  it('gives points that never get slower, as JSON and as CSV', async () => {
    const csv = join(folder, 'points.csv');
    const { points } = await spicesqJson(
      'sweep',
      'jfet',
      '--pes',
      '16,1,4,8',
      '--devices',
      '30',
      '--csv',
      csv,
    );
    const column = (key: string) => points.map((point: Record<string, number>) => point[key]);
    expect(column('pes')).toEqual([1, 4, 8, 16]);
    expect(column('cycles')).toEqual(column('cycles').toSorted((a: number, b: number) => b - a));
    expect(column('fits')).toEqual([true, true, true, true]);
    const [head, ...rows] = readFileSync(csv, 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    expect(rows.map((row) => Number(row[head.indexOf('speedup')]))).toEqual(column('speedup'));
  });

  it('says which resource of the part is too small', async () => {
    const machine = join(folder, 'tiny.json');
    writeFileSync(
      machine,
      JSON.stringify({
        part: { name: 'tiny', slices: 1e6, luts: 1e6, flipFlops: 1e6, blockRams: 1000, dsps: 1 },
      }),
    );
    expect(
      (await spicesq('sweep', 'diode', '--pes', '8', '--devices', '9', '--machine', machine)).stdout,
    ).toMatch(/no: dsps/);
  });
});
