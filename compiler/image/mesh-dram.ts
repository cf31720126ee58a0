/** The instructions beyond `residentWords`, which each PE reads from DRAM in every run. */
import {
  DRAM_ADDRESS_BITS,
  DRAM_COUNT_BITS,
  channelOf,
  planDram,
  type DramPlan,
  type DramReaderClient,
  type DramSystem,
} from '../machine/dram.js';
import { meshDram, meshPes, type Mesh, type MeshMachine } from '../machine/mesh.js';
import { DramLayout } from './dram-image.js';
import { blankImage, layOut, writeWord, type MemoryImage } from './memory-image.js';
import { meshFormat, programLength, type MeshImages } from './mesh-format.js';

/** What a PE asks of its reader at each start. */
export const STREAM_WORD = layOut({ address: DRAM_ADDRESS_BITS, count: DRAM_COUNT_BITS });

/** Whether the mesh has readers, whatever its program. */
export function hasStreams({ residentWords, instructionWords }: Mesh): boolean {
  return residentWords < instructionWords;
}

export function readerName(pe: number): string {
  return `pe${pe}_program`;
}

/** One for each PE, or none. They take the channels in turn. */
export function meshReaders(mesh: Mesh): DramReaderClient[] {
  const { width } = meshFormat(mesh);
  const length = hasStreams(mesh) ? meshPes(mesh) : 0;
  return Array.from({ length }, (_, pe) => ({ name: readerName(pe), group: pe, width }));
}

/** By PE. */
export function streamedInstructions({ residentWords }: Mesh, images: MeshImages): number[] {
  return images.pes.map((pe) => Math.max(0, programLength(pe) - residentWords));
}

/** Puts the instructions into `layout`, and gives the image `peN_stream` for each reader. */
export function placeStreams(
  mesh: Mesh,
  images: MeshImages,
  dram: DramSystem,
  layout: DramLayout,
): MemoryImage[] {
  const counts = streamedInstructions(mesh, images);
  return meshReaders(mesh).map((_, pe) => {
    const count = counts[pe];
    const { address } = layout.place(
      channelOf(dram, pe),
      images.pes[pe].instructions,
      mesh.residentWords,
      count,
    );
    const image = blankImage(`pe${pe}_stream`, STREAM_WORD.width, 1);
    writeWord(image, 0, STREAM_WORD, { address, count });
    return image;
  });
}

/** For a mesh on its own. Without streams it has no channel. */
export function meshDramPlan(machine: MeshMachine): DramPlan {
  return planDram(meshDram(machine), machine.mesh.clockMHz, {
    readers: meshReaders(machine.mesh),
    writers: [],
  });
}

export interface MeshDram {
  readonly plan: DramPlan;
  /** By channel, and by PE. */
  readonly memories: readonly MemoryImage[];
  readonly streams: readonly MemoryImage[];
}

export function layOutMeshDram(machine: MeshMachine, images: MeshImages): MeshDram {
  const plan = meshDramPlan(machine);
  const layout = new DramLayout(plan.dram);
  const streams = placeStreams(machine.mesh, images, plan.dram, layout);
  return { plan, streams, memories: layout.images() };
}
