/** Sizes a tile's memories for a schedule, or holds the schedule against the sizes that were given. */
import { depthAt, type ArrayDescription } from '../machine/description.js';
import { MOST_MEMORY_WORDS } from '../machine/limits.js';
import { Bank, type TileLogic, type TileMemories } from '../machine/machine.js';
import { MachineShortfall } from '../machine/shortfall.js';
import { wordsUsed, type Storage } from './storage.js';

/** The depth of the smallest LUT RAM. */
const LEAST_WORDS = 32;

/** With `mayGrow`, a depth that is given is the least that its memory gets. */
export function sizeMemories(
  tile: TileLogic,
  period: number,
  storage: Storage,
  given: ArrayDescription,
  mayGrow = false,
): TileMemories {
  const fit = (key: keyof TileMemories, owner: string, needed: number, asked: number | undefined): number => {
    const depth = mayGrow && needed > (asked ?? 0) ? undefined : asked;
    if (needed <= (depth ?? MOST_MEMORY_WORDS))
      return depth ?? Math.max(LEAST_WORDS, 2 ** Math.ceil(Math.log2(needed)));
    throw new MachineShortfall(
      ['array', key],
      `the program needs ${needed} words in ${owner}, and array.${key} allows ${depth ?? MOST_MEMORY_WORDS}`,
      {
        hint: `raise array.${key} or leave it out, or lower --unroll`,
      },
    );
  };
  const ofPes = (key: Exclude<keyof TileMemories, 'instructionWords'>, banks: Bank[]): number[] =>
    tile.operators.map((units, pe) => {
      if (key === 'flagWords' && !units.includes('logic')) return 0;
      const needed = Math.max(1, ...banks.map((bank) => wordsUsed(storage.banks[pe][bank])));
      return fit(key, `a memory of PE ${pe}`, needed, depthAt(given[key], pe));
    });
  return {
    instructionWords: fit('instructionWords', 'each instruction memory', period, given.instructionWords),
    operandWords: ofPes('operandWords', [Bank.A, Bank.B]),
    flagWords: ofPes('flagWords', [Bank.Flag]),
    resultWords: ofPes('resultWords', [Bank.Result]),
  };
}
