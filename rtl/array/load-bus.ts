/** The load bus of a tile, and how a module takes its memories' words from it. */
import { addressBits, blankImages, listImages, type VliwImages } from '../../compiler/image/array-format.js';
import type { MemoryImage } from '../../compiler/image/memory-image.js';
import type { VliwArray } from '../../compiler/machine/machine.js';
import { loadBus, loadRanges } from '../generator/loading.js';
import {
  instance,
  low,
  sameNames,
  unused,
  wires,
  type Expression,
  type Item,
  type Port,
} from '../generator/verilog.js';

export function loadWidth(array: VliwArray): number {
  return listImages(blankImages(array)).reduce((widest, { width }) => Math.max(widest, width), 0);
}

export function loadPorts(array: VliwArray): Port[] {
  return loadBus(loadWidth(array));
}

export function preload(image: MemoryImage): Record<string, Expression> {
  return { PRELOAD: 'PRELOAD', IMAGE: `{IMAGES, "${image.name}.hex"}` };
}

/** A `load_port` with a strobe for each of a tile's memories. Synthesis drops those that the module does not use. */
export class TileLoader {
  readonly width: number;
  private readonly numbers: ReadonlyMap<MemoryImage, number>;
  private readonly depths: readonly { depth: number }[];

  /** A PE has a word of limits for each program. */
  constructor(array: VliwArray, images: VliwImages, programs = 1) {
    const limits = new Set(images.pes.map((pe) => pe.limits));
    this.depths = listImages(images).map((image) => (limits.has(image) ? { depth: programs } : image));
    this.width = loadWidth(array);
    this.numbers = new Map(listImages(images).map((image, number) => [image, number]));
  }

  items(valid: string): Item[] {
    const held = ['strobes', 'held_address', 'held_data'];
    return [
      wires(this.numbers.size, 'strobes'),
      wires(24, 'held_address'),
      wires(this.width, 'held_data'),
      unused('load_bits', ...held),
      instance(
        'load_port',
        'loader',
        { ...loadRanges(this.depths), WIDTH: this.width },
        {
          clk: 'clk',
          valid,
          memory: 'load_memory',
          address: 'load_address',
          data: 'load_data',
          ...sameNames(...held),
        },
      ),
    ];
  }

  strobe(image: MemoryImage): string {
    return image.depth > 0 ? `strobes[${this.numbers.get(image)}]` : "1'b0";
  }

  /** The load pins of the memory that holds this image. */
  pins(image: MemoryImage): Record<string, Expression> {
    return {
      load: this.strobe(image),
      load_address: low('held_address', addressBits(image.depth)),
      load_data: low('held_data', image.width),
    };
  }
}
