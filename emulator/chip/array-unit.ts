/** The device array or the controller: its tiles in step, with their ports on the banks, the scalars and the spools. */
import { regionNode } from '../../compiler/chip/places.js';
import {
  ARRAY_TASK_WORD,
  Reach,
  portWord,
  programView,
  type ArrayUnitImages,
} from '../../compiler/image/chip-format.js';
import { TASK_TICKS, arrayWarmUp, portTicks } from '../../compiler/image/chip-timing.js';
import { readWord, type MemoryImage } from '../../compiler/image/memory-image.js';
import {
  SCALARS,
  SCALARS_NODE,
  firstNode,
  type ArrayName,
  type ChipMachine,
} from '../../compiler/machine/chip.js';
import { treeOf } from '../../compiler/machine/machine.js';
import { STREAM_STRIDE, decodeMicrocode, type SlotList } from '../array/microcode.js';
import { createTiles, type Tile } from '../array/tile.js';
import { RAISES, isAbove, type Memories } from './memories.js';
import type { Spool } from './spool.js';

/** A port's entry in one slot, in the order of the microcode's records. */
interface Entry extends Record<'reach' | 'raises' | 'base' | 'lag' | 'rows' | 'lastTiles', number> {
  /** Of tile 0, if it reaches a bank. */
  readonly node: number;
}

interface Program {
  readonly period: number;
  readonly ticks: number;
  readonly spools: boolean;
  readonly tiles: readonly Tile[];
  /** By slot: its first entry. */
  readonly firstRead: Int32Array;
  readonly firstWrite: Int32Array;
  readonly reads: readonly Entry[];
  readonly writes: readonly Entry[];
}

/** A run is stepped when its slots read the banks, and each tile steps a slot at once. */
interface Run {
  readonly program: Program;
  /** The tick in which the array is at its first slot. */
  readonly start: number;
  slot: number;
  period: number;
  span: number;
}

export class ArrayUnit {
  private readonly programs = new Map<number, Program>();
  private readonly runs: Run[] = [];
  private readonly ticks: ReturnType<typeof portTicks>;
  private readonly opening: number;
  /** The scalars are read before the banks, since they are nearer. Their values wait here, in order. */
  private readonly scalars: number[] = [];
  private busyFrom = 0;
  private busyUntil = 0;
  private earlierUntil = 0;

  constructor(
    private readonly machine: ChipMachine,
    private readonly unit: ArrayName,
    private readonly images: ArrayUnitImages,
    private readonly memories: Memories,
    private readonly spools: readonly Spool[],
  ) {
    this.ticks = portTicks(machine, unit);
    this.opening = TASK_TICKS + arrayWarmUp(machine, unit);
  }

  get isBusy(): boolean {
    const { tick } = this.memories;
    return tick < this.earlierUntil || (tick >= this.busyFrom && tick < this.busyUntil);
  }

  get isSettled(): boolean {
    return this.runs.length === 0;
  }

  start(task: number): void {
    const program = this.programs.get(task) ?? this.decode(task);
    const start = this.memories.tick + this.opening;
    if (start < this.busyUntil) throw new Error(`the ${this.unit} is started while it runs`);
    this.runs.push({ program, start, slot: 0, period: 0, span: 0 });
    [this.earlierUntil, this.busyFrom, this.busyUntil] = [this.busyUntil, start, start + program.ticks];
  }

  tick(): void {
    const { runs, ticks } = this;
    const { tick } = this.memories;
    for (const run of runs) {
      const early = tick - run.start - ticks.readScalar;
      if (early >= 0 && early < run.program.ticks) this.readScalars(run.program, early);
    }
    const [run] = runs;
    if (!run || tick < run.start + ticks.readBank) return;
    this.stepSlot(run);
    if (tick + 1 === run.start + ticks.readBank + run.program.ticks) runs.shift();
  }

  private readScalars({ period, firstRead, reads }: Program, step: number): void {
    const slot = step % period;
    for (let at = firstRead[slot]; at < firstRead[slot + 1]; at++) {
      const { reach, base, lag, rows } = reads[at];
      const row = (step - slot) / period - lag;
      if (reach === Reach.Scalars && row >= 0 && row < rows)
        this.scalars.push(this.memories.read(SCALARS_NODE, base % SCALARS.words));
    }
  }

