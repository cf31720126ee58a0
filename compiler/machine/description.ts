/**
 * The machine description, as users write it in JSON. Every key is optional: the compiler chooses what is
 * left open, and writes the complete description, in the same form, beside the program.
 */
import { z } from 'zod';
import { perKind } from '../graph/graph.js';
import { OPERATOR_KINDS, type OperatorKind } from '../graph/operations.js';
import { InputError } from '../support/diagnostics.js';
import { readJsonFile, validate } from '../support/json-file.js';
import { streamPortLimits } from './fat-tree.js';
import {
  MOST_UNROLL,
  SCHEDULERS,
  MOST_LATENCY,
  MOST_MEMORY_WORDS,
  MOST_PES,
  MOST_TILE_PES,
  MOST_WORDS_IN_ALL,
} from './limits.js';
import type { Machine, TileLogic } from './machine.js';
import { completePart, partSchema } from './part-file.js';
import { DEFAULT_PART, PARTS, defaultClockMHz, findPart, type Part } from './parts.js';
import { DEFAULT_LATENCIES, UNIT_LATENCIES } from './units.js';

const FORMAT = 'spicesq-machine';
/** Of a description, and so of the hardware that it describes. */
export const MACHINE_VERSION = 2;

/** The thesis's figures. */
export const ARRAY_DEFAULTS = { pes: 64, rent: 0.5, switchLatency: 2, wireLatency: 2 } as const;

const whole = (least: number, most: number, why = ''): z.ZodNumber => {
  const error = `must be a whole number from ${least} to ${most}${why}`;
  // Without `abort`, the checks across keys would go on to work with a count of billions.
  const fault = { error, abort: true };
  return z.number({ error }).int(fault).min(least, fault).max(most, fault);
};

const kindPattern = `(${OPERATOR_KINDS.join('|')})`;
const operatorName = z.string().regex(new RegExp(`^${kindPattern}(\\+${kindPattern})*$`), {
  error: `must be one of ${OPERATOR_KINDS.join(', ')}, or several joined by +`,
});
const words = (least: number): z.ZodType<number | number[]> =>
  z.union([whole(least, MOST_MEMORY_WORDS), z.array(whole(least, MOST_MEMORY_WORDS))], {
    error: 'must be a number of words, or a list of one for each PE of a tile',
  });
export const MOST_MESH_PES = 1024;
export const MOST_QUEUE_WORDS = 1024;
export const MOST_MESH_INSTRUCTIONS = 2 ** 24 - 1;

/** Each memory may be within its limit while their images together fit no computer. */
function checkWordsInAll(
  depths: Readonly<Record<string, number | readonly number[] | undefined>>,
  pes: number,
  refuse: (key: string, message: string) => void,
): void {
  let total = 0;
  for (const [key, depth = 0] of Object.entries(depths)) {
    total += typeof depth === 'number' ? pes * depth : depth.reduce((sum, each) => sum + each, 0);
    if (total <= MOST_WORDS_IN_ALL) continue;
    refuse(key, `the memories of ${pes} PEs may hold at most ${MOST_WORDS_IN_ALL} words in all`);
    return;
  }
}

