/** The hardware unit of each operator kind. `graph/operations.ts` says which operations it executes. */
import { perKind } from '../graph/graph.js';
import type { OperatorKind } from '../graph/operations.js';

export interface OperatorUnit {
  /** The depth of its Verilog, in cycles. A machine may pad a unit, never shorten it. */
  readonly latency: number;
  /** The latency of a machine that states none, where the thesis's core is deeper than ours. */
  readonly defaultLatency?: number;
  /** Its module in `rtl/verilog`, and the inputs besides `clk` and `enable`. The one output is `result`. */
  readonly module: string;
  readonly inputs: readonly ('subtract' | 'opcode' | 'a' | 'b' | 'condition')[];
  /** Synthesized alone with `enable` high, by Yosys 0.23's `synth_xilinx -family xc6v`. */
  readonly cells: Readonly<Record<'luts' | 'flipFlops' | 'dsps' | 'blockRams', number>>;
  /** The vendor's core, by Table 3.7 of the thesis. */
  readonly thesis: Readonly<Record<'slices' | 'dsps', number>>;
  /** A name in the reports' palette. */
  readonly colour: 'blue' | 'orange' | 'green' | 'red' | 'purple' | 'sky' | 'slate' | 'grey' | 'ink';
}

export const OPERATOR_UNITS: Readonly<Record<OperatorKind, OperatorUnit>> = {
  add: {
    latency: 8,
    module: 'fp_add',
    inputs: ['subtract', 'a', 'b'],
    cells: { luts: 761, flipFlops: 747, dsps: 0, blockRams: 0 },
    thesis: { slices: 334, dsps: 0 },
    colour: 'blue',
  },
  multiply: {
    latency: 10,
    module: 'fp_multiply',
    inputs: ['a', 'b'],
    cells: { luts: 676, flipFlops: 737, dsps: 9, blockRams: 0 },
    thesis: { slices: 131, dsps: 11 },
    colour: 'orange',
  },
  divide: {
    latency: 38,
    defaultLatency: 57,
    module: 'fp_divide',
    inputs: ['a', 'b'],
    cells: { luts: 2792, flipFlops: 4299, dsps: 0, blockRams: 0 },
    thesis: { slices: 1606, dsps: 0 },
    colour: 'red',
  },
  sqrt: {
    latency: 57,
    module: 'fp_sqrt',
    inputs: ['a'],
    cells: { luts: 1885, flipFlops: 3215, dsps: 0, blockRams: 0 },
    thesis: { slices: 822, dsps: 0 },
    colour: 'purple',
  },
  exp: {
    latency: 30,
    module: 'fp_exp',
    inputs: ['a'],
    cells: { luts: 1071, flipFlops: 1461, dsps: 15, blockRams: 3.5 },
    thesis: { slices: 1022, dsps: 0 },
    colour: 'green',
  },
  log: {
    latency: 30,
    module: 'fp_log',
    inputs: ['a'],
    cells: { luts: 1494, flipFlops: 2450, dsps: 21, blockRams: 5 },
    thesis: { slices: 1561, dsps: 0 },
    colour: 'sky',
  },
  logic: {
    latency: 2,
    module: 'fp_logic',
    inputs: ['opcode', 'a', 'b', 'condition'],
    cells: { luts: 307, flipFlops: 257, dsps: 0, blockRams: 0 },
    // The thesis has no separate logic unit; its PE support logic covers it.
    thesis: { slices: 0, dsps: 0 },
    colour: 'slate',
  },
};

export function takesSecondOperand(units: readonly OperatorKind[]): boolean {
  return units.some((kind) => OPERATOR_UNITS[kind].inputs.includes('b'));
}

/** The latencies of a machine that pads no unit. */
export const UNIT_LATENCIES: Readonly<Record<OperatorKind, number>> = perKind(
  (kind) => OPERATOR_UNITS[kind].latency,
);

/** The latencies of a machine that states none. */
export const DEFAULT_LATENCIES: Readonly<Record<OperatorKind, number>> = perKind(
  (kind) => OPERATOR_UNITS[kind].defaultLatency ?? UNIT_LATENCIES[kind],
);
