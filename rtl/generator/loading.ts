/** How a program gets into a design: preloaded from image files, or written through the load port. */
import type { MemoryImage } from '../../compiler/image/memory-image.js';
import { imageFile } from '../../compiler/program/manifest.js';
import { input, type Port } from './verilog.js';

export const IMAGE_PARAMETERS = { PRELOAD: 1, IMAGES: '"images/"' };

export const LOAD_PORT_NOTES = {
  load_memory: "The memory's number in `memories.txt`.",
  load_address:
    "The word: its line in the memory's image, from 0. A load outside the memories writes nothing.",
  load_data: 'The word, aligned to bit 0.',
};

export function loadBus(width: number): Port[] {
  return [
    input('load_valid'),
    input('load_memory', 16),
    input('load_address', 24),
    input('load_data', width),
  ];
}

/** One constant with the first value in its lowest bits, on several lines since tools limit their length. */
export function packed(bits: number, values: readonly number[]): string {
  const parts = values
    .toReversed()
    .map((value, at) => `${at > 0 && at % 8 === 0 ? '\n      ' : ''}${bits}'d${value}`);
  return `{${parts.join(', ').replaceAll(' \n', '\n')}}`;
}

type Sized = Pick<MemoryImage, 'depth'>;

/** The parameters that tell a `load_port` its memories, given in the order of their numbers. */
export function loadRanges(memories: readonly Sized[]): { MEMORIES: number; DEPTHS: string } {
  return {
    MEMORIES: memories.length,
    DEPTHS: packed(
      32,
      memories.map(({ depth }) => depth),
    ),
  };
}

/** The images, and the list from which `tb_loader` writes them. They are given in the order of their numbers. */
export function memoryFiles(
  memories: readonly MemoryImage[],
  numbers?: readonly number[],
): [string, string][] {
  const images = memories.map((image) => imageFile(image));
  const list = memories.map(({ depth }, at) => `${numbers?.[at] ?? at} ${depth} ${images[at][0]}\n`);
  return [['memories.txt', list.join('')], ...images];
}
