/** The named registers and vectors that the control operators and the host share. */
import { NO_UNKNOWN } from '../circuit/unknowns.js';
import type { Device, Signal } from '../veriloga/index.js';
import { DEFAULT_MOMENT, signalAt } from '../veriloga/moments.js';
import type { MemoryLayout } from './layout.js';
import { ZERO_ADDRESS, type Vector } from './program.js';

/** The host sets these for an analysis, and no operator changes them. */
const SETTINGS = [
  'reltol',
  'iterationLimit',
  'guardLimit',
  'maxChange', // of a voltage that a device reads, in one iteration
  'junctionChange', // of an exponent, beyond which its tangent is not accurate to reltol
  'inverseTrtol',
  'maxOrder',
  'isTrapezoidal',
  'stopTime',
  'maxStep',
  'minStep',
  'resolution', // times that are closer are the same
] as const;

/** Stream operators raise these, and decisions clear them. */
const FINDINGS = [
  'unsettled',
  'alarm',
  'error', // the greatest distance from the prediction, in tolerances
  'ringing',
  'corner', // minus the time of the sources' next breakpoint
] as const;

const PROGRESS = [
  'guard',
  'iteration',
  'patience', // iterations allowed beyond the limit, in multiples of it
  'failed',
  'accepted',
  'time', // of the last accepted point
  'trialTime',
  'breakTime',
  'step',
  'step1', // the last accepted step
  'step2',
  'age', // steps accepted since the last corner, up to 2; below 0 while the history means nothing
  // dx/dt = alpha · (x − x1) + rateWeight · rate1 + backWeight · dx1
  'alpha',
  'lastAlpha',
  'rateWeight',
  'backWeight',
  // prediction = x1 + dx1Weight · dx1 + dx2Weight · dx2
  'dx1Weight',
  'dx2Weight',
  'errorWeight',
] as const;

/** Each has a word for every unknown. A 1 marks the last accepted point, and dx1 is the step that led to it. */
const ROWS = [
  'x',
  'rate',
  'solution', // of the linear system
  'change', // what the last iteration added to x
  'prediction',
  'x1',
  'rate1',
  'dx1',
  'dx2',
  'peak', // the greatest magnitude so far, which reltol refers to
  'charge', // of the devices only: linear capacitors work on `rate`
  'charge1',
  'chargeRate1',
  'dCharge1',
  'history', // the part of the row's current that no device or source gives
  'hold', // a conductance from the node to its anchor
  'anchor',
  'heldHistory', // the history without the current of `hold`
  'trust', // the share of its reach that an unknown may use at an operating point
  // Absolute tolerances, which the host sets. `UNCHECKED` exempts a row.
  'changeFloor',
  'residualFloor',
  'errorFloor',
  'ringingFloor',
  'reach', // 1 where maxChange applies, and else `UNCHECKED`
] as const;

/** Finite, so that a value that overflows still fails its check. */
export const UNCHECKED = 1e150;

export type RegisterName = (typeof SETTINGS | typeof FINDINGS | typeof PROGRESS)[number];
export type RowName = (typeof ROWS)[number];

export interface Variables {
  readonly size: number;
  readonly registers: Readonly<Record<RegisterName, Vector>>;
  readonly rows: Readonly<Record<RowName, Vector>>;
  /** A register for each signal that some device reads. The host sets all but the time. */
  readonly signals: ReadonlyMap<Signal, Vector>;
  /** The greatest share of the trial step that lies after a crossing. Absent if no device watches for one. */
  readonly overshoot: Vector | undefined;
  /** The most steps in a second that a device asks for. Absent if none bounds the step. */
  readonly pace: Vector | undefined;
}

export function declareVariables(
  layout: MemoryLayout,
  size: number,
  devices: readonly Device[] = [],
): Variables {
  const registers = layout.named([...SETTINGS, ...FINDINGS, ...PROGRESS], 1);
  const rows = layout.named(ROWS, size);
  const signals = new Map<Signal, Vector>();
  for (const signal of new Set(devices.flatMap((device) => device.signals))) {
    const flag = (): Vector => layout.table(`signal.${signal}`, [signalAt(DEFAULT_MOMENT, signal)]);
    signals.set(signal, signal === 'time' ? registers.trialTime : flag());
  }
  const registerFor = (list: 'crossings' | 'stepBounds'): Vector | undefined =>
    devices.some((device) => device[list].length > 0) ? layout.vector(list, 1) : undefined;
  return {
    size,
    registers,
    rows,
    signals,
    overshoot: registerFor('crossings'),
    pace: registerFor('stepBounds'),
  };
}

/** The address of an unknown's word in a vector of rows. */
export function addressOf({ address }: Vector, unknown: number): number {
  return unknown === NO_UNKNOWN ? ZERO_ADDRESS : address + unknown;
}
