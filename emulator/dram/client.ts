/** What a reader and a writer share: `dram_bursts`, and sleeping while nothing happens. */
import {
  DRAM_ADDRESS_BITS,
  DRAM_COUNT_BITS,
  burstBeats,
  type DramSystem,
} from '../../compiler/machine/dram.js';
import type { Arbiter } from './arbiter.js';

export interface Attachment {
  readonly dram: DramSystem;
  readonly id: number;
  readonly arbiter: Arbiter;
  /** The clients that the channel will step next. */
  readonly awake: Client[];
}

export abstract class Client {
  requestReady = true;
  isAwake = false;
  protected isRequested = false;
  /** Places of the buffer, counted without wrapping. */
  protected head = 0;
  protected claim = 0;
  protected readonly placeMask: number;
  /** The items of the beat at each place. */
  protected readonly counts: Uint16Array;
  private readonly burstMask: number;
  private hasRoom = true;
  private address = 0;
  private left = 0;
  private burstBeats = 0;

  constructor(
    private readonly attachment: Attachment,
    private readonly perBeat: number,
  ) {
    this.placeMask = attachment.dram.queueBeats - 1;
    this.burstMask = burstBeats(attachment.dram) - 1;
    this.counts = new Uint16Array(attachment.dram.queueBeats);
  }

  /** At most once in a cycle, and only while `requestReady`. The address is in beats. */
  request(address: number, count: number): void {
    if (!this.requestReady || this.isRequested) throw new Error('a DRAM client was not ready for a request');
    if (!(address >= 0 && address < 2 ** DRAM_ADDRESS_BITS && count >= 0 && count < 2 ** DRAM_COUNT_BITS))
      throw new RangeError(`a DRAM request cannot hold ${count} items at beat ${address}`);
    this.isRequested = true;
    this.address = address;
    this.left = count;
    this.wake();
  }

  wake(): void {
    if (this.isAwake) return;
    this.isAwake = true;
    this.attachment.awake.push(this);
  }

  /** The clock edge that ends cycle `now`. Tells whether the next may change anything with no news from outside. */
  abstract step(now: number): boolean;

  /** The items of the beat that the walk has come to. */
  protected get beatItems(): number {
    return Math.min(this.left, this.perBeat);
  }

  protected get endsBurst(): boolean {
    return this.left <= this.perBeat || (this.address & this.burstMask) === this.burstMask;
  }

  protected canClaim(now: number): boolean {
    const { arbiter, id } = this.attachment;
    return !this.requestReady && this.hasRoom && !(this.endsBurst && arbiter.isOffered(now, id));
  }

  /** Call it before `head` moves. Tells whether anything changed. */
  protected stepBursts(now: number, claims: boolean, holds: boolean): boolean {
    const hadRoom = this.hasRoom;
    this.hasRoom = !holds && this.claim - this.head < this.placeMask;
    if (claims) {
      this.counts[this.claim++ & this.placeMask] = this.beatItems;
      this.burstBeats++;
      if (this.endsBurst) {
        const { arbiter, id } = this.attachment;
        arbiter.offer(now, id, this.address + 1 - this.burstBeats, this.burstBeats);
        this.burstBeats = 0;
      }
      this.address++;
      this.left -= this.beatItems;
    } else if (!this.isRequested) return this.hasRoom !== hadRoom;
    this.requestReady = this.left === 0;
    this.isRequested = false;
    return true;
  }
}
