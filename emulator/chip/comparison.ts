/** Holds what the chip made of a state against what the kernel made of it. */
import { EXITS, type ControlProgram } from '../../compiler/control/program.js';
import { sameBits } from '../../compiler/graph/operations.js';
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import type { RunResult } from '../../simulator/deck/engine.js';
import type { StateRun } from './tally.js';

export interface Agreement {
  /** After each state that the chip stepped: every word of its memory and its point, and the next state. */
  readonly compared: number;
  readonly mismatches: number;
  /** Where the two first differed. */
  readonly firstMismatch: string | null;
}

/** The chip's images do not compute what they were compiled from. */
export class ChipFault extends CheckFailure {}

export function chipFaultOf({ compared, mismatches, firstMismatch }: Agreement): string | undefined {
  if (mismatches > 0)
    return `the chip and the kernel differ in ${mismatches} of ${compared} values, first ${firstMismatch}`;
  return undefined;
}

export function requireAgreement(agreement: Agreement): void {
  const fault = chipFaultOf(agreement);
  if (fault) throw new ChipFault(fault);
}

export class Comparison implements Agreement {
  compared = 0;
  mismatches = 0;
  firstMismatch: string | null = null;

  constructor(private readonly control: ControlProgram) {}

  add(
    state: string,
    chip: StateRun & { readonly memory: Float64Array; readonly points: Float64Array },
    kernel: RunResult & { readonly memory: Float64Array },
  ): void {
    const { vectors, states } = this.control;
    // The word after a vector of odd length is left out: the kernel works on pairs, and writes there.
    for (const { name, address, length } of vectors)
      this.addWords(state, name, chip.memory, kernel.memory, address, length);
    const words = Math.max(chip.points.length, kernel.points.length);
    this.addWords(state, 'the point', chip.points, kernel.points, 0, words);
    const [taken, right] = [
      chip.exits ? EXITS[chip.target] : states[chip.target]?.name,
      kernel.exit ?? kernel.next,
    ];
    this.compared++;
    if (taken !== right) this.differ(state, 'the next state', taken, right);
  }

  private addWords(
    state: string,
    name: string,
    chip: Float64Array,
    kernel: Float64Array,
    first: number,
    count: number,
  ): void {
    this.compared += count;
    for (let word = first; word < first + count; word++)
      if (!sameBits(chip[word], kernel[word]))
        this.differ(state, `word ${word - first} of ${name}`, chip[word], kernel[word]);
  }

  private differ(
    state: string,
    what: string,
    chip: number | string,
    kernel: number | string | undefined,
  ): void {
    this.mismatches++;
    this.firstMismatch ??= `after the state '${state}', where ${what} is ${chip} on the chip and ${kernel} in the kernel`;
  }
}
