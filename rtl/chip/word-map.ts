/** The way between the control program's addresses and the chip's own. */
import type { ChipProgram } from '../../compiler/chip/compile.js';
import { NOWHERE, regionNode, type Places } from '../../compiler/chip/places.js';
import type { SolveProgram } from '../../compiler/chip/solve-program.js';
import { reserveSpools } from '../../compiler/image/chip-dram.js';
import { bankCount, firstNode } from '../../compiler/machine/chip.js';
import { nodeAddress } from './ranges.js';

export interface WordPlace {
  /** Absent for the chip. */
  readonly channel?: number;
  /** The value of MEMORY_ADDRESS, or the number of a 64-bit word of the channel. */
  readonly first: number;
}

/** Words that follow each other on the chip, or in a channel of DRAM. */
export interface WordRun extends WordPlace {
  /** The control program's address of each, or `UNNAMED`. */
  readonly addresses: Int32Array;
}

/** A word that the chip keeps for itself, or that pads a vector. */
export const UNNAMED = -1;

export class WordMap {
  /** All that the host may write, which leaves the mesh out. A first start fills these whole. */
  readonly writable: readonly WordRun[];
  private readonly places: Places;
  private readonly byNode = new Map<number, WordRun>();

  constructor({ control, regionRows }: ChipProgram, { places, machine }: SolveProgram) {
    const { nodes, words } = (this.places = places);
    const { regions } = reserveSpools(machine, regionRows);
    const [firstBank, firstPort] = [firstNode(machine, 'array'), firstNode(machine, 'mesh')];
    // By node, from the last region's on. A spooled pass pads its rows with whatever lies behind a vector in its bank.
    const lowest = regionNode(regions.length - 1);
    const ends = new Int32Array(firstPort + machine.mesh.ports - lowest).fill(regionRows, 0, regions.length);
    if (regions.length > 0)
      ends.fill(
        machine.chip.banks.array.words,
        firstBank - lowest,
        firstBank - lowest + bankCount(machine, 'array'),
      );
    const named = nodes.subarray(0, control.image.length);
    named.forEach((node, address) => {
      if (node !== NOWHERE) ends[node - lowest] = Math.max(ends[node - lowest], words[address] + 1);
    });
    ends.forEach((end, at) => {
      if (end === 0) return;
      const [node, region] = [
        lowest + at,
        at < regions.length ? regions[regionNode(lowest + at)] : undefined,
      ];
      const first = region ? (region.address * machine.dram.bits) / 64 : nodeAddress(machine, node);
      this.byNode.set(node, {
        channel: region?.channel,
        first,
        addresses: new Int32Array(end).fill(UNNAMED),
      });
    });
    named.forEach((node, address) => {
      const run = this.byNode.get(node);
      if (run) run.addresses[words[address]] = address;
    });
    this.writable = [...this.byNode].flatMap(([node, run]) => (node < firstPort ? [run] : []));
  }

  /** Nothing for a word that the chip never uses. */
  placeOf(address: number): WordPlace | undefined {
    const run = this.byNode.get(this.places.nodes[address]);
    return run && { channel: run.channel, first: run.first + this.places.words[address] };
  }

  /** Of the words from this place to the end of its memory's named ones. */
  addressesFrom({ channel, first }: WordPlace): Int32Array {
    for (const run of this.byNode.values()) {
      const word = first - run.first;
      if (run.channel === channel && word >= 0 && word < run.addresses.length)
        return run.addresses.subarray(word);
    }
    return new Int32Array(0);
  }

  runsOf(
    isWanted: (address: number) => boolean,
    within: Iterable<WordRun> = this.byNode.values(),
  ): WordRun[] {
    const runs: WordRun[] = [];
    for (const { channel, first, addresses } of within) {
      for (let [start, end] = [0, 0]; start < addresses.length; start = ++end) {
        while (end < addresses.length && addresses[end] !== UNNAMED && isWanted(addresses[end])) end++;
        if (end > start)
          runs.push({ channel, first: first + start, addresses: addresses.subarray(start, end) });
      }
    }
    return runs;
  }
}
