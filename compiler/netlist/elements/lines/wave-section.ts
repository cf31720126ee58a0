/**
 * Modes that travel apart from each other, by the method of characteristics.
 *
 * Take time in units of the delay, and currents into the line times the impedance. With the losses a = R/Z and b = G·Z,
 * γ = √((s + a)(s + b)) and q = (s + b)/γ, each end obeys i = q·v − exp(−γ)·(q·v + i)_other. Once the delay is taken
 * out, each coefficient is a constant plus Cauchy's integral along the cut from −a to −b. The trapezoidal rule in the
 * angle θ, where −s = b + (a − b)(1 + cos θ)/2, turns that into a few real poles. Its error near the cut is a multiple
 * of the same equation with −γ, which the line obeys too. So the result is exact down to DC. Where b exceeds a,
 * voltage and current change roles, which keeps every pole off zero.
 */
import { ownDevice } from '../common/own-model.js';
import type { Pair } from '../kind.js';
import { addTerms, type Chain, type Section } from './chain.js';

export interface Mode {
  readonly ohms: number;
  readonly seconds: number;
  /** R/Z and G·Z. */
  readonly seriesLoss: number;
  readonly shuntLoss: number;
}

const TOLERANCE = 1e-13;

/** The rule with n poles misses the terms of exp(skew) from the power 2n − 1 on. */
function poleCount(skew: number): number {
  if (skew < TOLERANCE) return 0;
  let power = 1;
  for (let log = Math.log(skew) - skew; power < skew || log > Math.log(TOLERANCE);)
    log += Math.log(skew / ++power);
  return Math.ceil((power + 1) / 2);
}

type End = readonly [voltage: Pair, current: Pair];

/** `inwards` is the sign of a current that enters the line at this end. */
function stampEnd(row: Pair, own: End, other: End, inwards: number, mode: Mode, chain: Chain): void {
  const { line, equations, newUnknown } = chain;
  const { ohms, seconds, seriesLoss, shuntLoss } = mode;
  const delayed = (direction: number): Pair => {
    const wave = newUnknown();
    const ports = { ...line, multiplicity: 1, nodes: [...other, wave].map(([unknown]) => unknown) };
    equations.addDevice(
      ownDevice(ports, ['delay.va', 'delayed_wave'], { ohms: direction * ohms, td: seconds }),
    );
    return wave;
  };
  const [voltage, current] = own;
  const arriving = delayed(-inwards);
  const ends = [
    [1, voltage],
    [inwards * ohms, current],
  ] as const;
  const isDual = shuntLoss > seriesLoss;
  const [[scale, cause], effect] = isDual ? ends.toReversed() : ends;
  const sign = isDual ? -1 : 1;
  addTerms(
    equations,
    row,
    effect,
    [-scale, cause],
    [sign * Math.exp(-(seriesLoss + shuntLoss) / 2), arriving],
  );

  const skew = Math.abs(seriesLoss - shuntLoss) / 2;
  const poles = poleCount(skew);
  if (poles === 0) return;
  const returning = delayed(inwards);
  for (let pole = 0; pole < poles; pole++) {
    const angle = (Math.PI * pole) / poles;
    const [along, across] = [1 + Math.cos(angle), Math.sin(angle)];
    const rate = Math.min(seriesLoss, shuntLoss) + skew * along;
    const half = Math.exp(-rate) / 2;
    const ofCause = half * along * Math.cos(skew * across);
    const ofEffect = -half * across * Math.sin(skew * across);
    const state = newUnknown();
    equations.addCapacitance(state, state, seconds / skew);
    addTerms(
      equations,
      state,
      [rate / skew, state],
      [-along * scale, cause],
      [sign * (ofCause + ofEffect), arriving],
      [ofCause - ofEffect, returning],
    );
    addTerms(equations, row, [(pole === 0 ? 0.5 : 1) / poles, state]);
  }
}

export function waveSection(modes: readonly Mode[]): Section {
  return (near, far, chain) =>
    modes.forEach((mode, at) => {
      const [first, second] = [near, far].map(({ voltages, currents }): End => [voltages[at], currents[at]]);
      stampEnd(near.currents[at], first, second, 1, mode, chain);
      stampEnd(far.voltages[at], second, first, -1, mode, chain);
    });
}