const arraySchema = z
  .strictObject({
    pes: whole(1, MOST_PES),
    tiles: whole(1, MOST_PES),
    operators: z.union(
      [
        z.array(operatorName).min(1).max(MOST_TILE_PES),
        z.strictObject(perKind(() => whole(0, MOST_TILE_PES))).partial(),
      ],
      { error: `must list each PE of a tile, or count them by kind (${OPERATOR_KINDS.join(', ')})` },
    ),
    rent: z.number().min(0, 'must be from 0 to 1').max(1, 'must be from 0 to 1'),
    switchLatency: whole(1, MOST_LATENCY),
    wireLatency: whole(0, MOST_LATENCY),
    inputPorts: whole(1, MOST_TILE_PES),
    outputPorts: whole(1, 2 * MOST_TILE_PES),
    instructionWords: whole(1, MOST_MEMORY_WORDS),
    operandWords: words(1),
    flagWords: words(0),
    resultWords: words(1),
  })
  .partial()
  .superRefine((array, context) => {
    const refuse = (key: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [key], message });
    const { pes, tiles, operators } = array;
    if (pes && tiles && tiles > pes) refuse('tiles', `${tiles} tiles need more than ${pes} PEs`);
    const size = operators && expandOperators(operators).length;
    for (const key of ['operandWords', 'flagWords', 'resultWords'] as const) {
      const depths = array[key];
      if (Array.isArray(depths) && depths.length !== size)
        refuse(key, 'a list needs "operators", and one entry for each');
    }
    const { instructionWords, operandWords, flagWords, resultWords } = array;
    const tilePes = size ?? Math.min(Math.ceil((pes ?? 1) / (tiles ?? 1)), MOST_TILE_PES);
    checkWordsInAll({ instructionWords, operandWords, flagWords, resultWords }, tilePes, refuse);
    if (size === undefined) return;
    if (size < 1 || size > MOST_TILE_PES) refuse('operators', `a tile has from 1 to ${MOST_TILE_PES} PEs`);
    else if (pes && (tiles ? pes !== tiles * size : pes % size !== 0)) {
      refuse(
        'pes',
        `${pes} PEs are not ${tiles ?? 'a whole number of'} tiles of the ${size} operators given`,
      );
    } else if ((tiles ?? 1) * size > MOST_PES) refuse('tiles', `an array has at most ${MOST_PES} PEs`);
    const limits = streamPortLimits(size, array.rent ?? ARRAY_DEFAULTS.rent);
    for (const key of ['inputPorts', 'outputPorts'] as const) {
      if ((array[key] ?? 0) > limits[key])
        refuse(key, `the tree's root takes at most ${limits[key]}; raise "rent" for more`);
    }
  });

/** The memories of a mesh's PE that may be UltraRAM. */
export const ULTRA_MEMORIES = ['instructions', 'inputs'] as const;

const meshSchema = z
  .strictObject({
    pes: whole(1, MOST_MESH_PES),
    columns: whole(1, MOST_MESH_PES),
    rows: whole(1, MOST_MESH_PES),
    clockMHz: z.number().positive(),
    hopLatency: whole(2, MOST_LATENCY),
    queueWords: whole(1, MOST_QUEUE_WORDS),
    ports: whole(1, MOST_MESH_PES),
    resultWords: whole(1, MOST_MEMORY_WORDS),
    receivedWords: whole(1, MOST_MEMORY_WORDS),
    inputWords: whole(1, MOST_MEMORY_WORDS),
    instructionWords: whole(1, MOST_MESH_INSTRUCTIONS),
    residentWords: whole(1, MOST_MESH_INSTRUCTIONS),
    ultraRam: z.array(z.enum(ULTRA_MEMORIES)).readonly(),
    dramGBPerSecond: z.number().positive(),
  })
  .partial()
  .superRefine(
    (
      { pes, columns, rows, instructionWords, residentWords, resultWords, receivedWords, inputWords },
      context,
    ) => {
      const refuse = (key: string, message: string): void =>
        context.addIssue({ code: 'custom', path: [key], message });
      if (instructionWords && residentWords && residentWords > instructionWords)
        refuse('residentWords', `must be at most the ${instructionWords} of "instructionWords"`);
      const depths = { instructionWords, resultWords, receivedWords, inputWords };
      checkWordsInAll(depths, columns && rows ? columns * rows : (pes ?? 1), refuse);
      if (!columns !== !rows)
        refuse(columns ? 'columns' : 'rows', 'give both "columns" and "rows", or neither');
      if (!columns || !rows) return;
      if (columns * rows > MOST_MESH_PES) refuse('rows', `a mesh has at most ${MOST_MESH_PES} PEs`);
      else if (pes && pes !== columns * rows)
        refuse('pes', `${pes} PEs are not ${columns} columns of ${rows}`);
    },
  );

export const MOST_BANKS = MOST_PES;
export const MOST_LANES = 64;
const MOST_BATCHES = 16;
const MOST_LINK_STAGES = 8;
const [MOST_SPOOL_COLUMNS, MOST_SPOOL_ROWS] = [4095, 4096];
export const MOST_CHIP_WORDS = 2 ** 28;
const listWords = whole(1, MOST_CHIP_WORDS);
const strideWords = whole(0, 2 ** 15);

