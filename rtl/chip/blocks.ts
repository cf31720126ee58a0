/** A binary file of 32-bit values, lowest byte first, in which a block is a count and that many 64-bit words. */
import { InputError } from '../../compiler/support/diagnostics.js';

/** Verilog's `$fseek` takes a signed 32-bit offset. */
const MOST_BYTES = 2 ** 31 - 1;

export class BlockFile {
  private readonly parts: Uint32Array[] = [];
  private size = 0;

  constructor(private readonly path: string) {}

  add(values: Uint32Array): void {
    this.parts.push(values);
    this.size += values.byteLength;
    if (this.size <= MOST_BYTES) return;
    throw new InputError(`the export's ${this.path} would be larger than 2 GiB`, {
      hint: 'export a shorter transient, or save fewer nodes; `driveDeck` runs the whole one on that chip',
    });
  }

  /** Gives the block's offset in bytes. */
  addBlock(halves: Uint32Array): number {
    const offset = this.size;
    this.add(Uint32Array.of(halves.length / 2));
    this.add(halves);
    return offset;
  }

  bytes(): Uint8Array {
    return Buffer.concat(
      this.parts.map((part) => new Uint8Array(part.buffer, part.byteOffset, part.byteLength)),
    );
  }
}
