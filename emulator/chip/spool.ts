/** `chip_spool`, cycle by cycle: a tile's two rings, and their way to DRAM. */
import { spoolReader, spoolWriter } from '../../compiler/image/chip-dram.js';
import { BEAT_WORD, SPOOL_TASK_WORD, type SpoolImages } from '../../compiler/image/chip-format.js';
import { MEMORY_TICKS } from '../../compiler/image/chip-timing.js';
import { readWord } from '../../compiler/image/memory-image.js';
import { CHUNK_ROWS, type ChipMachine } from '../../compiler/machine/chip.js';
import { beatsOf } from '../../compiler/machine/dram.js';
import type { Client } from '../dram/client.js';
import type { DramEmulator } from '../dram/dram.js';
import type { DramReader } from '../dram/reader.js';
import type { DramWriter } from '../dram/writer.js';

/** From a request to the next, at the least, and from a start to the first. */
const SETTLING_CYCLES = 2;

/** `chip_spool_side`. */
class Side {
  isMoving = false;
  /** Requests whose words have not all moved. */
  owed = 0;
  private slack = 0;
  private credit = 0;
  private beats: readonly number[] = [];
  private chunks = 0;
  private requested = 0;
  private moved = 0;
  private settling = 0;
  private isRequesting = false;

  constructor(
    private readonly rows: number,
    private readonly chunkBeats: number,
  ) {}

  get isAhead(): boolean {
    return !this.isMoving || this.slack >= 0;
  }

  /** Of the word that moves next. */
  get ringAddress(): number {
    const run = Math.floor(this.moved / CHUNK_ROWS);
    const columns = this.beats.length;
    return (
      (run % columns) * this.rows +
      ((Math.floor(run / columns) * CHUNK_ROWS + (this.moved % CHUNK_ROWS)) % this.rows)
    );
  }

  start(beats: readonly number[], chunks: number, credit: number, slack: number): void {
    [this.beats, this.chunks, this.credit, this.slack] = [beats, chunks, credit, slack];
    this.requested = this.moved = this.settling = 0;
    this.isMoving = beats.length > 0;
  }

  step(client: Client, passes: number, moves: boolean): void {
    const columns = this.beats.length;
    if (this.isRequesting && client.requestReady) {
      client.request(
        this.beats[this.requested % columns] + Math.floor(this.requested / columns) * this.chunkBeats,
        CHUNK_ROWS,
      );
      if (++this.requested % columns === 0) this.credit -= CHUNK_ROWS;
      this.owed++;
      this.isRequesting = false;
      this.settling = 0;
    } else if (this.settling < SETTLING_CYCLES) this.settling++;
    else if (this.requested < columns * this.chunks && this.credit >= 0) this.isRequesting = true;
    this.credit += passes;
    this.slack -= passes;
    if (!moves || ++this.moved % CHUNK_ROWS !== 0) return;
    this.owed--;
    if (this.moved % (CHUNK_ROWS * columns) === 0) this.slack += CHUNK_ROWS;
    this.isMoving = this.moved < CHUNK_ROWS * columns * this.chunks;
  }
}

export class Spool {
  isReady = true;
  private readonly inward: Float64Array;
  private readonly outward: Float64Array;
  private readonly filler: Side;
  private readonly drainer: Side;
  private reader: DramReader | undefined;
  private writer: DramWriter | undefined;
  /** The stages of the outward ring's read, the oldest first. */
  private readonly draining: (number | undefined)[] = new Array<undefined>(MEMORY_TICKS).fill(undefined);
  /** Bit n: a period ends n ticks from now. */
  private periodEnds = 0;
  /** The tasks that were started one and two cycles ago. */
  private starting: (number | undefined)[] = [undefined, undefined];
  private periodsLeft = 0;
  private isActive = false;

  constructor(
    private readonly machine: ChipMachine,
    private readonly images: SpoolImages,
    private readonly tile: number,
  ) {
    const { columns, rows } = machine.chip.spool;
    [this.inward, this.outward] = [0, 0].map(() => new Float64Array(columns * rows));
    [this.filler, this.drainer] = [0, 0].map(() => new Side(rows, beatsOf(machine.dram, 64, CHUNK_ROWS)));
  }

  get isSettled(): boolean {
    return !this.isActive;
  }

  attach(dram: DramEmulator): void {
    [this.reader, this.writer] = [dram.reader(spoolReader(this.tile)), dram.writer(spoolWriter(this.tile))];
  }

  read(base: number, row: number): number {
    return this.inward[base + (row % this.machine.chip.spool.rows)];
  }

  write(address: number, value: number): void {
    this.outward[address] = value;
  }

  endPeriodIn(ticks: number): void {
    this.periodEnds |= 1 << ticks;
  }

  /** The clock edge. `task` is given in the tick of its start. */
  step(isTick: boolean, task: number | undefined): void {
    const { filler, drainer, draining, reader, writer } = this;
    const passes = isTick ? this.periodEnds & 1 : 0;
    if (isTick) this.periodEnds >>= 1;
    const hasEnded = this.periodsLeft === 0;
    this.isReady = !this.isActive || (!hasEnded && filler.isAhead && drainer.isAhead);
    if (this.isActive && reader && writer) {
      const isEmpty = draining.every((value) => value === undefined);
      this.isActive = !(hasEnded && !filler.isMoving && !drainer.isMoving && isEmpty && writer.isIdle);
      this.periodsLeft -= passes;
      if (reader.valid) {
        this.inward[filler.ringAddress] = reader.value;
        reader.take();
      }
      filler.step(reader, passes, reader.valid);
      drainer.step(writer, passes, this.drain(writer));
    }
    const [later, due] = this.starting;
    if (due !== undefined) this.begin(due);
    if (task !== undefined || later !== undefined || due !== undefined) this.starting = [task, later];
  }

  /** Tells whether a word leaves the ring. */
  private drain(writer: DramWriter): boolean {
    const { draining, drainer } = this;
    const [oldest] = draining;
    if (oldest !== undefined && !writer.ready) return false;
    if (oldest !== undefined) writer.give(oldest);
    draining.shift();
    draining.push(drainer.owed > 0 ? this.outward[drainer.ringAddress] : undefined);
    return drainer.owed > 0;
  }

  private begin(number: number): void {
    const { tasks, columns, regions } = this.images;
    const { firstColumn, reads, writes, chunks, lead, lastReadLag, firstWriteLag, lastWriteLag } = readWord(
      tasks,
      number,
      SPOOL_TASK_WORD,
    );
    const { rows } = this.machine.chip.spool;
    const region = readWord(regions[this.tile], 0, BEAT_WORD).beat;
    const beats = (first: number, length: number): number[] =>
      Array.from({ length }, (_, at) => region + readWord(columns, first + at, BEAT_WORD).beat);
    this.filler.start(beats(firstColumn, reads), chunks, rows - CHUNK_ROWS - lastReadLag, -lead);
    this.drainer.start(
      beats(firstColumn + reads, writes),
      chunks,
      -CHUNK_ROWS - lastWriteLag,
      rows + firstWriteLag - lead,
    );
    this.isActive = chunks > 0;
    this.periodsLeft = chunks * CHUNK_ROWS + lastWriteLag;
  }
}
