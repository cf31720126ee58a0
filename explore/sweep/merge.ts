/** From all the shards of a sweep to its result. Nothing here depends on how the points were split or ordered. */
import { MACHINE_VERSION } from '../../compiler/machine/description.js';
import { InputError, reportToStderr, type Reporter } from '../../compiler/support/diagnostics.js';
import type { CpuTime, Figures, Flow } from './flow.js';
import { flowOf } from './flows.js';
import type { FailedPoint, SweepResult, Swept } from './result.js';
import type { Outcome, SweepShard } from './shard.js';

type Mergeable = SweepShard & { readonly file?: string };

const DIFFERENCES = {
  input: 'another input, card or setting',
  grid: 'other sizes, varied values, options or machine',
  build: 'another build of spicesq',
} as const;

const MOST_NAMED = 20;

function nameOf({ file, shard }: Mergeable): string {
  return file ?? `shard ${shard.index}/${shard.count}`;
}

function requireOneSweep(first: Mergeable, other: Mergeable): void {
  const hint = 'merge the shards of one sweep only, or run the odd one again';
  for (const aspect of ['input', 'grid', 'build'] as const) {
    if (other.fingerprints[aspect] !== first.fingerprints[aspect])
      throw new InputError(`${nameOf(other)} ran with ${DIFFERENCES[aspect]} than ${nameOf(first)}`, {
        hint,
      });
  }
  if (other.shard.count === first.shard.count) return;
  const counts = [other, first].map((each) => `${nameOf(each)} is one of ${each.shard.count} shards`);
  throw new InputError(counts.join(', and '), { hint });
}

function requireEachOnce(shards: readonly Mergeable[]): void {
  if (shards.length === 0) throw new InputError('there is no shard to merge');
  const { count } = shards[0].shard;
  const found = new Map<number, Mergeable>();
  for (const each of shards) {
    requireOneSweep(shards[0], each);
    const { index } = each.shard;
    const twin = found.get(index);
    if (twin)
      throw new InputError(`shard ${index}/${count} is given twice: ${nameOf(twin)} and ${nameOf(each)}`);
    found.set(index, each);
  }
  const missing = Array.from({ length: count }, (_, at) => at + 1).filter((index) => !found.has(index));
  if (missing.length === 0) return;
  const named = missing.slice(0, MOST_NAMED).join(', ') + (missing.length > MOST_NAMED ? ', ...' : '');
  throw new InputError(
    `${missing.length} of ${count} shards ${missing.length === 1 ? 'is' : 'are'} missing: ${named}`,
    {
      hint: `run the same sweep with --shard ${missing[0]}/${count}; its finished points come from the cache`,
    },
  );
}

/** Refuses shards that are missing, repeated, or of another sweep. */
export async function mergeShards(
  shards: readonly Mergeable[],
  { report = reportToStderr }: { readonly report?: Reporter } = {},
): Promise<SweepResult> {
  requireEachOnce(shards);
  const [{ subject, sizes, axes, machineVersion = 1 }] = shards;
  if (machineVersion !== MACHINE_VERSION)
    report({
      severity: 'warning',
      message: `these shards hold the cycles and area of hardware version ${machineVersion}, and this release builds version ${MACHINE_VERSION}; run the sweep again for its figures`,
    });
  const flow = await flowOf(subject.kind);
  // Shards may have shared a processor, which only ever adds time.
  const timed = shards.flatMap(({ cpuTime, host }) => (cpuTime ? [{ cpuTime, host }] : []));
  const [{ cpuTime, host } = { cpuTime: { seconds: 0 }, host: shards[0].host }] = timed.sort(
    (a, b) => a.cpuTime.seconds - b.cpuTime.seconds,
  );
  if (timed.some((each) => each.host !== host))
    report({
      severity: 'note',
      message: `the shards ran on different hosts; speedup is over the fastest: ${host}`,
    });

  const outcomes = shards.flatMap((each) => each.outcomes);
  const { points: settled, failures } = settleOutcomes(flow, outcomes, cpuTime);
  const name = subject.kind === 'matrix' && { matrix: subject.matrix };
  const points = settled.map((point) => ({ ...point, ...name }));
  const reusedPoints = shards.reduce((sum, each) => sum + each.reusedPoints, 0);
  const common = {
    machineVersion,
    sizes,
    axes,
    cpuSeconds: cpuTime.seconds,
    host,
    points,
    failures,
    reusedPoints,
  };
  const timedBy = 'baseline' in cpuTime && { baseline: cpuTime.baseline };
  return { ...subject, ...common, ...timedBy } as SweepResult;
}

/** Gives each point its speedup, and the figures of a smaller point on its curve if that is faster. */
export function settleOutcomes<Input, Own extends Figures, Work>(
  flow: Flow<Input, Own, Work>,
  outcomes: readonly Outcome<Own>[],
  cpuTime: CpuTime,
): { points: Swept<Own>[]; failures: FailedPoint[] } {
  const points: Swept<Own>[] = [];
  const failures: FailedPoint[] = [];
  const bestByCurve = new Map<number, Own>();
  const all = outcomes.flatMap((outcome) => ('figures' in outcome ? [outcome.figures] : []));
  for (const outcome of outcomes.toSorted((a, b) => a.index - b.index)) {
    const { pes, values, curve } = outcome;
    if ('error' in outcome) {
      failures.push({ pes, values, error: outcome.error });
      continue;
    }
    // A point with a fault neither hides behind a smaller one nor stands in for a larger.
    const { fault } = outcome;
    const own = flow.withCpuTime(flow.withTimesOf?.(all, outcome.figures) ?? outcome.figures, cpuTime);
    const smaller = fault ? undefined : bestByCurve.get(curve);
    const figures = smaller ? flow.faster(smaller, own) : own;
    if (!fault) bestByCurve.set(curve, figures);
    const position: Swept<object> = { pes, values, fault };
    points.push({ ...figures, ...position });
  }
  return { points, failures };
}
