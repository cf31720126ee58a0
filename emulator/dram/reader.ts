/** `dram_reader`, cycle by cycle. */
import { blankImage, type MemoryImage } from '../../compiler/image/memory-image.js';
import { itemsPerBeat, type DramReaderClient } from '../../compiler/machine/dram.js';
import { Client, type Attachment } from './client.js';

export class DramReader extends Client {
  valid = false;
  isAhead = true;
  /** While `valid`, its one word is the item. */
  readonly item: MemoryImage;
  private readonly itemValue: Float64Array;
  private readonly ahead: number;
  private readonly beatLimbs: number;
  private readonly beats: Uint32Array;
  private tail = 0;
  private index = 0;
  private stored = 0;
  private isTaken = false;
  private hasArrival = false;

  constructor(attachment: Attachment, { name, width, ahead = 0 }: DramReaderClient) {
    super(attachment, itemsPerBeat(attachment.dram, width));
    this.item = blankImage(name, width, 1);
    this.itemValue = new Float64Array(this.item.limbs.buffer, 0, width === 64 ? 1 : 0);
    this.ahead = ahead;
    this.beatLimbs = attachment.dram.bits / 32;
    // One limb more, since an item's last limb is read together with the next.
    this.beats = new Uint32Array(attachment.dram.queueBeats * this.beatLimbs + 1);
  }

  /** The item of a reader of 64 bits. */
  get value(): number {
    return this.itemValue[0];
  }

  /** At most once in a cycle, and only while `valid`. The item stays until the step. */
  take(): void {
    if (!this.valid || this.isTaken) throw new Error(`${this.item.name} had no item to take`);
    this.isTaken = true;
    this.wake();
  }

  /** For the channel, after this cycle's step: the beat that its register holds in the next. */
  receive(memory: Uint32Array, address: number): void {
    const { beats, beatLimbs } = this;
    const [from, to] = [address * beatLimbs, (this.tail & this.placeMask) * beatLimbs];
    for (let limb = 0; limb < beatLimbs; limb++) beats[to + limb] = memory[from + limb];
    this.hasArrival = true;
    this.wake();
  }

  step(now: number): boolean {
    const { isRequested, isTaken, hasArrival } = this;
    const loads = (isTaken || !this.valid) && this.head !== this.tail;
    this.isAhead =
      !isRequested && (this.stored > this.ahead || (this.requestReady && this.claim === this.tail));
    const hasWalked = this.stepBursts(now, this.canClaim(now), false);
    if (loads) this.load();
    this.valid = loads || (this.valid && !isTaken);
    if (hasArrival) this.stored += this.counts[this.tail++ & this.placeMask];
    this.isTaken = false;
    this.hasArrival = false;
    return hasWalked || loads || hasArrival;
  }

  private load(): void {
    const { beats } = this;
    const { limbs, width } = this.item;
    const place = this.head & this.placeMask;
    const bit = this.index * width;
    const first = place * this.beatLimbs + (bit >> 5);
    const shift = bit & 31;
    for (let limb = 0; limb < limbs.length; limb++) {
      const low = beats[first + limb];
      limbs[limb] = shift === 0 ? low : (low >>> shift) | (beats[first + limb + 1] << (32 - shift));
    }
    if (width & 31) limbs[limbs.length - 1] &= ~(-1 << width);
    this.stored--;
    if (++this.index < this.counts[place]) return;
    this.index = 0;
    this.head++;
  }
}
