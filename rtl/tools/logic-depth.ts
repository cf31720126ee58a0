/** The paths between registers that cross the most cells. Unlike delays, these counts suit every family. */
import type { Cell, Module, Netlist } from './netlist.js';
import { type CellCosts, PathWalker } from './path-walker.js';
import { type Arc, clockedInputs, combinationalArcs, pins } from './primitives.js';

/** The cells on one path. It starts and ends at a port, flip-flop, RAM or DSP register. */
export interface Path {
  /** The MUXF7 and MUXF8 that join LUTs within a slice add no level. */
  readonly lutLevels: number;
  readonly carryCells: number;
  /** DSP blocks that it crosses without meeting a register. */
  readonly dsps: number;
  /** The register or net at its end, by the best name that synthesis left. */
  readonly end: string;
}

export interface LogicDepth {
  /** The path with the most LUT levels. */
  readonly deepest: Path;
  /** The path with the most carry cells. */
  readonly longestCarry: Path;
  /** The path through the most DSP blocks; its `dsps` is 0 when every block is registered. */
  readonly throughDsps: Path;
}

/** The three counts of a path are packed into one number, as digits in order of importance. */
const RADIX = 2 ** 16;
type Weights = Readonly<Record<Arc['through'], number>>;

function heaviestPath(netlist: Netlist, top: Module, weights: Weights): Path {
  const ofCell = (cell: Cell): CellCosts => ({
    arcs: [
      { to: pins(cell, 'output'), cost: 0 },
      ...combinationalArcs(cell).map(({ from, to, through }) => ({ from, to, cost: weights[through] })),
    ],
    captures: [{ pin: 'any', bits: clockedInputs(cell), cost: 0 }],
  });
  const last = new PathWalker(netlist, top, { ofCell, input: 0, output: 0 }).longestPaths(1).at(0)?.at(-1);
  const count = (weight: number): number => Math.floor((last?.total ?? 0) / weight) % RADIX;
  return {
    lutLevels: count(weights.lut),
    carryCells: count(weights.carry),
    dsps: count(weights.dsp),
    end: last?.name.replace(/\[\d+\]$/, '') || '(unnamed)',
  };
}

export function measureLogicDepth(netlist: Netlist, top: Module): LogicDepth {
  return {
    deepest: heaviestPath(netlist, top, { lut: RADIX ** 2, carry: RADIX, dsp: 1, wire: 0 }),
    longestCarry: heaviestPath(netlist, top, { carry: RADIX ** 2, lut: RADIX, dsp: 1, wire: 0 }),
    throughDsps: heaviestPath(netlist, top, { dsp: RADIX ** 2, lut: RADIX, carry: 1, wire: 0 }),
  };
}
