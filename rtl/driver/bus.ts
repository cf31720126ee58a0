/** What the driver needs of a board or a simulator. */

/** The host's own way to the chip's DRAM. A word has 64 bits, counts from its channel's base, and is given in halves. */
export interface DramBus {
  /** Where the chip's port finds the channel's word 0, in bytes: a multiple of 4096. */
  baseOf(channel: number): bigint;
  /** It is done once the chip would read these words. */
  write(channel: number, word: number, halves: Uint32Array): Promise<void>;
  /** Past any cache. */
  read(channel: number, word: number, count: number): Promise<ArrayLike<number>>;
}

export interface ChipBus {
  /** With it, images and points go through DRAM. A circuit that streams from there needs it. */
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

/**
 * Each binary64 as MEMORY_DATA takes it: the low half, then the high half. Hosts differ in the bits of a computed NaN,
 * and exports must not. Like the kernel, this takes a little-endian host.
 */
export function halvesOf(values: Float64Array): Uint32Array {
  return new Uint32Array(values.map((value) => (Number.isNaN(value) ? NaN : value)).buffer);
}

export function valuesOf(halves: ArrayLike<number>): Float64Array {
  return new Float64Array(new Uint32Array(halves).buffer);
}

export function joined(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const part of parts) whole.set(part, (end += part.length) - part.length);
  return whole;
}
