/** The admittance between a device's driven ports, with every other unknown eliminated, and the noise at its ports. */
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import { dot, type Matrix } from './linear-system.js';
import { correctorAt } from './newton.js';
import { chargeOnlyRows, type OperatingPoint } from './operating-point.js';

/** Y = G + jωC, indexed by port position. The rows and columns of open ports are zero. */
export interface Admittance {
  readonly conductances: number[][];
  readonly capacitances: number[][];
}

/** The currents in every row for one volt at a port: the part in phase, and the part in quadrature over ω. */
type Response = (port: number) => [conductances: number[], capacitances: number[]];

const UNBALANCED = 1e-6;

function multiply(matrix: Matrix, vector: ArrayLike<number>): number[] {
  return matrix.map((row) => dot(row, vector));
}

function jacobiansOf(point: OperatingPoint): OperatingPoint['evaluation'] {
  return point.smallSignal ?? point.evaluation;
}

function assemble(point: OperatingPoint, respond: Response): Admittance {
  const { device, free } = point;
  const evaluation = jacobiansOf(point);
  const zeros = (): number[][] =>
    Array.from({ length: device.portCount }, () => new Array<number>(device.portCount).fill(0));
  const admittance = { conductances: zeros(), capacitances: zeros() };
  const driven = [...admittance.conductances.keys()].filter((port) => !free.includes(port));
  const nameOf = (index: number): string => device.unknowns[index].name;
  for (const column of driven) {
    const [conductances, capacitances] = respond(column);
    // A branch equation that a singular solve left unmet is an ideal source across the ports.
    const isUnmet = (row: number): boolean =>
      device.unknowns[row].kind === 'branch' &&
      evaluation.conductances[row][column] !== 0 &&
      Math.abs(conductances[row]) > UNBALANCED * Math.max(...evaluation.conductances[row].map(Math.abs));
    if (free.some(isUnmet)) {
      throw new CheckFailure(
        `${device.name} shorts port ${nameOf(column)}, so its admittance is infinite; leave it open`,
      );
    }
    for (const row of driven) {
      if (!Number.isFinite(conductances[row] + capacitances[row])) {
        throw new CheckFailure(
          `the admittance of ${device.name} from ${nameOf(column)} to ${nameOf(row)} is not finite`,
        );
      }
      admittance.conductances[row][column] = conductances[row];
      admittance.capacitances[row][column] = capacitances[row];
    }
  }
  return admittance;
}

/** The first two terms of Y(s) = G + sC + ..., exactly: with x = x0 + s x1, G x0 = 0 and G x1 + C x0 = 0 inside. */
export function lowFrequencyAdmittance(point: OperatingPoint): Admittance {
  const { device, free } = point;
  const evaluation = jacobiansOf(point);
  const [conductances, capacitances] = [[...evaluation.conductances], [...evaluation.capacitances]];
  // A row s C x = 0 holds at every order once it is divided by s.
  for (const row of chargeOnlyRows(device, free)) {
    [conductances[row], capacitances[row]] = [capacitances[row], conductances[row]];
  }
  const correct = correctorAt(conductances, free);
  return assemble(point, (port) => {
    const inPhase = correct(conductances.map((row) => row[port]));
    inPhase[port] = 1;
    const charges = multiply(capacitances, inPhase);
    const lagging = multiply(conductances, correct(charges));
    return [multiply(conductances, inPhase), charges.map((charge, row) => charge + lagging[row])];
  });
}

/** The complex system as a real one of twice the size: real parts first, then imaginary ones. */
function systemAt(
  point: OperatingPoint,
  omega: number,
): { matrix: Matrix; correct: ReturnType<typeof correctorAt> } {
  const { free, values } = point;
  const { conductances, capacitances } = jacobiansOf(point);
  const susceptances = capacitances.map((row) => row.map((value) => omega * value));
  const matrix = [
    ...conductances.map((row, index) => [...row, ...susceptances[index].map((value) => -value)]),
    ...conductances.map((row, index) => [...susceptances[index], ...row]),
  ];
  return { matrix, correct: correctorAt(matrix, [...free, ...free.map((index) => values.length + index)]) };
}

/** `frequency` is in hertz. */
export function admittanceAt(point: OperatingPoint, frequency: number): Admittance {
  if (frequency === 0) return lowFrequencyAdmittance(point);
  const omega = 2 * Math.PI * frequency;
  const size = point.values.length;
  const { matrix, correct } = systemAt(point, omega);
  return assemble(point, (port) => {
    const voltages = correct(matrix.map((row) => row[port]));
    voltages[port] = 1;
    const currents = multiply(matrix, voltages);
    return [currents.slice(0, size), currents.slice(size).map((current) => current / omega)];
  });
}

/** For a device `withNoise`: the noise density of each driven port's current, and of each open one's voltage. */
export function portNoiseAt(point: OperatingPoint, frequency: number): number[] {
  const { device, free, values } = point;
  const { matrix, correct } = systemAt(point, 2 * Math.PI * frequency);
  const densities = new Array<number>(device.portCount).fill(0);
  jacobiansOf(point).noise?.forEach(({ density, exponent }, source) => {
    const voltages = correct(matrix.map((_, row) => Number(row === device.noiseSources?.[source].unknown)));
    const currents = multiply(matrix, voltages);
    for (const port of densities.keys()) {
      const response = free.includes(port) ? voltages : currents;
      densities[port] +=
        (density / frequency ** exponent) * (response[port] ** 2 + response[values.length + port] ** 2);
    }
  });
  return densities;
}
