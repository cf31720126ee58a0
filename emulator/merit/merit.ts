/** The figures of merit of §6.5 of the thesis: speedup for each chip, for each mm², and for each joule. */
import { partShare, type Area } from '../../compiler/area/area.js';
import { DEFAULT_PART, defaultClockMHz } from '../../compiler/machine/parts.js';
import { assume, type Assumptions } from './assumptions.js';
import { breakEvenMHz, totalSecondsOf, type Compared } from './total-time.js';

/** Any run with its program's report, such as a point of a sweep. */
export interface MeritRun extends Compared {
  readonly clockMHz: number;
  readonly area: Area;
}

export interface MeritOptions {
  /** The power and the die area of the whole part. */
  readonly fpgaWatts?: number;
  readonly fpgaMm2?: number;
  /** What is charged to the core that `cpuSeconds` was measured on. */
  readonly cpuWatts?: number;
  readonly cpuMm2?: number;
}

export interface MeritFigures {
  readonly speedup: number;
  /** The clock at which `speedup` would be 1. Null if there is none. */
  readonly breakEvenMHz: number | null;
  /** Of the resource that the machine needs most of. Above 1, area and energy are of that many parts. */
  readonly partShare: number;
  /** Speedup times the CPU's area over the part's. */
  readonly speedupPerArea: number;
  /** The same over `partShare` of the part, which tells machines on one part apart. */
  readonly speedupPerUsedArea: number;
  readonly joules: number;
  readonly cpuJoules: number;
  /** `cpuJoules` over `joules`. */
  readonly energySaving: number;
}

export interface Merit extends MeritFigures {
  /** What each figure rests on. */
  readonly basis: Readonly<Record<keyof MeritFigures, string>>;
  readonly assumptions: Assumptions<keyof MeritOptions>;
}

const BASIS: Merit['basis'] = {
  speedup: 'measured CPU time over the total time, whose cycles are counted at an assumed clock',
  breakEvenMHz: 'the same cycles and measured times, and no assumed clock',
  partShare: 'modelled area',
  speedupPerArea: 'speedup, and assumed die areas',
  speedupPerUsedArea: 'the same, over the modelled share of the part',
  joules: 'the total time at an assumed power',
  cpuJoules: 'measured time at an assumed power',
  energySaving: 'speedup, and assumed powers',
};

const TABLE = 'thesis, Table 6.2';

/** The thesis gives figures for its one part. Any other is taken as more or less of the same silicon. */
function defaultsFor({ area, clockMHz }: MeritRun): Merit['assumptions'] {
  const size = area.available.luts / DEFAULT_PART.luts;
  const pace = clockMHz / defaultClockMHz(DEFAULT_PART);
  const source = (isSame: boolean, by: string): string =>
    isSame ? `${TABLE}: ${DEFAULT_PART.name}` : `assumed: ${TABLE}, scaled by ${by}`;
  const cpu = `${TABLE}: a whole Core i7 965, not this host`;
  return {
    fpgaWatts: {
      value: 35 * size * pace,
      unit: 'W',
      source: source(size === 1 && pace === 1, 'LUTs and clock'),
    },
    fpgaMm2: { value: 576 * size, unit: 'mm²', source: source(size === 1, 'LUTs') },
    cpuWatts: { value: 130, unit: 'W', source: cpu },
    cpuMm2: { value: 263, unit: 'mm²', source: cpu },
  };
}

export function figuresOfMerit(run: MeritRun, options: MeritOptions = {}): Merit {
  const assumptions = assume(defaultsFor(run), options);
  const { fpgaWatts, fpgaMm2, cpuWatts, cpuMm2 } = assumptions;
  const seconds = totalSecondsOf(run);
  const speedup = run.cpuSeconds / seconds;
  const share = partShare(run.area);
  const parts = Math.max(1, share);
  const perPart = (speedup * cpuMm2.value) / fpgaMm2.value;
  const joules = parts * fpgaWatts.value * seconds;
  const cpuJoules = cpuWatts.value * run.cpuSeconds;
  return {
    speedup,
    breakEvenMHz: breakEvenMHz(run, run.clockMHz),
    partShare: share,
    speedupPerArea: perPart / parts,
    speedupPerUsedArea: perPart / share,
    joules,
    cpuJoules,
    energySaving: cpuJoules / joules,
    basis: BASIS,
    assumptions,
  };
}
