/** What a tile's spool does in each pass: the columns that it moves, and how far it must keep ahead. */
import { Reach } from '../image/chip-format.js';
import { stallDelay } from '../image/chip-timing.js';
import { CHUNK_ROWS } from '../machine/chip.js';
import type { Access, MappedPass } from './array-unit.js';
import type { Direction } from './banks.js';
import { mostOf } from './depths.js';
import type { Storage } from './storage.js';

export interface SpoolPlan extends Readonly<Record<Direction, readonly number[]>> {
  /** The first row in the tile's region of each column that is read, and of each that is written. */
  readonly inputs: readonly number[];
  readonly chunks: number;
  readonly lead: number;
  readonly lastReadLag: number;
  readonly firstWriteLag: number;
  readonly lastWriteLag: number;
  /** With fewer rows in its rings, the array and the spool would wait for each other. */
  readonly leastRows: number;
}

/** From a slot's read to the cycle in which the spool's `is_ready` knows of the end of its period. */
const NOTICE_TICKS = 7;

export function regionRowOf({ vector, firstRow }: Access, { spooled }: Pick<Storage, 'spooled'>): number {
  return (spooled.get(vector) ?? 0) + firstRow;
}

export function planSpool(
  { accesses, iterations, period, ticks }: MappedPass,
  storage: Storage,
  linkStages: number,
): SpoolPlan {
  const [reads, writes] = (['inputs', 'outputs'] as const).map((direction) =>
    accesses.filter((access) => access.reach === Reach.Spool && access.direction === direction),
  );
  const columnsOf = (own: readonly Access[]): number[] =>
    [...new Set(own.map((access) => regionRowOf(access, storage)))].sort((a, b) => a - b);
  const isUsed = reads.length + writes.length > 0;
  const lead = 1 + Math.ceil((stallDelay(linkStages) + NOTICE_TICKS) / period);
  const lastReadLag = mostOf(reads, ({ lag }) => lag);
  // With this lag the last row is whole as the pass ends, and the chip then waits for the spool.
  const lastWriteLag = isUsed ? ticks / period - iterations : 0;
  const firstWriteLag = Math.min(lastWriteLag, ...writes.map(({ lag }) => lag));
  return {
    inputs: columnsOf(reads),
    outputs: columnsOf(writes),
    chunks: isUsed ? iterations / CHUNK_ROWS : 0,
    lead,
    lastReadLag,
    firstWriteLag,
    lastWriteLag,
    leastRows: isUsed ? CHUNK_ROWS + lead + Math.max(lastReadLag, lastWriteLag - firstWriteLag) : 0,
  };
}
