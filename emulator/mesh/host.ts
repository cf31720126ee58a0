/** What a host does at the mesh's ports. */
import type { MemoryImage } from '../../compiler/image/memory-image.js';
import { readHostWord, type HostWord } from '../../compiler/image/mesh-format.js';
import { type Mesh } from '../../compiler/machine/mesh.js';

export interface Offer extends HostWord {
  readonly input: number;
  readonly cycle: number;
}

/**
 * The writes of inputs that arrive during a run, in order. Each comes in its cycle of `offeredAt`, or in the first after
 * it in which its port is free. With no cycles given, the ports take turns among their PEs.
 */
export function offersOf({ ports }: Mesh, table: MemoryImage, offeredAt?: ArrayLike<number>): Offer[] {
  const offers = Array.from({ length: table.depth }, (_, input) => {
    const place = readHostWord(table, input);
    return place ? [{ ...place, input, cycle: offeredAt?.[input] ?? 0 }] : [];
  }).flat();
  const freeFrom = new Int32Array(ports);
  for (const offer of offers.sort((a, b) => a.cycle - b.cycle || a.word - b.word)) {
    offer.cycle = Math.max(offer.cycle, freeFrom[offer.pe % ports]);
    freeFrom[offer.pe % ports] = offer.cycle + 1;
  }
  return offers.sort((a, b) => a.cycle - b.cycle);
}

/** Each port moves a word a cycle, so the busiest decides. */
export function transferCyclesOf({ ports }: Mesh, table: MemoryImage): number {
  const words = new Int32Array(ports);
  for (let index = 0; index < table.depth; index++) {
    const place = readHostWord(table, index);
    if (place) words[place.pe % ports]++;
  }
  return Math.max(...words);
}
