/** Register writes as a script that the chip plays from DRAM. rtl/verilog/chip_script.v describes its form. */
import { sumOf } from '../../compiler/chip/depths.js';
import { limbsPerWord } from '../../compiler/image/memory-image.js';
import type { Load } from '../chip/loads.js';
import { CHIP_VERSION, LOAD_LIMBS_SHIFT, REGISTERS, type ChipRegisterName } from '../chip/registers.js';

/** Values for one register. */
export interface RegisterRun {
  readonly offset: number;
  readonly values: Uint32Array;
}

const COUNT_SHIFT = 8;
const MOST_RUN_VALUES = 2 ** 24 - 1;

export function runOf(name: ChipRegisterName, value: number | Uint32Array): RegisterRun {
  return {
    offset: REGISTERS[name].offset,
    values: typeof value === 'number' ? Uint32Array.of(value) : value,
  };
}

export function loadRuns(loads: readonly Load[]): RegisterRun[] {
  return loads.flatMap(({ number, image }) => [
    runOf('LOAD_MEMORY', number | (limbsPerWord(image.width) << LOAD_LIMBS_SHIFT)),
    runOf('LOAD_ADDRESS', 0),
    runOf('LOAD_DATA', image.limbs),
  ]);
}

/** `halves` is the script, filled up to whole 64-bit words. `machine` is the design's hash. */
export function encodeScript(
  runs: readonly RegisterRun[],
  machine: number,
): { halves: Uint32Array; length: number } {
  const all = [runOf('VERSION', CHIP_VERSION), runOf('MACHINE', machine), ...runs];
  const length = sumOf(all, ({ values }) => values.length + Math.ceil(values.length / MOST_RUN_VALUES));
  const halves = new Uint32Array(length + (length % 2));
  let end = 0;
  for (const { offset, values } of all) {
    for (let first = 0; first < values.length; first += MOST_RUN_VALUES) {
      const piece = values.subarray(first, first + MOST_RUN_VALUES);
      halves[end] = offset | (piece.length << COUNT_SHIFT);
      halves.set(piece, end + 1);
      end += 1 + piece.length;
    }
  }
  return { halves, length };
}

export function decodeScript(script: Uint32Array): RegisterRun[] {
  const runs: RegisterRun[] = [];
  for (let head = 0; head < script.length; head += 1 + (script[head] >>> COUNT_SHIFT)) {
    const values = script.subarray(head + 1, head + 1 + (script[head] >>> COUNT_SHIFT));
    runs.push({ offset: script[head] & ~(-1 << COUNT_SHIFT), values });
  }
  return runs;
}
