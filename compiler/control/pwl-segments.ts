/**
 * The straight pieces of a PWL source. The chip cannot look one up by the time, so it evaluates all that it holds. Of a
 * long source it holds only a window, which the host moves on.
 */
import type { Waveform } from '../netlist/deck.js';
import { InputError } from '../support/diagnostics.js';

export type Pwl = Extract<Waveform, { kind: 'pwl' }>;
export type Segment = Record<'start' | 'end' | 'first' | 'slope', number>;

export const NEVER = 1e300;
/** A source with more points than two windows is long. */
const WINDOW = 32;

export function isLong({ times }: Pwl): boolean {
  return times.length > 2 * WINDOW;
}

/** From long before the first point to long after the last, without the delay and without repeats. */
export function segmentsOf({ times, values, repeatFrom }: Pwl): Segment[] {
  const isCorner = (at: number): boolean =>
    times[at] === repeatFrom || values[at - 1] !== values[at] || values[at + 1] !== values[at];
  const points = [...times.keys()].filter(isCorner).map((at) => [times[at], values[at]]);
  const padded = [[-NEVER, values[0]], ...points, [NEVER, values[values.length - 1]]];
  return padded.slice(1).flatMap(([end, final], at) => {
    const [start, first] = padded[at];
    return end === start ? [] : [{ start, end, first, slope: (final - first) / (end - start) }];
  });
}

/** Numbers a source's segments in the order of time, through all of its repeats. */
export class Timeline {
  private readonly segments: readonly Segment[];
  /** How many of the last segments repeat, and their span. */
  private readonly repeating: number;
  private readonly period: number;

  constructor(private readonly waveform: Pwl) {
    const { times, repeatFrom = Infinity } = waveform;
    this.segments = segmentsOf(waveform).slice(0, repeatFrom === Infinity ? undefined : -1);
    this.repeating = this.segments.filter(({ start }) => start >= repeatFrom).length;
    this.period = times[times.length - 1] - repeatFrom;
  }

  /** The window that starts with the segment that holds `time`. */
  windowAt(time: number): Segment[] {
    let [low, high] = [-1, 1];
    while (this.segment(high).end < time) high *= 2;
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (this.segment(middle).end < time) low = middle;
      else high = middle;
    }
    // Each starts at the very end of the one before, whatever the rounding of a repeat.
    let start = high > 0 ? this.segment(high - 1).end : -NEVER;
    return Array.from({ length: WINDOW }, (_, offset) => {
      const segment = { start, ...this.segment(high + offset) };
      start = segment.end;
      return segment;
    });
  }

  private segment(index: number): Omit<Segment, 'start'> {
    const { segments, repeating, period, waveform } = this;
    const beyond = index - segments.length;
    if (beyond >= 0 && repeating === 0) return { end: NEVER, first: 0, slope: 0 };
    const repeats = beyond < 0 ? 0 : Math.floor(beyond / repeating) + 1;
    const { end, first, slope } = segments[index - repeats * repeating];
    return { end: end + waveform.delay + (repeats && repeats * period), first, slope };
  }
}

/** No step passes a corner, so a window serves up to the last corner that it can still see another after. */
export function lastServedTime(
  window: readonly Segment[],
  now: number,
  resolution: number,
  owner: string,
): number {
  const horizon = window[window.length - 1].end;
  if (horizon >= NEVER) return NEVER;
  const corner = window.findLast(({ end }) => end + 2 * resolution < horizon)?.end ?? -NEVER;
  if (corner - 2 * resolution > now) return corner - 2 * resolution;
  throw new InputError(`${owner} has ${WINDOW} PWL points at ${now} s that are too close to tell apart`);
}
