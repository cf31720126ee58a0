/**
 * Groups the stream operators of a phase into passes. Each pass of an array costs a pipeline fill, so operators
 * run side by side in one graph wherever that is expected to be quicker: 40 nmos and 20 pmos become 20
 * iterations of two nmos and a pmos.
 */
import { MOST_UNROLLED_OPERATIONS, type MappingOptions } from '../array/options.js';
import type { Graph } from '../graph/graph.js';
import { CHUNK_ROWS } from '../machine/chip.js';
import { InputError } from '../support/diagnostics.js';
import { mostOf, sumOf } from './depths.js';
import type { Job } from './jobs.js';

export interface Pass {
  readonly members: readonly { readonly job: Job; readonly copies: number }[];
  readonly iterations: number;
}

/**
 * A pass as each tile runs it. Element e of a job is row e / tiles of tile e mod tiles, and in iteration i copy c takes
 * row c · `iterations` + i.
 */
export interface TilePass extends Pass {
  readonly tiles: number;
}

/** What an array is expected to do, for choosing among plans. Nothing that is reported comes from it. */
export interface Pace {
  readonly tiles: number;
  /** Cycles of one tile for one element. */
  issueCycles(graph: Graph): number;
  fillCycles(graph: Graph): number;
}

/** Compile time and instruction memory grow with the operations of one iteration. */
const OPERATION_BUDGET = 8000;
const MOST_COPIES = 4;

/** A shorter period leaves the router too few slots, and rounds up by too much. */
const LEAST_PERIOD = 24;
/** As in the thesis. */
const LIST_UNROLL = 8;

export function planPasses(jobs: readonly Job[], pace: Pace): Pass[] {
  const passes: Pass[] = [];
  for (const job of jobs.toSorted((a, b) => b.count - a.count)) {
    const alone = passOf([job], job.count);
    let best = { at: passes.length, pass: alone, saving: 0 };
    passes.forEach((other, at) => {
      const apart = expectedCycles(other, pace) + expectedCycles(alone, pace);
      for (const pass of waysToJoin([...other.members.map((member) => member.job), job])) {
        const saving = apart - expectedCycles(pass, pace);
        if (saving > best.saving) best = { at, pass, saving };
      }
    });
    passes[best.at] = best.pass;
  }
  return passes;
}

export function expectedCycles({ members, iterations }: Pass, pace: Pace): number {
  const period = sumOf(members, ({ job, copies }) => copies * pace.issueCycles(job.graph));
  // A value that misses its slot waits for another, so a long period also lengthens the fill.
  const periods = Math.ceil(iterations / pace.tiles) + 1;
  return periods * period + mostOf(members, ({ job }) => pace.fillCycles(job.graph));
}

export function unrollPass(
  { members, iterations }: Pass,
  pace: Pace,
  { scheduler, unroll }: Pick<MappingOptions, 'scheduler' | 'unroll'>,
): TilePass {
  const { tiles } = pace;
  const ofTile = Math.ceil(iterations / tiles);
  const issueCycles = sumOf(members, ({ job, copies }) => copies * pace.issueCycles(job.graph));
  const enough = Math.ceil(LEAST_PERIOD / Math.max(1, issueCycles));
  const times = unroll ?? Math.min(ofTile, scheduler === 'list' ? Math.max(LIST_UNROLL, enough) : enough);
  if (times * sumOf(members, ({ job, copies }) => copies * job.operations) > MOST_UNROLLED_OPERATIONS) {
    throw new InputError(
      `${members[0].job.name} unrolled ${times} times passes the limit of ${MOST_UNROLLED_OPERATIONS} operations for one schedule`,
      { hint: 'use a smaller --unroll' },
    );
  }
  return withIterations({ members, tiles }, Math.ceil(ofTile / times));
}

/** A spool moves whole chunks. */
export function inWholeChunks(pass: TilePass): TilePass {
  return withIterations(pass, CHUNK_ROWS * Math.ceil(pass.iterations / CHUNK_ROWS));
}

function withIterations({ members, tiles }: Omit<TilePass, 'iterations'>, iterations: number): TilePass {
  const copiesOf = (job: Job): number => Math.ceil(Math.ceil(job.count / tiles) / iterations);
  return { members: members.map(({ job }) => ({ job, copies: copiesOf(job) })), iterations, tiles };
}

function passOf(jobs: readonly Job[], iterations: number): Pass {
  return { members: jobs.map((job) => ({ job, copies: Math.ceil(job.count / iterations) })), iterations };
}

function waysToJoin(jobs: readonly Job[]): Pass[] {
  const most = mostOf(jobs, ({ count }) => count);
  const lengths = jobs.flatMap(({ count }) =>
    Array.from({ length: MOST_COPIES }, (_, index) => Math.ceil(count / (index + 1))),
  );
  return [...new Set(lengths)]
    .filter((iterations) => iterations * MOST_COPIES >= most)
    .map((iterations) => passOf(jobs, iterations))
    .filter(
      ({ members }) => sumOf(members, ({ job, copies }) => copies * job.operations) <= OPERATION_BUDGET,
    );
}
