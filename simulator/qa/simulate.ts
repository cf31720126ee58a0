/** Evaluates a QA test's outputs, in the order of its reference file's rows. */
import type { Device } from '../../compiler/veriloga/device.js';
import { admittanceAt, operatingPointSolver } from '../device/index.js';
import { portNoiseAt } from '../device/small-signal.js';
import { asksForNoise, type TestPlan } from './plan.js';

/** How the device is wired so that it should give the reference's numbers. */
export interface Wiring {
  /** The port that each pin of the specification goes to. */
  readonly portOfPin: readonly number[];
  /** -1 for the device of opposite polarity, whose voltages and currents are mirrored. */
  readonly sign: 1 | -1;
}

export interface SimulatedRow {
  /** The temperature, each bias that varies and the frequency, if any. */
  readonly conditions: Readonly<Record<string, number>>;
  /** One for each probe. */
  readonly values: readonly number[];
}

export function simulateTest(
  plan: TestPlan,
  deviceAt: (temperature: number) => Device,
  { portOfPin, sign }: Wiring,
): SimulatedRow[] {
  return plan.test.temperatures.flatMap((temperature) => {
    const device = deviceAt(temperature);
    const ports = Array.from({ length: device.portCount }, (_, port) => portOfPin.indexOf(port));
    const floating = [...ports.keys()].filter(
      (port) => ports[port] < 0 || plan.floating.includes(ports[port]),
    );
    const solve = operatingPointSolver(device, { floating });
    const signOf = (port: number): number => (device.unknowns[port].access === 'V' ? sign : 1);

    return plan.points.flatMap(({ volts, varied }) => {
      const point = solve(ports.map((pin, port) => (pin < 0 ? 0 : signOf(port) * volts[pin])));
      return plan.frequencies.map((frequency) => {
        const admittance = frequency === undefined ? undefined : admittanceAt(point, frequency);
        const noise = asksForNoise(plan) ? portNoiseAt(point, frequency ?? NaN) : [];
        const values = plan.probes.map(({ quantity, pins }) => {
          const [row, column] = pins.map((pin) => portOfPin[pin]);
          if (quantity === 'n') return noise[row];
          if (quantity === 'v') return signOf(row) * point.values[row];
          if (quantity === 'i' || !admittance) return signOf(row) * point.portCurrents[row];
          if (quantity === 'g') return admittance.conductances[row][column];
          return (row === column ? 1 : -1) * admittance.capacitances[row][column];
        });
        const conditions = { T: temperature, ...varied, ...(plan.test.frequencies && { Freq: frequency }) };
        return { conditions: conditions as Record<string, number>, values };
      });
    });
  });
}
