import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readRawfile } from '../../bench/decks/rawfile.js';
import { deckReader } from '../compiler/netlist/helpers.js';
import { spicesq, spicesqJson } from '../support/cli.js';
import { scratchFolder } from '../support/tools.js';

const folder = scratchFolder();
const { write } = deckReader(folder);
const raw = join(folder, 'out.raw');
const CPU = ['--engine', 'cpu'];
const DIVIDER = 'divider\nv1 a 0 3\nr1 a b 2k\nr2 b 0 1k tc1=0.01\n.op\n.dc v1 0 3 1.5\n.print dc v(a,b)\n';
const divider = write('divider.cir', DIVIDER);

describe('emulate DECK', () => {
  it('prints the tables of the deck and of its operating point', async () => {
    const { code, stdout, stderr } = await spicesq('emulate', divider, ...CPU);
    expect([code, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/v\(v-sweep\) +v\(a,b\)\n.*\n +1.500000e\+00 +1.000000e\+00\n/);
    expect(stdout).toMatch(/v\(b\) +1.00000 V\ni\(v1\) +-1.00000 mA/);
  });

  it('shows the results of the small-signal analyses as text, JSON, rawfile and report', async () => {
    const analyses =
      '.tf v(b) v1\n.pz a 0 b 0 vol pz\n.noise v(b) v1 dec 1 1 10\n.print noise inoise absent\n';
    const deck = write('filter.cir', `filter\nv1 a 0 3\nr1 a b 1k\nr2 b 0 1k\nc1 b 0 1u\n${analyses}`);
    const report = join(folder, 'filter.html');
    const { stdout, stderr } = await spicesq('emulate', deck, ...CPU, '--raw', raw, '--report', report);
    expect(stdout).toMatch(
      /inoise\n +1.000000e\+00 +5.7577\d+e-09\n[^]*impedance +2.00000 kΩ[^]*pole\(1\) +-2.000000e\+03/,
    );
    expect(stderr).toMatch(/:9:1: warning: the output absent is left out/);
    expect(readRawfile(raw).map(({ name, variables }) => [name, variables.at(-1)])).toEqual([
      ['Transfer Function', 'v(output_impedance_at_v(b))'],
      ['Pole-Zero Analysis', 'v(pole(1))'],
      ['Noise Spectral Density Curves', 'inoise_spectrum'],
      ['Integrated Noise', 'v(inoise_total)'],
    ]);
    expect(readFileSync(report, 'utf8')).toMatch(/pole\(1\), real[^]*inoise_spectrum, V\/√Hz/);
    expect((await spicesqJson('emulate', deck, ...CPU)).analyses.slice(0, 2)).toMatchObject([
      { values: { transfer_function: expect.closeTo(0.5) }, units: { transfer_function: 'V/V' } },
      { roots: { 'pole(1)': { re: expect.closeTo(-2000), im: 0 } } },
    ]);
  });

  it('writes files and JSON, at the temperature given', async () => {
    const csv = join(folder, 'out.csv');
    const result = await spicesqJson(
      'emulate',
      divider,
      ...CPU,
      '--raw',
      raw,
      '--ascii',
      '--csv',
      csv,
      '--temp',
      '127',
    );
    expect(result).toMatchObject({
      cycles: null,
      phases: null,
      seconds: null,
      speedup: null,
      timePoints: 0,
      repivots: 0,
    });
    expect(result.analyses[0].values['v(b)']).toBeCloseTo(1.5, 9);
    expect(readRawfile(raw).map(({ name, points }) => [name, points])).toEqual([
      ['Operating Point', 1],
      ['DC transfer characteristic', 3],
    ]);
    expect(readFileSync(csv, 'utf8')).toMatch(/^v\(a\),v\(b\),i\(v1\)\n3,1\.[45]/);
  });

  it('takes more steps at a tighter --option', async () => {
    const words = ['emulate', 'examples/rectifier.cir', ...CPU];
    const tight = await spicesqJson(...words, '--option', 'reltol=1e-6', '--option', 'trtol=1');
    expect(tight.timePoints).toBeGreaterThan((await spicesqJson(...words)).timePoints);
  });

  it('keeps the waveforms so far when there is no convergence', async () => {
    const hdl = write(
      'cliff.va',
      '`include "disciplines.vams"\nmodule cliff(p); inout p; electrical p; analog I(p) <+ 1 - sqrt(1 - V(p)); endmodule',
    );
    const deck = write('cliff.cir', 'cliff\nv1 a 0 pwl(0 0 1 2)\nn1 a cliff\n.tran 0.01 1');
    const { code, stderr } = await spicesq('emulate', deck, ...CPU, '--hdl', hdl, '--raw', raw);
    expect(stderr).toMatch(/so far are in .*out\.raw\n.*no convergence.*v\(a\)/);
    expect(code).toBe(1);
    const [{ words, variables }] = readRawfile(raw);
    expect(words.at(-variables.length)).toBeCloseTo(0.5, 1);
  });

  it('keeps the waveforms so far after Ctrl-C', async () => {
    const deck = write('long.cir', 'long\nv1 a 0 sin(0 1 1k)\nr1 a b 1k\nc1 b 0 1u\n.tran 1u 1000');
    const others = process.listeners('SIGINT');
    const running = spicesq('emulate', deck, ...CPU, '--raw', join(folder, 'stop', 'out.raw'));
    const ours = () => process.listeners('SIGINT').find((listener) => !others.includes(listener));
    await expect.poll(ours, { timeout: 20_000 }).toBeDefined();
    await new Promise((resume) => setTimeout(resume, 50));
    ours()!('SIGINT');
    expect(await running).toMatchObject({ code: 1, stderr: expect.stringMatching(/interrupted/) });
    expect(readdirSync(join(folder, 'stop'))).toEqual(['out.raw']);
    expect(readRawfile(join(folder, 'stop', 'out.raw'))).toMatchObject([{ name: 'Transient Analysis' }]);
    expect(ours()).toBeUndefined();
  });

  it.each([
    [[divider, '--raw', divider], /would replace .* an input/],
    [[divider, '--raw', raw, '--csv', raw], /the file of --raw/],
    [[divider, '--ascii'], /--ascii needs --raw/],
    [[divider, '--pes', '4'], /--pes concerns the chip/],
    [[divider, '--card', 'x'], /--card applies to a model/],
    [[divider, '--option', 'reltl=1'], /did you mean reltol/],
    [[write('idle.cir', 'idle\nr1 a 0 1')], /no analysis/],
    [[write('bad.cir', 'bad\nd1 a 0 none\n.op')], /bad\.cir:2:8: error: unknown model 'none'/],
  ])('refuses bad input %#', async (words, message) => {
    const { code, stderr } = await spicesq('emulate', ...words, ...CPU);
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(readFileSync(divider, 'utf8')).toBe(DIVIDER);
  });
});
