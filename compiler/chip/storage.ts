/** Decides where each vector lies: in a bank, or in DRAM if the banks have no room for all. */
import { ONE, ZERO, type Vector } from '../control/program.js';
import { CHUNK_ROWS } from '../machine/chip.js';
import { DIRECTIONS, layOutBanks, type BankLayout, type BankTarget, type LaneTraffic } from './banks.js';
import { sumOf } from './depths.js';
import type { JobSet } from './jobs.js';
import { inWholeChunks, type TilePass } from './passes.js';
import type { Work } from './steps.js';

export interface Storage extends BankLayout {
  /** For each vector that lies in DRAM: its first row in each tile's region. */
  readonly spooled: ReadonlyMap<Vector, number>;
  readonly regionRows: number;
  /** Those that use a spool have whole chunks. */
  readonly passes: ReadonlyMap<JobSet, readonly TilePass[]>;
}

/** What the steps' time counts for beside the banks' room, in each further try at a layout. */
const LESSER_HASTES = [1 / 8, 1 / 128];

/** Sends vectors to DRAM until no bank has more than `mostWords`, or none is left that can go. */
export function planStorage(
  work: Work,
  traffic: LaneTraffic,
  passes: ReadonlyMap<JobSet, readonly TilePass[]>,
  target: BankTarget,
  mostWords = Infinity,
): Storage {
  const { tiles } = target.logic;
  const uses = passUses(work);
  const isMoved = (vector: Vector): boolean =>
    traffic.some((step) => DIRECTIONS.some((direction) => step[direction].has(vector)));
  const own = work.control.vectors.filter(
    (vector) =>
      vector !== ZERO &&
      vector !== ONE &&
      work.homes.homeOf(vector) === target.unit &&
      (uses.has(vector) || isMoved(vector)),
  );
  // Only passes may use such a vector, since the lanes cannot reach DRAM. The least used go first.
  const candidates = own
    .filter((vector) => !isMoved(vector) && vector.length >= CHUNK_ROWS * tiles)
    .sort((a, b) => (uses.get(a) ?? 0) - (uses.get(b) ?? 0) || b.length - a.length);

  for (const cold = new Set<Vector>(); ;) {
    const isSpooled = ({ members }: TilePass): boolean =>
      members.some(({ job }) => [...job.inputs, ...job.outputs].some(({ vector }) => cold.has(vector)));
    const shaped = new Map(
      [...passes].map(([set, each]) => [
        set,
        each.map((pass) => (isSpooled(pass) ? inWholeChunks(pass) : pass)),
      ]),
    );
    const lasting = own.filter((vector) => !cold.has(vector));
    let layout = layOutBanks(work, traffic, shaped, lasting, target);
    // Banks that are filled evenly cost less time than a vector in DRAM does.
    for (const haste of LESSER_HASTES) {
      if (layout.words <= mostWords) break;
      const weights = work.weights.map((weight) => haste * weight);
      const even = layOutBanks({ ...work, weights }, traffic, shaped, lasting, target);
      if (even.words < layout.words) layout = even;
    }
    if (layout.words <= mostWords || cold.size === candidates.length)
      return { ...layout, ...layOutRegion(cold, shaped), passes: shaped };
    let excess = (layout.words - mostWords) * tiles * Math.max(1, target.banks / 2);
    for (const vector of candidates.slice(cold.size)) {
      if (excess <= 0) break;
      excess -= vector.length;
      cold.add(vector);
    }
  }
}

/** About how often a pass reads or writes each vector, for each time point. */
function passUses({ steps, weights }: Work): Map<Vector, number> {
  const uses = new Map<Vector, number>();
  steps.forEach(({ set }, step) => {
    for (const { vector } of set?.jobs.flatMap(({ inputs, outputs }) => [...inputs, ...outputs]) ?? [])
      uses.set(vector, (uses.get(vector) ?? 0) + weights[step]);
  });
  return uses;
}

/** A pass moves all of its iterations' rows, so a vector has room for the pass that takes most. */
function layOutRegion(
  cold: ReadonlySet<Vector>,
  passes: ReadonlyMap<JobSet, readonly TilePass[]>,
): Pick<Storage, 'spooled' | 'regionRows'> {
  const rows = new Map([...cold].map((vector) => [vector, 0]));
  for (const { members, iterations } of [...passes.values()].flat()) {
    for (const { job, copies } of members) {
      for (const { vector } of [...job.inputs, ...job.outputs])
        if (cold.has(vector)) rows.set(vector, Math.max(rows.get(vector) ?? 0, copies * iterations));
    }
  }
  let end = 0;
  const spooled = new Map([...rows].map(([vector, own]) => [vector, (end += own) - own]));
  return { spooled, regionRows: sumOf([...rows.values()], (own) => own) };
}
