/** A subcircuit as it is written, and as one X line calls it. */
import type { CardHeader } from '../spice/cards.js';
import type { Definition, Scope } from '../spice/expressions/scope.js';
import type { Field } from '../spice/fields.js';
import type { LogicalLine } from '../spice/lines.js';
import type { Statement } from '../spice/statements.js';
import type { InputError } from '../support/diagnostics.js';
import type { Part } from './conditionals.js';

/** The deck itself is the outermost one. */
export interface Subcircuit {
  readonly name: string;
  readonly ports: readonly string[];
  readonly header: LogicalLine | undefined;
  /** The one whose text holds it. */
  readonly parent: Subcircuit | undefined;
  readonly definitions: Definition[];
  readonly subcircuits: Map<string, Subcircuit>;
  readonly cards: Map<string, CardHeader>;
  /** The cards `name.1`, `name.2` and so on, under `name`. */
  readonly bins: Map<string, CardHeader[]>;
  readonly elements: Map<string, Field[]>;
  /** Its `.ic` and `.nodeset` lines. */
  readonly conditions: Statement[];
  /** Of the deck itself: the lines that measure, print or save. */
  outputs?: readonly LogicalLine[];
  /** The first fault in its element lines, if it is a library's. Only a deck that calls it is refused. */
  fault?: InputError;
  /** Present where it has `.if` blocks. The tables above then hold only what stands outside them. */
  undecided?: {
    readonly parts: readonly Part[];
    /** How many subcircuits deep its statements stand. */
    readonly depth: number;
    /** What it becomes, by the arms that an instance takes. */
    readonly forms: Map<string, Subcircuit>;
  };
}

export interface SubcircuitCall {
  readonly subcircuit: Subcircuit;
  readonly caller: SubcircuitCall | undefined;
  readonly scope: Scope;
}

/** The one of that name that a line in `holder` sees. */
export function findSubcircuit(name: string, holder: Subcircuit | undefined): Subcircuit | undefined {
  return holder && (holder.subcircuits.get(name) ?? findSubcircuit(name, holder.parent));
}
