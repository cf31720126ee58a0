/**
 * Puts several programs for one tile into one set of memories. Their slots follow each other. They share the
 * rotating words, and each keeps its constants above those.
 */
import type { VliwProgram } from '../array/program.js';
import { readSequence } from '../image/array-decode.js';
import { blankImages, peFormat, type InstructionField } from '../image/array-format.js';
import type { LibraryImages } from '../image/chip-format.js';
import { blankImage, limbsPerWord, readField, writeField, type MemoryImage } from '../image/memory-image.js';
import { depthAt, type ArrayDescription } from '../machine/description.js';
import { BANKS, Bank, type TileLogic, type VliwArray } from '../machine/machine.js';
import { mostOf, sumOf, type FitDepth } from './depths.js';

/** How one data memory is shared. */
interface Share {
  readonly words: number;
  /** By program: its rotating words, how many constants follow them, and where those now lie. */
  readonly placed: readonly { readonly limit: number; readonly constants: number; readonly base: number }[];
}

export interface Linked {
  readonly array: VliwArray;
  /** The tables that have a word for each program are `depth` deep. */
  images(depth: number): LibraryImages;
}

export function link(
  key: string,
  logic: TileLogic & { readonly tiles: number },
  programs: readonly VliwProgram[],
  given: ArrayDescription,
  fitDepth: FitDepth,
): Linked {
  const shares = logic.operators.map((_, pe) => BANKS.map((bank) => shareMemory(programs, pe, bank)));
  const depths = (name: 'operandWords' | 'flagWords' | 'resultWords', banks: Bank[]): number[] =>
    logic.operators.map((units, pe) => {
      if (name === 'flagWords' && !units.includes('logic')) return 0;
      const needed = mostOf(banks, (bank) => shares[pe][bank].words);
      return fitDepth(`${key}.${name}`, needed, depthAt(given[name], pe));
    });
  const array: VliwArray = {
    ...logic,
    instructionWords: fitDepth(`${key}.instructionWords`, sumOf(programs, periodOf), given.instructionWords),
    operandWords: depths('operandWords', [Bank.A, Bank.B]),
    flagWords: depths('flagWords', [Bank.Flag]),
    resultWords: depths('resultWords', [Bank.Result]),
  };
  return { array, images: (depth) => writeLibrary(array, programs, shares, depth) };
}

export function periodOf({ images }: VliwProgram): number {
  return readSequence(images).period;
}

function shareMemory(programs: readonly VliwProgram[], pe: number, bank: Bank): Share {
  const needs = programs.map((program) => {
    const { instructions, limits } = program.images.pes[pe];
    const fields = peFormat(program.machine.array, pe).banks[bank];
    const limit = readField(limits, 0, fields.limit);
    let end = limit;
    for (let slot = periodOf(program) - 1; slot >= 0; slot--)
      end = Math.max(end, readField(instructions, slot, fields.read) + 1);
    return { limit, constants: bank === Bank.Result ? 0 : end - limit };
  });
  let words = mostOf(needs, ({ limit }) => limit);
  const placed = needs.map((need) => ({ ...need, base: (words += need.constants) - need.constants }));
  return { words, placed };
}

function writeLibrary(
  array: VliwArray,
  programs: readonly VliwProgram[],
  shares: readonly (readonly Share[])[],
  depth: number,
): LibraryImages {
  const blank = blankImages(array);
  const deepen = ({ name, width }: MemoryImage): MemoryImage => blankImage(name, width, depth);
  const library = {
    contexts: blank.contexts,
    pes: blank.pes.map((pe) => ({ ...pe, limits: deepen(pe.limits) })),
  };
  let firstSlot = 0;
  programs.forEach((program, index) => {
    const { images } = program;
    const period = periodOf(program);
    images.contexts.forEach((table, at) => copyWords(table, 0, period, library.contexts[at], firstSlot));
    library.pes.forEach((target, pe) => {
      const source = images.pes[pe];
      const placed = shares[pe].map((share) => share.placed[index]);
      copyWords(source.limits, 0, 1, target.limits, index);
      source.data.forEach((image, bank) => {
        const { limit, constants, base } = placed[bank];
        if (image.depth > 0) copyWords(image, limit, constants, target.data[bank], base);
      });
      const [from, to] = [peFormat(program.machine.array, pe), peFormat(array, pe)];
      for (const name of Object.keys(from.fields) as InstructionField[]) {
        const bank = from.banks.findIndex(({ read }) => read === from.fields[name]);
        const moves = bank >= 0 && bank !== Bank.Result && source.data[bank].depth > 0;
        for (let slot = 0; slot < period; slot++) {
          let value = readField(source.instructions, slot, from.fields[name]);
          if (moves && value >= placed[bank].limit) value += placed[bank].base - placed[bank].limit;
          writeField(target.instructions, firstSlot + slot, to.fields[name], value);
        }
      }
    });
    firstSlot += period;
  });
  return library;
}

function copyWords(from: MemoryImage, first: number, words: number, to: MemoryImage, at: number): void {
  const limbs = limbsPerWord(from.width);
  to.limbs.set(from.limbs.subarray(first * limbs, (first + words) * limbs), at * limbs);
}
