/**
 * The memory images of the mesh. They and the machine description are the whole program: the emulator and
 * the RTL read nothing else. docs/internals/mesh.md describes each field.
 */
import type { Mesh } from '../machine/mesh.js';
import { addressBits } from './array-format.js';
import {
  blankImage,
  layOut,
  readField,
  writeField,
  type Field,
  type Layout,
  type MemoryImage,
} from './memory-image.js';

export const NO_OPERATION = 0;

/** A PE's data memories. The inputs have no image, since the host writes them. */
export const enum Store {
  Results = 0,
  Received = 1,
  Inputs = 2,
}

/** By `Store`. */
export const STORE_NAMES = ['result', 'received', 'input'] as const;

export function storeDepths({ resultWords, receivedWords, inputWords }: Mesh): number[] {
  return [resultWords, receivedWords, inputWords];
}

/** A PE's instructions, and the inputs that it awaits in each run: none if they are written before the start. */
export const LENGTH_WORD = layOut({ instructions: 24, awaited: 24 });
/** A data word: the two halves of a binary64, and whether it is present in every run. */
export const DATA_WORD = layOut({ low: 32, high: 32, fixed: 1 });
/** Where the host finds an input or an output. */
export const HOST_WORD = layOut({ word: 23, store: 2, pe: 16, used: 1 });

export type MeshField =
  'opcode' | 'sends' | 'first' | 'second' | 'sent' | 'result' | 'target' | 'column' | 'row' | 'page';

export function meshFormat(mesh: Mesh): Layout<MeshField> {
  const read = addressBits(Math.max(mesh.resultWords, mesh.receivedWords)) + 3;
  return layOut<MeshField>({
    opcode: 3,
    sends: 1,
    first: read,
    second: read,
    sent: read,
    result: addressBits(mesh.resultWords) + 1,
    target: addressBits(mesh.receivedWords) + 1,
    column: addressBits(mesh.columns),
    row: addressBits(mesh.rows),
    page: Math.max(0, addressBits(mesh.inputWords) - (read - 1)),
  });
}

/** An access names a parity in bit 0, a `Store` in the next two, and a word. `write` is twice a word plus a parity. */
export function accessOf(store: Store, write: number): number {
  return ((write >> 1) << 3) | (store << 1) | (write & 1);
}

export function storeOf(access: number): Store {
  return (access >> 1) & 3;
}

export function wordOf(access: number): number {
  return access >> 3;
}

/**
 * The access of a `first`, `second` or `sent` field. Bit 0 marks an input. An instruction reads at most one, so the
 * bits of its word that the field has no room for are held once, in `page`.
 */
export function readAccess(image: MemoryImage, at: number, field: Field, page: Field): number {
  const bits = readField(image, at, field);
  if ((bits & 1) === 0) return (bits & ~7) | ((bits >> 1) & 3);
  return accessOf(Store.Inputs, (readField(image, at, page) << field.width) | (bits - 1));
}

export function writeAccess(image: MemoryImage, at: number, field: Field, page: Field, access: number): void {
  if (storeOf(access) !== Store.Inputs)
    return writeField(image, at, field, (access & ~7) | ((access & 3) << 1));
  const bits = 2 * wordOf(access) + 1;
  writeField(image, at, field, bits & ~(-1 << field.width));
  writeField(image, at, page, bits >> field.width);
}

export interface MeshPeImages {
  readonly instructions: MemoryImage;
  readonly length: MemoryImage;
  /** The results and the received words, by `Store`. */
  readonly data: readonly MemoryImage[];
}

export interface MeshImages {
  readonly pes: readonly MeshPeImages[];
  /** The host's tables: a word for each input and each output of the graph. */
  readonly inputs: MemoryImage;
  readonly outputs: MemoryImage;
}

export function blankMeshImages(mesh: Mesh, inputCount: number, outputCount: number): MeshImages {
  const { width } = meshFormat(mesh);
  return {
    pes: Array.from({ length: mesh.columns * mesh.rows }, (_, pe) => ({
      instructions: blankImage(`pe${pe}_instructions`, width, mesh.instructionWords),
      length: blankImage(`pe${pe}_length`, LENGTH_WORD.width, 1),
      data: [
        blankImage(`pe${pe}_results`, DATA_WORD.width, mesh.resultWords),
        blankImage(`pe${pe}_received`, DATA_WORD.width, mesh.receivedWords),
      ],
    })),
    inputs: blankImage('inputs', HOST_WORD.width, inputCount),
    outputs: blankImage('outputs', HOST_WORD.width, outputCount),
  };
}

/** Every memory that the mesh has, in the order of their numbers on the load port. The host's tables are none. */
export function listMeshImages(images: MeshImages): MemoryImage[] {
  return images.pes.flatMap(({ instructions, length, data }) => [instructions, length, ...data]);
}

export function programLength({ length }: MeshPeImages): number {
  return readField(length, 0, LENGTH_WORD.fields.instructions);
}

export function awaitedInputs({ length }: MeshPeImages): number {
  return readField(length, 0, LENGTH_WORD.fields.awaited);
}

export interface HostWord {
  readonly pe: number;
  readonly store: Store;
  readonly word: number;
}

/** An entry of a host's table; an input that is neither read nor awaited has none. */
export function readHostWord(table: MemoryImage, index: number): HostWord | undefined {
  const { word, store, pe, used } = HOST_WORD.fields;
  if (!readField(table, index, used)) return undefined;
  return {
    pe: readField(table, index, pe),
    store: readField(table, index, store),
    word: readField(table, index, word),
  };
}

/** The two limbs of a data word that hold its value, as an image of their own. */
export function valueAt(data: MemoryImage, word: number): MemoryImage {
  return { name: data.name, width: 64, depth: 1, limbs: data.limbs.subarray(3 * word, 3 * word + 2) };
}
