/** The contents of DRAM: items packed into beats, and regions of each channel's addresses. */
import { DRAM_ADDRESS_BITS, beatsOf, itemsPerBeat, type DramSystem } from '../machine/dram.js';
import { InputError } from '../support/diagnostics.js';
import { blankImage, limbsPerWord, readField, writeField, type MemoryImage } from './memory-image.js';

/** Item i of a beat lies at bit i × width. `first` and `count` choose a run of the image's words. */
export function packBeats(
  dram: DramSystem,
  items: MemoryImage,
  first = 0,
  count = items.depth - first,
): MemoryImage {
  const perBeat = itemsPerBeat(dram, items.width);
  const beats = blankImage(items.name, dram.bits, beatsOf(dram, items.width, count));
  for (let item = 0; item < count; item++) {
    const [beat, start] = [Math.floor(item / perBeat), (item % perBeat) * items.width];
    for (let offset = 0; offset < items.width; offset += 32) {
      const width = Math.min(32, items.width - offset);
      writeField(
        beats,
        beat,
        { offset: start + offset, width },
        readField(items, first + item, { offset, width }),
      );
    }
  }
  return beats;
}

export interface DramRegion {
  readonly channel: number;
  /** In beats, as is its size. */
  readonly address: number;
  readonly beats: number;
}

/** Gives out each channel's addresses from 0 upward. */
export class DramLayout {
  private readonly sizes: number[];
  private readonly contents: { readonly region: DramRegion; readonly beats: MemoryImage }[] = [];

  constructor(private readonly dram: DramSystem) {
    this.sizes = new Array<number>(dram.channels).fill(0);
  }

  /** Room for a run of `count` items, which starts as zeros. */
  reserve(channel: number, width: number, count: number): DramRegion {
    const region = { channel, address: this.sizes[channel], beats: beatsOf(this.dram, width, count) };
    this.sizes[channel] += region.beats;
    if (this.sizes[channel] <= 2 ** DRAM_ADDRESS_BITS) return region;
    throw new InputError(`DRAM channel ${channel} would hold more than ${2 ** DRAM_ADDRESS_BITS} beats`, {
      hint: 'raise "dram.bits" or "dram.channels" in the machine description',
    });
  }

  /** A region that starts with these words of the image. */
  place(channel: number, items: MemoryImage, first = 0, count = items.depth - first): DramRegion {
    const region = this.reserve(channel, items.width, count);
    this.contents.push({ region, beats: packBeats(this.dram, items, first, count) });
    return region;
  }

  /** A new image of each channel, one beat to a word, with at least one word. */
  images(): MemoryImage[] {
    const { bits } = this.dram;
    const images = this.sizes.map((beats, channel) => blankImage(`dram${channel}`, bits, Math.max(beats, 1)));
    for (const { region, beats } of this.contents)
      images[region.channel].limbs.set(beats.limbs, region.address * limbsPerWord(bits));
    return images;
  }
}
