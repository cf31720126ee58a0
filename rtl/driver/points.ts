/** The two ways by which a run's points reach the host. */
import { beatsOf, type DramSystem } from '../../compiler/machine/dram.js';
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import { joined, valuesOf, type DramBus } from './bus.js';
import type { ChipRegisters } from './registers.js';

export interface PointSource {
  /** Of DRAM's channel 0. */
  readonly beats: number;
  /** Tells the idle chip where its points go. The beats from this one on are free. */
  place(beat: number): Promise<void>;
  /** The whole points that a busy chip has given since the last call. */
  fresh(): Promise<Float64Array>;
  /** The rest, once it has stopped with this count in POINTS. */
  rest(points: number): Promise<Float64Array>;
}

/** Words that have left the chip may take this long to reach the host. */
const MILLISECONDS_IN_TRANSIT = 10_000;

export class PointStream implements PointSource {
  readonly beats = 0;
  /** How many words in all, and those of a point that is not yet whole. */
  private received = 0;
  private partial: Float64Array = new Float64Array(0);

  constructor(
    private readonly registers: ChipRegisters,
    private readonly pointWords: number,
  ) {}

  async place(): Promise<void> {}

  async fresh(): Promise<Float64Array> {
    const more = await this.registers.bus.receive();
    this.received += more.length;
    const words = joined([this.partial, more]);
    const end = words.length - (words.length % this.pointWords);
    this.partial = words.slice(end);
    return words.subarray(0, end);
  }

  async rest(points: number): Promise<Float64Array> {
    const sent = points * this.pointWords;
    const parts: Float64Array[] = [];
    let deadline = performance.now() + MILLISECONDS_IN_TRANSIT;
    while (this.received < sent && performance.now() < deadline) {
      const before = this.received;
      const whole = await this.fresh();
      if (whole.length > 0) parts.push(whole);
      if (this.received > before) deadline = performance.now() + MILLISECONDS_IN_TRANSIT;
    }
    if (this.received === sent) return joined(parts);
    throw new CheckFailure(`the chip sent ${sent} words on its stream, and ${this.received} arrived`);
  }
}

const RING_WORDS = 2 ** 20;
const RING_POINTS = { least: 2, most: 1024 };

/** Up to 8 MiB. */
export function usualRingPoints(pointWords: number): number {
  return Math.min(Math.max(Math.floor(RING_WORDS / pointWords), RING_POINTS.least), RING_POINTS.most);
}

export class PointRing implements PointSource {
  readonly beats: number;
  private readonly dram: DramBus;
  private readonly beatWords: number;
  private readonly slotWords: number;
  private firstWord = 0;
  /** Since the ring was placed, and in all. */
  private taken = 0;
  private total = 0;

  constructor(
    private readonly registers: ChipRegisters,
    private readonly pointWords: number,
    private readonly slots: number,
    dram: DramSystem,
  ) {
    this.beats = slots * beatsOf(dram, 64, pointWords);
    this.dram = registers.dram;
    this.beatWords = dram.bits / 64;
    this.slotWords = (this.beats / slots) * this.beatWords;
  }

  async place(beat: number): Promise<void> {
    [this.firstWord, this.taken] = [beat * this.beatWords, 0];
    await this.registers.set('RING_BEAT', beat);
    await this.registers.set('RING_POINTS', this.slots);
  }

  /** The bus may sleep until the ring is full, so it is not let to while half of it is. */
  async fresh(): Promise<Float64Array> {
    const waiting = await this.waiting();
    if (2 * waiting >= this.slots) return this.take(waiting);
    await this.registers.bus.receive();
    return this.take(waiting);
  }

  async rest(points: number): Promise<Float64Array> {
    const words = await this.take(await this.waiting());
    if (this.total === points) return words;
    throw new CheckFailure(`the chip made ${points} points, and put ${this.total} into DRAM`);
  }

  private async waiting(): Promise<number> {
    return ((await this.registers.get('RING_WRITTEN')) - this.taken) >>> 0;
  }

  private async take(count: number): Promise<Float64Array> {
    const { pointWords, slotWords, slots, registers } = this;
    const points = new Float64Array(count * pointWords);
    for (let done = 0; done < count;) {
      const slot = (this.taken + done) % slots;
      const run = Math.min(count - done, slots - slot);
      const words = valuesOf(await this.dram.read(0, this.firstWord + slot * slotWords, run * slotWords));
      for (let at = 0; at < run; at++)
        points.set(words.subarray(at * slotWords, at * slotWords + pointWords), done++ * pointWords);
    }
    this.taken += count;
    this.total += count;
    if (count > 0) await registers.set('RING_TAKEN', this.taken >>> 0);
    return points;
  }
}
