/** A complete token mesh: all that the mapper, the emulator and the RTL know of it. See docs/internals/mesh.md. */
import { InputError } from '../support/diagnostics.js';
import {
  chipOf,
  describeChip,
  describePart,
  type ULTRA_MEMORIES,
  type MachineDescription,
} from './description.js';
import { completeDram, type DramSystem } from './dram.js';
import type { Machine } from './machine.js';
import { DEFAULT_PART, defaultClockMHz, type Part } from './parts.js';

export const MESH_DEFAULTS = {
  pes: 25,
  /** On the default part. */
  clockMHz: 250,
  hopLatency: 9,
  queueWords: 32,
} as const;

/** The thesis runs the mesh alone faster than the rest. Other parts are assumed to keep that ratio. */
export function defaultMeshClockMHz(part: Part): number {
  return (MESH_DEFAULTS.clockMHz * defaultClockMHz(part)) / defaultClockMHz(DEFAULT_PART);
}

/** The cycle in which a PE's first instruction can fire. */
export const START_CYCLES = 11;
/** The registers between the last PE falling idle and `done`. */
export const DONE_CYCLES = 3;
/** From a write at a host port's pins to the write of the PE's memory. */
export const HOST_WRITE_CYCLES = 3;
/** From a read at a host port's pins to its answer. */
export const HOST_READ_CYCLES = 9;
/** From a send to its router's arbiters, and from there back to the PE as a credit. */
export const INJECT_CYCLES = 2;
/** From a grant of the local output to the write of the packet. */
export const EJECT_CYCLES = 1;
/** How long a sum may wait for the write port. */
export const ADD_WAIT = 2;

/** The least depth of a block RAM. */
export const BLOCK_WORDS = 512;

export interface MeshShape {
  readonly columns: number;
  readonly rows: number;
}

/** All of a mesh that decides its timing. */
export interface MeshLogic extends MeshShape {
  readonly hopLatency: number;
  readonly queueWords: number;
}

export type UltraMemory = (typeof ULTRA_MEMORIES)[number];

export interface Mesh extends MeshLogic {
  /** Assumed, never measured. */
  readonly clockMHz: number;
  readonly ports: number;
  readonly resultWords: number;
  readonly receivedWords: number;
  readonly inputWords: number;
  readonly instructionWords: number;
  /** How many of the instruction words are on chip. */
  readonly residentWords: number;
  readonly ultraRam: readonly UltraMemory[];
  /** Of all channels together. */
  readonly dramGBPerSecond: number;
}

export interface MeshMachine extends Omit<Machine, 'array'> {
  readonly mesh: Mesh;
  /** As far as the description gave it. */
  readonly dram?: MachineDescription['dram'];
}

/** A beat holds whole instructions, so a narrow one would waste much of the bandwidth. */
const MESH_DRAM_BITS = 512;

/** The DRAM of a mesh on its own. */
export function meshDram({ part, mesh, dram }: MeshMachine): DramSystem {
  const given = { ...dram, bits: dram?.bits ?? MESH_DRAM_BITS, gbPerSecond: mesh.dramGBPerSecond };
  return completeDram({ part: describePart(part), dram: given }, mesh.clockMHz);
}

export function meshPes({ columns, rows }: MeshShape): number {
  return columns * rows;
}

export function describeMesh(machine: MeshMachine): MachineDescription {
  return { ...describeChip(machine), mesh: machine.mesh, ...(machine.dram && { dram: machine.dram }) };
}

/** The mesh of a description that leaves nothing open, such as one that `describeMesh` gave. */
export function completeMesh(description: MachineDescription): MeshMachine {
  const required = (key: Exclude<keyof Mesh, 'ultraRam'>): number => {
    const value = description.mesh?.[key];
    if (value !== undefined) return value;
    throw new InputError(`the machine description of a compiled program lacks mesh.${key}`);
  };
  return {
    ...chipOf(description),
    ...(description.dram && { dram: description.dram }),
    mesh: {
      columns: required('columns'),
      rows: required('rows'),
      hopLatency: required('hopLatency'),
      queueWords: required('queueWords'),
      clockMHz: required('clockMHz'),
      ports: required('ports'),
      resultWords: required('resultWords'),
      receivedWords: required('receivedWords'),
      inputWords: required('inputWords'),
      instructionWords: required('instructionWords'),
      residentWords: required('residentWords'),
      ultraRam: description.mesh?.ultraRam ?? [],
      dramGBPerSecond: required('dramGBPerSecond'),
    },
  };
}
