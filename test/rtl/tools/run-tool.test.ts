import { afterEach, expect, it, vi } from 'vitest';
import { InputError } from '../../../compiler/support/diagnostics.js';
import { libraryDesign } from '../../../rtl/tools/design.js';
import { libraryFiles } from '../../../rtl/tools/design.js';
import { runProgram, ToolFailure } from '../../../rtl/tools/run-tool.js';
import { buildSimulation } from '../../../rtl/tools/simulate.js';
import { scratchFolder } from '../../support/tools.js';

const folder = scratchFolder();
const node = (script: string, ...args: string[]) =>
  runProgram('the script', process.execPath, ['-e', script, ...args], folder);

afterEach(() => vi.unstubAllEnvs());

it.each([
  ['verilator', 'apt install verilator'],
  ['icarus', 'apt install iverilog'],
] as const)('says how to install a missing %s', async (simulator, command) => {
  vi.stubEnv('PATH', folder);
  const error = await buildSimulation(simulator, libraryDesign('fp_add')).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.hint).toContain(command);
});

it('passes arguments as they are', async () => {
  expect(await node('console.log(process.argv[1])', '$HOME; *')).toBe('$HOME; *\n');
});

it('shows the tail of the log of a failure', async () => {
  const script = 'for (let n = 0; n < 100; n++) console.log(`line ${n}.`); process.exitCode = 3';
  const error = await node(script).catch((error) => error);
  expect(error).toBeInstanceOf(ToolFailure);
  expect(error.message).toMatch(/^the script ended with status 3:\n[^]*line 99\.$/);
  expect(error.message).not.toContain('line 0.');
  expect(error.log).toContain('line 0.');
});

it('finds the library files below a module, and no others', () => {
  expect(libraryFiles(['fp_pack'])).toEqual(['delay_line.v', 'fp_pack.v', 'fp_round.v', 'fp_shift_right.v']);
});
