/** The cycles in which one port is taken: a bit for each, and union-find links over the words that are full. */
export class Calendar {
  private bits = new Int32Array(64);
  /** By word: how far on the next word that may have a free cycle lies. */
  private skip = new Int32Array(64);
  /** The longest stretch found taken, and the free cycle that ends it. On a busy port most searches start in it. */
  private takenFrom = 0;
  private takenUntil = 0;

  firstFree(from: number): number {
    if (from >= this.takenFrom && from <= this.takenUntil) return this.takenUntil;
    const cycle = this.search(from);
    if (cycle - from > this.takenUntil - this.takenFrom) {
      this.takenFrom = from;
      this.takenUntil = cycle;
    }
    return cycle;
  }

  private search(from: number): number {
    const { bits, skip } = this;
    let word = from >> 5;
    if (word >= bits.length) return from;
    let free = ~bits[word] & (-1 << (from & 31));
    if (free === 0) {
      // The last word is never taken, so the search ends.
      for (word++; skip[word] !== 0; word += skip[word]) skip[word] += skip[word + skip[word]];
      free = ~bits[word];
    }
    return (word << 5) + lowestBit(free);
  }

  /** By word of 32 cycles: how many cycles before it are taken. */
  takenBefore(): Int32Array {
    const counts = new Int32Array(this.bits.length + 1);
    this.bits.forEach((bits, word) => {
      counts[word + 1] = counts[word];
      for (let rest = bits; rest !== 0; rest &= rest - 1) counts[word + 1]++;
    });
    return counts;
  }

  /** Takes the first free cycle at or after `from`, and returns it. */
  take(from: number): number {
    const cycle = this.firstFree(from);
    const word = cycle >> 5;
    if (word + 1 >= this.bits.length) {
      this.bits = grown(this.bits, 2 * word + 2);
      this.skip = grown(this.skip, 2 * word + 2);
    }
    this.bits[word] |= 1 << (cycle & 31);
    if (this.bits[word] === -1) this.skip[word] = 1;
    if (cycle === this.takenUntil) this.takenUntil = this.search(cycle);
    return cycle;
  }
}

export function grown(array: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}

export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
