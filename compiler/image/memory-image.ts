/** The contents of one memory, and the fields of its words. */

export interface MemoryImage {
  readonly name: string;
  readonly width: number;
  readonly depth: number;
  /** Each word in 32-bit limbs, lowest first. */
  readonly limbs: Uint32Array;
}

/** At most 32 bits of a word. */
export interface Field {
  readonly offset: number;
  readonly width: number;
}

export interface Layout<Name extends string> {
  readonly width: number;
  readonly fields: Readonly<Record<Name, Field>>;
}

/** Packs fields from bit 0 upward, in the order given. */
export function layOut<Name extends string>(widths: Record<Name, number>): Layout<Name> {
  const fields = {} as Record<Name, Field>;
  let offset = 0;
  for (const name of Object.keys(widths) as Name[]) {
    fields[name] = { offset, width: widths[name] };
    offset += widths[name];
  }
  return { width: offset, fields };
}

export function limbsPerWord(width: number): number {
  return (width + 31) >> 5;
}

export function blankImage(name: string, width: number, depth: number): MemoryImage {
  return { name, width, depth, limbs: new Uint32Array(depth * limbsPerWord(width)) };
}

/** A run of an image's words, which shares its storage. */
export function wordsOf(image: MemoryImage, first: number, depth = image.depth - first): MemoryImage {
  const limbs = limbsPerWord(image.width);
  return { ...image, depth, limbs: image.limbs.subarray(first * limbs, (first + depth) * limbs) };
}

/** These words of `table`, in this order, at the start of a new image. */
export function pickWords(
  table: MemoryImage,
  words: ArrayLike<number>,
  name = table.name,
  depth = table.depth,
): MemoryImage {
  const image = blankImage(name, table.width, depth);
  const limbs = limbsPerWord(table.width);
  for (let row = 0; row < words.length; row++) {
    for (let limb = 0; limb < limbs; limb++)
      image.limbs[row * limbs + limb] = table.limbs[words[row] * limbs + limb];
  }
  return image;
}

export function readField(image: MemoryImage, address: number, { offset, width }: Field): number {
  const limb = address * limbsPerWord(image.width) + (offset >> 5);
  const shift = offset & 31;
  let bits = image.limbs[limb] >>> shift;
  if (shift + width > 32) bits |= image.limbs[limb + 1] << (32 - shift);
  return width === 32 ? bits >>> 0 : (bits & ~(-1 << width)) >>> 0;
}

/** V8 calls `pow` for `2 ** width`, which costs more than the rest of a write. */
const FIELD_LIMITS = Float64Array.from({ length: 33 }, (_, width) => 2 ** width);

export function writeField(image: MemoryImage, address: number, field: Field, value: number): void {
  if (!(value >= 0 && value < FIELD_LIMITS[field.width] && address < image.depth)) {
    throw new RangeError(`${value} does not fit ${field.width} bits at word ${address} of ${image.name}`);
  }
  const flips = value ^ readField(image, address, field);
  const limb = address * limbsPerWord(image.width) + (field.offset >> 5);
  const shift = field.offset & 31;
  image.limbs[limb] ^= flips << shift;
  if (shift + field.width > 32) image.limbs[limb + 1] ^= flips >>> (32 - shift);
}

export function writeWord<Name extends string>(
  image: MemoryImage,
  address: number,
  { fields }: Layout<Name>,
  values: Record<Name, number>,
): void {
  for (const name of Object.keys(fields) as Name[]) writeField(image, address, fields[name], values[name]);
}

export function readWord<Name extends string>(
  image: MemoryImage,
  address: number,
  { fields }: Layout<Name>,
): Record<Name, number> {
  const values = {} as Record<Name, number>;
  for (const name of Object.keys(fields) as Name[]) values[name] = readField(image, address, fields[name]);
  return values;
}

const scratch = new DataView(new ArrayBuffer(8));

/** A word of a data memory: a binary64, or a truth value if the memory is one bit wide. */
export function readValue(image: MemoryImage, address: number): number {
  if (image.width === 1) return image.limbs[address];
  scratch.setUint32(0, image.limbs[2 * address + 1]);
  scratch.setUint32(4, image.limbs[2 * address]);
  return scratch.getFloat64(0);
}

/** The words of a 64-bit memory, without a copy. Like the kernel's memory, it takes a little-endian host. */
export function valuesOf({ limbs, depth }: MemoryImage): Float64Array {
  return new Float64Array(limbs.buffer, limbs.byteOffset, depth);
}

export function writeValue(image: MemoryImage, address: number, value: number): void {
  if (image.width === 1) image.limbs[address] = Number(value !== 0);
  else {
    // Hosts differ in the bits of a computed NaN, and images must not.
    scratch.setFloat64(0, Number.isNaN(value) ? NaN : value);
    image.limbs.set([scratch.getUint32(4), scratch.getUint32(0)], 2 * address);
  }
}

export function imageOfValues(name: string, values: Float64Array, depth = values.length): MemoryImage {
  const image = blankImage(name, 64, depth);
  values.forEach((value, address) => writeValue(image, address, value));
  return image;
}