const chipSchema = z
  .strictObject({
    banks: whole(1, MOST_BANKS),
    queueWords: whole(1, MOST_QUEUE_WORDS),
    lanes: whole(1, MOST_LANES),
    batches: whole(1, MOST_BATCHES),
    linkStages: whole(0, MOST_LINK_STAGES),
    memoryWords: whole(1, MOST_CHIP_WORDS),
    ultraBanks: z.boolean(),
    controllerWords: whole(1, MOST_MEMORY_WORDS),
    spoolColumns: whole(0, MOST_SPOOL_COLUMNS),
    spoolRows: whole(32, MOST_SPOOL_ROWS).refine(
      (rows) => (rows & (rows - 1)) === 0,
      'must be a power of two',
    ),
    tableWords: whole(1, 2 ** 16),
    termWords: whole(1, MOST_CHIP_WORDS),
    ultraTerms: z.boolean(),
    streamsTerms: z.boolean(),
    weightWords: whole(1, MOST_CHIP_WORDS),
    strideWords: z.strictObject({ array: strideWords, controller: strideWords }).partial(),
    listWords: z
      .strictObject({
        array: listWords,
        controller: listWords,
        stamp: listWords,
        output: listWords,
        mesh: listWords,
      })
      .partial(),
  })
  .partial();

export const MOST_DRAM_CHANNELS = 64;
export const DRAM_BITS = [128, 256, 512, 1024] as const;
/** LUT RAM is no cheaper below 32 words. */
export const DRAM_QUEUE_BEATS = [32, 64, 128, 256] as const;
export const MOST_DRAM_LATENCY = 4096;

const oneOf = (values: readonly number[]): z.ZodNumber => {
  const error = `must be one of ${values.join(', ')}`;
  return z.number({ error }).refine((value) => values.includes(value), error);
};

const dramSchema = z
  .strictObject({
    channels: whole(1, MOST_DRAM_CHANNELS),
    bits: oneOf(DRAM_BITS),
    gbPerSecond: z.number().positive(),
    latency: whole(1, MOST_DRAM_LATENCY),
    queueBeats: oneOf(DRAM_QUEUE_BEATS),
  })
  .partial();

const partNames = PARTS.map(({ name }) => name);

function whyNotAPart(input: unknown): string {
  const [issue] = partSchema.safeParse(input).error?.issues ?? [];
  return issue?.path.length
    ? `${issue.path.join('.')} ${issue.message}`
    : "must be a part's name, or its name, luts, flipFlops, blockRams and dsps";
}

/** A part's `slices` may be left out of a file, and are in every description that has been read. */
const ownPartSchema = partSchema.overwrite(completePart) as unknown as z.ZodType<Part>;

export const machineSchema = z
  .strictObject({
    format: z.literal(FORMAT),
    version: z.literal([1, MACHINE_VERSION], {
      error: `this release reads versions 1 and ${MACHINE_VERSION}; a later one needs a newer spicesq`,
    }),
    part: z.union(
      [
        z
          .string()
          .refine((name) => partNames.includes(name.toLowerCase()), `must be one of ${partNames.join(', ')}`),
        ownPartSchema,
      ],
      { error: ({ input }) => whyNotAPart(input) },
    ),
    clockMHz: z.number().positive(),
    latency: z
      .strictObject(
        perKind((kind) => whole(UNIT_LATENCIES[kind], MOST_LATENCY, '; a unit can be padded, not shortened')),
      )
      .partial(),
    array: arraySchema,
    schedule: z.strictObject({ scheduler: z.enum(SCHEDULERS), unroll: whole(1, MOST_UNROLL) }).partial(),
    mesh: meshSchema,
    controller: arraySchema,
    chip: chipSchema,
    dram: dramSchema,
  })
  .partial()
  .superRefine(({ dram, mesh }, context) => {
    if (!dram?.gbPerSecond || !mesh?.dramGBPerSecond || dram.gbPerSecond === mesh.dramGBPerSecond) return;
    const message = `is another name of dram.gbPerSecond, which is ${dram.gbPerSecond}; give only that`;
    context.addIssue({ code: 'custom', path: ['mesh', 'dramGBPerSecond'], message });
  });

export type MachineDescription = z.infer<typeof machineSchema>;

export type ArrayDescription = NonNullable<MachineDescription['array']>;
export type MeshDescription = NonNullable<MachineDescription['mesh']>;
export type ChipDescription = NonNullable<MachineDescription['chip']>;

