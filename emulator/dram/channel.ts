/** `dram_channel` with the model of `tb_dram` behind it, cycle by cycle. */
import type { MemoryImage } from '../../compiler/image/memory-image.js';
import { BEAT_CREDIT, type DramClients, type DramPlan } from '../../compiler/machine/dram.js';
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import { Arbiter, type BurstSlot } from './arbiter.js';
import type { Client } from './client.js';
import { DramReader } from './reader.js';
import { DramWriter } from './writer.js';

/** The queue of `dram_write_data`, and the cycles from a pull until its beat is on the port. */
const WRITE_QUEUE_BEATS = 16;
const PULL_CYCLES = 4;

/** A burst that the DRAM has accepted. `address` and `beats` are what is left of it. */
interface Burst {
  readonly id: number;
  address: number;
  beats: number;
  dueAt: number;
  next: Burst | undefined;
}

class BurstList {
  first: Burst | undefined;
  private last: Burst | undefined;

  push(id: number, address: number, beats: number, dueAt: number): void {
    const burst = { id, address, beats, dueAt, next: undefined };
    if (this.first && this.last) this.last.next = burst;
    else this.first = burst;
    this.last = burst;
  }
}

export class DramChannel {
  readonly readers: readonly DramReader[];
  readonly writers: readonly DramWriter[];
  /** Of 64 bits, moved through the port. */
  words = 0;
  /** It stands still while the channel is idle. */
  private now = 1;
  /** Bursts that have left their arbiter and are not over. */
  private underWay = 0;
  private readonly awake: Client[] = [];
  private readonly readArbiter: Arbiter;
  private readonly writeArbiter: Arbiter;
  private readonly reads = new BurstList();
  private readonly writes = new BurstList();
  private readonly answers = new BurstList();
  private readCredit = 0;
  private writeCredit = 0;
  private readonly beatLimbs: number;
  private readonly queue: Uint32Array;
  private readonly queuedWords = new Uint8Array(WRITE_QUEUE_BEATS);
  private readonly queuedUntil = new Float64Array(WRITE_QUEUE_BEATS);
  private queueHead = 0;
  private queueClaim = 0;
  private beatsToPull = 0;

  /** `memory` has one beat to a word. It is used in place, and may be replaced between runs. */
  constructor(
    private readonly plan: DramPlan,
    { readers, writers }: DramClients,
    public memory: MemoryImage,
  ) {
    const { dram } = plan;
    const { awake } = this;
    this.readArbiter = new Arbiter(readers.length, (id) => this.readers[id].wake());
    this.writeArbiter = new Arbiter(writers.length, (id) => this.writers[id].release(this.now));
    this.readers = readers.map(
      (reader, id) => new DramReader({ dram, id, arbiter: this.readArbiter, awake }, reader),
    );
    this.writers = writers.map((_, id) => new DramWriter({ dram, id, arbiter: this.writeArbiter, awake }));
    this.beatLimbs = dram.bits / 32;
    this.queue = new Uint32Array(WRITE_QUEUE_BEATS * this.beatLimbs);
  }

  /** A step would change nothing. */
  get isQuiet(): boolean {
    return this.awake.length + this.underWay + this.readArbiter.held + this.writeArbiter.held === 0;
  }

  step(): void {
    const { now, awake } = this;
    // The clients go first, since all below is news for their next cycle.
    let kept = 0;
    for (const client of awake) {
      client.isAwake = client.step(now);
      if (client.isAwake) awake[kept++] = client;
    }
    while (awake.length > kept) awake.pop();

    const isPulling = this.beatsToPull > 0;
    if (this.underWay > 0) {
      if (isPulling) this.pull();
      this.writeBeat(this.readBeat());
      this.answer();
      this.accept(this.readArbiter.port, this.reads);
      this.accept(this.writeArbiter.port, this.writes);
    }
    if (this.readArbiter.step(now, false)) this.underWay++;
    if (this.writeArbiter.step(now, isPulling)) {
      this.underWay++;
      this.beatsToPull = this.writeArbiter.port.beats;
    }
    this.now++;
  }

  private accept(port: BurstSlot, bursts: BurstList): void {
    const { now, memory } = this;
    if (!port.isValid(now)) return;
    if (port.address + port.beats > memory.depth)
      throw new CheckFailure(
        `a burst at beat ${port.address} leaves the ${memory.depth} beats of ${memory.name}`,
      );
    bursts.push(port.id, port.address, port.beats, now + this.plan.dram.latency);
    port.empty(now);
  }

  /** Tells whether a read is due. */
  private readBeat(): boolean {
    const { reads, now } = this;
    const burst = reads.first;
    if (!burst || burst.dueAt > now) return false;
    this.readCredit += this.plan.rate;
    if (this.readCredit < BEAT_CREDIT) return true;
    this.readCredit -= BEAT_CREDIT;
    this.readers[burst.id].receive(this.memory.limbs, burst.address++);
    this.words += this.beatLimbs / 2;
    if (--burst.beats > 0) return true;
    reads.first = burst.next;
    this.underWay--;
    // A burst that this cycle accepts may be due in the next.
    const { port } = this.readArbiter;
    const nextDueAt = burst.next?.dueAt ?? (port.isValid(now) ? now + this.plan.dram.latency : Infinity);
    if (nextDueAt > now + 1) this.readCredit = 0;
    return true;
  }

  private pull(): void {
    if (this.queueClaim - this.queueHead === WRITE_QUEUE_BEATS) return;
    const writer = this.writers[this.writeArbiter.port.id];
    const place = this.queueClaim++ % WRITE_QUEUE_BEATS;
    this.queuedWords[place] = writer.send(this.queue, place * this.beatLimbs);
    this.queuedUntil[place] = this.now + PULL_CYCLES;
    this.beatsToPull--;
    writer.isPulled = true;
    writer.wake();
  }

  private writeBeat(isReadDue: boolean): void {
    const { writes, now, queue, beatLimbs } = this;
    const burst = writes.first;
    const place = this.queueHead % WRITE_QUEUE_BEATS;
    if (!burst || this.queueHead === this.queueClaim || this.queuedUntil[place] > now) {
      this.writeCredit = 0;
      return;
    }
    if (isReadDue) return;
    this.writeCredit += this.plan.rate;
    if (this.writeCredit < BEAT_CREDIT) return;
    this.writeCredit -= BEAT_CREDIT;
    const words = this.queuedWords[place];
    const start = burst.address++ * beatLimbs;
    for (let limb = 0; limb < 2 * words; limb++)
      this.memory.limbs[start + limb] = queue[place * beatLimbs + limb];
    this.words += words;
    this.queueHead++;
    if (--burst.beats > 0) return;
    writes.first = burst.next;
    this.answers.push(burst.id, 0, 0, now + this.plan.dram.latency);
  }

  private answer(): void {
    const burst = this.answers.first;
    if (!burst || burst.dueAt > this.now) return;
    this.answers.first = burst.next;
    this.underWay--;
    this.writers[burst.id].isAnswered = true;
    this.writers[burst.id].wake();
  }
}
