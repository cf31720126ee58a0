/** The chip's clients of DRAM. The compiler, the emulator and the RTL all take their channels from here. */
import type { ChipMachine, WholeChip } from '../machine/chip.js';
import { channelOf, planDram, type DramPlan } from '../machine/dram.js';
import { laneWord } from './chip-format.js';
import { stallDelay } from './chip-timing.js';
import { DramLayout, type DramRegion } from './dram-image.js';
import { meshReaders } from './mesh-dram.js';

/** The reader of scripts and the writer of points, which every chip has in channel 0. */
export const LOADER = 'loader';
export const RECORDER = 'recorder';
export const LOADER_CLIENT = { name: LOADER, group: 0, width: 32 };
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
      LOADER_CLIENT,
    ],
    writers: [
      ...spools.map((tile) => ({ name: spoolWriter(tile), group: tile })),
      { name: RECORDER, group: 0 },
    ],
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

/** By channel: the beats of those regions. */
export function spoolBeats(machine: ChipMachine, rows: number): number[] {
  const ends = new Array<number>(machine.dram.channels).fill(0);
  for (const { channel, address, beats } of reserveSpools(machine, rows).regions)
    ends[channel] = address + beats;
  return ends;
}
