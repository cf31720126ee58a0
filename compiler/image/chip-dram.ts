/** The chip's clients of DRAM. The compiler, the emulator and the RTL all take their channels from here. */
import type { ChipMachine, WholeChip } from '../machine/chip.js';
import { stallDelay } from '../machine/chip-timing.js';
import { channelOf, planDram, type DramPlan } from '../machine/dram.js';
import { meshReaders } from '../mesh/streams.js';
import { laneWord } from './chip-format.js';
import { DramLayout, type DramRegion } from './dram-image.js';

export const LOADER = 'loader';
export const RECORDER = 'recorder';
export const spoolReader = (tile: number): string => `spool${tile}_in`;
export const spoolWriter = (tile: number): string => `spool${tile}_out`;
export const laneReader = (lane: number): string => `lane${lane}_terms`;

export function spoolCount({ chip, array }: ChipMachine): number {
  return chip.spool.columns > 0 ? array.tiles : 0;
}

/** The spools' groups are their tiles' numbers, and the lanes' follow. */
export function laneGroup(machine: ChipMachine, lane: number): number {
  return spoolCount(machine) + lane;
}

export function chipDram(machine: WholeChip): DramPlan {
  const { chip, laneMemories } = machine;
  const spools = Array.from({ length: spoolCount(machine) }, (_, tile) => tile);
  const lanes = Array.from({ length: laneMemories.streams ? chip.lanes : 0 }, (_, lane) => ({
    name: laneReader(lane),
    group: laneGroup(machine, lane),
    width: laneWord(machine).width,
    ahead: stallDelay(chip.linkStages) + 1,
  }));
  return planDram(machine.dram, machine.clockMHz, {
    readers: [
      ...spools.map((tile) => ({ name: spoolReader(tile), group: tile, width: 64 })),
      ...lanes,
      ...meshReaders(machine.mesh),
    ],
    writers: spools.map((tile) => ({ name: spoolWriter(tile), group: tile })),
  });
}

/** Each tile's vectors come first in its channel, so that they stay where they are under new pivots. */
export function reserveSpools(
  machine: ChipMachine,
  rows: number,
): { layout: DramLayout; regions: DramRegion[] } {
  const layout = new DramLayout(machine.dram);
  const regions = Array.from({ length: spoolCount(machine) }, (_, tile) =>
    layout.reserve(channelOf(machine.dram, tile), 64, rows),
  );
  return { layout, regions };
}
