/**
 * A device model bound to its card: the equations `current(x) + d/dt charge(x) = 0`, one row for each
 * unknown `x`, as two graphs. A node's row is the current that flows from the node into the device.
 */
import type { Graph, OperationCounts } from '../graph/graph.js';
import type { Place, Reporter } from '../support/diagnostics.js';

export interface ParameterSetting {
  readonly name: string;
  readonly value: number | string;
  /** Where a card set it, for messages. */
  readonly place?: Place;
}

export interface DeviceOptions {
  /** Which module of the file; needed only when it has several. */
  readonly module?: string;
  /** A later setting of a name replaces an earlier one. Names match in any letter case. */
  readonly parameters?: readonly ParameterSetting[];
  /** Parameters, such as W and L, that stay inputs of the set-up graph and do not fold away. */
  readonly instanceParameters?: readonly string[];
  /** In degrees Celsius; 27 unless given. */
  readonly temperature?: number;
  /** How many of the leading ports are connected, for `$port_connected`; all unless given. */
  readonly connectedPorts?: number;
  /** The values of `$simparam`, such as `gmin`. */
  readonly simulatorParameters?: Readonly<Record<string, number>>;
  /** How often a loop whose trip count depends on bias is unrolled. */
  readonly loopBound?: number;
  /** Whether the caller keeps the past values that `absdelay` needs, as a deck's host does. Otherwise it is refused. */
  readonly keepsHistory?: boolean;
  /** For a noise analysis: each noise source gets an unknown. Otherwise they are 0, and cost nothing. */
  readonly withNoise?: boolean;
  readonly report?: Reporter;
}

export interface Unknown {
  readonly name: string;
  /** A `branch` is a current that the model needs as an unknown; an `implicit` one stands for a `ddt`. */
  readonly kind: 'port' | 'node' | 'branch' | 'implicit';
  /** The access function of its value: `V`, `I`, `Temp` and so on. */
  readonly access: string;
}

/** Where a value comes from. One that does not depend on bias is an output of the set-up graph. */
export interface Term {
  readonly graph: 'setup' | 'bias';
  readonly output: number;
  readonly negated: boolean;
}

export interface RowTerm extends Term {
  readonly row: number;
}

export interface JacobianTerm extends RowTerm {
  readonly column: number;
}

/** An output that is not zero when the evaluation cannot be trusted, such as a loop that did not converge. */
export interface Alarm extends Term {
  /**
   * `range`: an instance parameter is out of range. `model`: the model stops itself. `loop`: a loop needs more
   * than `loopBound` trips. `structure`: this instance needs a device compiled with its own values on the card.
   */
  readonly kind: 'range' | 'model' | 'loop' | 'structure';
  readonly message: string;
  readonly place: Place;
}

/**
 * What a model may ask of the simulator. `time` is in seconds, and the others are 1 or 0: `first` holds until the first
 * point of an analysis is accepted, and the rest are the answers of `analysis()`.
 */
export const SIGNALS = ['time', 'first', 'static', 'dc', 'tran', 'ac'] as const;
export type Signal = (typeof SIGNALS)[number];

/** A value that an accepted point leaves for the next. It is 0 before the first, and the term gives its new value. */
export interface StateTerm extends Term {
  readonly name: string;
}

/**
 * An `absdelay`, between two unknowns; the term gives its seconds. The row of `received` is `received - sent`, but in a time
 * step it is `received` alone, and the caller subtracts what `sent` was.
 */
export interface DelayTerm extends Term {
  readonly sent: number;
  readonly received: number;
}

/**
 * An independent source of noise. It is an unknown with the equation that it is 0, so the Jacobians' column for it
 * tells where it enters, and by how much. The term gives its density at 1 Hz.
 */
export interface NoiseTerm extends Term {
  readonly name: string;
  readonly unknown: number;
  /** The density falls with this power of the frequency. */
  readonly exponent: Term;
}

export interface Device {
  readonly name: string;
  /** The ports come first, in the module's order. */
  readonly unknowns: readonly Unknown[];
  readonly portCount: number;
  /** Runs once for each instance. Its inputs are the instance parameters. */
  readonly setup: Graph;
  /** The instance parameters' values from the card, in the order of the set-up graph's inputs. */
  readonly instanceValues: readonly number[];
  /** Runs at every bias. Its inputs are the unknowns, the signals, the states, and the leading outputs of the set-up graph. */
  readonly graph: Graph;
  readonly signals: readonly Signal[];
  readonly states: readonly StateTerm[];
  /** For each `cross` event, the share of the time step that lies after the crossing; 0 if it does not fire. */
  readonly crossings: readonly Term[];
  /** For each `$bound_step`, the longest next step in seconds; infinite where it is not called. */
  readonly stepBounds: readonly Term[];
  /** Only with `keepsHistory`. */
  readonly delays?: readonly DelayTerm[];
  /** Only `withNoise`. */
  readonly noiseSources?: readonly NoiseTerm[];
  /** Terms that are absent are zero. A list has at most one term for each position. */
  readonly currents: readonly RowTerm[];
  readonly charges: readonly RowTerm[];
  readonly conductances: readonly JacobianTerm[];
  readonly capacitances: readonly JacobianTerm[];
  readonly alarms: readonly Alarm[];
  /** The operations that the model and its derivatives take as written, before specialization. */
  readonly unoptimizedOperations: OperationCounts;
}
