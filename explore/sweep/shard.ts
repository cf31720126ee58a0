/** A share of a sweep's points, as counted. A plain sweep is the one shard of one. */
import { InputError } from '../../compiler/support/diagnostics.js';
import type { Counted, CpuTime, Figures } from './flow.js';
import { MOST_SWEEP_POINTS, longestFirst, type GridPoint } from './grid.js';
import type { GridPosition, PointError, SweepAxis, SweepSubject } from './result.js';

/** Shard `index` of `count`, from 1. */
export interface ShardNumber {
  readonly index: number;
  readonly count: number;
}

export type Outcome<Own = Figures> = GridPosition &
  Pick<GridPoint, 'index' | 'curve'> &
  (Counted<Own> | { readonly error: PointError });

/** What a shard holds is for `mergeShards`: it lacks speedups, and the smaller points of other shards. */
export interface SweepShard {
  readonly shard: ShardNumber;
  /** Shards of one sweep agree in all three. */
  readonly fingerprints: { readonly build: string; readonly input: string; readonly grid: string };
  /** The version of the hardware whose cycles and area it holds. It is 1 if absent. */
  readonly machineVersion?: number;
  readonly subject: SweepSubject;
  readonly sizes: readonly number[];
  readonly axes: readonly SweepAxis[];
  readonly outcomes: readonly Outcome[];
  readonly reusedPoints: number;
  /** Absent if no point gave figures. */
  readonly cpuTime?: CpuTime;
  readonly host: string;
}

export function checkShardNumber({ index, count }: ShardNumber): void {
  if ([index, count].every(Number.isInteger) && index >= 1 && index <= count && count <= MOST_SWEEP_POINTS)
    return;
  throw new InputError(`there is no shard ${index}/${count}`, {
    hint: `K/N takes whole numbers with 1 <= K <= N <= ${MOST_SWEEP_POINTS}`,
  });
}

/** Dealt from the longest down, back and forth, so that the shards take about as long. */
export function pointsOfShard(points: readonly GridPoint[], shard: ShardNumber): GridPoint[] {
  checkShardNumber(shard);
  const { index, count } = shard;
  return longestFirst(points).filter((_, rank) => {
    const seat = rank % (2 * count);
    return Math.min(seat + 1, 2 * count - seat) === index;
  });
}
