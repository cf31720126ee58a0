/** The DRAM of a test bench: a `tb_dram` on each channel's port. */
import { imageToHex } from '../../compiler/image/hex.js';
import type { MemoryImage } from '../../compiler/image/memory-image.js';
import { PAGE_BYTES, type DramPlan } from '../../compiler/machine/dram.js';
import { assign, comment, instance, wires, type Item } from '../generator/verilog.js';
import { PAGE_BITS, axiPorts, basePageName, channelPins } from './ports.js';
import type { Clocking } from './wiring.js';

const imagePath = (channel: number): string => `images/dram${channel}.hex`;

/** A page just under a multiple of 4 GB, so that a base that is dropped or badly added shows. */
export function benchBasePage(channel: number): number {
  return (channel + 1) * 2 ** 20 - 1;
}

/** The same in bytes. */
export function benchBase(channel: number): bigint {
  return BigInt(benchBasePage(channel)) * BigInt(PAGE_BYTES);
}

export interface BenchDramOptions {
  /** What each channel holds. */
  readonly beats: number;
  /** Whether the channels start with the files of `dramFiles`, or with zeros. */
  readonly isPreloaded: boolean;
  /** Whether the bench drives `dram_side_channel`, `_address`, `_write` and `_data`, and reads `dram_side_word`. */
  readonly hasSidePort?: boolean;
}

/** Declares the wires of `axiPorts` and `basePagePorts`, and `dram_words`. It must come before the design's instance. */
export function benchDram(plan: DramPlan, clocking: Clocking, options: BenchDramOptions): Item[] {
  const { dram, rate, idBits, channels } = plan;
  const each = (suffix: string): string[] => channels.map((_, channel) => `dram${channel}_${suffix}`);
  const side = { side_channel: 8, side_address: 32, side_write: 1, side_data: 64 };
  const sidePins = Object.fromEntries(Object.keys(side).map((pin) => [pin, `dram_${pin}`]));
  const memory = (channel: number): Item[] => [
    wires(PAGE_BITS, basePageName(channel)),
    assign(basePageName(channel), `${PAGE_BITS}'h${benchBasePage(channel).toString(16)}`),
    instance(
      'tb_dram',
      `dram${channel}`,
      {
        CHANNEL: channel,
        BITS: dram.bits,
        ID_BITS: idBits,
        BEATS: options.beats,
        LATENCY: dram.latency,
        RATE: rate,
        ...(options.isPreloaded && { IMAGE: `"${imagePath(channel)}"` }),
      },
      {
        ...clocking,
        words: each('words')[channel],
        ...sidePins,
        side_word: each('side_word')[channel],
        ...channelPins(plan, channel),
      },
    ),
  ];
  return [
    comment('The DRAM.'),
    ...axiPorts(plan).map(({ name, width }) => wires(width, name)),
    ...Object.entries(side).map(([pin, width]) => wires(width, sidePins[pin])),
    wires(64, 'dram_words', 'dram_side_word', ...each('words'), ...each('side_word')),
    ...(options.hasSidePort ? [] : [assign(`{${Object.values(sidePins).join(', ')}}`, "{8'hff, 97'd0}")]),
    ...channels.flatMap((_, channel) => memory(channel)),
    assign('dram_words', each('words').join(' + ') || '0'),
    assign('dram_side_word', each('side_word').join(' | ') || '0'),
  ];
}

/** The images of `DramLayout`, as path and text. The leading address tells `$readmemh` that one may be short. */
export function dramFiles({ channels }: DramPlan, memories: readonly MemoryImage[]): [string, string][] {
  return channels.map((_, channel) => [imagePath(channel), `@0\n${imageToHex(memories[channel])}`]);
}
