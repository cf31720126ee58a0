/** Compiles an export's C driver with the board beside this file, and runs it against a live test bench. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { packagePath } from '../../../compiler/support/package-files.js';
import type { Simulation } from '../../../rtl/tools/simulate.js';

/** The board expects the export to have it. */
export const C_PREFIX = 'left_';

export const STRICT_C = ['-std=c99', '-Wall', '-Wextra', '-Werror', '-pedantic'];

export function compileDriver(folder: string) {
  const host = join(folder, 'host');
  const sources = [join(host, `${C_PREFIX}spicesq_driver.c`), packagePath('test', 'rtl', 'chip', 'board.c')];
  execFileSync('cc', [...STRICT_C, '-I', host, '-o', join(folder, 'board'), ...sources]);
}

export async function runDriver(
  { command }: Simulation,
  folder: string,
  { file = join(folder, 'host', 'run.bin'), maxStep = '' } = {},
) {
  const pointsFile = join(folder, 'points.bin');
  const board = spawn(join(folder, 'board'), [file, pointsFile, ...(maxStep ? [maxStep] : [])]);
  const bench = spawn(command.path, [...command.args, '+live']);
  let log = '';
  for (const { stdin } of [board, bench]) stdin.on('error', (error) => (log += `${error.message}\n`));
  board.stdout.pipe(bench.stdin);
  createInterface({ input: bench.stdout })
    .on('line', (line) => (line.startsWith('peek') ? board.stdin.write(`${line}\n`) : (log += `${line}\n`)))
    .on('close', () => board.stdin.end());
  const [printed, [status], [benchStatus]] = await Promise.all([
    text(board.stderr),
    once(board, 'close'),
    once(bench, 'close'),
  ]);
  if (benchStatus !== 0) throw new Error(`the test bench failed:\n${log}`);
  const values = [...new Float64Array(new Uint8Array(readFileSync(pointsFile)).buffer)];
  return { status: status as number, printed, values };
}
