/** Solves (G + jωC) x = b, as a real system of twice the size. */
import type { Circuit } from '../../../compiler/circuit/circuit.js';
import type { Delay } from '../../../compiler/circuit/delays.js';
import type { Source } from '../../../compiler/circuit/linear.js';
import { Triplets } from '../../../compiler/circuit/unknowns.js';
import type { Probe } from '../../../compiler/netlist/deck.js';
import {
  SingularMatrixError,
  findEntry,
  forEachEntry,
  matrixFromTriplets,
  type ValuedMatrix,
} from '../../../compiler/sparse/index.js';
import { InputError, type Place } from '../../../compiler/support/diagnostics.js';
import { complex, polar, type Complex } from '../../solver/complex.js';
import { createLoopSolver } from '../../solver/index.js';
import type { Host } from '../host.js';
import { asRealSystem, plusMultiple, type Linearization } from '../linearize.js';
import { singularCircuit } from '../singular.js';

/** Each unknown's real part, then its imaginary part. */
export type Phasors = Float64Array;

/** A sparse real vector: the rows that a source drives, or the unknowns of which an output is the sum. */
export type Weights = Source['rows'];

export type Solve = (frequency: number, rhs: Phasors) => Phasors;

export function phasorAt(phasors: Phasors, unknown: number): Complex {
  return complex(phasors[2 * unknown], phasors[2 * unknown + 1]);
}

export function weightedSum(phasors: Phasors, weights: Weights): Complex {
  let [re, im] = [0, 0];
  for (const { row, weight } of weights) {
    re += weight * phasors[2 * row];
    im += weight * phasors[2 * row + 1];
  }
  return { re, im };
}

export function addWeights(phasors: Phasors, weights: Weights, { re, im }: Complex): void {
  for (const { row, weight } of weights) {
    phasors[2 * row] += weight * re;
    phasors[2 * row + 1] += weight * im;
  }
}

export function phasorsOf({ unknowns }: Circuit, weights: Weights): Phasors {
  const phasors = new Float64Array(2 * unknowns.length);
  addWeights(phasors, weights, complex(1));
  return phasors;
}

export function weightsOf({ unknowns }: Circuit, { plus, minus }: Probe, place: Place): Weights {
  return [plus, minus].flatMap((wanted, end) => {
    if (wanted === undefined) return [];
    const row = unknowns.findIndex(({ name }) => name === wanted);
    if (row < 0) throw new InputError(`the circuit has no ${wanted}`, { place });
    return { row, weight: end === 0 ? 1 : -1 };
  });
}

/** The right-hand side for one volt or ampere of a source. */
export function driveOf({ rows }: Source): Weights {
  return rows.map(({ row, weight }) => ({ row, weight: -weight }));
}

export function sourceNamed({ sources }: Circuit, name: string, place: Place): Source {
  const source = sources.find(({ element }) => element.name === name);
  if (!source) throw new InputError(`there is no independent source ${name}`, { place });
  return source;
}

export function acValueOf({ element: { ac } }: Source): Complex {
  return polar(ac?.magnitude ?? 0, ((ac?.phase ?? 0) * Math.PI) / 180);
}

/** The right-hand side of all the sources' `ac` values. */
export function acDrive(circuit: Circuit): Phasors {
  const rhs = phasorsOf(circuit, []);
  for (const source of circuit.sources) addWeights(rhs, driveOf(source), acValueOf(source));
  return rhs;
}

/** What turns the −1 in a delay's row into −exp(−jωT), as entries of the real system. */
function lagEntries({ sent, received, seconds }: Delay, frequency: number): [number, number, number][] {
  const angle = 2 * Math.PI * frequency * seconds;
  const [row, column, real, imaginary] = [2 * received, 2 * sent, 1 - Math.cos(angle), Math.sin(angle)];
  return [
    [row, column, real],
    [row, column + 1, -imaginary],
    [row + 1, column, imaginary],
    [row + 1, column + 1, real],
  ];
}

export function solverOf(host: Host, pencil: Linearization, delays = host.simulation.delays): Solve {
  const [steady, reactive] = asRealSystem(
    pencil,
    delays.flatMap((delay) => lagEntries(delay, 0)),
  );
  let solver: ReturnType<typeof createLoopSolver> | undefined;
  let [solves, bestSeconds, counted] = [0, Infinity, 0];
  return (frequency, rhs) => {
    const { values } = plusMultiple(steady, 2 * Math.PI * frequency, reactive);
    for (const [row, column, value] of delays.flatMap((delay) => lagEntries(delay, frequency)))
      values[findEntry(steady, row, column)] += value;
    const solution = new Float64Array(steady.size);
    try {
      solver ??= createLoopSolver({ ...steady, values }, { effort: 0, checksCondition: false });
      const start = performance.now();
      solver.refactor(values, rhs, solution);
      bestSeconds = Math.min(bestSeconds, (performance.now() - start) / 1e3);
    } catch (error) {
      throw error instanceof SingularMatrixError
        ? singularCircuit(host.simulation.circuit, { index: error.index >> 1 })
        : error;
    }
    // Every solve counts at the speed of the fastest.
    const { hostWatches } = host.engine;
    if (hostWatches) hostWatches.smallSignalSeconds += ++solves * bestSeconds - counted;
    counted = solves * bestSeconds;
    return solution;
  };
}

function transposed(matrix: ValuedMatrix): ValuedMatrix {
  const entries = new Triplets();
  forEachEntry(matrix, (row, column, value) => entries.add(column, row, value));
  return matrixFromTriplets(matrix.size, entries.rows, entries.columns, entries.values);
}

/** Solves with the transpose. Given an output's weights, it gives that output's response to a unit drive in each row. */
export function adjointSolverOf(host: Host, { conductances, capacitances }: Linearization): Solve {
  return solverOf(
    host,
    { conductances: transposed(conductances), capacitances: transposed(capacitances) },
    host.simulation.delays.map((delay) => ({ ...delay, sent: delay.received, received: delay.sent })),
  );
}
