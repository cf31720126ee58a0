/** Evaluates a device's instance on the host, at the operating point or beside it. */
import type { DeviceGroup } from '../../../compiler/circuit/circuit.js';
import { NO_UNKNOWN } from '../../../compiler/circuit/unknowns.js';
import { deviceEvaluator, type Device, type DeviceEvaluation } from '../../../compiler/veriloga/index.js';
import type { Regime } from './bias.js';

/** For each of the device's unknowns, the circuit's. Nothing for one that only stands for a rate. */
export function terminalsOf({ terminals }: DeviceGroup, instance: number): (number | undefined)[] {
  return terminals.map((column) => column?.[instance]);
}

export function valuesAt(x: Float64Array, terminals: readonly (number | undefined)[]): number[] {
  return terminals.map((unknown = NO_UNKNOWN) => (unknown === NO_UNKNOWN ? 0 : x[unknown]));
}

/** As the operating point sees it, and as a small signal does. */
export function evaluateInstance(
  device: Device,
  setupOutputs: Float64Array,
  values: readonly number[],
  regime: Regime,
): { steady: DeviceEvaluation; signal: DeviceEvaluation } {
  const steady = deviceEvaluator(device, { setupOutputs, moment: `${regime}Start` })(values);
  if (device.signals.length + device.states.length === 0) return { steady, signal: steady };
  const { states } = steady;
  return {
    steady,
    signal: deviceEvaluator(device, { setupOutputs, moment: `${regime}Sweep`, states })(values),
  };
}
