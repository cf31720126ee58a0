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
  LOADING: 128,
  LOADED: 256,
  RING_FULL: 512,
  SCRIPT_ERROR: 1024,
  DRAM_ERROR: 2048,
} as const;

export const EXIT_BITS: Readonly<Record<Exit, number>> = {
  done: STATUS_BITS.DONE,
  noConvergence: STATUS_BITS.NO_CONVERGENCE,
  badPivot: STATUS_BITS.BAD_PIVOT,
  alarm: STATUS_BITS.ALARM,
};

/** While one of these is set, a run or a script has not ended, or points have not all left. */
export const UNFINISHED_BITS = STATUS_BITS.BUSY | STATUS_BITS.STREAMING | STATUS_BITS.LOADING;

/** They say why a run stopped. */
export const STOP_BITS = Object.values(EXIT_BITS).reduce((all, bit) => all | bit, STATUS_BITS.PAUSED);

/** All that can raise `irq`. */
export const CAUSE_BITS =
  Object.values(STATUS_BITS).reduce<number>((all, bit) => all | bit, 0) & ~UNFINISHED_BITS;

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
    'BUSY is set before START is answered, and bits 1 to 5 say why the run stopped. STREAMING means that points have not all left, and RING_FULL that one waits for RING_TAKEN. A script shows LOADING, and then LOADED or SCRIPT_ERROR until the next script or START. DRAM_ERROR stays until reset.',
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
    'A word on the chip: its node, and in the low bits its place there. Reset clears no word. Writing this restarts at the low half.',
  ),
  MEMORY_DATA: word(
    0x30,
    'both',
    'The low half of a binary64, then the high half, which completes the access and advances MEMORY_ADDRESS.',
  ),
  CYCLES: counter(0x40, "Cycles in states: the emulator's count, whatever the stalls."),
  STALL_CYCLES: counter(
    0x48,
    'Cycles between states spent waiting for points to leave. The output queue holds two.',
  ),
  ARRAY_CYCLES: counter(0x50, 'Busy cycles of the device array.'),
  CONTROLLER_CYCLES: counter(0x58, 'Busy cycles of the controller.'),
  STAMP_CYCLES: counter(0x60, 'Busy cycles of the stamp lanes.'),
  OUTPUT_CYCLES: counter(0x68, 'Busy cycles of the output unit.'),
  MESH_CYCLES: counter(0x70, 'Busy cycles of the mesh.'),
  LOAD_CYCLES: counter(0x78, 'Cycles spent on scripts.'),
  IRQ_ENABLE: word(0x80, 'both', 'The bits of IRQ_PENDING that raise `irq`. After reset they are 1 to 5.'),
  IRQ_PENDING: word(
    0x84,
    'both',
    'Bits 1 to 5 and 8 to 11 of STATUS, but for those that are acknowledged. Writing a 1 acknowledges that bit until it is next set.',
  ),
  DRAM_CHANNEL: word(0x88, 'both', 'The channel that DRAM_BASE sets.'),
  DRAM_BASE: {
    offset: 0x90,
    access: 'write',
    width: 64,
    meaning: "The byte address of that channel's beat 0, a multiple of 4096. It is 0 after reset.",
  } as Register,
  SCRIPT_BEAT: word(0x98, 'both', 'The beat of channel 0 at which a script starts.'),
  SCRIPT_VALUES: word(0x9c, 'write', "The script's length in 32-bit values. Writing it plays the script."),
  RING_BEAT: word(
    0xa0,
    'both',
    "The beat of channel 0 at which the points' ring starts. Writing this or RING_POINTS empties the ring.",
  ),
  RING_POINTS: word(
    0xa4,
    'both',
    'The points that the ring holds. While it is 0, as after reset, they go to the stream.',
  ),
  RING_WRITTEN: word(0xa8, 'read', 'Points that have reached the ring.'),
  RING_TAKEN: word(
    0xac,
    'both',
    'Points that the host has read from it, and whose places may be used again.',
  ),
} as const;

export type ChipRegisterName = keyof typeof REGISTERS;

export const BUSY_COUNTERS: Readonly<Record<UnitName, ChipRegisterName>> = {
  array: 'ARRAY_CYCLES',
  controller: 'CONTROLLER_CYCLES',
  stamp: 'STAMP_CYCLES',
  output: 'OUTPUT_CYCLES',
  mesh: 'MESH_CYCLES',
};

export const REFUSED_ACCESSES = `SLVERR answers each of these accesses, which then changes nothing:

- An unknown offset, a write to a register that is only read, and \`wstrb\` other than 1111.
- A value out of range: a memory, a count of limbs, a state or a channel that the chip lacks, an address past its memory
  or of no node, a base that is not aligned, an empty script, more than 26 bits in SCRIPT_* or in the ring's beat or
  size, and a RING_TAKEN beyond RING_WRITTEN. So set LOAD_MEMORY before LOAD_ADDRESS.
- LOAD_DATA or MEMORY_DATA past the end of a memory, and a write of MEMORY_DATA into the mesh.
- While BUSY or LOADING, a read of MEMORY_DATA, and any write but PAUSE alone, IRQ_* and RING_TAKEN.
- While STREAMING, a write of DRAM_*, RING_BEAT or RING_POINTS.`;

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
