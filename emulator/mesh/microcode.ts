/** The mesh's programs, decoded once into flat arrays. Instructions are numbered through the whole mesh. */
import { Op } from '../../compiler/graph/operations.js';
import { readField, type Field } from '../../compiler/image/memory-image.js';
import {
  NO_OPERATION,
  STORE_NAMES,
  Store,
  meshFormat,
  programLength,
  accessOf,
  readAccess,
  storeDepths,
  storeOf,
  wordOf,
  type MeshImages,
} from '../../compiler/image/mesh-format.js';
import type { Mesh } from '../../compiler/machine/mesh.js';
import { InputError } from '../../compiler/support/diagnostics.js';

/**
 * The entries of an instruction's record. Reads and writes are twice a cell plus a parity, where cells number
 * the data words of all PEs. An absent half reads `ALWAYS_PRESENT`.
 */
export const enum Entry {
  Opcode = 0,
  First = 1,
  Second = 2,
  Result = 3,
  Sent = 4,
  Target = 5,
  /** The destination PE, or `NO_SEND`. */
  Destination = 6,
  Size = 7,
}

export const NO_SEND = -1;
/** Cell 0 is no word of any PE. */
export const ALWAYS_PRESENT = 0;

export class Microcode {
  /** By PE: its first instruction. One more entry ends the last program. */
  readonly first: Int32Array;
  readonly records: Int32Array;
  readonly cells: number;
  /** By `Store`: its depth, and its first cell in a PE. */
  private readonly depths: readonly number[];
  private readonly offsets: readonly number[];
  private readonly cellsPerPe: number;

  constructor(mesh: Mesh, images: MeshImages) {
    const [results, received, inputs] = (this.depths = storeDepths(mesh));
    this.offsets = [0, results, results + received];
    this.cellsPerPe = results + received + inputs;
    this.cells = 1 + images.pes.length * this.cellsPerPe;
    this.first = new Int32Array(images.pes.length + 1);
    images.pes.forEach((own, pe) => {
      if (programLength(own) > own.instructions.depth) throw damaged(`PE ${pe}'s program is too long`);
      this.first[pe + 1] = this.first[pe] + programLength(own);
    });
    const records = (this.records = new Int32Array(this.first[images.pes.length] * Entry.Size));
    const { fields } = meshFormat(mesh);
    images.pes.forEach(({ instructions }, pe) => {
      let input: number | undefined;
      const read = (index: number, field: Field): number => {
        const access = readAccess(instructions, index, field, fields.page);
        if (storeOf(access) === Store.Inputs && (input ??= access) !== access)
          throw damaged(`instruction ${index} of PE ${pe} reads two inputs`);
        return this.access(pe, access);
      };
      for (let index = 0; index < this.first[pe + 1] - this.first[pe]; index++) {
        const at = (this.first[pe] + index) * Entry.Size;
        const opcode = (records[at + Entry.Opcode] = readField(instructions, index, fields.opcode));
        input = undefined;
        if (opcode !== NO_OPERATION) {
          if (opcode < Op.Add || opcode > Op.Div) throw damaged(`PE ${pe} has an opcode of ${opcode}`);
          const result = accessOf(Store.Results, readField(instructions, index, fields.result));
          records[at + Entry.First] = read(index, fields.first);
          records[at + Entry.Second] = read(index, fields.second);
          records[at + Entry.Result] = this.access(pe, result);
        }
        records[at + Entry.Destination] = NO_SEND;
        if (readField(instructions, index, fields.sends)) {
          const column = readField(instructions, index, fields.column);
          if (column >= mesh.columns) throw damaged(`PE ${pe} sends to column ${column}`);
          const destination = readField(instructions, index, fields.row) * mesh.columns + column;
          const target = accessOf(Store.Received, readField(instructions, index, fields.target));
          records[at + Entry.Sent] = read(index, fields.sent);
          records[at + Entry.Target] = this.access(destination, target);
          records[at + Entry.Destination] = destination;
        }
      }
    });
  }

  cellOf(pe: number, store: Store, word: number): number {
    return this.access(pe, accessOf(store, 2 * word)) >> 1;
  }

  nameOf(cell: number): string {
    const own = (cell - 1) % this.cellsPerPe;
    const store = this.offsets.findLastIndex((offset) => offset <= own);
    return `word ${own - this.offsets[store]} of its ${STORE_NAMES[store]} memory`;
  }

  private access(pe: number, access: number): number {
    if (pe >= this.first.length - 1 || !(wordOf(access) < this.depths[storeOf(access)]))
      throw damaged(`the mesh has no word ${wordOf(access)} in a PE ${pe}`);
    return 2 * (1 + pe * this.cellsPerPe + this.offsets[storeOf(access)] + wordOf(access)) + (access & 1);
  }
}

export function damaged(cause: string): InputError {
  return new InputError(`the mesh's images are damaged: ${cause}`, { hint: 'compile the program again' });
}
