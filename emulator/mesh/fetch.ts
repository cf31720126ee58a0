/** `mesh_fetch` and the stages behind it, for programs that come in part from DRAM and may leave a stage empty. */
import { readField, type MemoryImage } from '../../compiler/image/memory-image.js';
import { STREAM_WORD, readerName, streamedInstructions } from '../../compiler/image/mesh-dram.js';
import { programLength, type MeshImages } from '../../compiler/image/mesh-format.js';
import { START_CYCLES, type Mesh } from '../../compiler/machine/mesh.js';
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import type { DramEmulator } from '../dram/dram.js';
import type { DramReader } from '../dram/reader.js';

/** Where a mesh finds its readers. Its owner steps the DRAM after the mesh, in every cycle. */
export interface MeshStreams {
  readonly dram: Pick<DramEmulator, 'reader'>;
  /** As `placeStreams` gives them. */
  readonly streams: readonly MemoryImage[];
}

/** From the memory address to the operand registers. */
const STAGES = 5;
const LAST_STAGE = 1 << (STAGES - 1);

/** The cycles in which a PE asks its reader, and in which its first instruction enters the stages. */
export const REQUEST_CYCLE = 3;
export const ENTRY_CYCLE = START_CYCLES - STAGES;

export class Fetch {
  /** Set when a PE finds no instruction at its reader. Whoever counts such cycles clears it. */
  isStarved = false;
  /** All by PE. `occupied` has a bit for each stage. */
  private readonly readers: readonly DramReader[];
  private readonly lengths: Int32Array;
  private readonly entered: Int32Array;
  private readonly occupied: Uint8Array;

  constructor(
    private readonly mesh: Mesh,
    private readonly images: MeshImages,
    private readonly source: MeshStreams,
  ) {
    this.readers = images.pes.map((_, pe) => source.dram.reader(readerName(pe)));
    this.lengths = Int32Array.from(images.pes, programLength);
    this.entered = new Int32Array(images.pes.length);
    this.occupied = new Uint8Array(images.pes.length);
  }

  request(): void {
    this.entered.fill(0);
    this.occupied.fill(0);
    streamedInstructions(this.mesh, this.images).forEach((count, pe) => {
      const stream = this.source.streams[pe];
      if (readField(stream, 0, STREAM_WORD.fields.count) !== count)
        throw new CheckFailure(
          `PE ${pe} of the mesh does not ask for the ${count} instructions that it has in DRAM`,
        );
      if (count > 0) this.readers[pe].request(readField(stream, 0, STREAM_WORD.fields.address), count);
    });
  }

  /** Whether the last stage holds an instruction. */
  isReady(pe: number): boolean {
    return (this.occupied[pe] & LAST_STAGE) !== 0;
  }

  advance(pe: number): void {
    const slot = this.entered[pe];
    const enters = slot < this.lengths[pe] && (slot < this.mesh.residentWords || this.take(pe, slot));
    this.occupied[pe] = (this.occupied[pe] << 1) | Number(enters);
    if (enters) this.entered[pe]++;
  }

  /** The emulator runs instructions that it decoded beforehand, so DRAM must bring the same. */
  private take(pe: number, slot: number): boolean {
    const reader = this.readers[pe];
    this.isStarved ||= !reader.valid;
    if (!reader.valid) return false;
    const { limbs } = reader.item;
    const program = this.images.pes[pe].instructions.limbs;
    for (let limb = 0; limb < limbs.length; limb++) {
      if (limbs[limb] !== program[slot * limbs.length + limb])
        throw new CheckFailure(`DRAM does not hold instruction ${slot} of PE ${pe} of the mesh`);
    }
    reader.take();
    return true;
  }
}
