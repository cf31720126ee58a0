/** The stages of the analyses, as a model sees them. They follow the Verilog-AMS standard's table for `analysis()`. */
import type { Device, Signal } from './device.js';

/** The signals that are 1. */
const MOMENTS = {
  dcStart: ['dc', 'static', 'first'],
  dcSweep: ['dc', 'static'],
  tranStart: ['tran', 'static', 'first'],
  tranStep: ['tran'],
  acStart: ['ac', 'static', 'first'],
  acSweep: ['ac'],
  noiseStart: ['static', 'first'],
  noiseSweep: [],
} satisfies Record<string, Signal[]>;

export type Moment = keyof typeof MOMENTS;

/** A model by itself is at an operating point, and so is a deck until its host says otherwise. */
export const DEFAULT_MOMENT: Moment = 'dcStart';

export function signalAt(moment: Moment, signal: Signal): number {
  return Number(MOMENTS[moment].some((each) => each === signal));
}

/** The input of the bias graph that takes the first output of the set-up graph. */
export function firstSetupInput(device: Pick<Device, 'unknowns' | 'signals' | 'states'>): number {
  return device.unknowns.length + device.signals.length + device.states.length;
}

export interface Circumstances {
  readonly moment?: Moment;
  readonly time?: number;
  /** In the device's order; 0 unless given. */
  readonly states?: readonly number[];
}

/** All the inputs of the bias graph, with the unknowns at 0. */
export function biasInputs(
  device: Device,
  setupOutputs: Float64Array,
  { moment = DEFAULT_MOMENT, time = 0, states = [] }: Circumstances = {},
): Float64Array {
  const inputs = new Float64Array(device.graph.inputs.length);
  const signals = device.signals.map((signal) => (signal === 'time' ? time : signalAt(moment, signal)));
  inputs.set([...signals, ...device.states.map((_, at) => states[at] ?? 0)], device.unknowns.length);
  const first = firstSetupInput(device);
  inputs.set(setupOutputs.subarray(0, inputs.length - first), first);
  return inputs;
}
