/** Evaluates a device at one point into dense vectors and matrices. */
import type { Graph } from '../graph/graph.js';
import { interpret } from '../graph/interpret.js';
import type { Alarm, Device, JacobianTerm, RowTerm, Term } from './device.js';
import { biasInputs, type Circumstances } from './moments.js';

/** Gives a graph's outputs for its inputs, as `interpret` does. */
export type GraphEvaluator = (graph: Graph, inputs: Float64Array) => ArrayLike<number>;

export interface EvaluationOptions extends Circumstances {
  /** In the order of the set-up graph's inputs; the card's values unless given. */
  readonly instanceValues?: readonly number[];
  /** What the set-up graph has given already, in place of `instanceValues`. */
  readonly setupOutputs?: Float64Array;
  readonly evaluator?: GraphEvaluator;
}

export interface DeviceEvaluation {
  readonly currents: number[];
  readonly charges: number[];
  /** `conductances[row][column]` is the derivative of that row's current by that column's unknown. */
  readonly conductances: number[][];
  readonly capacitances: number[][];
  /** What the next point starts from, if this one is accepted. */
  readonly states: number[];
  /** The alarms that fired. Unless it is empty, the values cannot be trusted. */
  readonly alarms: Alarm[];
  /** For each of the device's `noiseSources`, if it has any. */
  readonly noise?: { readonly density: number; readonly exponent: number }[];
}

function runSetup(device: Device, options: EvaluationOptions): Float64Array {
  const { instanceValues = device.instanceValues, evaluator = interpret } = options;
  return Float64Array.from(evaluator(device.setup, Float64Array.from(instanceValues)));
}

/** The inputs of the bias graph that follow the unknowns, at an operating point. */
export function setupValues(device: Device, instanceValues?: readonly number[]): Float64Array {
  return biasInputs(device, runSetup(device, { instanceValues })).slice(device.unknowns.length);
}

/** The alarms that an instance fires at any bias, such as a parameter out of range. */
export function setupAlarms(device: Device, instanceValues?: readonly number[]): Alarm[] {
  const outputs = runSetup(device, { instanceValues });
  return device.alarms.filter(({ graph, output }) => graph === 'setup' && outputs[output] !== 0);
}

/** Runs the set-up graph once, and returns the function that evaluates that instance at a bias. */
export function deviceEvaluator(
  device: Device,
  options: EvaluationOptions = {},
): (unknowns: ArrayLike<number>) => DeviceEvaluation {
  const size = device.unknowns.length;
  const setup = options.setupOutputs ?? runSetup(device, options);
  const inputs = biasInputs(device, setup, options);

  return (unknowns) => {
    if (unknowns.length !== size) {
      throw new RangeError(`${device.name} has ${size} unknowns, not ${unknowns.length}`);
    }
    inputs.set(unknowns);
    const outputs = { setup, bias: (options.evaluator ?? interpret)(device.graph, inputs) };
    const valueOf = (term: Term): number => (term.negated ? -1 : 1) * outputs[term.graph][term.output];
    const zeros = (): number[] => new Array<number>(size).fill(0);
    const vector = (terms: readonly RowTerm[]): number[] => {
      const values = zeros();
      for (const term of terms) values[term.row] += valueOf(term);
      return values;
    };
    const matrix = (terms: readonly JacobianTerm[]): number[][] => {
      const rows = Array.from({ length: size }, zeros);
      for (const term of terms) rows[term.row][term.column] += valueOf(term);
      return rows;
    };
    return {
      currents: vector(device.currents),
      charges: vector(device.charges),
      conductances: matrix(device.conductances),
      capacitances: matrix(device.capacitances),
      states: device.states.map(valueOf),
      alarms: device.alarms.filter((alarm) => valueOf(alarm) !== 0),
      ...(device.noiseSources && {
        noise: device.noiseSources.map((term) => ({
          density: valueOf(term),
          exponent: valueOf(term.exponent),
        })),
      }),
    };
  };
}
