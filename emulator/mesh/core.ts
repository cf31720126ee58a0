/** The mesh at its pins, cycle by cycle, from the machine description and the images alone. */
import { applyOperation, type Op } from '../../compiler/graph/operations.js';
import { readField, readValue } from '../../compiler/image/memory-image.js';
import { hasStreams } from '../../compiler/image/mesh-dram.js';
import {
  DATA_WORD,
  NO_OPERATION,
  Store,
  awaitedInputs,
  valueAt,
  type MeshImages,
} from '../../compiler/image/mesh-format.js';
import {
  DONE_CYCLES,
  HOST_WRITE_CYCLES,
  START_CYCLES,
  type MeshMachine,
} from '../../compiler/machine/mesh.js';
import { Network } from '../../compiler/mesh/network.js';
import { NO_WRITER, WriteBack, meshLatencies } from '../../compiler/mesh/write-back.js';
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import { INPUT_ARRIVED, type History } from './breakdown.js';
import { ENTRY_CYCLE, Fetch, REQUEST_CYCLE, type MeshStreams } from './fetch.js';
import { ALWAYS_PRESENT, Entry, Microcode, NO_SEND, damaged } from './microcode.js';

/** Told of each event as it happens. */
export interface MeshObserver {
  /** Before the events of a cycle. */
  cycle(cycle: number, packetsInFlight: number): void;
  operation(pe: number, op: Op, first: number, second: number): void;
  send(pe: number, destination: number, value: number): void;
  result(pe: number, value: number): void;
  receive(pe: number, value: number): void;
}

/** A tag is the parity in bit 0 and the run in bit 1, or one of these. */
const FIXED = 4;
const AWAITED = 5;

/** What a PE waits for is a cell, or one of these. */
const NOTHING = -1;
const NEXT_RUN = -2;

const MOST_WAITS_NAMED = 4;

/**
 * A loaded mesh. Its memories last from run to run, as the hardware's do. `start`, `write` and `read` stand for pins
 * that are high in the present cycle, and `step` is the clock edge that ends it.
 */
export class MeshCore {
  busy = false;
  done = false;
  /** Since the start. It stands still once `done` is high, and is then the run's cycles. */
  cycle = 0;
  /** Without it, the whole program is taken to be on chip. */
  fetch: Fetch | undefined;
  protected observe: MeshObserver | undefined;
  protected history: History | undefined;
  protected readonly code: Microcode;
  protected readonly latencies: Int32Array;
  /** By PE: the inputs that it awaits in each run, and those that have been written. */
  protected readonly awaited: Int32Array;
  private readonly written: Int32Array;
  private readonly network: Network;
  private readonly writeBack: WriteBack;
  private readonly values: Float64Array;
  private readonly tags: Uint8Array;
  /** By event, as in `History`: what a unit or a packet carries. */
  private readonly carried: Float64Array;
  /** By PE: its next instruction, and what that waits for. */
  private readonly next: Int32Array;
  private readonly waitsFor: Int32Array;
  /** The PEs that wait for no word. The others cost nothing. */
  private readonly awake: Int32Array;
  private awakeCount = 0;
  /** The inputs of this run in the order of their writes: PE, cell, and the cycle of reaching it. */
  private readonly arrivals: Int32Array;
  private offered = 0;
  private arrived = 0;
  /** By host port: the last cycle of this run in which it took a word. */
  private readonly portUsedAt: Int32Array;
  private instructionsLeft = 0;
  private doneAt = -1;
  private starts = false;
  private runBit = 0;

  constructor(
    protected readonly machine: MeshMachine,
    protected readonly images: MeshImages,
    streams?: MeshStreams,
  ) {
    const { mesh } = machine;
    if (streams && hasStreams(mesh)) this.fetch = new Fetch(mesh, images, streams);
    const pes = images.pes.length;
    const code = (this.code = new Microcode(mesh, images));
    this.latencies = meshLatencies(machine.latency);
    this.awaited = Int32Array.from(images.pes, awaitedInputs);
    if (this.awaited.some((count) => count > mesh.inputWords))
      throw damaged('a PE awaits more inputs than it holds');
    this.written = new Int32Array(pes);
    this.network = new Network(mesh);
    this.writeBack = new WriteBack(pes, this.latencies);
    this.values = new Float64Array(code.cells);
    this.tags = new Uint8Array(code.cells);
    this.carried = new Float64Array(2 * code.first[pes]);
    this.next = new Int32Array(pes);
    this.waitsFor = new Int32Array(pes);
    this.awake = new Int32Array(pes);
    this.arrivals = new Int32Array(3 * this.awaited.reduce((sum, count) => sum + count));
    this.portUsedAt = new Int32Array(mesh.ports);
    this.tags[ALWAYS_PRESENT] = FIXED;
    images.pes.forEach(({ data }, pe) => {
      this.tagInputs(pe, mesh.inputWords, FIXED);
      data.forEach((image, store) => {
        for (let word = 0; word < image.depth; word++) {
          if (!readField(image, word, DATA_WORD.fields.fixed)) continue;
          this.values[code.cellOf(pe, store, word)] = readValue(valueAt(image, word), 0);
          this.tags[code.cellOf(pe, store, word)] = FIXED;
        }
      });
    });
  }

