/** What a run asks of any chip: how often each step runs, the words that it moves, and the words that must be kept. */
import { DIRECTIONS, laneTrafficOf } from '../../../compiler/chip/banks.js';
import { mostOf, sumOf } from '../../../compiler/chip/depths.js';
import type { JobSet } from '../../../compiler/chip/jobs.js';
import { sumsOf, type Work } from '../../../compiler/chip/steps.js';
import type { Vector } from '../../../compiler/control/program.js';

export interface StepLoad {
  readonly set: JobSet | undefined;
  readonly visits: number;
  /** Those of its visits that start the mesh. */
  readonly solves: number;
  /** Of the lanes' sums. */
  readonly terms: number;
  /** The reads of the device array's banks or their writes, whichever are more. */
  readonly bankWords: number;
  /** The longest vector that the lanes write there. Each tile has it in one bank. */
  readonly longestTarget: number;
}

export interface Load {
  readonly work: Work;
  readonly steps: readonly StepLoad[];
  /** Of the device array's vectors: those that the lanes reach, and those that may lie in DRAM. */
  readonly pinnedWords: number;
  readonly spillableWords: number;
}

export function loadOf(work: Work, stateVisits: readonly number[]): Load {
  const isInBanks = (vector: Vector): boolean => work.homes.homeOf(vector) === 'array';
  const wordsOf = (vectors: readonly Vector[]): number => sumOf(vectors, ({ length }) => length);
  const calls = work.calls.flatMap((own, state) =>
    own.map((call) => ({ ...call, times: stateVisits[state] })),
  );
  const steps = work.steps.map((step, index): StepLoad => {
    const own = calls.filter((call) => call.step === index);
    const jobs = step.set?.unit === 'array' ? step.set.jobs : [];
    const [read, written] = DIRECTIONS.map((direction) =>
      sumOf(jobs, (job) => job.count * job[direction].filter(({ kind }) => kind === 'stream').length),
    );
    const targets = sumsOf(step).flatMap(({ target }) => (isInBanks(target) ? target : []));
    const terms = sumOf(sumsOf(step), ({ sources }) => sources.length);
    return {
      set: step.set,
      visits: sumOf(own, ({ times }) => times),
      solves: sumOf(own, ({ times, startsMesh }) => (startsMesh ? times : 0)),
      terms,
      bankWords: Math.max(read + terms, written + wordsOf(targets)),
      longestTarget: mostOf(targets, ({ length }) => length),
    };
  });
  const traffic = laneTrafficOf(work);
  const vectors = work.control.vectors.filter(isInBanks);
  const moved = vectors.filter((vector) =>
    traffic.some((step) => DIRECTIONS.some((direction) => step[direction].has(vector))),
  );
  const pinnedWords = wordsOf(moved) + mostOf(work.sets, ({ scratch }) => wordsOf(scratch));
  return { work, steps, pinnedWords, spillableWords: wordsOf(vectors) - wordsOf(moved) };
}
