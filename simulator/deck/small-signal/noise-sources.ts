/** The independent sources of noise in a circuit at its operating point. */
import type { Circuit, DeviceGroup } from '../../../compiler/circuit/circuit.js';
import { NO_UNKNOWN, nodeOfUnknown, unknownOfNode } from '../../../compiler/circuit/unknowns.js';
import type { Passive } from '../../../compiler/netlist/elements/common/passive.js';
import { isZero } from '../../../compiler/netlist/elements/lines/division.js';
import { ladderResistors } from '../../../compiler/netlist/elements/rc-line.js';
import { ABSOLUTE_ZERO } from '../../../compiler/netlist/options.js';
import { CheckFailure, InputError } from '../../../compiler/support/diagnostics.js';
import type { Host } from '../host.js';
import { evaluateInstance, terminalsOf, valuesAt } from './instances.js';
import type { Weights } from './system.js';

export interface NoiseSource {
  /** The element's name, and that of the source within it. */
  readonly owner: string;
  readonly name: string;
  readonly rows: Weights;
  /** At 1 Hz. It falls with the frequency to the power `exponent`. */
  readonly density: number;
  readonly exponent: number;
}

const BOLTZMANN = 1.380649e-23;

/** 4kT: the density of the current noise of one siemens. */
export function thermalDensity(celsius: number): number {
  return 4 * BOLTZMANN * (celsius - ABSOLUTE_ZERO);
}

export function densityAt({ density, exponent }: NoiseSource, frequency: number): number {
  return exponent === 0 || density === 0 ? density : density / frequency ** exponent;
}

function resistorNoise(
  { name: owner, nodes, value, multiplicity, noise = {} }: Passive,
  host: Host,
): NoiseSource[] {
  const { isSilent, temperature = host.simulation.circuit.deck.temperature, flicker } = noise;
  if (isSilent || value === Infinity) return [];
  const rows = nodes
    .map((node, end) => ({ row: unknownOfNode(node), weight: end === 0 ? 1 : -1 }))
    .filter(({ row }) => row !== NO_UNKNOWN);
  const amperes = rows.reduce((sum, { row, weight }) => sum + weight * host.rows.x[row], 0) / value;
  const excess = flicker ? flicker.coefficient * Math.abs(amperes) ** flicker.af : 0;
  return [
    {
      owner,
      name: 'thermal',
      rows,
      density: (multiplicity * thermalDensity(temperature)) / Math.abs(value),
      exponent: 0,
    },
    { owner, name: '1overf', rows, density: multiplicity * excess, exponent: flicker?.ef ?? 0 },
  ];
}

function deviceNoise(group: DeviceGroup, { rows: { x } }: Host): NoiseSource[] {
  const { device, instances, setups } = group;
  const { noiseSources } = device;
  if (!noiseSources) return [];
  return instances.flatMap(({ name: owner }, instance) => {
    const terminals = terminalsOf(group, instance);
    const { noise = [] } = evaluateInstance(device, setups[instance], valuesAt(x, terminals), 'noise').signal;
    return noiseSources.map(({ name, unknown }, index) => ({
      owner,
      name: name.toLowerCase().replace(/\W+/g, '_'),
      rows: [{ row: terminals[unknown] ?? NaN, weight: 1 }],
      ...noise[index],
    }));
  });
}

/** As in ngspice, a resistor that depends on the circuit has no noise unless its line asks for some. */
function checkVaryingResistors(host: Host): void {
  const resistors = host.simulation.circuit.deck.elements.flatMap((element) =>
    element.kind === 'varyingPassive' && element.letter === 'r' && element.isNoisy !== false ? element : [],
  );
  const noisy = resistors.find(({ isNoisy }) => isNoisy);
  if (noisy)
    throw new InputError(`${noisy.name} depends on the circuit, and its noise is not supported`, {
      place: noisy.place,
      hint: 'give it a fixed value, or write noisy=0',
    });
  if (resistors.length > 0)
    host.warn(
      'as in ngspice, a resistor whose value depends on the circuit has no noise',
      resistors[0].place,
    );
}

function warnOfLossyLines(host: Host): void {
  const line = host.simulation.circuit.deck.elements.find(
    (each) => each.kind === 'lossyLine' && !(isZero(each.totals.r) && isZero(each.totals.g)),
  );
  if (line) host.warn('as in ngspice, the loss of an O, Y or P line has no noise', line.place);
}

/** With those inside U lines. */
function resistorsOf({ deck, unknowns }: Circuit): Passive[] {
  const nodes = new Map(unknowns.map(({ name }, unknown) => [name, nodeOfUnknown(unknown)]));
  return deck.elements.flatMap((element) => {
    if (element.kind === 'rcLine')
      return ladderResistors(element, (tap) => nodes.get(`v(${element.name}#${tap})`) ?? NaN);
    return element.kind === 'resistor' ? element : [];
  });
}

export function noiseSourcesOf(host: Host): NoiseSource[] {
  const { circuit } = host.simulation;
  checkVaryingResistors(host);
  warnOfLossyLines(host);
  const sources = [
    ...resistorsOf(circuit).flatMap((resistor) => resistorNoise(resistor, host)),
    ...circuit.groups.flatMap((group) => deviceNoise(group, host)),
  ];
  const broken = sources.find((source) => !(densityAt(source, 1) >= 0 && densityAt(source, 2) < Infinity));
  if (broken)
    throw new CheckFailure(
      `the noise source ${broken.name} of ${broken.owner} has a density of ${broken.density}`,
    );
  return sources;
}