/**
 * Version 1 described hardware with other pipelines and memories. Images that were written for it are mapped afresh, except
 * the array's, which mean what they did. Its depths are the least that a memory gets, where those of any other
 * description are limits.
 */
export function isOfFirstHardware({ version }: MachineDescription): boolean {
  return version === 1;
}

const WHAT = 'the machine description';

export function readMachineDescription(path: string): MachineDescription {
  return readJsonFile(machineSchema, path, WHAT);
}

export function checkMachineDescription(description: MachineDescription): MachineDescription {
  return validate(machineSchema, description, WHAT);
}

/** Counts are spread evenly along the leaves, so that every subtree can run a slice of the graph. */
export function expandOperators(
  operators: string[] | Partial<Record<OperatorKind, number>>,
): TileLogic['operators'] {
  if (Array.isArray(operators)) {
    return operators.map((name) => OPERATOR_KINDS.filter((kind) => name.split('+').includes(kind)));
  }
  const leaves = OPERATOR_KINDS.flatMap((kind, order) => {
    const length = operators[kind] ?? 0;
    const phase = (order + 1) / (OPERATOR_KINDS.length + 1);
    return Array.from({ length }, (_, index) => ({ kind, position: (index + phase) / length }));
  });
  return leaves.sort((a, b) => a.position - b.position).map(({ kind }) => [kind]);
}

export function partOf({ part }: MachineDescription): Part {
  if (part === undefined) return DEFAULT_PART;
  if (typeof part === 'string') return findPart(part);
  return PARTS.find((known) => known === part) ?? completePart(part);
}

/** A built-in part by its name; any other whole, so that a description needs no second file. */
export function describePart(part: Part): NonNullable<MachineDescription['part']> {
  return PARTS.includes(part) ? part.name : part;
}

/** All but the array, with the defaults filled in. */
export function chipOf(description: MachineDescription): Omit<Machine, 'array'> {
  const { clockMHz, latency } = description;
  const part = partOf(description);
  return {
    part,
    clockMHz: clockMHz ?? defaultClockMHz(part),
    latency: perKind((kind) => latency?.[kind] ?? DEFAULT_LATENCIES[kind]),
  };
}

/** The depth that a description gives one PE's memory, if it gives one. */
export function depthAt(depths: number | readonly number[] | undefined, pe: number): number | undefined {
  return typeof depths === 'number' ? depths : depths?.[pe];
}

export function describeChip({ part, clockMHz, latency }: Omit<Machine, 'array'>): MachineDescription {
  return {
    format: FORMAT,
    version: MACHINE_VERSION,
    part: describePart(part),
    clockMHz,
    latency,
  };
}

export function describeMachine({ array, ...chip }: Machine): MachineDescription {
  return {
    ...describeChip(chip),
    array: {
      ...array,
      operators: array.operators.map((units) => units.join('+')),
      operandWords: [...array.operandWords],
      flagWords: [...array.flagWords],
      resultWords: [...array.resultWords],
    },
  };
}

/** The machine of a description that leaves nothing open, such as one that `describeMachine` gave. */
export function completeMachine(description: MachineDescription): Machine {
  const array = description.array ?? {};
  const required = <Value>(key: string, value: Value | undefined): Value => {
    if (value === undefined) throw new InputError(`${WHAT} of a compiled program lacks array.${key}`);
    return value;
  };
  const operators = expandOperators(required('operators', array.operators));
  const depths = (key: 'operandWords' | 'flagWords' | 'resultWords'): number[] =>
    operators.map((_, pe) => required(key, depthAt(array[key], pe)));
  return {
    ...chipOf(description),
    array: {
      tiles: required('tiles', array.tiles),
      operators,
      rent: required('rent', array.rent),
      switchLatency: required('switchLatency', array.switchLatency),
      wireLatency: required('wireLatency', array.wireLatency),
      inputPorts: required('inputPorts', array.inputPorts),
      outputPorts: required('outputPorts', array.outputPorts),
      instructionWords: required('instructionWords', array.instructionWords),
      operandWords: depths('operandWords'),
      flagWords: depths('flagWords'),
      resultWords: depths('resultWords'),
    },
  };
}
