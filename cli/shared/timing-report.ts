/** The timing check's paths and fan-outs, for people to read. */
import type { TimedPath, TimingReport } from '../../rtl/tools/timing.js';
import { formatTable } from './table.js';

/** The other paths get one line each. */
const PATHS_IN_FULL = 3;

const nanoseconds = (ns: number): string => ns.toFixed(2);

/** The cells of one carry chain share a row. */
function describePath({ ns, from, to, cells }: TimedPath): string {
  const rows: string[][] = [];
  let run = 0;
  cells.forEach(({ cell, name, arrivalNs }, index) => {
    run++;
    if (cell === 'CARRY4' && cells[index + 1]?.cell === cell) return;
    rows.push([nanoseconds(arrivalNs), run > 1 ? `${run} × ${cell}` : cell, name]);
    run = 0;
  });
  return `${nanoseconds(ns)} ns from ${from} to ${to}\n${formatTable(['ns', 'cell', 'net'], rows)}`;
}

export function describeTiming({
  tool,
  paths,
  fanOuts,
  blackBoxes,
}: Omit<TimingReport, 'longestPathNs'>): string[] {
  const without = blackBoxes.length > 0 ? `, leaving out ${blackBoxes.join(', ')}` : '';
  const pathRows = paths.map(({ ns, from, to }) => [nanoseconds(ns), from, to]);
  const fanOutRows = fanOuts.map(({ net, loads }) => [loads, net]);
  return [
    `Longest paths, modelled: the Artix-7 cell delays of ${tool}, with no wires${without}\n${formatTable(['ns', 'from', 'to'], pathRows)}`,
    ...paths.slice(0, PATHS_IN_FULL).map(describePath),
    `Largest fan-outs\n${formatTable(['loads', 'net'], fanOutRows)}`,
  ];
}
