/** `dram_arbiter` and `dram_merge`: the way of a burst from its client to an AXI4 address channel. */
import { arbiterNodes } from '../../compiler/machine/dram.js';

/** A register that holds a burst. It goes by times, so the order in which a cycle's parts are stepped does not matter. */
export class BurstSlot {
  id = 0;
  address = 0;
  beats = 0;
  private filledAt = 0;
  private emptiedAt = 0;

  isValid(now: number): boolean {
    return this.filledAt < now && now <= this.emptiedAt;
  }

  fill(now: number, id: number, address: number, beats: number): void {
    this.filledAt = now;
    this.emptiedAt = Infinity;
    this.id = id;
    this.address = address;
    this.beats = beats;
  }

  takeFrom(now: number, other: BurstSlot): void {
    this.fill(now, other.id, other.address, other.beats);
    other.empty(now);
  }

  empty(now: number): void {
    this.emptiedAt = now;
  }
}

export class Arbiter {
  /** The AXI4 address channel, which the model accepts in the cycle that it is valid. */
  readonly port = new BurstSlot();
  /** Bursts in the slots before the port. */
  held = 0;
  private readonly slots: BurstSlot[];
  private readonly rounds: Uint8Array;
  /** By node, the inputs that hold a burst or are being filled. */
  private readonly offers: Uint8Array;

  constructor(
    private readonly clients: number,
    private readonly onTaken: (client: number) => void,
  ) {
    const nodes = arbiterNodes(clients);
    this.slots = Array.from({ length: clients + nodes }, () => new BurstSlot());
    this.rounds = new Uint8Array(nodes);
    this.offers = new Uint8Array(nodes + 1);
  }

  isOffered(now: number, client: number): boolean {
    return this.slots[client].isValid(now);
  }

  offer(now: number, client: number, address: number, beats: number): void {
    this.slots[client].fill(now, client, address, beats);
    this.offers[client >> 2] |= 1 << (client & 3);
    this.held++;
  }

  /** Tells whether a burst went to the port. */
  step(now: number, holds: boolean): boolean {
    if (this.held === 0) return false;
    for (let node = 0; node < this.rounds.length; node++) if (this.offers[node] !== 0) this.merge(now, node);
    const root = this.slots[this.slots.length - 1];
    if (holds || this.port.isValid(now) || !root.isValid(now)) return false;
    this.port.takeFrom(now, root);
    this.held--;
    return true;
  }

  private merge(now: number, node: number): void {
    const { slots, offers, rounds } = this;
    const out = this.clients + node;
    if (slots[out].isValid(now)) return;
    let waiting = rounds[node];
    if (waiting === 0) {
      for (let input = 0; input < 4; input++)
        if ((offers[node] >> input) & 1 && slots[4 * node + input].isValid(now)) waiting |= 1 << input;
      if (waiting === 0) return;
    }
    const lowest = waiting & -waiting;
    const chosen = 4 * node + 31 - Math.clz32(lowest);
    slots[out].takeFrom(now, slots[chosen]);
    rounds[node] = waiting ^ lowest;
    offers[node] ^= lowest;
    if (node < rounds.length - 1) offers[out >> 2] |= 1 << (out & 3);
    if (chosen < this.clients) this.onTaken(chosen);
  }
}
