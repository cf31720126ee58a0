/** The chip's AXI4-Lite registers as data: the driver, the C header and the tables in the docs all come from here. */
import type { Exit } from '../../compiler/control/program.js';
import type { UnitName } from '../../compiler/machine/chip.js';

/** "SPQ2" in ASCII. */
export const CHIP_ID = 0x53505132;
/** Of this map. */
export const CHIP_VERSION = 2;

export const CONTROL_BITS = { START: 1, PAUSE: 2, CLEAR: 4 } as const;

export const STATUS_BITS = {
  BUSY: 1,
  DONE: 2,
  NO_CONVERGENCE: 4,
  BAD_PIVOT: 8,
  ALARM: 16,
  PAUSED: 32,
  STREAMING: 64,
} as const;

export const EXIT_BITS: Readonly<Record<Exit, number>> = {
  done: STATUS_BITS.DONE,
  noConvergence: STATUS_BITS.NO_CONVERGENCE,
  badPivot: STATUS_BITS.BAD_PIVOT,
  alarm: STATUS_BITS.ALARM,
};

/** While one of these is set, a run has not ended or its points have not all left. */
export const UNFINISHED_BITS = STATUS_BITS.BUSY | STATUS_BITS.STREAMING;

/** Where `LOAD_MEMORY` holds the limbs of a word. */
export const LOAD_LIMBS_SHIFT = 16;

export interface Register {
  readonly offset: number;
  /** A register that is only written reads 0. */
  readonly access: 'read' | 'write' | 'both';
  /** 64 bits take two offsets, the low word first. */
  readonly width: 32 | 64;
  readonly meaning: string;
  /** Masks, by name. */
  readonly bits?: Readonly<Record<string, number>>;
}

function word(
  offset: number,
  access: Register['access'],
  meaning: string,
  bits?: Register['bits'],
): Register {
  return { offset, access, width: 32, meaning, bits };
}

function counter(offset: number, meaning: string): Register {
  return { offset, access: 'read', width: 64, meaning };
}

export const REGISTERS = {
  ID: word(0x00, 'read', `Always 0x${CHIP_ID.toString(16)}.`),
  VERSION: word(0x04, 'read', `The version of this map, ${CHIP_VERSION}.`),
  MACHINE: word(
    0x08,
    'read',
    'A hash of the machine description. Images fit only the design that they were compiled for.',
  ),
  CONTROL: word(
    0x0c,
    'write',
    'START clears the status and runs from STATE, PAUSE stops before the next state, and CLEAR zeroes the counters. START with PAUSE runs one state.',
    CONTROL_BITS,
  ),
  STATUS: word(
    0x10,
    'read',
    'BUSY is set before START is answered. STREAMING means that words wait in the output queue. The rest say why the run stopped, and raise `irq`.',
    STATUS_BITS,
  ),
  STATE: word(
    0x14,
    'both',
    'The state to start from. After a pause it is the next one, and after an exit the one that exited.',
  ),
  SOLVE: word(
    0x18,
    'both',
    '1 if the mesh holds a program. While it is 0, as after reset, a solve ends at once and writes nothing.',
  ),
  POINTS: word(0x1c, 'read', 'Points put in the output queue.'),
  LOAD_MEMORY: word(
    0x20,
    'both',
    "The memory's number in bits 15:0, and the 32-bit limbs of its word in bits 19:16.",
  ),
  LOAD_ADDRESS: word(
    0x24,
    'both',
    'The next word to load. Writing this or LOAD_MEMORY restarts at the lowest limb.',
  ),
  LOAD_DATA: word(0x28, 'write', 'Limbs, lowest first. The last stores the word and advances LOAD_ADDRESS.'),
  MEMORY_ADDRESS: word(
    0x2c,
    'both',
    'A word of the shared memory, which reset does not clear. Writing it restarts at the low half.',
  ),
  MEMORY_DATA: word(
    0x30,
    'both',
    'The low half of a binary64, then the high half, which completes the access and advances MEMORY_ADDRESS.',
  ),
  CYCLES: counter(0x40, "Cycles in states: the emulator's count, whatever the stalls."),
  STALL_CYCLES: counter(
    0x48,
    'Cycles between states spent waiting for room in the output queue, which holds at least two points.',
  ),
  ARRAY_CYCLES: counter(0x50, 'Busy cycles of the device array.'),
  CONTROLLER_CYCLES: counter(0x58, 'Busy cycles of the controller.'),
  STAMP_CYCLES: counter(0x60, 'Busy cycles of the stamp lanes.'),
  OUTPUT_CYCLES: counter(0x68, 'Busy cycles of the output unit.'),
  MESH_CYCLES: counter(0x70, 'Busy cycles of the mesh.'),
} as const;

export type ChipRegisterName = keyof typeof REGISTERS;

export const BUSY_COUNTERS: Readonly<Record<UnitName, ChipRegisterName>> = {
  array: 'ARRAY_CYCLES',
  controller: 'CONTROLLER_CYCLES',
  stamp: 'STAMP_CYCLES',
  output: 'OUTPUT_CYCLES',
  mesh: 'MESH_CYCLES',
};

export const REFUSED_ACCESSES =
  'SLVERR answers an unknown address, a write to a register that is only read, and `wstrb` other than 1111. While BUSY ' +
  'it also answers a read of MEMORY_DATA, and any write but PAUSE alone. Such an access changes nothing.';

export function hex(value: number, digits: number): string {
  return `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;
}

/** The map in Markdown. */
export function registerTable(): string {
  const rows = Object.entries(REGISTERS).map(([name, { offset, access, width, meaning, bits = {} }]) => {
    const names = Object.entries(bits).map(([bit, mask]) => `${Math.log2(mask)} ${bit}`);
    const fields = names.length > 0 ? `Bits: ${names.join(', ')}. ` : '';
    return `| ${hex(offset, 2)} | ${name} | ${width} | ${access} | ${fields}${meaning} |`;
  });
  return ['| Offset | Name | Bits | Access | Meaning |', '| --- | --- | --- | --- | --- |', ...rows].join(
    '\n',
  );
}
