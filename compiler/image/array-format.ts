/**
 * The memory images of one tile. They and the machine description are the whole program: the emulator
 * and the RTL read nothing else. docs/reference/formats.md describes each field.
 */
import { SWITCH_PORTS } from '../machine/fat-tree.js';
import { BANKS, BANK_NAMES, Bank, bankWords, treeOf, type VliwArray } from '../machine/machine.js';
import { blankImage, layOut, type Field, type Layout, type MemoryImage } from './memory-image.js';

/** Cycles from a slot's fetch until it executes, and so from the start of a run until the first one does. */
export const FETCH_CYCLES = 5;

/**
 * The timing of a tile's core (`tileCoreModule`), in enabled cycles. It samples its pins in those only.
 *
 * Let a run present `slot` = s in cycle t. `fetched` is high in that same cycle, and `ends_period` too if s is the last
 * slot of the period. Then the input word of slot s must be on `in_words` in cycle t + `CORE_INPUT_CYCLES`, and its
 * output word is on `out_words` in cycle t + `CORE_OUTPUT_CYCLES`.
 *
 * A run's slots follow each other with no gap. Between runs `fetched` is low, and `slot` and `ends_period` may be
 * anything but unknown. `restart` and `choose` (with `chosen`) are high in the cycle of a run's first slot, or in any
 * earlier one that is at least `CORE_GAP_CYCLES` + 1 after the last slot of the run before. A choice holds until the
 * next.
 *
 * The load bus works whether the core is enabled or not. A word can be used by a slot that is presented two clock
 * cycles after it, or later. A load of memory A, B or flag cancels the slots that its PE has under way.
 */
export const CORE_INPUT_CYCLES = FETCH_CYCLES;
export const CORE_OUTPUT_CYCLES = FETCH_CYCLES - 1;
export const CORE_GAP_CYCLES = 0;

export const IDLE_OPCODE = 0;

/** What a memory's write port takes. The result memory takes only the result. */
export const enum WriteSource {
  None = 0,
  Result = 1,
  Send = 2,
  Plane0 = 3,
  Plane1 = 4,
}

export const SWITCHES_PER_CONTEXT = 8;
const SELECT_BITS = 2;
const LIMIT_BITS = 24;

export const SEQUENCER_WORD = layOut({ lastSlot: 24, unroll: 16, finalSlot: 24, finalLag: 24 });
export const STREAM_WORD = layOut({ active: 1, index: 20, lag: 24 });

export function addressBits(words: number): number {
  return Math.max(1, Math.ceil(Math.log2(words)));
}

export type InstructionField =
  | 'opcode'
  | 'firstFromB'
  | 'secondFromB'
  | 'send'
  | `${'read' | 'source' | 'write'}${'A' | 'B' | 'Flag' | 'Result'}`;

export interface BankFields {
  readonly read: Field;
  readonly source: Field;
  readonly write: Field;
  /** In the PE's limits word: how many of the memory's low addresses rotate. */
  readonly limit: Field;
}

export interface PeFormat extends Layout<InstructionField> {
  /** By `Bank`. */
  readonly banks: readonly BankFields[];
}

export function peFormat(array: VliwArray, pe: number): PeFormat {
  const [operand, , flag, result] = BANKS.map((bank) => addressBits(bankWords(array, pe, bank)));
  const layout = layOut<InstructionField>({
    opcode: 5,
    firstFromB: 1,
    secondFromB: 1,
    send: 1,
    sourceA: 3,
    sourceB: 3,
    sourceFlag: 3,
    sourceResult: 1,
    readA: operand,
    writeA: operand,
    readB: operand,
    writeB: operand,
    readResult: result,
    writeResult: result,
    readFlag: flag,
    writeFlag: flag,
  });
  const banks = (['A', 'B', 'Flag', 'Result'] as const).map((name, bank) => ({
    read: layout.fields[`read${name}`],
    source: layout.fields[`source${name}`],
    write: layout.fields[`write${name}`],
    limit: { offset: bank * LIMIT_BITS, width: LIMIT_BITS },
  }));
  return { ...layout, banks };
}

export interface PeImages {
  readonly instructions: MemoryImage;
  readonly limits: MemoryImage;
  /** The first contents of memories A, B and flag, by `Bank`: the constants lie above the rotating words. */
  readonly data: readonly MemoryImage[];
}

export interface VliwImages {
  readonly sequencer: MemoryImage;
  readonly inputs: readonly MemoryImage[];
  readonly outputs: readonly MemoryImage[];
  readonly contexts: readonly MemoryImage[];
  readonly pes: readonly PeImages[];
}

/** Where the select of a switch output lies; `driver` is as in `FatTree.driver`. */
export function selectField(driver: number): { context: number; field: Field } {
  const perContext = SWITCHES_PER_CONTEXT * SWITCH_PORTS.length;
  return {
    context: Math.floor(driver / perContext),
    field: { offset: (driver % perContext) * SELECT_BITS, width: SELECT_BITS },
  };
}

export function blankImages(array: VliwArray): VliwImages {
  const depth = array.instructionWords;
  const switches = treeOf(array).switches.length;
  const streams = (name: string, ports: number): MemoryImage[] =>
    Array.from({ length: ports }, (_, port) => blankImage(`${name}${port}`, STREAM_WORD.width, depth));
  return {
    sequencer: blankImage('sequencer', SEQUENCER_WORD.width, 1),
    inputs: streams('input', array.inputPorts),
    outputs: streams('output', array.outputPorts),
    contexts: Array.from({ length: Math.ceil(switches / SWITCHES_PER_CONTEXT) }, (_, context) => {
      const own = Math.min(SWITCHES_PER_CONTEXT, switches - context * SWITCHES_PER_CONTEXT);
      return blankImage(`context${context}`, own * SWITCH_PORTS.length * SELECT_BITS, depth);
    }),
    pes: array.operators.map((_, pe) => ({
      instructions: blankImage(`pe${pe}_instructions`, peFormat(array, pe).width, depth),
      limits: blankImage(`pe${pe}_limits`, BANKS.length * LIMIT_BITS, 1),
      data: [Bank.A, Bank.B, Bank.Flag].map((bank) =>
        blankImage(`pe${pe}_${BANK_NAMES[bank]}`, bank === Bank.Flag ? 1 : 64, bankWords(array, pe, bank)),
      ),
    })),
  };
}

/** Every memory that the machine has, in the order of their numbers on the load port. */
export function listImages(images: VliwImages): MemoryImage[] {
  const ofPes = images.pes.flatMap(({ instructions, limits, data }) => [instructions, limits, ...data]);
  return [images.sequencer, ...images.inputs, ...images.outputs, ...images.contexts, ...ofPes].filter(
    ({ depth }) => depth > 0,
  );
}
