/** Which of the chip's words the host must see after a stop. Reading is slow, and a large circuit has millions. */
import { operatorsOf, type Exit, type Vector } from '../../compiler/control/program.js';
import type { Simulation } from '../../compiler/control/simulation.js';
import type { WordMap, WordRun } from '../chip/word-map.js';

/** A run from any other state is part of crossing a jump, for which the host looks at much. */
const STEPPING_STATES = new Set(['accept', 'predict', 'newton', 'control']);

export class ReadBack {
  /** It tells whether a DONE is the last. */
  readonly time: readonly WordRun[];
  /** All that a run may change. */
  readonly all: readonly WordRun[];
  private readonly ofExit: Partial<Record<Exit, readonly WordRun[]>>;

  constructor({ program, registers, rows, delays }: Simulation, map: WordMap) {
    const marked = (vectors: readonly Omit<Vector, 'name'>[]): Uint8Array => {
      const marks = new Uint8Array(program.image.length);
      for (const { address, length } of vectors) marks.fill(1, address, address + length);
      return marks;
    };
    const isWritten = marked([
      ...operatorsOf(program).flatMap((operator) => {
        if (operator.kind === 'stream') return operator.outputs.map(({ vector }) => vector);
        return operator.kind === 'sum' ? [operator.target] : [operator.solution, operator.guard];
      }),
      ...program.states.flatMap(({ decision }) => decision?.outputs ?? []),
    ]);
    const runsOf = (vectors: readonly Omit<Vector, 'name'>[]): WordRun[] => {
      const isWanted = marked(vectors);
      return map.runsOf((address) => (isWritten[address] & isWanted[address]) === 1);
    };
    const { system, pattern } = program.solve;
    // The host must also know a word that it is about to write, or it could take its new value for unchanged.
    const ofDelays = delays.flatMap(({ sent, received }) => [
      { address: rows.x1.address + sent, length: 1 },
      { address: rows.history.address + received, length: 1 },
    ]);
    this.time = runsOf([registers.time]);
    this.all = map.runsOf((address) => isWritten[address] === 1);
    this.ofExit = {
      badPivot: runsOf([...Object.values(registers), { ...system, length: pattern.rows.length }]),
      done: runsOf([...Object.values(registers), ...ofDelays]),
    };
  }

  static isStepping(start: string): boolean {
    return STEPPING_STATES.has(start);
  }

  /** For a run that began at `start`, and did not end the transient. */
  after(start: string, exit: Exit | undefined): readonly WordRun[] {
    return (exit && ReadBack.isStepping(start) && this.ofExit[exit]) || this.all;
  }
}
