import type { Groups } from '../array/groups.js';
import { lowestBit } from './calendar.js';
import { NONE } from './dataflow.js';

/** Priority queues over lists whose order is known beforehand: a bit for each place, and one for each 32 bits. */
export class ReadyLists {
  /** For each eight lists: a bit for those that have a ready item. */
  readonly occupied: Uint8Array;
  private readonly placeOf: Int32Array;
  private readonly ready: Int32Array;
  private readonly summary: Int32Array;
  /** By list: how many items are ready, and the place of the first. */
  private readonly counts: Int32Array;
  private readonly firstPlace: Int32Array;

  constructor(
    private readonly lists: Groups,
    items: number,
  ) {
    const { first, members } = lists;
    this.placeOf = new Int32Array(items);
    for (let place = 0; place < members.length; place++) this.placeOf[members[place]] = place;
    this.ready = new Int32Array((members.length >> 5) + 1);
    this.summary = new Int32Array((members.length >> 10) + 1);
    this.occupied = new Uint8Array((first.length >> 3) + 1);
    this.counts = new Int32Array(first.length);
    this.firstPlace = new Int32Array(first.length);
  }

  add(list: number, item: number): void {
    const place = this.placeOf[item];
    this.ready[place >> 5] |= 1 << (place & 31);
    this.summary[place >> 10] |= 1 << ((place >> 5) & 31);
    this.occupied[list >> 3] |= 1 << (list & 7);
    if (this.counts[list]++ === 0 || place < this.firstPlace[list]) this.firstPlace[list] = place;
  }

  /** The first ready item of a list, or `NONE`. */
  first(list: number): number {
    return this.counts[list] === 0 ? NONE : this.lists.members[this.firstPlace[list]];
  }

  removeFirst(list: number): void {
    const { ready, summary } = this;
    const place = this.firstPlace[list];
    let word = place >> 5;
    if ((ready[word] ^= 1 << (place & 31)) === 0) summary[word >> 5] ^= 1 << (word & 31);
    if (--this.counts[list] === 0) {
      this.occupied[list >> 3] ^= 1 << (list & 7);
      return;
    }
    let bits = ready[word] & (-1 << (place & 31));
    if (bits === 0) {
      let group = ++word >> 5;
      let words = summary[group] & (-1 << (word & 31));
      while (words === 0) words = summary[++group];
      word = (group << 5) + lowestBit(words);
      bits = ready[word];
    }
    this.firstPlace[list] = (word << 5) + lowestBit(bits);
  }
}
