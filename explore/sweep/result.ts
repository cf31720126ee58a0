/** What a sweep over a grid gives. It holds every key of the sweep over sizes alone, and is plain JSON. */
import type { ProgramReport } from '../../compiler/program/device-program.js';
import type { MatrixReport } from '../../compiler/program/matrix-program.js';
import type { Place } from '../../compiler/support/diagnostics.js';
import type { Emulation } from '../../emulator/array/emulate-device.js';
import type { DeckEmulation } from '../../emulator/chip/index.js';
import type { MatrixEmulation } from '../../emulator/mesh/emulate-matrix.js';
import type { CpuBaseline } from '../../simulator/native/baseline.js';

export type SweptValue = string | number;

export interface SweepAxis {
  /** A key of the machine description, such as `array.rent`, or a short name such as `unroll`. */
  readonly key: string;
  readonly values: readonly SweptValue[];
}

/** Where a point lies in the grid. */
export interface GridPosition {
  readonly pes: number;
  /** By the key of each axis. Points with the same values form one curve over `pes`. */
  readonly values: Readonly<Record<string, SweptValue>>;
}

export type Swept<Figures> = Figures &
  GridPosition & {
    /** Why the figures cannot be trusted, such as outputs that differ from the kernel's. */
    readonly fault?: string;
  };

export interface PointError {
  /** The machine or the input is refused; a check or an iteration failed; or the fault is ours. */
  readonly cause: 'input' | 'check' | 'internal';
  readonly message: string;
  readonly place?: Place;
  readonly hint?: string;
  /** The part of the machine description at fault. */
  readonly key?: readonly string[];
  /** Of an internal fault. */
  readonly stack?: string;
}

/** A point that gave no figures. */
export interface FailedPoint extends GridPosition {
  readonly error: PointError;
}

export type SweepSubject =
  | { readonly kind: 'model'; readonly model: string; readonly devices: number }
  | { readonly kind: 'matrix'; readonly matrix: string }
  | { readonly kind: 'deck'; readonly title: string };

export type SweepKind = SweepSubject['kind'];

export type SweepPoint = ProgramReport & Emulation;

export type MatrixSweepPoint = MatrixReport & Omit<MatrixEmulation, 'solution'>;

export interface FiguresByKind {
  readonly model: SweepPoint;
  readonly matrix: MatrixSweepPoint;
  readonly deck: DeckEmulation;
}

export type SweepOf<Kind extends SweepKind> = Extract<SweepSubject, { kind: Kind }> & {
  /** The version of the hardware that the figures are of. Only stored shards give an earlier one. */
  readonly machineVersion: number;
  /** The PE counts, ascending. */
  readonly sizes: readonly number[];
  /** Empty for a sweep over sizes alone. */
  readonly axes: readonly SweepAxis[];
  /** Measured once for all points, while no worker ran. It is 0 if there is no point. */
  readonly cpuSeconds: number;
  /** Of a model: what `cpuSeconds` is the time of. */
  readonly baseline?: CpuBaseline;
  /** The processor and the Node version that gave `cpuSeconds`. */
  readonly host: string;
  /** Curve by curve, the first axis changing slowest, and in each from the fewest PEs to the most. */
  readonly points: readonly Swept<FiguresByKind[Kind]>[];
  readonly failures: readonly FailedPoint[];
  /** How many points came from the cache. */
  readonly reusedPoints: number;
};

export type SweepResult = SweepOf<'model'> | SweepOf<'matrix'> | SweepOf<'deck'>;
