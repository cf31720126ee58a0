/** A sweep from end to end: the grid, the cache, the workers, and the CPU's time once they are gone. */
import { availableParallelism } from 'node:os';
import { MACHINE_VERSION } from '../../compiler/machine/description.js';
import { InputError, reportToStderr, type Reporter } from '../../compiler/support/diagnostics.js';
import { DiskCache } from '../../compiler/support/disk-cache.js';
import { buildFingerprint, fingerprint } from '../../compiler/support/fingerprint.js';
import { DEFAULT_DEVICES } from '../../emulator/array/device-workload.js';
import { requireBaseline } from '../../simulator/native/baseline.js';
import type { BaselineOptions } from '../../simulator/native/options.js';
import type { Counted, CpuTime, Flow, SweepInput, ThreadOptions } from './flow.js';
import { flowOf } from './flows.js';
import { expandGrid, sizesOf, type Grid, type GridPoint } from './grid.js';
import { describeHost } from './host.js';
import { mergeShards } from './merge.js';
import { describePosition } from './position.js';
import type { SweepResult, SweepSubject } from './result.js';
import { pointsOfShard, type ShardNumber, type SweepShard } from './shard.js';
import { Tally, type Reference } from './tally.js';
import type { WorkerReply } from './worker.js';
import { runOnWorkers } from './workers.js';

const POINT_CACHE = {
  format: { format: 'spicesq-sweep-cache', version: 1 },
  name: 'sweep cache',
  ifUnwritable: 'the sweep goes on, but cannot be resumed',
};

export interface GridSweepOptions extends Grid, BaselineOptions {
  /** As many as there are cores, unless given. */
  readonly workers?: number;
  /** Runs the points in turn on the caller's thread, with no worker. The first that fails throws its own error. */
  readonly inThread?: Omit<ThreadOptions, 'onStep'>;
  /** A folder for finished points. Without one, nothing is kept. */
  readonly cache?: string;
  readonly report?: Reporter;
  readonly onProgress?: (pointsDone: number, points: number, step: string) => void;
}

/** A point that fails is in `failures`. Only a fault that all points share is thrown. */
export async function sweepGrid<Input extends SweepInput>(
  input: Input,
  options: GridSweepOptions,
): Promise<Extract<SweepResult, { kind: Input['kind'] }>> {
  const whole = await sweepShard(input, { index: 1, count: 1 }, options);
  return (await mergeShards([whole], options)) as Extract<SweepResult, { kind: Input['kind'] }>;
}

export async function sweepShard(
  given: SweepInput,
  shard: ShardNumber,
  options: GridSweepOptions,
): Promise<SweepShard> {
  const { workers = availableParallelism(), report = reportToStderr, onProgress, inThread } = options;
  if (!Number.isInteger(workers) || workers < 1)
    throw new InputError(`the workers must be a whole number of at least 1, not ${workers}`);
  const chosen = baselineOf(given, options);
  const grid = expandGrid(options, given.kind);
  const points = pointsOfShard(grid, shard);
  const flow = await flowOf(given.kind);
  const input = flow.prepare?.(given, report) ?? given;
  const fingerprints = {
    build: buildFingerprint(['compiler', 'simulator', 'emulator', 'explore']),
    input: fingerprint({ ...input, name: undefined }),
    grid: fingerprint(chosen.baseline === 'native' ? [grid, chosen.baselineThreads ?? 1] : grid),
  };
  const keyOf = (point: GridPoint): string =>
    fingerprint([fingerprints.build, fingerprints.input, point.options]);
  const cache = new DiskCache(options.cache, POINT_CACHE, report);

  const tally = new Tally(flow);
  const { outcomes } = tally;
  const unfinished: GridPoint[] = [];
  for (const point of points) {
    const kept = cache.read(keyOf(point)) as Counted | undefined;
    if (kept) tally.add(point, kept);
    else unfinished.push(point);
  }
  const reusedPoints = outcomes.length;
  const onStep = (step: string): void => onProgress?.(outcomes.length, points.length, step);
  onStep(reusedPoints > 0 ? 'from the cache' : 'starting');
  function finish(point: GridPoint, reply: WorkerReply): void {
    if (!('error' in reply) && !reply.fault) cache.write(keyOf(point), { figures: reply.figures });
    tally.add(point, reply);
    onStep(`${'error' in reply ? 'failed on ' : ''}${describePosition(point)}`);
  }
  if (inThread) {
    const run = flow.runner(input, { ...inThread, onStep });
    for (const point of unfinished.sort((a, b) => a.index - b.index)) finish(point, await run(point));
  } else await runOnWorkers(input, unfinished, workers, finish);

  onStep('timing the CPU');
  const { reference } = tally;
  const host = describeHost();
  const timeKey = fingerprint([fingerprints.build, fingerprints.input, host, reference?.size]);
  const cpuTime = reference && (await timeCpu(flow, input, reference, cache, timeKey, chosen));
  const [subject, sizes, axes] = [subjectOf(input, options), sizesOf(options), options.vary ?? []];
  outcomes.sort((a, b) => a.index - b.index);
  return {
    shard,
    fingerprints,
    machineVersion: MACHINE_VERSION,
    subject,
    sizes,
    axes,
    outcomes,
    reusedPoints,
    cpuTime,
    host,
  };
}

/** It changes no point's counted figures, so the cache serves every baseline. */
function baselineOf({ kind }: SweepInput, { baseline, baselineThreads }: BaselineOptions): BaselineOptions {
  if (baseline === 'native' && kind !== 'model')
    throw new InputError(`the native baseline applies to a model, and not to a ${kind}`);
  requireBaseline({ baseline, baselineThreads });
  return { baseline, baselineThreads };
}

async function timeCpu(
  flow: Flow,
  input: SweepInput,
  { point, work }: Reference,
  cache: DiskCache,
  key: string,
  chosen: BaselineOptions,
): Promise<CpuTime> {
  const kept = flow.keepsCpuTime && !work ? (cache.read(key) as CpuTime | undefined) : undefined;
  if (kept) return kept;
  const time = await flow.timeCpu(input, point, work, chosen);
  if (flow.keepsCpuTime) cache.write(key, time);
  return time;
}

function subjectOf(input: SweepInput, { devices = DEFAULT_DEVICES }: Grid): SweepSubject {
  if (input.kind === 'model') return { kind: 'model', model: input.device.name, devices };
  if (input.kind === 'matrix') return { kind: 'matrix', matrix: input.name ?? 'matrix' };
  return { kind: 'deck', title: input.deck.title };
}
