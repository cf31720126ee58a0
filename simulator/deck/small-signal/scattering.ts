/** `.sp`: drives each port in turn with one volt behind its impedance, and reads the current of every port. */
import type { Circuit } from '../../../compiler/circuit/circuit.js';
import type { Analysis } from '../../../compiler/netlist/deck.js';
import { InputError, type Place } from '../../../compiler/support/diagnostics.js';
import { complex, minus, times } from '../../solver/complex.js';
import type { Variable } from '../../waveforms/sink.js';
import type { Host } from '../host.js';
import { FREQUENCY, savedVariables, type PlotOutput } from '../output.js';
import { biasedPencil } from './bias.js';
import { frequenciesOf, sweepFrequencies } from './frequencies.js';
import { noiseSourcesOf, thermalDensity } from './noise-sources.js';
import { portMatrix, quotient } from './port-matrices.js';
import { TWO_PORT_FIGURES, noiseCorrelations, twoPortFigures } from './port-noise.js';
import { complexPoint, resultVariable } from './results.js';
import {
  adjointSolverOf,
  driveOf,
  phasorAt,
  phasorsOf,
  solverOf,
  weightedSum,
  type Weights,
} from './system.js';

interface Port {
  readonly ohms: number;
  readonly drive: Weights;
  /** Sums to the current into the network. */
  readonly inflow: Weights;
}

function portsOf({ sources }: Circuit, place: Place): Port[] {
  const ports = sources.flatMap((source) => (source.element.port ? { source, ...source.element.port } : []));
  if (ports.length === 0)
    throw new InputError('.sp needs ports', { place, hint: 'add portnum 1 z0 50 to a voltage source' });
  return ports
    .sort((a, b) => a.number - b.number)
    .map(({ source, number, ohms }, index) => {
      const { name, multiplicity, place } = source.element;
      if (number !== index + 1)
        throw new InputError(`${name} is port ${number}, where port ${index + 1} is due`, {
          place,
          hint: 'number the ports from 1, each once',
        });
      return { ohms: ohms / multiplicity, drive: driveOf(source), inflow: source.rows };
    });
}

export async function runScattering(
  host: Host,
  analysis: Extract<Analysis, { kind: 'sp' }>,
  output: PlotOutput,
): Promise<void> {
  const { circuit, saved } = host.simulation;
  const { withNoise } = analysis;
  const ports = portsOf(circuit, analysis.place);
  const [count, ohms] = [ports.length, ports.map((port) => port.ohms)];
  const pencil = await biasedPencil(host, withNoise ? 'noise' : 'ac');
  const solve = solverOf(host, pencil);
  const noise = withNoise && { sources: noiseSourcesOf(host), solve: adjointSolverOf(host, pencil) };
  const hasFigures = withNoise && count === 2;
  const entries = (letter: string, unit: string): Variable[] =>
    ports.flatMap((_, row) =>
      ports.map((_, column) => resultVariable(`${letter}_${row + 1}_${column + 1}`, unit)),
    );
  const variables = [
    FREQUENCY,
    ...entries('s', ''),
    ...entries('y', 'S'),
    ...entries('z', 'Ω'),
    ...(withNoise ? entries('cy', 'A²/Hz') : []),
    ...(hasFigures ? Object.entries(TWO_PORT_FIGURES).map(([name, unit]) => resultVariable(name, unit)) : []),
    ...savedVariables(host.simulation),
  ];
  output.begin({ analysis, variables, complex: true });
  await sweepFrequencies(host, frequenciesOf(analysis, true), output, (frequency) => {
    const solutions = ports.map(({ drive }) => solve(frequency, phasorsOf(circuit, drive)));
    const currents = portMatrix(count, (row, column) => weightedSum(solutions[column], ports[row].inflow));
    const drops = portMatrix(count, (row, column) => times(currents[row][column], complex(ohms[row])));
    const voltages = portMatrix(count, (row, column) =>
      minus(complex(Number(row === column)), drops[row][column]),
    );
    const scattering = portMatrix(count, (row, column) =>
      times(minus(voltages[row][column], drops[row][column]), complex(Math.sqrt(ohms[column] / ohms[row]))),
    );
    const admittances = quotient(currents, voltages);
    const results = [scattering, admittances, quotient(voltages, currents)].flat(2);
    if (noise) {
      const responses = ports.map(({ inflow }) => noise.solve(frequency, phasorsOf(circuit, inflow)));
      const correlations = noiseCorrelations(noise.sources, frequency, responses, admittances, ohms);
      const thermal = thermalDensity(circuit.deck.temperature);
      results.push(
        ...correlations.flat(),
        ...(hasFigures ? twoPortFigures(correlations, admittances, ohms[0], thermal) : []),
      );
    }
    const waveforms = saved.map((unknown) => phasorAt(solutions[count - 1], unknown));
    output.point(complexPoint([complex(frequency), ...results, ...waveforms]));
  });
}
