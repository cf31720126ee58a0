/** A user's own part: a JSON file for `--fpga`, or the same keys inline in a machine description. */
import { z } from 'zod';
import { readJsonFile } from '../support/json-file.js';
import { isFile } from '../support/named-file.js';
import { FAMILIES, PARTS, findPart, lutsPerSlice, type Part } from './parts.js';

const FORMAT = 'spicesq-part';
/** Version 2 added `dies` and `dram`. */
const VERSIONS = [1, 2];

const COUNT_ERROR = 'must be a whole number of at least 0';
const count = z.number({ error: COUNT_ERROR }).int(COUNT_ERROR).nonnegative(COUNT_ERROR);
const CLOCK_ERROR = 'must be a rate in MHz, above 0';

const RATE_ERROR = 'must be a rate in GB/s, above 0';
const positiveCount = count.min(1, 'must be at least 1');
const text = z.string({ error: 'must be a text' });

const dramSchema = z.strictObject({
  board: text.optional(),
  channels: positiveCount,
  channelGBPerSecond: z.number({ error: RATE_ERROR }).positive(RATE_ERROR),
  source: text.optional(),
});

export const partSchema = z.strictObject({
  name: text,
  slices: count.optional(),
  luts: count,
  flipFlops: count,
  blockRams: count,
  dsps: count,
  ultraRams: count.optional(),
  dies: positiveCount.optional(),
  dram: dramSchema.optional(),
  family: z.enum(FAMILIES, { error: `must be one of ${FAMILIES.join(', ')}` }).optional(),
  // It goes into a Tcl script.
  device: text
    .regex(/^[\w.-]+$/, "must be the vendor's name of the device, such as xc7a100tcsg324-1")
    .optional(),
  clockMHz: z.number({ error: CLOCK_ERROR }).positive(CLOCK_ERROR).optional(),
  source: text.optional(),
});

export type PartDescription = z.infer<typeof partSchema>;

const fileSchema = z.strictObject({
  format: z.literal(FORMAT, { error: `must be "${FORMAT}"` }).optional(),
  version: z
    .literal(VERSIONS, {
      error: `this release reads versions ${VERSIONS.join(' and ')}; a later one needs a newer spicesq`,
    })
    .optional(),
  ...partSchema.shape,
  luts: positiveCount,
});

export function completePart(part: PartDescription): Part {
  return { ...part, slices: part.slices ?? Math.ceil(part.luts / lutsPerSlice(part.family)) };
}

export function readPartFile(path: string): Part {
  const part = readJsonFile(fileSchema, path, 'the part');
  delete part.format;
  delete part.version;
  return completePart(part);
}

/** A built-in part by its name, or a user's by the path of its file. */
export function loadPart(nameOrPath: string): Part {
  const isBuiltIn = PARTS.some(({ name }) => name === nameOrPath.toLowerCase());
  const isPath = !isBuiltIn && (/\.jsonc?$|[\\/]/i.test(nameOrPath) || isFile(nameOrPath));
  return isPath ? readPartFile(nameOrPath) : findPart(nameOrPath);
}
