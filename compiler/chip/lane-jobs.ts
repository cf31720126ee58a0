/** The sums of a step, word by word, with what each must wait for and what waits for it. */
import { groupBy, type Groups } from '../array/groups.js';
import { ONE, ZERO } from '../control/program.js';
import { sumOf } from './depths.js';
import { sumsOf, type Step } from './steps.js';

/** In place of a source: the term is its weight. */
export const CONSTANT = -1;
/** Beyond any tick of a step, either way. */
export const NEVER = 1 << 29;

export interface LaneJobs {
  /** By job, which is one word's sum: its terms, and the address that it writes. */
  readonly starts: Int32Array;
  readonly targets: Int32Array;
  /** By term. */
  readonly sources: Int32Array;
  readonly weights: Float64Array;
  readonly jobOf: Int32Array;
  /** By job, in ticks from the array's command: the first for its first read, and the last for its write. */
  readonly releases: Int32Array;
  readonly deadlines: Int32Array;
  /** By job: the terms that read its sum. */
  readonly readers: Groups;
}

/** By address, in ticks from the array's command: its passes' first read of the word, and their last write. */
export interface WordTimes {
  readonly firstRead: Int32Array;
  readonly lastWrite: Int32Array;
}

/** A sum takes a term every `turns` ticks, so it may start before its later terms are there. */
export function laneJobsOf(step: Step, { firstRead, lastWrite }: WordTimes, turns: number): LaneJobs {
  const sums = sumsOf(step);
  const count = sumOf(sums, ({ target }) => target.length);
  const mostTerms = count + sumOf(sums, ({ sources }) => sources.length);
  const [starts, targets] = [new Int32Array(count + 1), new Int32Array(count)];
  const [releases, deadlines] = [new Int32Array(count).fill(-NEVER), new Int32Array(count).fill(NEVER)];
  const [sources, jobOf, makers] = [0, 0, 0].map(() => new Int32Array(mostTerms).fill(CONSTANT));
  const weights = new Float64Array(mostTerms);
  // By address: one more than the job that wrote it.
  const writtenBy = new Int32Array(firstRead.length);
  let [job, term] = [0, 0];
  sums.forEach((sum, position) => {
    const followsPasses = position >= step.before.length;
    for (let word = 0; word < sum.target.length; word++, job++) {
      for (let at = sum.starts[word]; at < sum.starts[word + 1]; at++, term++) {
        const source = sum.sources[at];
        weights[term] = source === ZERO.address ? sum.weights[at] * 0 : sum.weights[at];
        if (source === ZERO.address || source === ONE.address) continue;
        sources[term] = source;
        if (!followsPasses || lastWrite[source] < 0) makers[term] = writtenBy[source] - 1;
        else releases[job] = Math.max(releases[job], lastWrite[source] + 1 - (term - starts[job]) * turns);
      }
      // An empty sum is one term of 0.
      if (term === starts[job]) term++;
      jobOf.fill(job, starts[job], term);
      starts[job + 1] = term;
      const target = (targets[job] = sum.target.address + word);
      writtenBy[target] = job + 1;
      if (!followsPasses && firstRead[target] < NEVER) deadlines[job] = firstRead[target] - 1;
    }
  });
  return {
    starts,
    targets,
    sources,
    weights,
    jobOf,
    releases,
    deadlines,
    readers: groupBy(makers.subarray(0, term), count),
  };
}
