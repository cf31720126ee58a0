import type { MachineDescription } from '../machine/description.js';
import type { Scheduler } from '../machine/limits.js';

export const MOST_UNROLLED_OPERATIONS = 1_000_000;

export interface MappingOptions {
  /** What is fixed of the machine; the compiler chooses the rest. */
  readonly machine?: MachineDescription;
  /** `modulo` unless given. */
  readonly scheduler?: Scheduler;
  /** Devices in one iteration. Unless given: 8 for `list`, 1 for `graphstep`, and as needed for `modulo`. */
  readonly unroll?: number;
  readonly seed?: number;
  /** Told what is being worked on, before each long step. */
  readonly onStep?: (step: string) => void;
}

/** For a tile whose ports each lead to a memory of their own: the port of each input and each output of the graph. */
export interface PinnedPorts {
  readonly inputs: Int32Array;
  readonly outputs: Int32Array;
}

/** Pins need an unroll of 1. */
export interface GraphMappingOptions extends MappingOptions {
  readonly pins?: PinnedPorts;
}

/** A description's memories may be sized for one schedule, so it can name that. The options override it. */
export function withDescribedSchedule<Options extends MappingOptions>(options: Options): Options {
  const described = options.machine?.schedule;
  const { scheduler = described?.scheduler, unroll = described?.unroll } = options;
  return { ...options, scheduler, unroll };
}
