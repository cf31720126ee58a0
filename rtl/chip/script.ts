/** The script of bus actions that the chip's test bench follows. rtl/verilog/tb_chip_host.v describes each action. */
import type { FileContent } from '../../compiler/support/output-files.js';
import { BlockFile } from './blocks.js';
import { RUN_FILE, RunFile } from './run-file.js';
import { hasBlock, type Line, type Step } from './steps.js';

export const SCRIPT_FILE = 'vectors/script.txt';
const EXPECTED_FILE = 'vectors/expected.bin';
const SCRIPT_VERSION = 2;

export function stepLine([action, first, second]: readonly [string, ...(number | bigint)[]]): string {
  return `${action} ${first.toString(16)} ${second.toString(16)}\n`;
}

export const FIRST_STEP: Line = ['version', SCRIPT_VERSION, 0];
export const LAST_STEP: Line = ['end', 0, 0];

/** The script and the two files that hold its blocks, by path. `machine` is the design's hash. */
export function scriptFiles(steps: readonly Step[], machine: number): [string, FileContent][] {
  const [expected, run] = [new BlockFile(EXPECTED_FILE), new RunFile(machine)];
  const lines = [FIRST_STEP, ...steps, LAST_STEP].map((step) => {
    const offset = run.follow(step);
    if (!hasBlock(step)) return stepLine(step);
    const [action, first, halves] = step;
    if (action === 'host_points' || action === 'stop') return '';
    return stepLine([action, first, offset ?? expected.addBlock(halves)]);
  });
  return [
    [SCRIPT_FILE, lines.join('')],
    [EXPECTED_FILE, expected.bytes()],
    [RUN_FILE, run.bytes()],
  ];
}
