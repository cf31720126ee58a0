/**
 * `.sens`, by the adjoint method. If a parameter changes the residual by r, it changes the output by −yᵀr, where y
 * solves the transposed system for that output. So the solves do not grow with the number of parameters.
 */
import type { Analysis } from '../../../compiler/netlist/deck.js';
import { complex, minus, plus, times, type Complex } from '../../solver/complex.js';
import type { Host } from '../host.js';
import { FREQUENCY, type PlotOutput } from '../output.js';
import { steadyLevels } from '../settings.js';
import { signalPencil, steadyPencil } from './bias.js';
import { biasSlopes, deviceSlopes } from './device-slopes.js';
import { elementSlopes } from './element-slopes.js';
import { frequenciesOf, sweepFrequencies } from './frequencies.js';
import { complexPoint, resultVariable, unitOfQuantity } from './results.js';
import {
  acDrive,
  addWeights,
  adjointSolverOf,
  phasorAt,
  phasorsOf,
  solverOf,
  weightsOf,
  type Phasors,
} from './system.js';
import type { Term } from './terms.js';

/** `−yᵀr`, where each term adds its value times `factorOf` to r. */
function effectOf(
  terms: readonly Term[],
  adjoint: Phasors,
  factorOf: (term: Term) => Complex | undefined,
): Complex {
  return terms.reduce((sum, term) => {
    const factor = factorOf(term);
    return factor ? minus(sum, times(phasorAt(adjoint, term.row), times(factor, complex(term.value)))) : sum;
  }, complex(0));
}

const steadyFactor = ({ kind }: Term): Complex | undefined => (kind === 'flow' ? complex(1) : undefined);

function signalFactor({ kind, column }: Term, signal: Phasors, frequency: number): Complex | undefined {
  switch (kind) {
    case 'flow':
      return undefined;
    case 'conductance':
      return phasorAt(signal, column);
    case 'capacitance':
      return times(phasorAt(signal, column), complex(0, 2 * Math.PI * frequency));
    case 'inPhase':
      return complex(1);
    case 'quadrature':
      return complex(0, 1);
  }
}

export async function runSensitivity(
  host: Host,
  analysis: Extract<Analysis, { kind: 'sens' }>,
  output: PlotOutput,
): Promise<void> {
  const { circuit } = host.simulation;
  const { sweep, place } = analysis;
  const regime = sweep ? 'ac' : 'dc';
  const sensed = phasorsOf(circuit, weightsOf(circuit, analysis.output, place));
  const levels = await steadyLevels(host);
  const solveSteady = adjointSolverOf(host, await steadyPencil(host, regime));
  const slopes = [
    ...elementSlopes(circuit, host.rows.x, levels, regime === 'ac'),
    ...(await deviceSlopes(host, regime)),
  ];
  if (slopes.length === 0) return host.warn('this .sens finds no value to vary', place);
  const unit = `${unitOfQuantity(analysis.output.text)} per unit`;
  const variables = slopes.map(({ name }) => resultVariable(name, unit));
  if (!sweep) {
    const adjoint = solveSteady(0, sensed);
    output.begin({ analysis, variables, complex: false });
    return output.point(Float64Array.from(slopes, ({ terms }) => effectOf(terms, adjoint, steadyFactor).re));
  }

  const pencil = await signalPencil(host, regime);
  const [solve, solveAdjoint, drive] = [
    solverOf(host, pencil),
    adjointSolverOf(host, pencil),
    acDrive(circuit),
  ];
  const byBias = biasSlopes(host);
  output.begin({ analysis, variables: [FREQUENCY, ...variables], complex: true });
  await sweepFrequencies(host, frequenciesOf(sweep, false), output, (frequency) => {
    const [signal, adjoint] = [solve(frequency, drive), solveAdjoint(frequency, sensed)];
    const directly = (terms: readonly Term[]): Complex =>
      effectOf(terms, adjoint, (term) => signalFactor(term, signal, frequency));
    // A parameter also moves the operating point, and with it the devices' conductances and capacitances.
    const gradient = phasorsOf(circuit, []);
    for (const { unknown, terms } of byBias)
      addWeights(gradient, [{ row: unknown, weight: 1 }], directly(terms));
    const throughBias = byBias.length > 0 ? solveSteady(0, gradient) : gradient;
    const effects = slopes.map(({ terms }) =>
      plus(directly(terms), effectOf(terms, throughBias, steadyFactor)),
    );
    output.point(complexPoint([complex(frequency), ...effects]));
  });
}
