/** What the driver needs of a board or a simulator. */

/** The host's own way to the chip's DRAM. A word has 64 bits, counts from its channel's base, and is given in halves. */
export interface DramBus {
  write(channel: number, word: number, halves: Uint32Array): Promise<void>;
  read(channel: number, word: number, count: number): Promise<ArrayLike<number>>;
}

export interface ChipBus {
  /** Needed only by a circuit that streams from DRAM. */
  readonly dram?: DramBus;
  /** Writes each value in turn to the one register at this byte offset. Rejects if the chip answers SLVERR. */
  write(offset: number, values: ArrayLike<number>): Promise<void>;
  /** Reads the one register `count` times, after all earlier writes. */
  read(offset: number, count: number): Promise<ArrayLike<number>>;
  /**
   * The words that the stream has given since the last call, which may be none. The driver calls it between polls of a
   * busy chip, so this is the place to sleep or to wait for `irq`.
   */
  receive(): Promise<Float64Array>;
}

/** Each binary64 as MEMORY_DATA takes it: the low half, then the high half. */
export function halvesOf(values: Float64Array): Uint32Array {
  const bytes = new DataView(new ArrayBuffer(values.byteLength));
  values.forEach((value, word) => bytes.setFloat64(8 * word, Number.isNaN(value) ? NaN : value, true));
  return Uint32Array.from({ length: 2 * values.length }, (_, half) => bytes.getUint32(4 * half, true));
}

export function valuesOf(halves: ArrayLike<number>): Float64Array {
  const bytes = new DataView(new ArrayBuffer(4 * halves.length));
  for (let half = 0; half < halves.length; half++) bytes.setUint32(4 * half, halves[half], true);
  return Float64Array.from({ length: halves.length / 2 }, (_, word) => bytes.getFloat64(8 * word, true));
}
