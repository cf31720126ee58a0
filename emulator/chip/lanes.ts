/** The lanes, all at the same row of their instructions. */
import { laneReader } from '../../compiler/image/chip-dram.js';
import {
  BEAT_WORD,
  LANE_TASK_WORD,
  laneWord,
  type LaneField,
  type SolveImages,
} from '../../compiler/image/chip-format.js';
import {
  MEMORY_TICKS,
  TASK_TICKS,
  laneLatency,
  laneReadTicks,
  laneTurns,
  laneWarmUp,
} from '../../compiler/image/chip-timing.js';
import {
  readField,
  readWord,
  valuesOf,
  type Field,
  type MemoryImage,
} from '../../compiler/image/memory-image.js';
import type { WholeChip } from '../../compiler/machine/chip.js';
import type { DramEmulator } from '../dram/dram.js';
import type { DramReader } from '../dram/reader.js';
import type { Memories } from './memories.js';
import type { MeshUnit } from './mesh-unit.js';

interface Task extends Record<'first' | 'rows' | 'streams', number> {
  /** The ticks of its command, and of its first row. */
  readonly given: number;
  readonly start: number;
}

/** A fetched instruction waits for its read as these numbers. */
const enum Term {
  Flags,
  Weight,
  SourceNode,
  SourceWord,
  TargetNode,
  TargetWord,
  Size,
}

const [READS, FIRST, WRITES] = [1, 2, 4];

export class Lanes {
  private readonly tasks: Task[] = [];
  private readonly fields: Readonly<Record<LaneField, Field>>;
  /** `reads`, `first` and `writes` as one field. */
  private readonly flags: Field;
  private readonly weights: readonly Float64Array[];
  private readonly readers: readonly DramReader[];
  /** From a row's fetch to its reads. */
  private readonly waiting: number;
  /** By tick, lane and field: the rows on their way. */
  private readonly fetched: Int32Array;
  private readonly hasRow: Uint8Array;
  /** By turn and lane. */
  private readonly sums: Float64Array;
  private readonly turns: number;
  private readonly latency: number;

  constructor(
    private readonly machine: WholeChip,
    private readonly images: SolveImages,
    private readonly memories: Memories,
    private readonly mesh: MeshUnit,
    dram: DramEmulator,
  ) {
    const { lanes } = machine.chip;
    this.fields = laneWord(machine).fields;
    this.flags = { ...this.fields.reads, width: 3 };
    this.weights = images.lanes.map(({ weights }) => valuesOf(weights));
    this.readers = machine.laneMemories.streams
      ? images.lanes.map((_, lane) => dram.reader(laneReader(lane)))
      : [];
    this.waiting = laneReadTicks(machine) - MEMORY_TICKS;
    this.fetched = new Int32Array(this.waiting * lanes * Term.Size);
    this.hasRow = new Uint8Array(this.waiting);
    [this.turns, this.latency] = [laneTurns(machine), laneLatency(machine)];
    this.sums = new Float64Array(this.turns * lanes);
  }

  get isBusy(): boolean {
    const { tick } = this.memories;
    return this.tasks.some(({ start, rows }) => tick >= start && tick < start + rows);
  }

  get isSettled(): boolean {
    return this.tasks.length === 0;
  }

  get isReady(): boolean {
    for (const reader of this.readers) if (!reader.isAhead) return false;
    return true;
  }

  start(number: number): void {
    const { tick } = this.memories;
    const task = readWord(this.images.laneTasks, number, LANE_TASK_WORD);
    const fits = task.streams
      ? this.readers.length > 0
      : task.first + task.rows <= this.machine.laneMemories.termWords;
    if (task.rows === 0 || !fits) throw new Error(`the lanes have no task ${number}`);
    if (this.tasks.some(({ start, rows }) => tick < start + rows))
      throw new Error('the lanes are started while they run');
    this.tasks.push({ ...task, given: tick, start: tick + TASK_TICKS + laneWarmUp(this.machine) });
  }

  tick(): void {
    const { tasks, hasRow, waiting } = this;
    if (tasks.length === 0) return;
    const { tick } = this.memories;
    const place = tick % waiting;
    if (hasRow[place]) this.execute(place);
    hasRow[place] = 0;
    for (const task of tasks) {
      if (task.streams && tick === task.given + TASK_TICKS) this.request(task);
      const row = tick - task.start - MEMORY_TICKS;
      if (row >= 0 && row < task.rows) this.fetch(task, row, place);
    }
    if (tick + 1 === tasks[0].start + tasks[0].rows + MEMORY_TICKS + waiting) tasks.shift();
  }

  private request({ first, rows }: Task): void {
    this.images.lanes.forEach(({ region }, lane) =>
      this.readers[lane].request((region ? readWord(region, 0, BEAT_WORD).beat : 0) + first, rows),
    );
  }

  private fetch({ streams, first }: Task, row: number, place: number): void {
    const { lanes } = this.images;
    this.hasRow[place] = 1;
    for (let lane = 0; lane < lanes.length; lane++) {
      const at = (place * lanes.length + lane) * Term.Size;
      if (!streams) this.decode(lanes[lane].terms, first + row, at);
      else {
        this.readers[lane].take();
        this.decode(this.readers[lane].item, 0, at);
      }
    }
  }

  private decode(image: MemoryImage, word: number, at: number): void {
    const { fetched, fields } = this;
    const flags = (fetched[at + Term.Flags] = readField(image, word, this.flags));
    fetched[at + Term.Weight] = readField(image, word, fields.weight);
    if (flags & READS) {
      fetched[at + Term.SourceNode] = readField(image, word, fields.sourceNode);
      fetched[at + Term.SourceWord] = readField(image, word, fields.sourceWord);
    }
    if (flags & WRITES) {
      fetched[at + Term.TargetNode] = readField(image, word, fields.targetNode);
      fetched[at + Term.TargetWord] = readField(image, word, fields.targetWord);
    }
  }

  private execute(place: number): void {
    const { fetched, memories, sums, weights } = this;
    const lanes = weights.length;
    const turn = (memories.tick % this.turns) * lanes;
    for (let lane = 0, at = place * lanes * Term.Size; lane < lanes; lane++, at += Term.Size) {
      const flags = fetched[at + Term.Flags];
      let product = weights[lane][fetched[at + Term.Weight]];
      if (flags & READS) {
        const [node, word] = [fetched[at + Term.SourceNode], fetched[at + Term.SourceWord]];
        product *=
          node < memories.nodes
            ? memories.read(node, word)
            : this.mesh.read(node - memories.nodes, word, memories.tick);
      }
      const sum = (sums[turn + lane] = flags & FIRST ? product : sums[turn + lane] + product);
      if (flags & WRITES)
        memories.write(this.latency, fetched[at + Term.TargetNode], fetched[at + Term.TargetWord], sum);
    }
  }
}
