/** The images that tie an array's programs to the memories: its tasks, its ports' tables and its spools' columns. */
import { reserveSpools } from '../image/chip-dram.js';
import {
  ARRAY_TASK_WORD,
  BEAT_WORD,
  Reach,
  SPOOL_TABLE_RATIO,
  SPOOL_TASK_WORD,
  portWord,
  tableImage,
  type ArrayUnitImages,
  type SpoolImages,
} from '../image/chip-format.js';
import { blankImage, writeWord, type MemoryImage } from '../image/memory-image.js';
import type { ArrayName, ChipMachine } from '../machine/chip.js';
import { beatsOf } from '../machine/dram.js';
import { isSpooled, type Access, type MappedPass } from './array-unit.js';
import { portsOf, type Direction } from './banks.js';
import type { Homes } from './jobs.js';
import { regionRowOf, type SpoolPlan } from './spools.js';
import type { Storage } from './storage.js';

export interface MappedArray {
  readonly storage: Storage;
  readonly passes: readonly MappedPass[];
  /** By pass. */
  readonly spools: readonly SpoolPlan[];
}

export function encodePorts(
  machine: ChipMachine,
  unit: ArrayName,
  { storage, passes, spools }: MappedArray,
  { scalars }: Homes,
): Omit<ArrayUnitImages, 'library'> {
  const { tiles, instructionWords } = machine[unit];
  const format = portWord(machine, unit);
  const tablesOf = (direction: Direction, name: string): MemoryImage[] =>
    Array.from({ length: portsOf(machine[unit], direction) }, (_, port) =>
      blankImage(`${unit}_${name}${port}`, format.width, instructionWords),
    );
  const tables = { inputs: tablesOf('inputs', 'read'), outputs: tablesOf('outputs', 'write') };
  let firstSlot = 0;
  const tasks = passes.map((pass, task) => {
    const baseOf = (access: Access): number => {
      if (access.reach === Reach.Scalars) return scalars.get(access.vector) ?? 0;
      if (access.reach !== Reach.Spool)
        return (storage.columns.get(access.vector)?.base ?? 0) + access.firstRow;
      return spools[task][access.direction].indexOf(regionRowOf(access, storage)) * machine.chip.spool.rows;
    };
    for (const access of pass.accesses) {
      const { direction, port, slot, reach, kind, lag, rows, firstRow, count } = access;
      const lastTiles = Math.max(0, Math.min(tiles, count - (firstRow + rows - 1) * tiles));
      const word = { reach, raises: Number(kind === 'max'), base: baseOf(access), lag, rows, lastTiles };
      writeWord(tables[direction][port], firstSlot + slot, format, word);
    }
    firstSlot += pass.period;
    return {
      firstSlot: firstSlot - pass.period,
      lastSlot: firstSlot - 1,
      ticks: pass.ticks,
      spools: Number(isSpooled(pass)),
    };
  });
  return {
    tasks: tableImage(`${unit}_tasks`, ARRAY_TASK_WORD, machine.chip.tableWords, tasks),
    reads: tables.inputs,
    writes: tables.outputs,
  };
}

export function encodeSpools(machine: ChipMachine, { storage, spools }: MappedArray): SpoolImages {
  const { tableWords, spool } = machine.chip;
  const columns: { beat: number }[] = [];
  const tasks = spools.map((plan) => {
    const firstColumn = columns.length;
    columns.push(
      ...[...plan.inputs, ...plan.outputs].map((row) => ({ beat: beatsOf(machine.dram, 64, row) })),
    );
    return { ...plan, firstColumn, reads: plan.inputs.length, writes: plan.outputs.length };
  });
  return {
    tasks: tableImage('spool_tasks', SPOOL_TASK_WORD, tableWords, tasks),
    columns: tableImage('spool_columns', BEAT_WORD, SPOOL_TABLE_RATIO * spool.columns, columns),
    regions: reserveSpools(machine, storage.regionRows).regions.map(({ address }, tile) =>
      tableImage(`spool${tile}_region`, BEAT_WORD, 1, [{ beat: address }]),
    ),
  };
}