  /** The next cycle is cycle 0 of a run. A busy mesh ignores it. */
  start(): void {
    this.starts = !this.busy;
  }

  /** Writes an input. During a run, each PE takes the words that it awaits, in order, and each port one in a cycle. */
  write(pe: number, word: number, value: number): void {
    const cell = this.code.cellOf(pe, Store.Inputs, word);
    this.values[cell] = value;
    if (!this.busy) return;
    const port = pe % this.portUsedAt.length;
    if (word !== this.written[pe]++ || word >= this.awaited[pe])
      throw new CheckFailure(`PE ${pe} of the mesh does not await word ${word} in cycle ${this.cycle}`);
    if (this.portUsedAt[port] === this.cycle)
      throw new CheckFailure(`port ${port} of the mesh is given two words in cycle ${this.cycle}`);
    this.portUsedAt[port] = this.cycle;
    this.arrivals[this.offered++] = pe;
    this.arrivals[this.offered++] = cell;
    this.arrivals[this.offered++] = this.cycle + HOST_WRITE_CYCLES;
  }

  /** What a host port answers `HOST_READ_CYCLES` later. */
  read(pe: number, store: Store, word: number): number {
    if (this.busy) throw new CheckFailure(`the mesh is read in cycle ${this.cycle} of a run`);
    return this.values[this.code.cellOf(pe, store, word)];
  }

  step(): void {
    if (this.starts) return this.begin();
    if (!this.busy) return;
    if (this.doneAt < 0) this.work(this.cycle);
    if (++this.cycle !== this.doneAt) return;
    this.busy = false;
    this.done = true;
  }

  private begin(): void {
    const { first } = this.code;
    this.starts = this.done = false;
    this.busy = true;
    this.cycle = this.offered = this.arrived = this.awakeCount = 0;
    this.doneAt = this.writeBack.lastCycle = -1;
    this.runBit ^= 2;
    this.network.restart();
    this.written.fill(0);
    this.portUsedAt.fill(-1);
    this.instructionsLeft = first[this.next.length];
    for (let pe = 0; pe < this.next.length; pe++) {
      this.tagInputs(pe, this.awaited[pe], AWAITED);
      this.next[pe] = first[pe];
      this.waitsFor[pe] = NEXT_RUN;
      if (first[pe] < first[pe + 1]) this.wake(pe);
    }
  }

  private tagInputs(pe: number, words: number, tag: number): void {
    const cell = this.code.cellOf(pe, Store.Inputs, 0);
    this.tags.fill(tag, cell, cell + words);
  }

  /** PEs fire before anything is written, since a write is seen only from the next cycle. */
  private work(cycle: number): void {
    const { network, writeBack, arrivals, observe, fetch } = this;
    const { records } = this.code;
    if (cycle === REQUEST_CYCLE) fetch?.request();
    if (cycle >= START_CYCLES) observe?.cycle(cycle, network.inFlight);
    if (this.awakeCount > 0 && cycle >= (fetch ? ENTRY_CYCLE : START_CYCLES)) this.fireAll(cycle);
    for (let pe; (pe = writeBack.nextWriter(cycle)) !== NO_WRITER;) {
      const instruction = writeBack.take(pe, cycle);
      this.store(pe, records[instruction * Entry.Size + Entry.Result], 2 * instruction, cycle);
      observe?.result(pe, this.carried[2 * instruction]);
    }
    for (let at = 0; at < network.ejections; at++) {
      const instruction = network.ejected[at];
      this.store(
        network.receivers[at],
        records[instruction * Entry.Size + Entry.Target],
        2 * instruction + 1,
        cycle,
      );
      observe?.receive(network.receivers[at], this.carried[2 * instruction + 1]);
    }
    for (; this.arrived < this.offered && arrivals[this.arrived + 2] === cycle; this.arrived += 3)
      this.mark(arrivals[this.arrived], arrivals[this.arrived + 1], FIXED, INPUT_ARRIVED, cycle);
    network.step(cycle);

    if (cycle + 1 < START_CYCLES || cycle < writeBack.lastCycle || this.arrived < arrivals.length) return;
    const isQuiet = network.inFlight === 0 && network.ejections === 0;
    if (this.instructionsLeft > 0) {
      if (isQuiet && this.awakeCount === 0) throw this.deadlock(cycle);
    } else if (isQuiet) this.doneAt = cycle + 1 + DONE_CYCLES;
    else throw damaged('a packet has no reader');
  }

