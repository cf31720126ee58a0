import { cpSync, existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { packagePath } from '../../compiler/support/package-files.js';
import { parseGraph, readVector } from '../../index.js';
import { spicesq, spicesqJson } from '../support/cli.js';
import { describeWithTools, scratchFolder } from '../support/tools.js';

const folder = scratchFolder();
const GRID = packagePath('examples', 'power-grid.mtx');
const GRID_RHS = packagePath('examples', 'power-grid-rhs.mtx');

function saved(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const market = (name: string, kind: string, lines: string) =>
  saved(name, `%%MatrixMarket matrix ${kind} general\n${lines.replaceAll('; ', '\n')}\n`);

/** 1 kOhm from a source to a node, and 3 kOhm from there to ground. */
const DIVIDER = market(
  'divider.txt',
  'coordinate real',
  `3 3 6; 1 1 1e-3; 1 2 -1e-3; 2 1 -1e-3; 2 2 ${1e-3 + 1 / 3e3}; 1 3 1; 3 1 1`,
);
const PATTERN = market('pattern.mtx', 'coordinate pattern', '2 2 3; 1 1; 2 1; 2 2');

it('warns of a matrix that is singular to working precision, and of no other', async () => {
  const entries = Array.from({ length: 14 * 14 }, (_, at) => 1 / ((at % 14) + Math.floor(at / 14) + 1));
  const hilbert = market('hilbert.mtx', 'array real', `14 14; ${entries.join('; ')}`);
  for (const [command, ...flags] of [
    ['emulate'],
    ['tune'],
    ['sweep', '--workers', '1'],
    ['rtl', '--out', join(folder, 'hilbert')],
  ])
    expect(await spicesq(command, hilbert, '--pes', '1', ...flags)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('singular to working precision'),
    });
  expect((await spicesq('emulate', DIVIDER, '--pes', '1')).stderr).not.toContain('singular');
});

const contents = (path: string) =>
  readdirSync(path, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => [entry.name, readFileSync(join(entry.parentPath, entry.name), 'latin1')]);
const counted = (run: object) => ({ ...run, cpuSeconds: 0, speedup: 0, speedupWithTransfers: 0, merit: 0 });

describe('emulate', () => {
  it('solves a voltage divider', async () => {
    const solution = join(folder, 'divider-x.mtx');
    const rhs = market('divider-b.mtx', 'array real', '3 1; 0; 0; 8');
    const run = await spicesqJson('emulate', DIVIDER, '--rhs', rhs, '--solution', solution);
    expect([...readVector(solution, 3)]).toEqual([8, 6, -2e-3].map((value) => expect.closeTo(value, 13)));
    expect(run).toMatchObject({ pes: 25, loadCycles: 0, compared: 4, mismatches: 0, valuesChecked: true });
    expect(run.backwardError).toBeLessThan(1e-15);
    expect(run.cycles).toBeGreaterThan(run.criticalPathCycles);
    expect(run.speedup).toBeCloseTo(
      run.cpuSeconds / ((run.inputCycles + run.cycles + run.outputCycles) / 250e6),
      9,
    );
  });

  it('takes longer on the graph of the thesis, and with a random placement', async () => {
    const run = (...flags: string[]) => spicesqJson('emulate', GRID, '--pes', '9', ...flags);
    const [best, klu, random] = [
      await run(),
      await run('--graph', 'klu'),
      await run('--placement', 'random'),
    ];
    expect(klu.criticalPathCycles).toBeGreaterThan(best.criticalPathCycles);
    expect(Math.min(klu.cycles, random.cycles)).toBeGreaterThan(best.cycles);
    expect(best.peLoads.reduce((sum: number, pe: { operations: number }) => sum + pe.operations, 0)).toBe(
      best.operations,
    );
  });

  it('counts the stream from DRAM in the time', async () => {
    const machine = saved('small.json', '{"mesh": {"residentWords": 1024, "dramGBPerSecond": 1}}');
    const run = await spicesqJson('emulate', GRID, '--pes', '1', '--machine', machine);
    expect(run.loadCycles).toBeGreaterThan(0);
    expect(run.seconds * 250e6).toBeCloseTo(run.cycles + run.loadCycles, 6);
    expect((run.totalSeconds - run.seconds) * 250e6).toBeCloseTo(run.inputCycles + run.outputCycles, 6);
    for (const speedup of [run.speedup, run.speedupWithTransfers, run.merit.speedup])
      expect(speedup).toBe(run.cpuSeconds / run.totalSeconds);
  });

  it('labels its figures, and writes waveforms', async () => {
    const vcd = join(folder, 'mesh.vcd');
    const { stdout } = await spicesq('emulate', DIVIDER, '--vcd', vcd);
    expect(stdout).toMatch(/cycles .*\(counted\)[^]*assumed 250 MHz[^]*measured[^]*\nnetwork [^]*\nrow 0 /);
    expect(readFileSync(vcd, 'utf8')).toMatch(/\$scope module pe0/);
  });

  it('times a pattern, and says that no values were checked', async () => {
    const run = await spicesqJson('emulate', PATTERN);
    expect(run).toMatchObject({ valuesChecked: false, backwardError: null });
    expect(run.cycles).toBeGreaterThan(57);
    expect((await spicesq('emulate', PATTERN)).stdout).toContain('no values were checked');
  });

  it.each([
    [[market('singular.mtx', 'coordinate real', '2 2 2; 1 1 1; 2 1 1')], /singular: (column|row) 2/],
    [[market('cut.mtx', 'coordinate real', '2 2 2; 1 1 1')], /cut.mtx:3:6: error: the file ends/],
    [[saved('bare.mtx', '1 1 1\n1 1 1\n')], /starts with a line like/],
    [[join(folder, 'absent.mtx'), '--graph', 'klu'], /no such file/],
    [[DIVIDER, '--rhs', GRID_RHS], /68 by 1, and the matrix needs 3/],
    [[PATTERN, '--solution', join(folder, 'none.mtx')], /--solution needs a matrix with values/],
    [[DIVIDER, '--solution', DIVIDER], /would replace/],
    [[DIVIDER, '--devices', '5'], /--devices applies to a model/],
    [[DIVIDER, '--card-name', 'n'], /--card-name applies to a model/],
    [['diode', '--rhs', GRID_RHS], /--rhs applies to a matrix/],
    [[DIVIDER, '--pes', '2000'], /pes.*1 to 1024/],
  ])('refuses bad input %#', async (words, cause) => {
    expect(await spicesq('emulate', ...words)).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(cause),
    });
  });
});

