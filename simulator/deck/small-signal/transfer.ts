/** `.tf`: the gain from a source to an output at DC, and the resistance at each. */
import type { Analysis } from '../../../compiler/netlist/deck.js';
import type { Host } from '../host.js';
import type { PlotOutput } from '../output.js';
import { steadyPencil } from './bias.js';
import { resultVariable, unitOfQuantity } from './results.js';
import {
  driveOf,
  phasorsOf,
  solverOf,
  sourceNamed,
  weightedSum,
  weightsOf,
  type Phasors,
  type Weights,
} from './system.js';

/** ngspice's stand-in for an open circuit. */
const MOST_OHMS = 1e20;

/** A source's current is counted against its voltage. */
const ohmsOfBranch = (amperes: number): number =>
  Math.abs(amperes) * MOST_OHMS < 1 ? MOST_OHMS : -1 / amperes;

export async function runTransfer(
  host: Host,
  analysis: Extract<Analysis, { kind: 'tf' }>,
  output: PlotOutput,
): Promise<void> {
  const { circuit } = host.simulation;
  const { output: probe, source: name, place } = analysis;
  const source = sourceNamed(circuit, name, place);
  const [drive, sensed] = [driveOf(source), weightsOf(circuit, probe, place)];
  const solve = solverOf(host, await steadyPencil(host, 'dc'));
  const respond = (weights: Weights): Phasors => solve(0, phasorsOf(circuit, weights));
  const response = respond(drive);
  const [atInput, atOutput] = [weightedSum(response, drive).re, weightedSum(respond(sensed), sensed).re];
  const [inputUnit, outputUnit] = [name, probe.text].map(unitOfQuantity);
  const outputName =
    outputUnit === 'A' ? `${probe.text.slice(2, -1)}#output_impedance` : `output_impedance_at_${probe.text}`;
  const variables = [
    resultVariable('transfer_function', `${outputUnit}/${inputUnit}`),
    resultVariable(`${name}#input_impedance`, 'Ω'),
    resultVariable(outputName, 'Ω'),
  ];
  output.begin({ analysis, variables, complex: false });
  output.point(
    Float64Array.of(
      weightedSum(response, sensed).re,
      inputUnit === 'V' ? ohmsOfBranch(atInput) : atInput / source.element.multiplicity ** 2,
      outputUnit === 'A' ? ohmsOfBranch(atOutput) : atOutput,
    ),
  );
}
