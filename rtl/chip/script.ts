/** The script of bus actions that the chip's test bench follows. rtl/verilog/tb_chip_host.v describes each action. */

export const SCRIPT_FILE = 'vectors/script.txt';
const SCRIPT_VERSION = 2;

export type Action =
  | 'version'
  | 'stalls'
  | 'write'
  | 'read'
  | 'value'
  | 'dram_write'
  | 'dram_value'
  | 'peek'
  | 'idle'
  | 'point'
  | 'refuse_write'
  | 'refuse_read'
  | 'refuse_strobe'
  | 'wait'
  | 'reset'
  | 'end';

/** A binary64 is given by its bits. */
export type Step = readonly [action: Action, first: number | bigint, second: number | bigint];

export function dramPlace(channel: number, word: number): number {
  return channel * 2 ** 32 + word;
}

export function stepLine([action, first, second]: Step): string {
  return `${action} ${first.toString(16)} ${second.toString(16)}\n`;
}

export const FIRST_STEP: Step = ['version', SCRIPT_VERSION, 0];
export const LAST_STEP: Step = ['end', 0, 0];

export function scriptText(steps: readonly Step[]): string {
  return [FIRST_STEP, ...steps, LAST_STEP].map(stepLine).join('');
}

const scratch = new DataView(new ArrayBuffer(8));

/** Hosts differ in the bits of a computed NaN, and scripts must not. */
export function bitsOf(value: number): bigint {
  if (Number.isNaN(value)) return 0x7ff8n << 48n;
  scratch.setFloat64(0, value);
  return scratch.getBigUint64(0);
}

export function valueOfBits(bits: bigint): number {
  scratch.setBigUint64(0, bits);
  return scratch.getFloat64(0);
}
