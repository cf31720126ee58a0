import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../../compiler/support/package-files.js';
import { spicesq, spicesqJson } from '../support/cli.js';
import { userPart } from '../support/parts.js';
import { scratchFolder } from '../support/tools.js';

const folder = scratchFolder();
const rectifier = packagePath('examples', 'rectifier.cir');

describe('spicesq tune DECK', { timeout: 240_000 }, () => {
  it('beats the default chip, and writes a machine on which emulate gives the same cycles', async () => {
    const out = join(folder, 'tuned.json');
    const tuned = await spicesqJson('tune', rectifier, '--fpga', 'xc6vlx760', '--out', out);
    const { cycles, seconds, area, front } = tuned;
    expect(JSON.parse(readFileSync(out, 'utf8'))).toEqual(tuned.machine);
    expect(await spicesqJson('emulate', rectifier, '--machine', out)).toMatchObject({
      cycles,
      seconds,
      area,
      fits: true,
    });
    expect(tuned.speedup).toBe(tuned.cpuSeconds / (seconds + tuned.hostSeconds));
    expect(seconds).toBeLessThan((await spicesqJson('emulate', rectifier)).seconds);
    expect(front.length).toBeGreaterThan(1);
    expect(front.at(-1).cycles).toBe(cycles);
  });

  it('keeps what the flags fix, and the file repeats it without them', async () => {
    const out = join(folder, 'pinned.json');
    const pins = ['--pes', '10', '--tiles', '2', '--rent', '1', '--unroll', '2', '--mesh-pes', '1'];
    const machine = join(folder, 'given.json');
    writeFileSync(machine, JSON.stringify({ controller: { pes: 6 }, chip: { banks: 4 } }));
    const page = join(folder, 'pinned.html');
    const files = ['--machine', machine, '--out', out, '--report', page];
    const { code, stdout } = await spicesq('tune', rectifier, ...pins, ...files);
    expect(code).toBe(0);
    expect(stdout).toMatch(/array 2x5, controller 6, mesh 1, lanes \d+, banks 4[^]*The untuned chip/);
    const run = await spicesqJson('emulate', rectifier, '--machine', out);
    expect(JSON.parse(readFileSync(out, 'utf8'))).toMatchObject({
      array: { rent: 1 },
      schedule: { unroll: 2 },
    });
    expect(stdout).toContain(run.cycles.toLocaleString('en-US'));
    const html = readFileSync(page, 'utf8');
    expect(html).toContain(`<b>${run.cycles.toLocaleString('en-US')}</b>`);
    expect(html).toMatch(
      /The winner \(array 2x5[^]*The bottleneck is \w[^]*Area against time[^]*Time by phase/,
    );
    expect(html).not.toMatch(/NaN|undefined|Infinity/);
  });

  it('says why nothing fits', async () => {
    const part = join(folder, 'tiny.json');
    writeFileSync(part, JSON.stringify(userPart(4000)));
    const { code, stderr } = await spicesq('tune', rectifier, '--fpga', part);
    expect(code).toBe(2);
    expect(stderr).toMatch(/no chip for this circuit fits the mine: the nearest needs at least [\d,]+ LUTs/);
  });
});

describe('--fpga on a deck', { timeout: 240_000 }, () => {
  it('sizes a chip that fits, unless --pes gives the size', async () => {
    const flags = [rectifier, '--fpga', 'xck26'];
    const run = await spicesqJson('emulate', ...flags);
    expect(run).toMatchObject({ fits: true, mismatches: 0 });
    expect((await spicesqJson('compile', ...flags)).machine.array).toEqual(run.machine.array);
    expect(await spicesqJson('compile', ...flags, '--pes', '64')).toMatchObject({ pes: 64, fits: false });
  });

  it('falls back on the default chip, and says so, if none fits', async () => {
    const part = join(folder, 'small.json');
    writeFileSync(part, JSON.stringify(userPart(4000)));
    const { code, stderr } = await spicesq('compile', rectifier, '--fpga', part);
    expect(code).toBe(0);
    expect(stderr).toContain('so the default chip is used');
  });
});
