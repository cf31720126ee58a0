/** A SPICE deck as it is read: subcircuits flattened and every expression evaluated. Names are in lower case. */
import type { Place } from '../support/diagnostics.js';
import type { DeckCard } from './card-library.js';
import type { DeckOrigin } from './change.js';
import type { Element } from './elements/table.js';
import type { FourierRequest, Measure } from './measure.js';
import type { NodeIndex } from './nodes.js';
import type { Shunts, SimulationOptions } from './options.js';
import type { Script } from './script.js';

export type { DeviceInstance } from './elements/common/device-line.js';
export type { IndependentSource } from './elements/common/source.js';
export type { Waveform } from './elements/common/waveform.js';
export { GROUND } from './nodes.js';
export type { DeckCard, Element, NodeIndex, SimulationOptions };

export interface DcSweep {
  /** The name of what is swept: an independent source, unless `target` says otherwise. */
  readonly source: string;
  readonly target?: 'temperature' | 'resistor' | 'parameter';
  readonly start: number;
  readonly stop: number;
  /** Not zero, and of the sign that leads to `stop`. */
  readonly step: number;
}

export interface FrequencySweep {
  readonly spacing: 'dec' | 'oct' | 'lin';
  readonly points: number;
  readonly start: number;
  readonly stop: number;
}

export type Analysis = { readonly place: Place } & (
  | { readonly kind: 'op' }
  /** One or two sweeps; the first is the inner one. */
  | { readonly kind: 'dc'; readonly sweeps: readonly DcSweep[] }
  | {
      readonly kind: 'tran';
      readonly step: number;
      readonly stop: number;
      /** Points before it are not kept. */
      readonly start: number;
      readonly maxStep?: number;
      readonly uic: boolean;
    }
  | ({ readonly kind: 'ac' } & FrequencySweep)
  | ({
      readonly kind: 'noise';
      readonly output: Probe;
      /** The independent source to which the noise is referred. */
      readonly source: string;
      /** If given, the plots hold each device's share, and the spectrum only one point in this many. */
      readonly summary?: number;
    } & FrequencySweep)
  | { readonly kind: 'tf'; readonly output: Probe; readonly source: string }
  | {
      readonly kind: 'pz';
      readonly input: Probe;
      readonly output: Probe;
      /** Whether a voltage or a current is the input. */
      readonly drive: 'vol' | 'cur';
      readonly roots: 'pol' | 'zer' | 'pz';
    }
  /** At DC, unless it has a sweep. */
  | { readonly kind: 'sens'; readonly output: Probe; readonly sweep?: FrequencySweep }
  | ({ readonly kind: 'sp'; readonly withNoise: boolean } & FrequencySweep)
);

export interface NodeVoltage {
  readonly node: NodeIndex;
  readonly value: number;
  readonly place: Place;
}

/** One column of a `.print` line, such as `vdb(a,b)` or `i(vdd)`. */
export interface Probe {
  readonly text: string;
  /** Variables of a plot, as `v(a)`, `i(vdd)` or `onoise_spectrum`; absent for ground. `all` stands for each one. */
  readonly plus?: string;
  readonly minus?: string;
  readonly part: 'value' | 'real' | 'imaginary' | 'magnitude' | 'phase' | 'decibels';
}

export interface PrintRequest {
  readonly analysis: Analysis['kind'];
  readonly probes: readonly Probe[];
  readonly place: Place;
}

export interface Deck {
  readonly path: string;
  /** The deck and the files that it names. */
  readonly files: readonly string[];
  readonly title: string;
  /** `0` comes first. A node inside subcircuits is `x1.x2.out`. */
  readonly nodes: readonly string[];
  /** The nodes with no DC path to ground, of which the reader has warned. The simulator has to hold them. */
  readonly floatingNodes: readonly NodeIndex[];
  /** One node of each part that nothing ties to ground. It is taken to be at 0 V. */
  readonly referenceNodes?: readonly NodeIndex[];
  readonly shunts?: Shunts;
  readonly elements: readonly Element[];
  /** Those that some device uses. */
  readonly cards: readonly DeckCard[];
  readonly options: SimulationOptions;
  /** In degrees Celsius. */
  readonly temperature: number;
  /** The option `scale`. The sizes of M lines and of passives have it already. */
  readonly scale: number;
  /** The trips of a model's loop that depends on the bias. A simulation doubles them as it needs. */
  readonly loopBound?: number;
  /** Whether the devices are compiled with their noise sources. A simulation sets it for the analyses that need them. */
  readonly withNoise?: boolean;
  readonly initialConditions: readonly NodeVoltage[];
  readonly nodesets: readonly NodeVoltage[];
  /** A script may run others, or these several times. */
  readonly analyses: readonly Analysis[];
  /** Those of a kind that we lack. */
  readonly skippedAnalyses?: readonly { readonly kind: string; readonly place: Place }[];
  /** Present if the `.control` blocks do more than list analyses. It then decides what is run. */
  readonly script?: Script;
  /** Present if a script or a sweep may alter the circuit. */
  readonly origin?: DeckOrigin;
  /** The variables to keep, as `v(a)` or `i(vdd)`, those that prints and measures need among them. Absent: all. */
  readonly saves?: readonly string[];
  readonly prints: readonly PrintRequest[];
  readonly measures?: readonly Measure[];
  readonly fouriers?: readonly FourierRequest[];
}
