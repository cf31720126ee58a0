import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { prefixOwnNames, prefixVerilog } from '../../../rtl/generator/prefix.js';
import { buildSimulation } from '../../../rtl/tools/simulate.js';
import { spicesq, spicesqJson } from '../../support/cli.js';
import { describeWithOptionalTools, describeWithTools, scratchFolder } from '../../support/tools.js';

const scratch = scratchFolder();
const read = (...path: string[]) => readFileSync(join(scratch, ...path), 'utf8');
const filesOf = (name: string) => read(name, 'tb.f').trim().split('\n');

const MODEL = ['examples/conductance.va', '--pes', '1', '--devices', '2'];
const EXPORTS = {
  plain: MODEL,
  again: MODEL,
  left: [...MODEL, '--prefix', 'left_', '--fpga', 'xcvu9p'],
  right: ['examples/power-grid.mtx', '--pes', '1', '--prefix', 'right_'],
};

beforeAll(async () => {
  for (const [name, flags] of Object.entries(EXPORTS))
    await spicesqJson('rtl', ...flags, '--out', join(scratch, name));
});

describe('an exported folder', () => {
  it('keeps the plain names unless a prefix is given', () => {
    const manifest = {
      format: 'spicesq-rtl',
      version: 2,
      prefix: '',
      top: 'spicesq_array',
      bench: 'spicesq_tb',
    };
    expect(JSON.parse(read('plain', 'export.json'))).toMatchObject(manifest);
    expect(JSON.parse(read('right', 'export.json'))).toMatchObject({
      prefix: 'right_',
      top: 'right_spicesq_mesh',
    });
  });

  it.each(['left', 'right'])('has a timescale in each file of %s, and one prefixed module', (name) => {
    for (const file of filesOf(name)) {
      const modules = [...read(name, file).matchAll(/^module (\w+)/gm)].map(([, module]) => `${module}.v`);
      expect(modules).toEqual([file.split('/')[1]]);
      expect(file).toContain(`/${name}_`);
      expect(read(name, file)).toMatch(/^`timescale 1ns \/ 1ps\n/);
    }
    expect(read(name, 'README.md')).toContain(
      `--top-module ${name}_spicesq_tb -f tb.f && obj_dir/V${name}_spicesq_tb`,
    );
  });

  it('offers UltraRAM to Yosys only on a part that has it', () => {
    expect(read('left', 'synth.ys')).toContain('-family xcup -uram -top left_spicesq_array');
    expect(read('plain', 'synth.ys')).not.toContain('-uram');
  });

  it('is refused for a prefix that cannot start a name', async () => {
    const refusal = await spicesq('rtl', ...MODEL, '--prefix', '2-x', '--out', join(scratch, 'refused'));
    expect(refusal.code).toBe(2);
    expect(refusal.stderr).toContain('the prefix "2-x" cannot start the name of a Verilog module');
  });
});

describe('a prefix', () => {
  it("leaves a signal alone that has a module's name", () => {
    const code = 'module queue (input queue);\n  queue #(1) a (.queue(queue));\n  queue b ();';
    expect(prefixVerilog(code, new Set(['queue']), 'x_')).toBe(
      'module x_queue (input queue);\n  x_queue #(1) a (.queue(queue));\n  x_queue b ();',
    );
  });

  it('goes on the macros, functions and files of C', () => {
    expect(prefixOwnNames('#include "spicesq_chip.h"\nspicesq_run(SPICESQ_ID); // by spicesq', 'x_')).toBe(
      '#include "x_spicesq_chip.h"\nx_spicesq_run(X_SPICESQ_ID); // by spicesq',
    );
  });
});

describeWithTools(['iverilog'], 'several exports in one project', () => {
  const together = (top: string, ...names: string[]) =>
    buildSimulation('icarus', {
      folder: scratch,
      top,
      files: names.flatMap((name) => filesOf(name).map((file) => join(name, file))),
    });

  it('clash without prefixes', async () => {
    await expect(together('spicesq_tb', 'plain', 'again')).rejects.toThrow(/already/);
  });

  it.each(['left', 'right'])('compile with them, and the bench of %s passes', async (name) => {
    const simulation = await together(`${name}_spicesq_tb`, 'plain', 'left', 'right');
    expect(await simulation.run({}, join(scratch, name)).finally(simulation.dispose)).toContain('PASS');
  });
});

describeWithOptionalTools(['tclsh'], "the Vivado script, with stand-ins for Vivado's commands", () => {
  it.each([
    ['0.2', '0.05', 0, 'PASS'],
    ['-0.001', '0.05', 1, 'FAIL: the setup slack is -0.001'],
    ['0.2', '-0.3', 1, 'FAIL: the hold slack is -0.3'],
    ['', '', 1, 'FAIL: no setup path'],
  ])('keeps a checkpoint, and judges the slacks %s and %s', (setup, hold, status, verdict) => {
    const script = `proc unknown args { puts $args }
      proc get_timing_paths check { dict get {-setup {${setup}} -hold {${hold}}} $check }
      proc get_property {name paths} { return $paths }
      source plain/synth.tcl`;
    writeFileSync(join(scratch, 'stand-ins.tcl'), script);
    const run = spawnSync('tclsh', ['stand-ins.tcl'], { cwd: scratch, encoding: 'utf8' });
    expect(run.stdout).toContain('route_design\nwrite_checkpoint -force routed.dcp');
    expect(run.stdout).toContain(verdict);
    expect(run.status).toBe(status);
  });
});
