/**
 * `.pz`. With a current `b` into the input and an output `c`, the zeros are the roots of the pencil with `b` as a further
 * column and `c` as a further row. The poles for a voltage at the input are the zeros of the input's own impedance.
 */
import type { Circuit } from '../../../compiler/circuit/circuit.js';
import { Triplets, unknownOfNode } from '../../../compiler/circuit/unknowns.js';
import { GROUND, type Analysis } from '../../../compiler/netlist/deck.js';
import { forEachEntry, matrixFromTriplets, type ValuedMatrix } from '../../../compiler/sparse/index.js';
import { InputError } from '../../../compiler/support/diagnostics.js';
import type { Complex } from '../../solver/complex.js';
import type { Host } from '../host.js';
import type { Linearization } from '../linearize.js';
import type { PlotOutput } from '../output.js';
import { biasedPencil } from './bias.js';
import { complexPoint, resultVariable } from './results.js';
import { rootsOf } from './roots.js';
import { weightsOf, type Weights } from './system.js';

/** The voltage sources across the input. They only set its bias, and the analysis takes their place. */
function sourcesAcross({ sources }: Circuit, input: Weights): Circuit['sources'] {
  return sources.filter(({ element: { kind, nodes } }) => {
    const ends = nodes.filter((node) => node !== GROUND).map(unknownOfNode);
    return (
      kind === 'voltageSource' && ends.length === input.length && input.every(({ row }) => ends.includes(row))
    );
  });
}

/** The currents of `opened` are zero, but for what the border's column adds. */
function withBorder(
  pencil: Linearization,
  opened: readonly number[],
  border?: readonly [column: Weights, row: Weights],
): Linearization {
  const { size } = pencil.conductances;
  const [conductances, capacitances] = [pencil.conductances, pencil.capacitances].map((matrix) => {
    const entries = new Triplets();
    forEachEntry(matrix, (row, column, value) => !opened.includes(row) && entries.add(row, column, value));
    return entries;
  });
  for (const branch of opened) conductances.add(branch, branch, 1);
  for (const { row, weight } of border?.[0] ?? []) conductances.add(row, size, weight);
  for (const { row, weight } of border?.[1] ?? []) conductances.add(size, row, weight);
  const matrixOf = ({ rows, columns, values }: Triplets): ValuedMatrix =>
    matrixFromTriplets(border ? size + 1 : size, rows, columns, values);
  return { conductances: matrixOf(conductances), capacitances: matrixOf(capacitances) };
}

export async function runPoleZero(
  host: Host,
  analysis: Extract<Analysis, { kind: 'pz' }>,
  output: PlotOutput,
): Promise<void> {
  const { circuit, delays } = host.simulation;
  const { place, drive, roots: wanted } = analysis;
  if (delays.length > 0)
    throw new InputError(`.pz cannot take the delay of ${delays[0].owner.name}, which has no end of poles`, {
      place,
      hint: 'use .ac',
    });
  const [input, sensed] = [analysis.input, analysis.output].map((probe) => weightsOf(circuit, probe, place));
  const replaced = sourcesAcross(circuit, input);
  for (const { element } of circuit.sources.filter((source) => !replaced.includes(source)))
    if (element.kind === 'voltageSource' && element.ac)
      host.warn(
        `${element.name} is not across the input, so it is a short circuit; ngspice would open it for its ac value`,
        place,
      );
  const opened = replaced.map(({ rows }) => rows[0].row);
  // The drive flows through the source that it replaces, since another element may sense that current.
  const fed = opened.length > 0 ? [{ row: opened[0], weight: 1 }] : input;
  const pencil = await biasedPencil(host, 'ac');
  const find = (border: readonly [Weights, Weights] | undefined, fault: string): Complex[] => {
    const roots = rootsOf(withBorder(pencil, opened, border), place);
    if (!roots) throw new InputError(fault, { place, hint: 'check the nodes of this line, and vol or cur' });
    return roots;
  };
  const undetermined = `with a ${drive === 'vol' ? 'voltage' : 'current'} at ${analysis.input.text}, the circuit has no single solution`;
  const poles = wanted === 'zer' ? [] : find(drive === 'vol' ? [fed, input] : undefined, undetermined);
  await host.breathe();
  const zeros =
    wanted === 'pol' ? [] : find([fed, sensed], `${analysis.output.text} does not depend on the input`);
  if (poles.length + zeros.length === 0) return host.warn('this .pz finds no poles or zeros', place);
  const variables = Object.entries({ pole: poles, zero: zeros }).flatMap(([name, roots]) =>
    roots.map((_, index) => resultVariable(`${name}(${index + 1})`, 'rad/s')),
  );
  output.begin({ analysis, variables, complex: true });
  output.point(complexPoint([...poles, ...zeros]));
}
