/** `dram_writer`, cycle by cycle. */
import { Client, type Attachment } from './client.js';

/** With this many bursts unanswered, a writer waits. */
const MOST_UNANSWERED = 32;

export class DramWriter extends Client {
  ready = false;
  isIdle = true;
  /** For the channel: what its registers `rests` and `answered` tell this writer. */
  isPulled = false;
  isAnswered = false;
  private readonly lanes: number;
  private readonly limbs: Uint32Array;
  private readonly values: Float64Array;
  private lane = 0;
  private sent = 0;
  private unanswered = 0;
  private isGiven = false;
  private wasOffered = false;

  constructor(attachment: Attachment) {
    const { bits, queueBeats } = attachment.dram;
    super(attachment, bits / 64);
    this.lanes = bits / 64;
    this.values = new Float64Array(queueBeats * this.lanes);
    this.limbs = new Uint32Array(this.values.buffer);
  }

  /** At most once in a cycle, and only while `ready`. */
  give(value: number): void {
    this.values[this.nextWord()] = value;
  }

  /** The same, for a word that is no number. */
  giveBits(low: number, high: number): void {
    const word = this.nextWord();
    this.limbs[2 * word] = low;
    this.limbs[2 * word + 1] = high;
  }

  /** For the channel: copies the oldest beat that it has not had, and gives the number of its words. */
  send(queue: Uint32Array, start: number): number {
    const place = this.sent++ & this.placeMask;
    const words = this.counts[place];
    for (let limb = 0; limb < 2 * words; limb++)
      queue[start + limb] = this.limbs[2 * place * this.lanes + limb];
    return words;
  }

  step(now: number): boolean {
    const { isGiven, isPulled, isAnswered, wasOffered } = this;
    const endsBeat = isGiven && this.lane + 1 === this.beatItems;
    this.isIdle = this.requestReady && !this.isRequested && !wasOffered && this.unanswered === 0;
    this.wasOffered = endsBeat && this.endsBurst;
    const hasWalked = this.stepBursts(now, endsBeat, this.unanswered >= MOST_UNANSWERED);
    if (isGiven) this.lane = endsBeat ? 0 : this.lane + 1;
    if (isPulled) this.head++;
    this.unanswered += Number(wasOffered) - Number(isAnswered);
    this.ready = this.canClaim(now + 1);
    this.isGiven = false;
    this.isPulled = false;
    this.isAnswered = false;
    return hasWalked || isPulled || isAnswered || wasOffered;
  }

  /** For the channel: the arbiter took the burst in cycle `now`, which `ready` shows in the next. */
  release(now: number): void {
    this.ready = this.canClaim(now + 1);
  }

  private nextWord(): number {
    if (!this.ready || this.isGiven) throw new Error('a DRAM writer was not ready for a word');
    this.isGiven = true;
    this.wake();
    return (this.claim & this.placeMask) * this.lanes + this.lane;
  }
}
