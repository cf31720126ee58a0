/** `.ac`: the response to all the sources' `ac` values. */
import type { Analysis } from '../../../compiler/netlist/deck.js';
import type { Host } from '../host.js';
import type { Output } from '../output.js';
import { biasedPencil } from './bias.js';
import { frequenciesOf, sweepFrequencies } from './frequencies.js';
import { complexPoint } from './results.js';
import { acDrive, phasorAt, solverOf } from './system.js';

export async function runAc(
  host: Host,
  analysis: Extract<Analysis, { kind: 'ac' }>,
  output: Output,
): Promise<void> {
  const { circuit, saved } = host.simulation;
  const solve = solverOf(host, await biasedPencil(host, 'ac'));
  const rhs = acDrive(circuit);
  await sweepFrequencies(host, frequenciesOf(analysis, true), output, (frequency) => {
    const solution = solve(frequency, rhs);
    output.point(
      complexPoint([{ re: frequency, im: 0 }, ...saved.map((unknown) => phasorAt(solution, unknown))]),
    );
  });
}
