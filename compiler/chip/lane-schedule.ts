/**
 * List scheduling of a step's sums on the lanes, tick by tick. A lane has a turn for each sum that its adder carries.
 * A turn takes its sum's next term if that word's memory is free, and for the last term the target's too. Nothing is
 * arbitrated on the chip, so this is what keeps two accesses from meeting.
 */
import { grown } from '../mesh/calendar.js';
import { CONSTANT, NEVER, type LaneJobs } from './lane-jobs.js';
import { NOWHERE, type Places } from './places.js';

export const IDLE = -1;

export interface LaneSetting {
  readonly lanes: number;
  readonly turns: number;
  /** From the read of a sum's last term to its write. */
  readonly latency: number;
  readonly places: Places;
  readonly nodes: number;
  /** By node, then by tick from the array's command: 1 where the array uses the memory. */
  readonly arrayReads: readonly (Uint8Array | undefined)[];
  readonly arrayWrites: readonly (Uint8Array | undefined)[];
}

/** Ticks count from the reads of row 0. */
export interface LaneSchedule {
  readonly rows: number;
  /** By row and lane: a term, or `IDLE`. */
  readonly terms: Int32Array;
  /** By job: the row of its last term. */
  readonly endRows: Int32Array;
  /** The tick of the array's command. */
  readonly arrayTick: number;
}

/** How many waiting sums of one memory are tried in a tick. */
const WINDOW = 6;
/** The search for the array's start ends when it is known to this share. */
const START_PRECISION = 0.05;

/** The array starts as soon after `earliest` as its words can all be in time. */
export function scheduleLanes(jobs: LaneJobs, setting: LaneSetting, earliest: number): LaneSchedule {
  const { deadlines } = jobs;
  const urgent = Int32Array.from(deadlines.keys())
    .filter((job) => deadlines[job] < NEVER)
    .sort((a, b) => deadlines[a] - deadlines[b] || a - b);
  const run = (arrayTick: number, isWhole: boolean): LaneSchedule =>
    new Scheduler(jobs, setting, urgent, arrayTick).run(isWhole);
  const neededBy = ({ endRows }: LaneSchedule): number =>
    urgent.reduce((most, job) => Math.max(most, endRows[job] + setting.latency - deadlines[job]), earliest);
  if (urgent.length === 0) return run(earliest, true);

  // The array's own accesses hold the lanes back, so the start that suits an idle array is only a first guess.
  const alone = run(NEVER / 2, false);
  let [low, safe] = [neededBy(alone), alone.rows + setting.latency];
  for (let guess = low; low < safe; guess = Math.floor((low + safe) / 2)) {
    if (neededBy(run(guess, false)) <= guess) safe = guess;
    else low = guess + 1;
    if (safe - low <= START_PRECISION * safe) break;
  }
  return run(safe, true);
}

/** The sums that could start, and that first need one memory. */
class Queue {
  readonly jobs: number[] = [];
  head = 0;
}

class Scheduler {
  private readonly queues: Queue[];
  /** The queues that are not empty, the one with the most urgent sum first. */
  private readonly waiting: Queue[] = [];
  /** By tick: the jobs that may start from then on. */
  private readonly due = new Map<number, number[]>();
  private readonly ranks: Int32Array;
  private readonly missing: Int32Array;
  private readonly releases: Int32Array;
  private readonly endRows: Int32Array;
  /** By node: the last row that read it and the word that it read, and the last row that wrote it. */
  private readonly readIn: Int32Array;
  private readonly readWord: Int32Array;
  private readonly writtenIn: Int32Array;
  private nextRank: number;
  private left: number;
  private urgentLeft: number;

  constructor(
    private readonly jobs: LaneJobs,
    private readonly setting: LaneSetting,
    urgent: Int32Array,
    private readonly arrayTick: number,
  ) {
    const { targets, releases, readers, jobOf } = jobs;
    [this.left, this.urgentLeft, this.nextRank] = [targets.length, urgent.length, urgent.length];
    this.queues = Array.from({ length: 2 * setting.nodes + 1 }, () => new Queue());
    [this.readIn, this.readWord, this.writtenIn] = [0, 0, 0].map(() =>
      new Int32Array(setting.nodes).fill(-1),
    );
    [this.ranks, this.endRows] = [0, 0].map(() => new Int32Array(targets.length).fill(NEVER));
    this.releases = releases.map((release) => Math.max(0, release + arrayTick));
    this.missing = new Int32Array(targets.length);
    for (const term of readers.members) this.missing[jobOf[term]]++;
    urgent.forEach((job, rank) => {
      this.ranks[job] = rank;
      this.offer(job);
    });
    for (let job = 0; job < targets.length; job++) if (this.ranks[job] === NEVER) this.offer(job);
  }

