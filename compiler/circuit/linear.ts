/** Has each element stamp itself, by modified nodal analysis: `G x + C dx/dt + Σ weight · source = 0`. */
import { GROUND, type DeviceInstance, type Element, type IndependentSource } from '../netlist/deck.js';
import type { Branch, Equations, Pair } from '../netlist/elements/kind.js';
import { behaviourOf, branchOf } from '../netlist/elements/table.js';
import type { LawStep } from '../netlist/law.js';
import { cornersOf } from '../netlist/law-corners.js';
import { InputError } from '../support/diagnostics.js';
import { NO_UNKNOWN, Triplets, nodeOfUnknown, unknownOfNode, type CircuitUnknown } from './unknowns.js';

export interface Source {
  readonly element: IndependentSource;
  readonly rows: readonly { readonly row: number; readonly weight: number }[];
}

export interface LinearPart {
  readonly conductances: Triplets;
  readonly capacitances: Triplets;
  /** What `.ac` adds to the conductances. */
  readonly acConductances: Triplets;
  readonly sources: readonly Source[];
  /** The unknown current of each element that has one, by the element's name. */
  readonly branches: ReadonlyMap<string, number>;
  /** What the elements themselves ask of a transient with `uic`. */
  readonly startingCurrents: readonly { unknown: number; amperes: number }[];
  readonly startingVoltages: readonly { ends: readonly number[]; farads: number; volts: number }[];
}

/** A flow of `weight` times the law's value, out of the first row and into the second. */
export interface LawFlow {
  readonly element: Element;
  readonly rows: readonly number[];
  readonly law: readonly LawStep[];
  readonly weight: number;
}

export interface Stamps {
  readonly linear: LinearPart;
  readonly laws: readonly LawFlow[];
  readonly devices: readonly DeviceInstance[];
}

const unknownsOf = (pair: Pair): number[] => [unknownOfNode(pair[0]), unknownOfNode(pair[1])];

/** A zigzag that drives nothing: a transient puts a time point on each corner of a source. */
function cornerSource({ name, place }: Element, corners: readonly number[]): Source {
  const times = [0, ...corners];
  const waveform = { kind: 'pwl', times, values: times.map((_, at) => at % 2), delay: 0 } as const;
  const nodes = [GROUND, GROUND];
  return {
    element: { kind: 'currentSource', name: `${name}#corners`, nodes, multiplicity: 1, place, waveform },
    rows: [],
  };
}

function branchesOf(
  elements: readonly Element[],
  numberOf: (unknown: CircuitUnknown) => number,
): Map<string, Branch> {
  const branches = new Map<string, Branch>();
  for (const element of elements) {
    const branch = branchOf(element);
    if (!branch) continue;
    const { name, place, multiplicity: copies } = element;
    const unknown = numberOf({ name: `i(${name})`, kind: 'current', isInner: false, place });
    branches.set(name, {
      current: [nodeOfUnknown(unknown), GROUND],
      copies,
      inductance: branch.inductance ?? 0,
    });
  }
  return branches;
}

/** `numberOf` numbers the branch currents and the elements' inner unknowns. A branch current is that of all its copies together. */
export function stampElements(
  elements: readonly Element[],
  numberOf: (unknown: CircuitUnknown) => number,
): Stamps {
  const branches = branchesOf(elements, numberOf);
  const [conductances, capacitances, acConductances] = [new Triplets(), new Triplets(), new Triplets()];
  const sources: Source[] = [];
  const laws: LawFlow[] = [];
  const devices: DeviceInstance[] = [];
  const startingCurrents: LinearPart['startingCurrents'][number][] = [];
  const startingVoltages: LinearPart['startingVoltages'][number][] = [];

  let element: Element;
  const equations: Equations = {
    branch(name) {
      const branch = branches.get(name);
      if (branch) return branch;
      throw new InputError(`${element.name} needs the current of ${name}, which has none`, {
        place: element.place,
      });
    },
    addUnknown(name, kind) {
      const unknown = { name: `v(${element.name}#${name})`, kind, isInner: true, place: element.place };
      return [nodeOfUnknown(numberOf(unknown)), GROUND];
    },
    addConductance: (rows, columns, value) =>
      conductances.addBetween(unknownsOf(rows), unknownsOf(columns), value),
    addCapacitance: (rows, columns, value) =>
      capacitances.addBetween(unknownsOf(rows), unknownsOf(columns), value),
    addAcConductance: (nodes, value) =>
      acConductances.addBetween(unknownsOf(nodes), unknownsOf(nodes), value),
    addSource(pair, source, weight) {
      const rows = unknownsOf(pair).map((row, end) => ({ row, weight: end === 0 ? weight : -weight }));
      sources.push({ element: source, rows: rows.filter(({ row }) => row !== NO_UNKNOWN) });
    },
    addLaw(rows, law, weight) {
      laws.push({ element, rows: unknownsOf(rows), law, weight });
      const times = cornersOf(law);
      if (times.length > 0) sources.push(cornerSource(element, times));
    },
    addDevice: (device) => devices.push(device),
    setStartingCurrent: ({ current }, amperes) =>
      startingCurrents.push({ unknown: unknownOfNode(current[0]), amperes }),
    setStartingVoltage: (nodes, farads, volts) =>
      startingVoltages.push({ ends: unknownsOf(nodes), farads, volts }),
  };
  for (element of elements) {
    const own = branches.get(element.name);
    if (own) {
      equations.addConductance(element.nodes, own.current, 1);
      equations.addConductance(own.current, element.nodes, 1);
    }
    behaviourOf(element).stamp(element, equations);
  }
  const currents = new Map(Array.from(branches, ([name, { current }]) => [name, unknownOfNode(current[0])]));
  return {
    linear: {
      conductances,
      capacitances,
      acConductances,
      sources,
      branches: currents,
      startingCurrents,
      startingVoltages,
    },
    laws,
    devices,
  };
}
