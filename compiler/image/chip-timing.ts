/**
 * When things happen on the chip, in ticks: the cycles in which it is not waiting for DRAM. An access is in the tick
 * in which its address is at the memory, and a read sees the writes of earlier ticks.
 */
import type { ArrayName, ChipMachine, WholeChip } from '../machine/chip.js';
import { HOST_READ_CYCLES } from '../machine/mesh.js';
import { CORE_INPUT_CYCLES, CORE_OUTPUT_CYCLES } from './array-format.js';

/** From the first cycle of a state to the start of its first command, and from its last command's end to the next state. */
export const [ENTRY_TICKS, EXIT_TICKS] = [5, 3];
/** The least that a command lasts. */
export const COMMAND_TICKS = 3;
/** From the start of a command to the first tick in which its unit is busy. */
export const TASK_TICKS = 3;
/** Of a `deep_memory`. */
export const MEMORY_TICKS = 3;

/** From a cycle in which a stream runs low to the first in which the chip waits. */
export function stallDelay(linkStages: number): number {
  return 2 * linkStages + 2;
}

/** An array with spools starts late enough for the chip to stop until their first rows have come. */
export function arrayWarmUp({ chip }: ChipMachine, unit: ArrayName): number {
  return unit === 'array' && chip.spool.columns > 0 ? stallDelay(chip.linkStages) : 0;
}

/** From the tick in which an array is at a slot to that slot's accesses. A spool has the times of a bank. */
export function portTicks(
  machine: ChipMachine,
  unit: ArrayName,
): Record<'readScalar' | 'readBank' | 'writeBank' | 'writeScalar', number> {
  const { linkStages } = machine.chip;
  const readBank = 5 + linkStages;
  const writeBank = readBank + MEMORY_TICKS + 2 + CORE_OUTPUT_CYCLES - CORE_INPUT_CYCLES;
  const comparing = 2 * Math.ceil(Math.log2(machine[unit].tiles));
  return { readScalar: 5, readBank, writeBank, writeScalar: writeBank + linkStages + comparing + 1 };
}

/** A lane's adder feeds itself through a register, so it carries this many sums at once. */
export function laneTurns({ latency }: ChipMachine): number {
  return latency.add + 1;
}

/** From the read of a sum's last term to the write of the sum. */
export function laneLatency({ chip, latency }: ChipMachine): number {
  return 7 + 2 * chip.linkStages + latency.multiply + latency.add;
}

/** Lanes that can stream start late enough for the chip to stop if their first instructions have not come. */
export function laneWarmUp(machine: WholeChip): number {
  return machine.laneMemories.streams ? stallDelay(machine.chip.linkStages) : 0;
}

/** A port of the mesh answers later than a bank, so the lanes ask it this much earlier. */
export const MESH_LEAD = HOST_READ_CYCLES + 2 - MEMORY_TICKS;

/** From the tick in which the lanes are at a row to its reads. */
export function laneReadTicks({ chip }: ChipMachine): number {
  return MEMORY_TICKS + 1 + MESH_LEAD + chip.linkStages + 3;
}