  /** Unless `isWhole`, it stops once the array has all of its words. */
  run(isWhole: boolean): LaneSchedule {
    const { lanes, turns } = this.setting;
    const { starts, jobOf } = this.jobs;
    // By turn and lane: the term that is next.
    const next = new Int32Array(turns * lanes).fill(IDLE);
    const following = (term: number): number => (term + 1 < starts[jobOf[term] + 1] ? term + 1 : IDLE);
    const free = new Int32Array(lanes);
    let terms: Int32Array = new Int32Array(lanes * turns).fill(IDLE);
    let row = 0;
    for (; (isWhole ? this.left : this.urgentLeft) > 0; row++) {
      if ((row + 1) * lanes > terms.length) terms = grown(terms, 2 * terms.length).fill(IDLE, row * lanes);
      const turn = (row % turns) * lanes;
      let freeLanes = 0;
      for (let lane = 0; lane < lanes; lane++) {
        const term = next[turn + lane];
        if (term === IDLE) free[freeLanes++] = lane;
        else if (this.take(term, row)) next[turn + lane] = following((terms[row * lanes + lane] = term));
      }
      this.admit(row);
      for (let at = 0, used = 0; at < this.waiting.length && used < freeLanes; at++) {
        const term = this.startFrom(this.waiting[at], row);
        if (term === IDLE) continue;
        const lane = free[used++];
        next[turn + lane] = following((terms[row * lanes + lane] = term));
      }
    }
    return { rows: row, terms, endRows: this.endRows, arrayTick: this.arrayTick };
  }

  private offer(job: number): void {
    if (this.missing[job] > 0) return;
    const due = this.due.get(this.releases[job]);
    if (due) due.push(job);
    else this.due.set(this.releases[job], [job]);
  }

  /** Queues the jobs that are now due, and puts the queues in order. */
  private admit(row: number): void {
    const { waiting, ranks } = this;
    let kept = 0;
    for (const queue of waiting) if (queue.head < queue.jobs.length) waiting[kept++] = queue;
    waiting.length = kept;
    for (const job of this.due.get(row) ?? []) {
      const queue = this.queueOf(job);
      if (ranks[job] === NEVER) ranks[job] = this.nextRank++;
      if (queue.jobs.push(job) === queue.head + 1) waiting.push(queue);
    }
    for (let at = 1; at < waiting.length; at++) {
      const queue = waiting[at];
      const rank = ranks[queue.jobs[queue.head]];
      let to = at;
      for (; to > 0 && ranks[waiting[to - 1].jobs[waiting[to - 1].head]] > rank; to--)
        waiting[to] = waiting[to - 1];
      waiting[to] = queue;
    }
  }

  /** That of the first bank that it reads, or else of its target. Many lanes may read one scalar at once. */
  private queueOf(job: number): Queue {
    const { starts, sources, targets } = this.jobs;
    const { nodes } = this.setting.places;
    for (let term = starts[job]; term < starts[job + 1]; term++)
      if (sources[term] !== CONSTANT && nodes[sources[term]] > 0) return this.queues[nodes[sources[term]]];
    return this.queues[this.setting.nodes + 1 + nodes[targets[job]]];
  }

  private startFrom(queue: Queue, row: number): number {
    const { jobs, head } = queue;
    for (let at = head; at < jobs.length && at < head + WINDOW; at++) {
      const term = this.jobs.starts[jobs[at]];
      if (!this.take(term, row)) continue;
      for (let later = at; later > head; later--) jobs[later] = jobs[later - 1];
      queue.head++;
      return term;
    }
    return IDLE;
  }

  /** Books the memories for a term, if they are free. */
  private take(term: number, row: number): boolean {
    const { starts, sources, targets, jobOf } = this.jobs;
    const { places, arrayReads, arrayWrites, latency } = this.setting;
    const [job, source] = [jobOf[term], sources[term]];
    const from = source === CONSTANT ? NOWHERE : places.nodes[source];
    const isLast = term + 1 === starts[job + 1];
    const to = isLast ? places.nodes[targets[job]] : NOWHERE;
    if (from !== NOWHERE) {
      if (
        this.readIn[from] === row
          ? this.readWord[from] !== source
          : isSet(arrayReads[from], row - this.arrayTick)
      )
        return false;
    }
    if (to !== NOWHERE) {
      if (this.writtenIn[to] === row || isSet(arrayWrites[to], row + latency - this.arrayTick)) return false;
      this.writtenIn[to] = row;
    }
    if (from !== NOWHERE) {
      this.readIn[from] = row;
      this.readWord[from] = source;
    }
    if (isLast) this.finish(job, row);
    return true;
  }

  private finish(job: number, row: number): void {
    const { starts, jobOf, deadlines, readers } = this.jobs;
    const { latency, turns } = this.setting;
    this.endRows[job] = row;
    this.left--;
    if (deadlines[job] < NEVER) this.urgentLeft--;
    for (let at = readers.first[job]; at < readers.first[job + 1]; at++) {
      const term = readers.members[at];
      const reader = jobOf[term];
      const release = row + latency + 1 - (term - starts[reader]) * turns;
      this.releases[reader] = Math.max(this.releases[reader], release, row + 1);
      this.missing[reader]--;
      this.offer(reader);
    }
  }
}

function isSet(marks: Uint8Array | undefined, tick: number): boolean {
  return marks !== undefined && tick >= 0 && tick < marks.length && marks[tick] === 1;
}
