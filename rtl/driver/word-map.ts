/** The way between the control program's addresses and the chip's own. */
import { NOWHERE, regionNode, type Places } from '../../compiler/chip/places.js';
import type { SolveProgram } from '../../compiler/chip/solve-program.js';
import { BEAT_WORD, laneWord, type ChipImages } from '../../compiler/image/chip-format.js';
import { readWord } from '../../compiler/image/memory-image.js';
import { channelOf } from '../../compiler/machine/dram.js';

/** Words that follow each other on the chip, or in a channel of DRAM. */
export interface WordRun {
  /** Absent for the chip. */
  readonly channel?: number;
  /** The value of MEMORY_ADDRESS, or the number of a 64-bit word of the channel. */
  readonly first: number;
  /** The control program's address of each. */
  readonly addresses: readonly number[];
}

export class WordMap {
  private readonly places: Places;
  private readonly wordBits: number;
  private readonly regions: readonly Required<Omit<WordRun, 'addresses'>>[];

  constructor({ spool }: ChipImages, { places, machine }: SolveProgram) {
    this.places = places;
    this.wordBits = laneWord(machine).fields.sourceWord.width;
    this.regions = (spool?.regions ?? []).map((region, tile) => ({
      channel: channelOf(machine.dram, tile),
      first: (readWord(region, 0, BEAT_WORD).beat * machine.dram.bits) / 64,
    }));
  }

  /** Nothing for a word that the chip never uses. */
  placeOf(address: number): Omit<WordRun, 'addresses'> | undefined {
    const [node, word] = [this.places.nodes[address], this.places.words[address]];
    if (node >= NOWHERE) return node === NOWHERE ? undefined : { first: node * 2 ** this.wordBits + word };
    const { channel, first } = this.regions[regionNode(node)];
    return { channel, first: first + word };
  }

  runsOf(addresses: Iterable<number>): WordRun[] {
    const { nodes, words } = this.places;
    const sorted = [...addresses]
      .filter((address) => nodes[address] !== NOWHERE)
      .sort((a, b) => nodes[a] - nodes[b] || words[a] - words[b]);
    const runs: (WordRun & { addresses: number[] })[] = [];
    sorted.forEach((address, at) => {
      const follows =
        at > 0 && nodes[address] === nodes[sorted[at - 1]] && words[address] === words[sorted[at - 1]] + 1;
      if (follows) runs[runs.length - 1].addresses.push(address);
      else runs.push({ first: 0, ...this.placeOf(address), addresses: [address] });
    });
    return runs;
  }
}
