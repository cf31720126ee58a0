/** What our Verilog's building blocks take under Yosys 0.23's `synth_xilinx -family xc6v`. */

export interface Cells {
  readonly luts: number;
  readonly flipFlops: number;
  readonly dsps: number;
  /** Of 36 Kbit; an 18 Kbit block is a half. */
  readonly blockRams: number;
}

export function cells(given: Partial<Cells>): Cells {
  return { luts: 0, flipFlops: 0, dsps: 0, blockRams: 0, ...given };
}

export function sumCells(parts: readonly Cells[], times = 1): Cells {
  const sum = (key: keyof Cells): number => times * parts.reduce((total, part) => total + part[key], 0);
  return { luts: sum('luts'), flipFlops: sum('flipFlops'), dsps: sum('dsps'), blockRams: sum('blockRams') };
}

/** A `delay_line` ends in flip-flops. Three or more cycles before them are shift-register LUTs. */
export function delayLineCells(width: number, cycles: number): Cells {
  if (cycles < 4) return cells({ flipFlops: width * cycles });
  return cells({ luts: width * Math.ceil((cycles - 1) / 32), flipFlops: width });
}

/** The shapes of an 18 Kbit block, as width and depth; a 36 Kbit block is twice as deep. */
const BLOCK_SHAPES = [36, 18, 9, 4, 2, 1].map((width, index) => [width, 512 << index]);
/** The shapes of four LUTs as a RAM with one write and one read port. */
const LUT_SHAPES = [
  [6, 32],
  [3, 64],
];
/** Yosys takes whichever kind of RAM is cheaper by these weights. */
const COST = { halfBlock: 129, fourLuts: 8, multiplexedBit: 0.5 };

/** A memory with one write port and one registered read port. */
export function memoryCells(width: number, depth: number): Cells {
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
    ...LUT_SHAPES.map(([shapeWidth, shapeDepth]) => {
      const rows = Math.ceil(depth / shapeDepth);
      const groups = rows * Math.ceil(width / shapeWidth);
      return { rows, cost: groups * COST.fourLuts, own: cells({ luts: 4 * groups, flipFlops: width }) };
    }),
  ].map((choice) => ({ ...choice, cost: choice.cost + COST.multiplexedBit * width * (choice.rows - 1) }));
  const { rows, own } = choices.reduce((best, choice) => (choice.cost < best.cost ? choice : best));
  return sumCells([own, cells({ luts: rows > 1 ? rows + width * Math.ceil(rows / 4) : 0 })]);
}

/** Four LUTs are a RAM of 32 words of 6 bits, or of 64 words of 3. A deeper one needs a multiplexer too. */
export function queueLuts(width: number, words: number): number {
  if (words <= 32) return 4 * Math.ceil(width / 6);
  const banks = words / 64;
  return banks * 4 * Math.ceil(width / 3) + (banks > 1 ? width * Math.ceil(banks / 4) : 0);
}
