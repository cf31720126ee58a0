/** The flags of each command that takes any kind of INPUT. Its `KINDS` are those that only some kinds take. */
import { requirePrefix } from '../../../rtl/generator/prefix.js';
import { SIMULATORS } from '../../../rtl/tools/simulate.js';
import { ARRAY_FLAGS, STALLS_FLAG, TRACED_DEVICES, devicesFlag, rentFlag, SWEEP_SIZES } from './array.js';
import { BASELINE_FLAGS } from './baseline.js';
import { CHIP_FLAGS } from './chip.js';
import { DECK_FLAGS, ENGINE_FLAG, WAVEFORM_FLAGS } from './deck.js';
import { PES_FLAG, SHARED_FLAGS, PE_RANGE, type InputFlags } from './input.js';
import { choiceFlag, textFlag, parseNumberIn, singleFlag, numberFlag } from './kinds.js';
import { MATRIX_FLAGS, RHS_FLAG, MESH_SWEEP_SIZES } from './matrix.js';
import { ALTERNATIVE_FLAGS, MERIT_FLAGS } from './merit.js';
import { MODEL_FLAGS } from './model.js';
import { REPORT_FLAG, TRACE_FLAG, VCD_FLAG } from './report.js';
import { RESULT_FLAGS, VARY_FLAG, WORK_FLAGS } from './sweep.js';

export const COMPILE_KINDS = {
  model: { ...ARRAY_FLAGS, ...MODEL_FLAGS },
  matrix: MATRIX_FLAGS,
  deck: { ...DECK_FLAGS, ...CHIP_FLAGS },
};

export const COMPILE_FLAGS = {
  out: textFlag('out', 'A folder to write the compiled program to, which other commands take as their input'),
  emit: choiceFlag(
    'emit',
    'Print the operation graph, its schedule or source code in place of the figures, or add it to --out',
    ['ir', 'dot', 'schedule', 'c', 'openmp', 'cuda'],
  ),
  ...PES_FLAG,
  ...REPORT_FLAG,
  ...SHARED_FLAGS,
  ...COMPILE_KINDS.model,
  ...COMPILE_KINDS.matrix,
  ...COMPILE_KINDS.deck,
};

export type CompileFlags = InputFlags<typeof COMPILE_FLAGS>;

export const EMULATE_KINDS = {
  model: {
    ...devicesFlag(`10000, or ${TRACED_DEVICES} with --vcd`),
    ...STALLS_FLAG,
    ...BASELINE_FLAGS,
    ...ARRAY_FLAGS,
    ...MODEL_FLAGS,
  },
  matrix: {
    ...RHS_FLAG,
    solution: textFlag('solution', 'A Matrix Market file to write the solution to'),
    ...MATRIX_FLAGS,
  },
  deck: { ...ENGINE_FLAG, ...WAVEFORM_FLAGS, ...DECK_FLAGS, ...CHIP_FLAGS, ...ALTERNATIVE_FLAGS },
};

export const EMULATE_FLAGS = {
  ...VCD_FLAG,
  ...PES_FLAG,
  ...REPORT_FLAG,
  ...TRACE_FLAG,
  ...SHARED_FLAGS,
  ...MERIT_FLAGS,
  ...EMULATE_KINDS.model,
  ...EMULATE_KINDS.matrix,
  ...EMULATE_KINDS.deck,
};

export type EmulateFlags = InputFlags<typeof EMULATE_FLAGS>;

export const SWEEP_KINDS = {
  model: { ...devicesFlag('10000'), ...BASELINE_FLAGS, ...ARRAY_FLAGS, ...MODEL_FLAGS },
  matrix: { ...RHS_FLAG, ...MATRIX_FLAGS },
  deck: { ...DECK_FLAGS, ...CHIP_FLAGS },
};

export const SWEEP_FLAGS = {
  pes: singleFlag(
    'pes',
    `The numbers of PEs to try, with commas between (default ${SWEEP_SIZES} for a model or a deck, ${MESH_SWEEP_SIZES} for a matrix)`,
    (text) => text.split(',').map((size) => parseNumberIn('pes', size, PE_RANGE)),
  ),
  ...VARY_FLAG,
  ...RESULT_FLAGS,
  ...WORK_FLAGS,
  ...SHARED_FLAGS,
  ...SWEEP_KINDS.model,
  ...SWEEP_KINDS.matrix,
  ...SWEEP_KINDS.deck,
};

export type SweepFlags = InputFlags<typeof SWEEP_FLAGS>;

export const TUNE_KINDS = {
  model: {
    ...devicesFlag('10000'),
    ...BASELINE_FLAGS,
    ...ARRAY_FLAGS,
    rent: rentFlag('searched'),
    ...MODEL_FLAGS,
  },
  matrix: { ...RHS_FLAG, ...MATRIX_FLAGS },
  deck: { ...DECK_FLAGS, ...CHIP_FLAGS },
};

export const TUNE_FLAGS = {
  out: textFlag('out', 'A JSON file to write the best machine to, which --machine takes'),
  pes: numberFlag(
    'pes',
    'The most PEs in the device array, or in the mesh for a matrix (default: searched)',
    PE_RANGE,
  ),
  'lut-share': numberFlag(
    'lut-share',
    "The share of the part's LUTs that the machine may take (default 0.75)",
    { least: 0.01, most: 1 },
  ),
  ...REPORT_FLAG,
  ...SHARED_FLAGS,
  ...TUNE_KINDS.deck,
  ...TUNE_KINDS.matrix,
  ...TUNE_KINDS.model,
};

export type TuneFlags = InputFlags<typeof TUNE_FLAGS>;

export const RTL_KINDS = {
  model: { ...devicesFlag('16 a tile'), ...STALLS_FLAG, ...ARRAY_FLAGS, ...MODEL_FLAGS },
  matrix: { ...RHS_FLAG, ...MATRIX_FLAGS },
  deck: { ...STALLS_FLAG, ...DECK_FLAGS, ...CHIP_FLAGS },
};

export const RTL_FLAGS = {
  out: { ...textFlag('out', 'The folder to write the Verilog to'), demandOption: true as const },
  prefix: singleFlag(
    'prefix',
    'Put this before the name of every module, so that two exports can share a project',
    requirePrefix,
  ),
  simulate: choiceFlag(
    'simulate',
    'Run the test bench in this Verilog simulator, and compare with the emulator',
    SIMULATORS,
  ),
  synth: { type: 'boolean', describe: 'Synthesize with Yosys, and report cells and logic depth' } as const,
  timing: {
    type: 'boolean',
    describe: "Report the longest paths by Yosys's Artix-7 cell delays, and the largest fan-outs",
  } as const,
  'timing-fabric': {
    type: 'boolean',
    describe: 'As --timing, but leave out the floating-point units',
  } as const,
  ...VCD_FLAG,
  ...PES_FLAG,
  ...SHARED_FLAGS,
  ...RTL_KINDS.model,
  ...RTL_KINDS.matrix,
  ...RTL_KINDS.deck,
};

export type RtlFlags = InputFlags<typeof RTL_FLAGS>;