  private stepSlot(run: Run): void {
    const { program, slot, period } = run;
    const { tiles, firstRead, firstWrite, reads, writes } = program;
    for (let at = firstRead[slot]; at < firstRead[slot + 1]; at++)
      this.read(tiles, at, reads[at], period - reads[at].lag);
    for (let at = firstWrite[slot]; at < firstWrite[slot + 1]; at++)
      this.write(tiles, at, writes[at], period - writes[at].lag);
    if (++run.slot === tiles[0].spanEnds[run.span]) {
      for (const tile of tiles) tile.execute(run.span);
      run.span++;
    }
    if (run.slot < program.period) return;
    run.slot = run.span = 0;
    run.period++;
    for (const tile of tiles) tile.endPeriod();
    if (program.spools)
      for (const spool of this.spools) spool.endPeriodIn(this.ticks.writeBank - this.ticks.readBank);
  }

  private read(tiles: readonly Tile[], at: number, { reach, node, base, rows }: Entry, row: number): void {
    if (row < 0 || row >= rows) return;
    const { memories } = this;
    const banks = this.machine.chip.banks[this.unit].count;
    const scalar = reach === Reach.Scalars ? (this.scalars.shift() ?? 0) : 0;
    for (let index = 0; index < tiles.length; index++) {
      const tile = tiles[index];
      const value =
        reach >= Reach.FirstBank
          ? memories.read(node + index * banks, base + row)
          : reach === Reach.Spool
            ? this.spools[index].read(base, row)
            : scalar;
      tile.values[tile.inputBase + tile.inputPlaces[at]] = value;
    }
  }

  private write(tiles: readonly Tile[], at: number, entry: Entry, row: number): void {
    const { reach, node, base, rows } = entry;
    if (row < 0 || row >= rows) return;
    if (reach === Reach.Scalars) return this.writeScalar(tiles, at, entry, row);
    const { banks, spool } = this.machine.chip;
    const delay = this.ticks.writeBank - this.ticks.readBank;
    for (let index = 0; index < tiles.length; index++) {
      const value = tiles[index].values[tiles[index].outputBase + tiles[index].outputPlaces[at]];
      if (reach === Reach.Spool)
        this.memories.write(delay, regionNode(index), base + (row % spool.rows), value);
      else this.memories.write(delay, node + index * banks[this.unit].count, base + row, value);
    }
  }

  /** The tiles' words meet in a tree that keeps the greatest. */
  private writeScalar(
    tiles: readonly Tile[],
    at: number,
    { raises, base, rows, lastTiles }: Entry,
    row: number,
  ): void {
    let greatest = NaN;
    for (const { values, outputBase, outputPlaces } of row + 1 === rows ? tiles.slice(0, lastTiles) : tiles) {
      const value = values[outputBase + outputPlaces[at]];
      if (Number.isNaN(greatest) || isAbove(value, greatest)) greatest = value;
    }
    this.memories.write(
      this.ticks.writeScalar - this.ticks.readBank,
      SCALARS_NODE,
      (base % SCALARS.words) + raises * RAISES,
      greatest,
    );
  }

  private decode(task: number): Program {
    const { machine, unit, images } = this;
    const { firstSlot, lastSlot, ticks, spools } = readWord(images.tasks, task, ARRAY_TASK_WORD);
    if (ticks === 0 || firstSlot > lastSlot || lastSlot >= machine[unit].instructionWords)
      throw new Error(`the ${unit} has no task ${task}`);
    const period = lastSlot - firstSlot + 1;
    const own = { ...machine, array: machine[unit] };
    const [view, tree] = [programView(machine, unit, images, task), treeOf(own.array)];
    const code = decodeMicrocode(own, view, tree, period);
    const entriesOf = ({ first, records }: SlotList, tables: readonly MemoryImage[]): Entry[] =>
      Array.from({ length: period }, (_, slot) =>
        Array.from({ length: (first[slot + 1] - first[slot]) / STREAM_STRIDE }, (__, at) => {
          const port = records[first[slot] + at * STREAM_STRIDE];
          const word = readWord(tables[port], firstSlot + slot, portWord(machine, unit));
          const bank = port + (word.reach - Reach.FirstBank) * tables.length;
          const isWired =
            [port === 0, port === tables.length - 1 && this.spools.length > 0][word.reach] ??
            bank < machine.chip.banks[unit].count;
          if (!isWired) throw new Error(`${tables[port].name} names a memory that its port does not reach`);
          return { ...word, node: firstNode(machine, unit) + bank };
        }),
      ).flat();
    const program = {
      period,
      ticks,
      spools: spools === 1,
      tiles: createTiles(own, view, tree, code, own.array.tiles),
      firstRead: code.inputs.first.map((at) => at / STREAM_STRIDE),
      firstWrite: code.outputs.first.map((at) => at / STREAM_STRIDE),
      reads: entriesOf(code.inputs, images.reads),
      writes: entriesOf(code.outputs, images.writes),
    };
    this.programs.set(task, program);
    return program;
  }
}
