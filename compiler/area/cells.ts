/**
 * What our Verilog's building blocks take under Yosys 0.23's `synth_xilinx`. Where the family matters it is the last
 * argument, as a `Part` has it. Virtex-6 and the 7 series are alike, and so is a part that names no family.
 */
import type { OperatorKind } from '../graph/operations.js';
import { isUltraScale, lutsPerSlice, type Family } from '../machine/parts.js';
import { OPERATOR_UNITS } from '../machine/units.js';

export interface Cells {
  readonly luts: number;
  readonly flipFlops: number;
  readonly dsps: number;
  /** Of 36 Kbit; an 18 Kbit block is a half. */
  readonly blockRams: number;
  /** Of 288 Kbit. */
  readonly ultraRams: number;
}

export function cells(given: Partial<Cells>): Cells {
  return { luts: 0, flipFlops: 0, dsps: 0, blockRams: 0, ultraRams: 0, ...given };
}

export function sumCells(parts: readonly Partial<Cells>[], times = 1): Cells {
  const sum = (key: keyof Cells): number =>
    times * parts.reduce((total, part) => total + (part[key] ?? 0), 0);
  return {
    luts: sum('luts'),
    flipFlops: sum('flipFlops'),
    dsps: sum('dsps'),
    blockRams: sum('blockRams'),
    ultraRams: sum('ultraRams'),
  };
}

/** A `delay_line` ends in flip-flops. Three or more cycles before them are shift-register LUTs. */
export function delayLineCells(width: number, cycles: number): Cells {
  if (cycles < 4) return cells({ flipFlops: width * cycles });
  return cells({ luts: width * Math.ceil((cycles - 1) / 32), flipFlops: width });
}

/** The shapes of an 18 Kbit block, as width and depth; a 36 Kbit block is twice as deep. */
const BLOCK_SHAPES = [36, 18, 9, 4, 2, 1].map((width, index) => [width, 512 << index]);

/** The shapes of a slice's LUTs as a RAM with one write and one read port. One LUT's address is that of the write. */
function sliceShapes(family: Family | undefined): [width: number, depth: number][] {
  const readable = lutsPerSlice(family) - 1;
  return [
    [2 * readable, 32],
    [readable, 64],
  ];
}

/** Yosys takes whichever kind of RAM is cheaper by these weights. */
const COST = { halfBlock: 129, lut: 2, multiplexedBit: 0.5 };

/** A memory with one write port and one registered read port. */
export function memoryCells(width: number, depth: number, family?: Family): Cells {
  if (depth === 0) return cells({});
  const choices = [
    ...BLOCK_SHAPES.map(([shapeWidth, shapeDepth]) => {
      const rows = Math.ceil(depth / shapeDepth);
      const halves = rows * Math.ceil(width / shapeWidth);
      // Two rows are one 36 Kbit block, and need no multiplexer.
      return {
        rows: Math.ceil(rows / 2),
        cost: halves * COST.halfBlock,
        own: cells({ blockRams: halves / 2 }),
      };
    }),
    ...sliceShapes(family).map(([shapeWidth, shapeDepth]) => {
      const rows = Math.ceil(depth / shapeDepth);
      const luts = rows * Math.ceil(width / shapeWidth) * lutsPerSlice(family);
      // Yosys charges only for the part of a slice that is used.
      const cost = rows * (width / shapeWidth) * lutsPerSlice(family) * COST.lut;
      return { rows, cost, own: cells({ luts, flipFlops: width }) };
    }),
  ].map((choice) => ({ ...choice, cost: choice.cost + COST.multiplexedBit * width * (choice.rows - 1) }));
  const { rows, own } = choices.reduce((best, choice) => (choice.cost < best.cost ? choice : best));
  return sumCells([own, cells({ luts: rows > 1 ? rows + width * Math.ceil(rows / 4) : 0 })]);
}

export const ULTRA_RAM = { width: 72, depth: 4096 } as const;

/** A `deep_memory`: blocks as deep as an UltraRAM, a register after each, and a multiplexer with one more. */
export function deepMemoryCells(width: number, depth: number, isUltra = false, family?: Family): Cells {
  const blocks = Math.ceil(depth / ULTRA_RAM.depth);
  if (blocks === 0) return cells({});
  const blockOf = (words: number): Cells =>
    isUltra ? cells({ ultraRams: Math.ceil(width / ULTRA_RAM.width) }) : memoryCells(width, words, family);
  return sumCells([
    sumCells([blockOf(ULTRA_RAM.depth)], blocks - 1),
    blockOf(depth - (blocks - 1) * ULTRA_RAM.depth),
    { luts: blocks > 1 ? blocks + width * Math.ceil(blocks / 4) : 0, flipFlops: width * (blocks + 1) },
  ]);
}

/** A RAM of LUTs, whose words are a power of two. One deeper than a LUT needs a multiplexer too. */
export function queueLuts(width: number, words: number, family?: Family): number {
  const [shapeWidth, shapeDepth] = sliceShapes(family)[words <= 32 ? 0 : 1];
  const rows = Math.ceil(words / shapeDepth);
  const multiplexer = rows > 1 ? width * Math.ceil(rows / 4) : 0;
  return rows * Math.ceil(width / shapeWidth) * lutsPerSlice(family) + multiplexer;
}

/** A unit's listed cells are those with its enable tied high. */
const ENABLED_UNIT = cells({ luts: 65 });
/** Its logic takes more LUTs in UltraScale's slices. */
const ULTRASCALE_UNIT = cells({ luts: 50 });
/** Yosys leaves the registers and the adder of an UltraScale DSP block unused, and builds them beside it. */
const BESIDE_ULTRASCALE_DSP = cells({ luts: 20, flipFlops: 55 });

/** One floating-point unit, with a clock enable. */
export function unitCells(kind: OperatorKind, family?: Family): Cells {
  const own = OPERATOR_UNITS[kind].cells;
  const more = isUltraScale(family) ? [ULTRASCALE_UNIT, sumCells([BESIDE_ULTRASCALE_DSP], own.dsps)] : [];
  return sumCells([own, ENABLED_UNIT, ...more]);
}
