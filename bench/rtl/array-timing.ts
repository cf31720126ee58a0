/** The longest path of an array, with shallow memories, with deep ones, and with many stream ports. */
import { OPERATOR_KINDS } from '../../compiler/graph/operations.js';
import type { ArrayDescription } from '../../compiler/machine/description.js';
import { CORE_MODULE } from '../../rtl/array/tile.js';
import { ARITHMETIC_MODULES, timeDesign, type TimingOptions } from '../../rtl/tools/timing.js';
import type { Row, Suite } from '../harness/suite.js';
import { memories, withArrayDesign } from './array-design.js';

const TWO_PORTS = { inputPorts: 1, outputPorts: 1 };

const CASES: Readonly<Record<string, { array: ArrayDescription; options?: TimingOptions }>> = {
  'an adder and a logic unit, 32 words': {
    array: { operators: ['add', 'logic'], ...TWO_PORTS, ...memories(32, 32, 32, 32) },
  },
  'all units in one PE, 16,384 words': {
    array: {
      operators: [OPERATOR_KINDS.join('+')],
      switchLatency: 1,
      wireLatency: 0,
      ...TWO_PORTS,
      ...memories(16_384, 16_384, 4096, 4096),
    },
    // The logic unit stays, since it takes a condition straight from a memory.
    options: { blackBoxes: ARITHMETIC_MODULES.filter((name) => name !== 'fp_logic') },
  },
  '96 stream ports, without the core': {
    array: { operators: { add: 32 }, rent: 1, inputPorts: 32, outputPorts: 64, ...memories(512, 32, 32, 32) },
    options: { blackBoxes: [CORE_MODULE], keep: ['stream_table', 'stream_input', 'stream_output'] },
  },
};

export const arrayTimingSuite: Suite = {
  summary: "the longest path of three arrays, by Yosys's Artix-7 cell delays",
  isDefault: false,
  async run() {
    const rows: Row[] = [];
    for (const [name, { array, options }] of Object.entries(CASES)) {
      const { longestPathNs, paths, fanOuts } = await withArrayDesign({ array }, ({ design, synthesis }) =>
        timeDesign(design, { ...synthesis, parameters: { PRELOAD: 0 }, ...options }),
      );
      rows.push({ array: name, longestPathNs, to: paths[0].to, 'most loads': fanOuts[0].loads });
    }
    return [{ title: 'Modelled delays, for xc7', rows }];
  },
};
