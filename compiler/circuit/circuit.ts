/** A deck as equations: its unknowns, its linear part and its groups of like devices. */
import { inputIndexOf, opOf } from '../graph/graph.js';
import { Op } from '../graph/operations.js';
import { countUses } from '../graph/passes/rewrite.js';
import { GROUND, type Deck } from '../netlist/deck.js';
import { InputError, type Place, type Reporter } from '../support/diagnostics.js';
import type { Device, Term, Unknown } from '../veriloga/index.js';
import { firstSetupInput } from '../veriloga/moments.js';
import { stampFluxLoops, type FluxLoop } from './flux-loops.js';
import { stampGrounding } from './grounding.js';
import { orderInstances } from './instance-order.js';
import { splitByJunctions, type LimitedVariant } from './junction-groups.js';
import { stampLaws } from './laws.js';
import { stampElements, type LinearPart } from './linear.js';
import { warnOfUnheededStarts } from './starts.js';
import { unknownOfNode, type CircuitUnknown } from './unknowns.js';
import { compileVariants } from './variants.js';

export interface DeviceGroup extends LimitedVariant {
  readonly name: string;
  /**
   * For each of the device's unknowns, the circuit's unknown in every instance. It is absent for one that only stands
   * for a rate of change: that is computed from the rates of the others, and stays out of the matrix.
   */
  readonly terminals: readonly (Int32Array | undefined)[];
}

export interface Circuit extends LinearPart {
  readonly deck: Deck;
  readonly unknowns: readonly CircuitUnknown[];
  readonly groups: readonly DeviceGroup[];
  readonly fluxLoops: readonly FluxLoop[];
}

export function buildCircuit(deck: Deck, report: Reporter): Circuit {
  warnOfUnheededStarts(deck, report);
  const places: (Place | undefined)[] = new Array<undefined>(deck.nodes.length);
  for (const { nodes, place } of deck.elements) for (const node of nodes) places[node] ??= place;
  const unknowns = deck.nodes
    .map((name, node): CircuitUnknown => ({
      name: `v(${name})`,
      kind: 'voltage',
      isInner: false,
      place: places[node],
    }))
    .filter((_, node) => node !== GROUND);
  const stamps = stampElements(deck.elements, (unknown) => unknowns.push(unknown) - 1);
  if (unknowns.length === 0) throw new InputError(`${deck.path} has no node to solve for`);
  const devices = [...stamps.devices, ...stampLaws(deck, stamps, report)];
  // A device that stands for another element is a neighbour of the devices on its nodes too.
  const withDevices = { ...deck, elements: [...new Set([...deck.elements, ...devices])] };
  const variants = orderInstances(withDevices, compileVariants(deck, devices, report));
  const groups = variants
    .flatMap(splitByJunctions)
    .map((variant, index) => connect(variant, index, unknowns));
  stampGrounding(deck, stamps.linear, unknowns);
  const fluxLoops = stampFluxLoops(deck, stamps.linear, unknowns);
  return { deck, unknowns, groups, fluxLoops, ...stamps.linear };
}

/** Appends the instances' inner unknowns to `unknowns`. */
function connect(variant: LimitedVariant, index: number, unknowns: CircuitUnknown[]): DeviceGroup {
  const { device, instances } = variant;
  const terminals = device.unknowns.map((_, local) =>
    isRate(device, local) ? undefined : new Int32Array(instances.length),
  );
  instances.forEach(({ name, nodes, place }, instance) => {
    terminals.forEach((column, local) => {
      if (!column) return;
      const own = device.unknowns[local];
      const kind = kindOf(own);
      const inner = `${kind === 'current' ? 'i' : 'v'}(${name}#${own.name})`;
      column[instance] =
        local < nodes.length
          ? unknownOfNode(nodes[local])
          : unknowns.push({ name: inner, kind, isInner: true, place }) - 1;
    });
  });
  const junctions = variant.junctions.filter(({ moved, fixed }) => terminals[moved] && terminals[fixed]);
  return { ...variant, name: `${device.name}#${index + 1}`, terminals, junctions };
}

function kindOf({ kind }: Unknown): CircuitUnknown['kind'] {
  return kind === 'branch' ? 'current' : kind === 'implicit' ? 'other' : 'voltage';
}

/** Whether the unknown is the time derivative of a linear sum of the others, as in `C(V) * ddt(V)`. */
function isRate(device: Device, local: number): boolean {
  const { unknowns, capacitances, charges } = device;
  const isDerivative = (unknown: number): boolean =>
    unknowns[unknown].kind === 'implicit' && unknowns[unknown].access === 'ddt';
  return (
    isDerivative(local) &&
    capacitances.every(
      ({ row, column, graph }) =>
        column !== local && (row !== local || (graph === 'setup' && !isDerivative(column))),
    ) &&
    !charges.some((term) => term.row === local && isCarried(device, term))
  );
}

/** Whether the term depends on a signal or a state, and so may change while the unknowns do not. */
function isCarried(device: Device, { graph, output }: Term): boolean {
  if (graph === 'setup') return false;
  const uses = countUses({ ...device.graph, outputs: [device.graph.outputs[output]] });
  return uses.some((count, node) => {
    const input = count > 0 && opOf(device.graph, node) === Op.Input ? inputIndexOf(device.graph, node) : -1;
    return input >= device.unknowns.length && input < firstSetupInput(device);
  });
}
