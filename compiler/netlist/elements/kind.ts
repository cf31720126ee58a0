/** What an element kind has to say of itself. docs/internals/adding-an-element.md works through an example. */
import type { Field } from '../../spice/fields.js';
import type { LogicalLine } from '../../spice/lines.js';
import type { Instance } from '../instance.js';
import type { LawStep } from '../law.js';
import type { NodeIndex } from '../nodes.js';
import type { DeviceInstance } from './common/device-line.js';
import type { IndependentSource } from './common/source.js';

/** A way to write an element. What it reads must be plain data, since a deck is sent to worker threads. */
export interface LineForm<Read> {
  /** Those that its lines start with, in lower case. */
  readonly letters: string;
  /** For a form that shares a letter: whether this line is its own. It is asked before the letter's plain form. */
  readonly claims?: (fields: readonly Field[], instance: Instance) => boolean;
  /** For a line that spaces and commas do not divide rightly; nothing for any other. */
  readonly split?: (line: LogicalLine) => Field[] | undefined;
  readonly read: (fields: readonly Field[], instance: Instance) => Read;
}

/** Why an element's current is an unknown: it fixes the voltage across its first two nodes always, or at DC. */
export type BranchRole = 'voltage source' | 'inductor';

/** Another element whose current this one reads, and what that may be. */
export interface Reference {
  readonly name: string;
  readonly roles: readonly BranchRole[];
  /** Whether it must have a fixed inductance. */
  readonly needsInductance?: boolean;
}

/**
 * Plus and minus; any further nodes do not count. As rows, a flow leaves the first and enters the second. As
 * columns, they stand for the first less the second.
 */
export type Pair = readonly NodeIndex[];

export interface Branch {
  /** Numbered like a node against ground. As columns: the current of all copies. As rows: the branch's own equation. */
  readonly current: Pair;
  readonly copies: number;
  /** Of all copies together; zero for a source. */
  readonly inductance: number;
}

/** Modified nodal analysis in the making: `G x + C dx/dt + sources + devices = 0`. */
export interface Equations {
  /** Its current already flows between its nodes, and its equation already holds the voltage across them. */
  branch(name: string): Branch;
  /** One inside the element, numbered like a node against ground. A `voltage`'s row sums currents. */
  addUnknown(name: string, kind: 'voltage' | 'other'): Pair;
  addConductance(rows: Pair, columns: Pair, value: number): void;
  addCapacitance(rows: Pair, columns: Pair, value: number): void;
  /** For `.ac` alone, between two nodes that have a conductance already. */
  addAcConductance(nodes: Pair, value: number): void;
  /** A flow of `weight` times the source's value. */
  addSource(rows: Pair, source: IndependentSource, weight: number): void;
  /** A flow of `weight` times the law's value. */
  addLaw(rows: Pair, law: readonly LawStep[], weight: number): void;
  /** A Verilog-A model, which may have a branch's current among its nodes. */
  addDevice(device: DeviceInstance): void;
  /** For a transient with `uic`. */
  setStartingCurrent(branch: Branch, amperes: number): void;
  setStartingVoltage(nodes: Pair, farads: number, volts: number): void;
}

/** None is optional, so that a new kind cannot forget one. */
export interface Behaviour<Own> {
  /** Nothing if its current is no unknown. */
  readonly branch: (element: Own) => { readonly role: BranchRole; readonly inductance?: number } | undefined;
  /** Each group of nodes between which it conducts at DC. */
  readonly dcPaths: (element: Own) => readonly (readonly NodeIndex[])[];
  /** Each group that it ties together at all: also through charge, or by a current that feedback may set. */
  readonly ties: (element: Own) => readonly (readonly NodeIndex[])[];
  readonly references: (element: Own) => readonly Reference[];
  readonly stamp: (element: Own, equations: Equations) => void;
}

export interface ElementKind<Own> extends LineForm<Own>, Behaviour<Own> {}

/** For `dcPaths`, `ties` and `references`. */
export function none(): readonly never[] {
  return [];
}

/** For `dcPaths` and `ties`: its first two nodes. */
export function betweenEnds({ nodes }: { readonly nodes: readonly NodeIndex[] }): NodeIndex[][] {
  return [nodes.slice(0, 2)];
}

export function noBranch(): undefined {
  return undefined;
}
