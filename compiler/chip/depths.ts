/** Sizes a memory of the chip for a program, or holds the program against the size that was given. */
import { isOfFirstHardware, type MachineDescription } from '../machine/description.js';
import { BLOCK_WORDS } from '../machine/mesh.js';
import { InputError } from '../support/diagnostics.js';

/** The depth of the smallest LUT RAM. */
const LEAST_WORDS = 32;

export function powerOfTwoFrom(value: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(1, value)));
}

export function depthFor(needed: number): number {
  return Math.max(
    LEAST_WORDS,
    Math.min(BLOCK_WORDS * Math.ceil(needed / BLOCK_WORDS), powerOfTwoFrom(needed)),
  );
}

/** `key` names the depth that the description may have `given`. */
export type FitDepth = (key: string, needed: number, given: number | undefined) => number;

export function depthsOf(description: MachineDescription): FitDepth {
  return (key, needed, given) => {
    if (given !== undefined && needed <= given) return given;
    if (given === undefined || isOfFirstHardware(description)) return depthFor(needed);
    throw new InputError(`this circuit needs ${needed} words, and ${key} allows ${given}`, {
      hint: `raise ${key} in the machine description, or leave it out`,
    });
  };
}

export function sumOf<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + valueOf(item), 0);
}

export function mostOf<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.reduce((most, item) => Math.max(most, valueOf(item)), 0);
}
