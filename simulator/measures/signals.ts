/** Turns a formula into a function of a point. */
import { SCALE, type Formula } from '../../compiler/netlist/measure.js';
import type { Complex } from '../solver/complex.js';
import type { Plot } from '../waveforms/sink.js';
import { operationNamed, type Operation } from './complex.js';

export type Signal = (point: Float64Array) => number;

/** What a formula's names mean. */
export interface SignalSource extends Pick<Plot, 'analysis' | 'complex'> {
  /** In the order of a point's words. The first is the scale. */
  readonly variables: readonly Pick<Plot['variables'][number], 'name'>[];
  readonly results: ReadonlyMap<string, number | null>;
}

/** Why a measure has no value. */
export class MeasureFailure extends Error {}

function operationOf(name: string): Operation {
  const operation = operationNamed(name);
  if (!operation) throw new MeasureFailure(`there is no function ${name}`);
  return operation;
}

/** The variable's position, or else the value of the measure. */
function lookUp(name: string, { variables, results }: SignalSource): { index: number } | { value: number } {
  const index = name === SCALE ? 0 : variables.findIndex((each, at) => at > 0 && each.name === name);
  if (index >= 0) return { index };
  const value = results.get(name) ?? undefined;
  if (value === undefined) throw new MeasureFailure(`it needs ${name}, which has no value`);
  return { value };
}

function realSignal(formula: Formula, source: SignalSource): Signal {
  if (formula.kind !== 'call') {
    const found = formula.kind === 'name' ? lookUp(formula.name, source) : formula;
    return 'value' in found ? () => found.value : (point) => point[found.index];
  }
  const { real } = operationOf(formula.name);
  const operands = formula.operands.map((operand) => realSignal(operand, source));
  const [first, second] = operands;
  if (operands.length === 2) return (point) => real(first(point), second(point));
  return (point) => real(...operands.map((operand) => operand(point)));
}

function complexSignal(formula: Formula, source: SignalSource): (point: Float64Array) => Complex {
  if (formula.kind !== 'call') {
    const found = formula.kind === 'name' ? lookUp(formula.name, source) : formula;
    return 'value' in found
      ? () => ({ re: found.value, im: 0 })
      : (point) => ({ re: point[2 * found.index], im: point[2 * found.index + 1] });
  }
  const { complex } = operationOf(formula.name);
  const operands = formula.operands.map((operand) => complexSignal(operand, source));
  return (point) => complex(...operands.map((operand) => operand(point)));
}

/** As in ngspice, a complex value stands for its real part. */
export function signalOf(formula: Formula, source: SignalSource): Signal {
  if (!source.complex) return realSignal(formula, source);
  const signal = complexSignal(formula, source);
  return (point) => signal(point).re;
}

/** The value of a formula that reads no waveform. */
export function constantOf(formula: Formula, source: SignalSource): number {
  return realSignal(formula, source)(new Float64Array(0));
}
