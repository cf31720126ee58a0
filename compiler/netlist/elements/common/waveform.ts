/** The functions of time that an independent source may follow. */
import { faultAt, type Field } from '../../../spice/fields.js';

/**
 * Times are in seconds, phases in degrees. An absent field takes SPICE's default, which depends on the transient:
 * its step for `rise`, `fall` and the time constants, its stop time for `width` and `period`, and one over that
 * for a frequency. A zero that SPICE takes as "not given" is absent too.
 */
export type Waveform =
  | {
      readonly kind: 'pulse';
      readonly initial: number;
      readonly pulsed: number;
      readonly delay: number;
      readonly rise?: number;
      readonly fall?: number;
      readonly width?: number;
      readonly period?: number;
      /** How many pulses come before the source rests; without end if absent. */
      readonly count?: number;
    }
  | {
      readonly kind: 'sin';
      readonly offset: number;
      readonly amplitude: number;
      readonly frequency?: number;
      readonly delay: number;
      readonly damping: number;
      readonly phase: number;
      /** How many cycles come before the source returns to its first value; without end if absent. */
      readonly count?: number;
    }
  | {
      readonly kind: 'pwl';
      /** Never decreasing, and at least one. */
      readonly times: readonly number[];
      readonly values: readonly number[];
      readonly delay: number;
      /** One of `times`: the part from there to the last point repeats for ever. */
      readonly repeatFrom?: number;
    }
  | {
      readonly kind: 'exp';
      readonly initial: number;
      readonly pulsed: number;
      /** The transient's step unless given. */
      readonly riseDelay?: number;
      readonly riseConstant?: number;
      /** `riseDelay` and one step unless given. */
      readonly fallDelay?: number;
      readonly fallConstant?: number;
    }
  | {
      readonly kind: 'sffm';
      readonly offset: number;
      readonly amplitude: number;
      readonly carrierFrequency?: number;
      readonly modulationIndex: number;
      readonly signalFrequency?: number;
      readonly carrierPhase: number;
      readonly signalPhase: number;
    };

/** The names of each function's arguments. */
export const WAVEFORM_USAGE: ReadonlyMap<string, string> = new Map([
  ['pulse', 'V1 V2 TD TR TF PW PER NP'],
  ['sin', 'VO VA FREQ TD THETA PHASE NC'],
  ['sine', 'VO VA FREQ TD THETA PHASE NC'],
  ['exp', 'V1 V2 TD1 TAU1 TD2 TAU2'],
  ['sffm', 'VO VA FC MDI FS PHASEC PHASES'],
  ['pwl', 'T1 V1 T2 V2 ...'],
]);

function piecewiseLinear(field: Field, numbers: readonly number[], delay = 0, repeat?: number): Waveform {
  if (numbers.length % 2 !== 0) throw faultAt(field, 'the last time of this PWL has no value');
  const times = numbers.filter((_, index) => index % 2 === 0);
  const values = numbers.filter((_, index) => index % 2 === 1);
  const back = times.findIndex((time, index) => time < times[index - 1]);
  if (back >= 0)
    throw faultAt(
      field,
      `the times of this PWL go back, from ${times[back - 1]} to ${times[back]}`,
      field.line.text.includes(' +')
        ? 'for times that count from the one before, give --compat ltspice'
        : undefined,
    );
  if (repeat === undefined || repeat === -1) return { kind: 'pwl', times, values, delay };
  const last = times[times.length - 1];
  const repeatFrom = times.find((time) => time < last && Math.abs(time - repeat) <= 1e-12 * Math.abs(last));
  if (repeatFrom === undefined)
    throw faultAt(field, `r=${repeat} must be one of this PWL's times before the last`);
  return { kind: 'pwl', times, values, delay, repeatFrom };
}

/** `field` is the function's name; `td` and `r` are the named values that may follow a PWL. */
export function readWaveform(field: Field, numbers: readonly number[], td?: number, r?: number): Waveform {
  const usage = WAVEFORM_USAGE.get(field.word) ?? '';
  const names = usage.split(' ');
  const label = field.word.toUpperCase();
  if (numbers.length < 2 || (field.word !== 'pwl' && numbers.length > names.length)) {
    throw faultAt(field, `${label} cannot take ${numbers.length} values`, `write ${label}(${usage})`);
  }
  // SPICE takes a zero as "not given".
  const span = (index: number): number | undefined => {
    if (numbers[index] < 0) throw faultAt(field, `${names[index]} of this ${label} is negative`);
    return numbers[index] || undefined;
  };
  const plain = (index: number): number => numbers[index] ?? 0;
  const [first, second] = numbers;
  switch (field.word) {
    case 'pwl':
      return piecewiseLinear(field, numbers, td, r);
    case 'pulse': {
      const [rise, fall, width, period, count] = [3, 4, 5, 6, 7].map(span);
      if (!Number.isInteger(count ?? 0))
        throw faultAt(field, 'NP of this PULSE is not a whole number of pulses');
      const times = { delay: plain(2), rise, fall, width, period };
      return { kind: 'pulse', initial: first, pulsed: second, ...times, count };
    }
    case 'exp': {
      const [riseDelay, riseConstant, fallDelay, fallConstant] = [2, 3, 4, 5].map(span);
      return {
        kind: 'exp',
        initial: first,
        pulsed: second,
        riseDelay,
        riseConstant,
        fallDelay,
        fallConstant,
      };
    }
    case 'sffm': {
      const frequencies = { carrierFrequency: span(2), signalFrequency: span(4) };
      const phases = { carrierPhase: plain(5), signalPhase: plain(6) };
      return {
        kind: 'sffm',
        offset: first,
        amplitude: second,
        modulationIndex: plain(3),
        ...frequencies,
        ...phases,
      };
    }
    default: {
      const [delay, damping, phase] = [3, 4, 5].map(plain);
      return {
        kind: 'sin',
        offset: first,
        amplitude: second,
        frequency: span(2),
        delay,
        damping,
        phase,
        count: span(6),
      };
    }
  }
}
