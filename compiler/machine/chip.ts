/** The whole chip. Its mesh and its lanes' memories are sized when pivots are known. See docs/internals/chip.md. */
import { describeMachine, type MachineDescription } from './description.js';
import type { DramSystem } from './dram.js';
import type { Machine, VliwArray } from './machine.js';
import type { Mesh } from './mesh.js';

/** What the sequencer starts, in the order of their numbers. `stamp` is the lanes. */
export const UNITS = ['array', 'controller', 'stamp', 'output', 'mesh'] as const;
export type UnitName = (typeof UNITS)[number];

export const ARRAYS = ['array', 'controller'] as const;
export type ArrayName = (typeof ARRAYS)[number];

export function perArray<Value>(valueOf: (unit: ArrayName) => Value): Record<ArrayName, Value> {
  return { array: valueOf('array'), controller: valueOf('controller') };
}

export const CHIP_DEFAULTS = { meshPes: 16 } as const;

/** The scalars' memory. Its first words can be raised, and the next one picks a state's successor. */
export const SCALARS = { words: 128, findings: 8, branch: 8 } as const;

/** A spool moves this many rows of a column at once. */
export const CHUNK_ROWS = 16;

/** The banks of each tile of an array. */
export interface Banks {
  readonly count: number;
  readonly words: number;
  readonly isUltra: boolean;
}

/** A tile's two rings, through which the vectors that lie in DRAM pass. With no columns there is no spool. */
export interface Spool {
  readonly columns: number;
  /** A power of two. */
  readonly rows: number;
}

export interface Fabric {
  readonly banks: Readonly<Record<ArrayName, Banks>>;
  /** Of each tile of the device array. */
  readonly spool: Spool;
  readonly lanes: number;
  /** The registers on each link between two units. */
  readonly linkStages: number;
  /** Of each table of states, successors, commands or tasks. */
  readonly tableWords: number;
  readonly pointWords: number;
  /** If the description gives it. It shapes the images, and no logic. */
  readonly batches?: number;
}

/** The memories of each lane. */
export interface LaneMemories {
  /** The instructions that are on chip. */
  readonly termWords: number;
  readonly isUltra: boolean;
  /** Whether the lane can also take its instructions from DRAM. */
  readonly streams: boolean;
  readonly weightWords: number;
}

export interface ChipMachine extends Machine {
  readonly controller: VliwArray;
  readonly chip: Fabric;
  readonly dram: DramSystem;
}

/** All that the logic depends on. */
export interface WholeChip extends ChipMachine {
  readonly mesh: Mesh;
  readonly laneMemories: LaneMemories;
}

export function bankCount({ chip, ...machine }: ChipMachine, unit: ArrayName): number {
  return machine[unit].tiles * chip.banks[unit].count;
}

/** The lanes name each memory that they reach by a number. The banks go tile by tile, and the mesh's ports come last. */
export const [SCALARS_NODE, OUTPUT_NODE] = [0, 1];

export function firstNode(machine: ChipMachine, unit: ArrayName | 'mesh'): number {
  if (unit === 'controller') return OUTPUT_NODE + 1;
  const before = unit === 'array' ? 'controller' : 'array';
  return firstNode(machine, before) + bankCount(machine, before);
}

export function describeWholeChip(machine: ChipMachine & Partial<WholeChip>): MachineDescription {
  const { array, controller, chip, dram, mesh, laneMemories } = machine;
  const { banks, spool, lanes, linkStages, tableWords, pointWords, batches } = chip;
  const { channels, bits, gbPerSecond, latency } = dram;
  const termWords = laneMemories?.termWords;
  return {
    ...describeMachine(machine),
    controller: describeMachine({ ...machine, array: controller }).array,
    chip: {
      banks: bankCount(machine, 'array'),
      memoryWords: bankCount(machine, 'array') * banks.array.words,
      ultraBanks: banks.array.isUltra,
      controllerWords: banks.controller.words,
      spoolColumns: spool.columns,
      spoolRows: spool.rows,
      lanes,
      linkStages,
      tableWords,
      ...(batches !== undefined && { batches }),
      ...(laneMemories && {
        termWords,
        ultraTerms: laneMemories.isUltra,
        streamsTerms: laneMemories.streams,
        weightWords: laneMemories.weightWords,
      }),
      queueWords: dram.queueBeats,
      strideWords: { array: 0, controller: 0 },
      listWords: {
        array: array.instructionWords,
        controller: controller.instructionWords,
        output: pointWords,
        ...(laneMemories && { stamp: termWords, mesh: termWords }),
      },
    },
    // `chip.queueWords` and `mesh.dramGBPerSecond` stand for its other two keys.
    dram: { channels, bits, latency, ...(!mesh && { gbPerSecond }) },
    ...(mesh && { mesh }),
  };
}