describe('compile', () => {
  const program = join(folder, 'program');
  beforeAll(() => spicesqJson('compile', GRID, '--pes', '4', '--out', program));

  function damaged(name: string, file: string, change: (text: string) => string) {
    const copy = join(folder, name);
    cpSync(program, copy, { recursive: true });
    writeFileSync(join(copy, file), change(readFileSync(join(copy, file), 'latin1')), 'latin1');
    return copy;
  }

  it('writes the same folder twice, which then runs as the source does', async () => {
    const again = join(folder, 'again');
    await spicesqJson('compile', GRID, '--pes', '4', '--out', again);
    expect(contents(again)).toEqual(contents(program));
    const stored = await spicesqJson('emulate', program, '--rhs', GRID_RHS);
    expect(counted(stored)).toEqual(
      counted(await spicesqJson('emulate', GRID, '--pes', '4', '--rhs', GRID_RHS)),
    );
    expect(await spicesq('emulate', program, '--pes', '1')).toMatchObject({
      stdout: expect.stringContaining('1 x 1 PEs'),
      stderr: expect.stringContaining('mapped afresh'),
    });
  });

  it('warns of an edited matrix on its own stderr, whether or not it is mapped afresh', async () => {
    const repeated = damaged('repeated', 'matrix.mtx', (text) =>
      text.replace(/^(\d+ \d+) (\d+)\n/m, (_, shape, entries) => `${shape} ${+entries + 1}\n1 1 0\n`),
    );
    for (const flags of [[], ['--pes', '1']])
      expect((await spicesq('compile', repeated, ...flags)).stderr).toMatch(/matrix\.mtx.*warning/);
  });

  it('fails, and writes no solution, when stored pivots do not suit the values', async () => {
    const [out, solution] = [join(folder, 'stale'), join(folder, 'stale-x.mtx')];
    await spicesqJson(
      'compile',
      market('two.mtx', 'array real', '2 2; 1; 1; 1; 2'),
      '--graph',
      'klu',
      '--out',
      out,
    );
    market('stale/matrix.mtx', 'array real', '2 2; 1e-16; 1; 1; 2');
    expect(await spicesq('emulate', out, '--solution', solution)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('stale'),
    });
    expect(existsSync(solution)).toBe(false);
  });

  it('fails on the backward error when the program is for another pattern', async () => {
    const other = damaged('other', 'matrix.mtx', (text) => text.replace('\n2 1 ', '\n3 1 '));
    expect(await spicesq('emulate', other)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('backward error is'),
    });
  });

  it.each([
    ['graph.bin', (text: string) => text.slice(0, 500), 2, /cut short/],
    ['program.json', (text: string) => text.replace('"version": 1', '"version": 3'), 2, /newer spicesq/],
    ['images/pe0_length.hex', () => '000000000001\n', 1, /do not compute its graph/],
  ])('notices a damaged %s', async (file, change, code, cause) => {
    const copy = damaged(`damaged-${file.slice(0, 5)}`, file, change);
    expect(await spicesq('emulate', copy)).toMatchObject({ code, stderr: expect.stringMatching(cause) });
  });

  it('emits the graph and the schedule of a stored program', async () => {
    const { operations, entries, size } = await spicesqJson('compile', program);
    const emitted = async (form: string) => (await spicesq('compile', program, '--emit', form)).stdout;
    expect(parseGraph(await emitted('ir'), 'graph.ir').inputs).toHaveLength(entries + size);
    expect((await emitted('schedule')).match(/ = (add|sub|mul|div) /g)).toHaveLength(operations);
    expect((await spicesq('compile', DIVIDER, '--emit', 'dot')).stdout).toMatch(/^digraph "divider.txt"/);
  });
});

