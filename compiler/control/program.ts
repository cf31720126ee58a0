/**
 * A simulation as data: one memory of doubles, operators on it, and a state machine that sequences them.
 * Any engine that follows the comments in this file gets the same bits. See docs/internals/simulation.md.
 */
import type { Graph } from '../graph/graph.js';
import type { SparsePattern } from '../sparse/index.js';

/** A run of words. A register is a vector of one word. */
export interface Vector {
  readonly name: string;
  /** Even, and an odd length is followed by a word that belongs to nothing. */
  readonly address: number;
  readonly length: number;
}

/** These two words never change. The first is the ground's voltage. */
export const ZERO_ADDRESS = 0;
export const ZERO: Vector = { name: 'zero', address: ZERO_ADDRESS, length: 1 };
export const ONE: Vector = { name: 'one', address: 2, length: 1 };

export type StreamInput =
  /** The same word for every element. */
  | { readonly kind: 'register'; readonly vector: Vector }
  /** Element i reads word i of the vector. */
  | { readonly kind: 'stream'; readonly vector: Vector }
  /** Element i reads the word at `addresses[i]`. The operator writes none of these. */
  | { readonly kind: 'gather'; readonly addresses: Int32Array };

export interface StreamOutput {
  /**
   * `stream`: element i writes word i, after it has read all of its inputs.
   * `max`: the register takes each value that is greater than it. A NaN never is, so order does not matter.
   */
  readonly kind: 'stream' | 'max';
  readonly vector: Vector;
}

/** A graph applied to each of `count` independent elements. */
export interface StreamOperator {
  readonly kind: 'stream';
  readonly name: string;
  /** `device` evaluates a model; `control` is all the rest. */
  readonly role: 'device' | 'control';
  readonly count: number;
  readonly graph: Graph;
  /** One for each input of the graph, and one for each output. */
  readonly inputs: readonly StreamInput[];
  readonly outputs: readonly StreamOutput[];
}

/**
 * Stamping. Word i of `target` becomes the sum of `weights[k] * memory[sources[k]]` for k from `starts[i]` up to
 * `starts[i + 1]`. Each product is rounded, the first starts the sum, and the others are added in order. No terms
 * give 0. No source lies in the target.
 */
export interface SumOperator {
  readonly kind: 'sum';
  readonly name: string;
  readonly target: Vector;
  readonly starts: Int32Array;
  readonly sources: Int32Array;
  readonly weights: Float64Array;
}

/** Factors and solves with the pivots that the host last chose. Until it has chosen any, the guard is NaN. */
export interface SolveOperator {
  readonly kind: 'solve';
  readonly name: string;
  readonly pattern: SparsePattern;
  /** The inputs of an LU graph: the matrix's entries in storage order, then the right-hand side. */
  readonly system: Vector;
  /** Its outputs. */
  readonly solution: Vector;
  readonly guard: Vector;
}

export type Operator = StreamOperator | SumOperator | SolveOperator;

/** Operators that may run at once: none reads what another writes, though several may raise one `max`. */
export type Phase = readonly Operator[];

/** A graph on registers, with no exp or log. It reads all of its inputs before it writes. */
export interface Decision {
  /** Its last output, which has no register, is the position of the next state in `successors`. */
  readonly graph: Graph;
  readonly inputs: readonly Vector[];
  readonly outputs: readonly Vector[];
}

/** Why the machine stops and waits for the host. */
export const EXITS = ['done', 'noConvergence', 'badPivot', 'alarm'] as const;
export type Exit = (typeof EXITS)[number];

/** Emits a point if `emits`, runs its phases in order, decides, and goes on. */
export interface State {
  readonly name: string;
  readonly emits: boolean;
  /** Several states may share one operator object. */
  readonly phases: readonly Phase[];
  /** Without one, the first successor follows. */
  readonly decision?: Decision;
  /** Names of states, or exits. */
  readonly successors: readonly string[];
}

export interface ControlProgram {
  readonly vectors: readonly Vector[];
  /** The whole memory before any analysis: constant tables, and 0 elsewhere. */
  readonly image: Float64Array;
  readonly states: readonly State[];
  readonly solve: SolveOperator;
  /** The addresses of the words that make up an emitted point: the time, then the saved unknowns. */
  readonly probes: Int32Array;
}

/** Each operator once, in the order of first use. */
export function operatorsOf({ states }: Pick<ControlProgram, 'states'>): Operator[] {
  return [...new Set(states.flatMap(({ phases }) => phases.flat()))];
}
