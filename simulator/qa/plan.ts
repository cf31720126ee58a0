/** Checks a test against the pins, and lists the points at which it is evaluated. */
import { InputError, type Place } from '../../compiler/support/diagnostics.js';
import { MOST_POINTS, type Bias, type QaOutput } from './conditions.js';
import type { QaTest } from './spec.js';

export interface BiasPoint {
  /** By pin position; 0 for a floating pin. */
  readonly volts: readonly number[];
  /** The value of each bias that varies, by its label. */
  readonly varied: Readonly<Record<string, number>>;
}

export interface Probe extends Pick<QaOutput, 'label' | 'quantity'> {
  readonly pins: readonly number[];
}

export interface TestPlan {
  readonly test: QaTest;
  readonly floating: readonly number[];
  readonly probes: readonly Probe[];
  readonly points: readonly BiasPoint[];
  /** A DC test has the one entry `undefined`. */
  readonly frequencies: readonly (number | undefined)[];
}

/** A small-signal test that names no frequency runs at ω = 1. */
const UNIT_FREQUENCY = 1 / (2 * Math.PI);

/** A pin's voltage as the sum of the biases along its chain of references. */
function chainOf(
  pin: number,
  biasOfPin: ReadonlyMap<number, Bias>,
  find: (name: string, place: Place) => number,
): Bias[] {
  const chain: Bias[] = [];
  for (let bias = biasOfPin.get(pin); bias;) {
    const { reference, place, label } = bias;
    if (chain.includes(bias)) throw new InputError(`${label} is part of a loop of biases`, { place });
    chain.push(bias);
    if (reference === undefined) break;
    bias = biasOfPin.get(find(reference, place));
    if (!bias) throw new InputError(`${label} refers to a pin that has no bias`, { place });
  }
  return chain;
}

export function asksForNoise({ probes }: TestPlan): boolean {
  return probes.some(({ quantity }) => quantity === 'n');
}

export function planTest(test: QaTest, pins: readonly string[]): TestPlan {
  function find(name: string, place: Place): number {
    const pin = pins.findIndex((own) => own.toLowerCase() === name.toLowerCase());
    if (pin < 0)
      throw new InputError(`'${name}' is not a pin`, { place, hint: `the pins are ${pins.join(', ')}` });
    return pin;
  }
  const refuse = (cause: string): InputError =>
    new InputError(`test ${test.name} ${cause}`, { place: test.place });

  const varying = [test.list, test.sweep].filter((bias) => bias !== undefined);
  const biasOfPin = new Map<number, Bias>();
  for (const bias of [...test.biases, ...varying]) {
    const pin = find(bias.pin, bias.place);
    if (biasOfPin.has(pin)) throw new InputError(`pin ${bias.pin} is biased twice`, { place: bias.place });
    biasOfPin.set(pin, bias);
  }
  const floating = test.floating.map((name) => find(name, test.place)).filter((pin) => !biasOfPin.has(pin));
  const unbiased = pins.filter((_, pin) => !biasOfPin.has(pin) && !floating.includes(pin));
  if (unbiased.length > 0) throw refuse(`neither biases nor floats ${unbiased.join(', ')}`);
  if (test.outputs.length === 0) throw refuse('has no outputs');

  const probes = test.outputs.map(({ label, quantity, pins: names, place }) => {
    const positions = names.map((name) => find(name, place));
    if ('gc'.includes(quantity) && positions.some((pin) => floating.includes(pin))) {
      throw new InputError(`${label} needs driven pins, not floating ones`, { place });
    }
    return { label, quantity, pins: positions };
  });
  const isSmallSignal = probes.some(({ quantity }) => 'gcn'.includes(quantity));
  if (test.frequencies && !isSmallSignal) throw refuse('has a frequency but only DC outputs');
  const frequencies = test.frequencies ?? [isSmallSignal ? UNIT_FREQUENCY : undefined];
  const count = varying.reduce((product, { values }) => product * values.length, frequencies.length);
  if (count * test.temperatures.length > MOST_POINTS) throw refuse(`has more than ${MOST_POINTS} points`);

  const chains = pins.map((_, pin) => chainOf(pin, biasOfPin, find));
  const combinations = varying.reduce<Record<string, number>[]>(
    (outer, { label, values }) =>
      outer.flatMap((chosen) => values.map((value) => ({ ...chosen, [label]: value }))),
    [{}],
  );
  const points = combinations.map((varied) => ({
    varied,
    volts: chains.map((chain) =>
      chain.reduce((sum, { label, values }) => sum + (varied[label] ?? values[0]), 0),
    ),
  }));
  return { test, floating, probes, points, frequencies };
}