it('sweeps to points that never get slower and share one baseline', async () => {
  const csv = join(folder, 'points.csv');
  const { points, cpuSeconds } = await spicesqJson('sweep', GRID, '--pes', '9,1,4', '--csv', csv);
  const column = (key: string) => points.map((point: Record<string, number>) => point[key]);
  expect(column('pes')).toEqual([1, 4, 9]);
  expect(column('cycles')).toEqual(column('cycles').toSorted((a: number, b: number) => b - a));
  expect(column('cycles')[0]).toBeGreaterThan(column('operations')[0]);
  expect(column('speedup')).toEqual(column('totalSeconds').map((seconds: number) => cpuSeconds / seconds));
  expect(column('fits')).toEqual([true, true, true]);
  expect(readFileSync(csv, 'utf8')).toMatch(/^pes,.*speedup.*\n1,.*\n4,.*\n9,.*\n$/);
});

describeWithTools(['iverilog'], 'rtl', () => {
  it("gives the emulator's cycles and bits", async () => {
    const run = await spicesqJson(
      'rtl',
      DIVIDER,
      '--pes',
      '1',
      '--out',
      join(folder, 'rtl'),
      '--simulate',
      'icarus',
    );
    expect(run).toMatchObject({ rtlCycles: run.emulatorCycles, mismatches: 0 });
    expect(run.compared).toBeGreaterThanOrEqual(4);
  });
});