  private fireAll(cycle: number): void {
    const { awake, waitsFor, fetch } = this;
    let kept = 0;
    for (let at = 0; at < this.awakeCount; at++) {
      const pe = awake[at];
      waitsFor[pe] = fetch ? this.fireFetched(fetch, pe, cycle) : this.fire(pe, cycle);
      if (waitsFor[pe] === NOTHING) awake[kept++] = pe;
    }
    this.awakeCount = kept;
  }

  /** The stages move on together, unless the last holds an instruction that cannot fire. */
  private fireFetched(fetch: Fetch, pe: number, cycle: number): number {
    const instruction = this.next[pe];
    const isReady = fetch.isReady(pe);
    const waitsFor = isReady ? this.fire(pe, cycle) : NOTHING;
    if (!isReady || this.next[pe] > instruction) fetch.advance(pe);
    return waitsFor;
  }

  /** Fires a PE's next instruction if it can, and gives what the PE then waits for. */
  private fire(pe: number, cycle: number): number {
    const { values, carried, network, history, observe } = this;
    const { records, first } = this.code;
    const instruction = this.next[pe];
    const at = instruction * Entry.Size;
    const a = records[at + Entry.First];
    const b = records[at + Entry.Second];
    const sent = records[at + Entry.Sent];
    if (!this.isPresent(a)) return a >> 1;
    if (!this.isPresent(b)) return b >> 1;
    if (!this.isPresent(sent)) return sent >> 1;
    const op: Op = records[at + Entry.Opcode];
    const destination = records[at + Entry.Destination];
    if (destination !== NO_SEND && !network.canInject(pe, cycle)) {
      if (history) history.heldByQueue[instruction]++;
      return NOTHING;
    }
    if (op !== NO_OPERATION) {
      if (!this.writeBack.reserve(pe, cycle, op, instruction)) {
        if (history) history.heldByPort[instruction]++;
        return NOTHING;
      }
      carried[2 * instruction] = applyOperation(op, values[a >> 1], values[b >> 1], 0);
      observe?.operation(pe, op, values[a >> 1], values[b >> 1]);
    }
    if (destination !== NO_SEND) {
      carried[2 * instruction + 1] = values[sent >> 1];
      network.inject(pe, cycle, instruction, destination);
      observe?.send(pe, destination, values[sent >> 1]);
    }
    history?.fire(instruction, cycle);
    this.instructionsLeft--;
    return ++this.next[pe] < first[pe + 1] ? NOTHING : NEXT_RUN;
  }

  private isPresent(read: number): boolean {
    const tag = this.tags[read >> 1];
    return tag === FIXED || tag === (this.runBit | (read & 1));
  }

  private store(pe: number, access: number, event: number, cycle: number): void {
    this.values[access >> 1] = this.carried[event];
    this.mark(pe, access >> 1, this.runBit | (access & 1), event, cycle);
  }

  private mark(pe: number, cell: number, tag: number, event: number, cycle: number): void {
    this.tags[cell] = tag;
    if (this.waitsFor[pe] === cell) this.wake(pe);
    this.history?.write(cell, event, cycle);
  }

  private wake(pe: number): void {
    this.waitsFor[pe] = NOTHING;
    this.awake[this.awakeCount++] = pe;
  }

  private deadlock(cycle: number): CheckFailure {
    const { code, next, waitsFor } = this;
    const waiting = Array.from(next.keys()).filter((pe) => waitsFor[pe] !== NEXT_RUN);
    const waits = waiting
      .slice(0, MOST_WAITS_NAMED)
      .map(
        (pe) => `instruction ${next[pe] - code.first[pe]} of PE ${pe} waits for ${code.nameOf(waitsFor[pe])}`,
      );
    const others = waiting.length > waits.length ? `; ${waiting.length} PEs wait in all` : '';
    return new CheckFailure(`the mesh is deadlocked in cycle ${cycle}: ${waits.join('; ')}${others}`);
  }
}
