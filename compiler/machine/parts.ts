/** The FPGAs that a machine can be fitted to. */
import { InputError } from '../support/diagnostics.js';

/** As Yosys's `synth_xilinx -family` names them: Virtex-6, 7 series, UltraScale and UltraScale+. */
export const FAMILIES = ['xc6v', 'xc7', 'xcu', 'xcup'] as const;
export type Family = (typeof FAMILIES)[number];

/** DRAM belongs to a board and not to an FPGA, so it is that of one board with the part on it. */
export interface Dram {
  readonly board?: string;
  /** Each has its own AXI port. */
  readonly channels: number;
  /** The peak of one channel. */
  readonly channelGBPerSecond: number;
  readonly source?: string;
}

export interface Part {
  readonly name: string;
  /** Of four LUTs, or of eight from UltraScale on. LUTs decide what fits, never slices. */
  readonly slices: number;
  /** Of six inputs. */
  readonly luts: number;
  readonly flipFlops: number;
  /** Of 36 Kbit each. */
  readonly blockRams: number;
  /** Each holds one 25 × 18 product of our units; UltraScale's two further bits go unused. */
  readonly dsps: number;
  /** Of 288 Kbit each. */
  readonly ultraRams?: number;
  /** A wire from one to the next is slow. One unless given. */
  readonly dies?: number;
  /** Read it with `dramOf`. */
  readonly dram?: Dram;
  readonly family?: Family;
  /** With package and speed grade, as the vendor's tools take it. */
  readonly device?: string;
  /** Assumed, never measured: the clock of a machine that states none. */
  readonly clockMHz?: number;
  /** Where the counts come from. */
  readonly source?: string;
}

/** The thesis's rate on its Virtex-6. */
const THESIS_CLOCK_MHZ = 200;

const ASSUMED_DRAM: Dram = { channels: 1, channelGBPerSecond: 4, source: 'assumed, for no particular board' };

/** 64 bits at 2,400 MT/s. */
const DDR4_CHANNEL_GB_PER_SECOND = 19.2;

function alveoDdr4(board: string): Dram {
  return {
    board,
    channels: 4,
    channelGBPerSecond: DDR4_CHANNEL_GB_PER_SECOND,
    source:
      'AMD UG1393, HBM Configuration and Use: 77 GB/s for the Alveo cards with DDR, a quarter of it a channel',
  };
}

export function isUltraScale(family: Family | undefined): boolean {
  return family === 'xcu' || family === 'xcup';
}

export function lutsPerSlice(family: Family | undefined): number {
  return isUltraScale(family) ? 8 : 4;
}

/** Every family has two flip-flops to a LUT. */
function builtIn(part: Omit<Required<Part>, 'luts' | 'flipFlops'>): Part {
  const luts = part.slices * lutsPerSlice(part.family);
  return { ...part, luts, flipFlops: 2 * luts };
}

export const DEFAULT_PART = builtIn({
  name: 'xc6vlx760',
  slices: 118_560,
  blockRams: 720,
  dsps: 864,
  ultraRams: 0,
  dies: 1,
  dram: ASSUMED_DRAM,
  family: 'xc6v',
  device: 'xc6vlx760-ff1760-1',
  clockMHz: THESIS_CLOCK_MHZ,
  source: 'Xilinx DS150, Virtex-6 Family Overview, Table 1',
});

export const PARTS: readonly Part[] = [
  DEFAULT_PART,
  builtIn({
    name: 'xc7v2000t',
    slices: 305_400,
    blockRams: 1292,
    dsps: 2160,
    ultraRams: 0,
    dies: 4,
    dram: ASSUMED_DRAM,
    family: 'xc7',
    device: 'xc7v2000tflg1925-1',
    clockMHz: THESIS_CLOCK_MHZ,
    source: 'Xilinx DS180, 7 Series FPGAs Data Sheet: Overview, Virtex-7 feature summary',
  }),
  builtIn({
    name: 'xc7a200t',
    slices: 33_650,
    blockRams: 365,
    dsps: 740,
    ultraRams: 0,
    dies: 1,
    dram: {
      board: 'Digilent Nexys Video',
      channels: 1,
      channelGBPerSecond: 1.6,
      source: "Nexys Video Reference Manual: DDR3 at 800 MT/s; 16 data pins, by the board's file in LiteX",
    },
    family: 'xc7',
    device: 'xc7a200tsbg484-1',
    clockMHz: 150,
    source: 'Xilinx DS180, 7 Series FPGAs Data Sheet: Overview, Artix-7 feature summary',
  }),
  builtIn({
    name: 'xcvu9p',
    slices: 147_780,
    blockRams: 2160,
    dsps: 6840,
    ultraRams: 960,
    dies: 3,
    dram: alveoDdr4('Alveo U200'),
    family: 'xcup',
    device: 'xcvu9p-flga2104-2L-e',
    clockMHz: 300,
    source: 'Xilinx DS890, UltraScale Architecture Overview, Virtex UltraScale+ feature summary',
  }),
  builtIn({
    name: 'xcu250',
    slices: 216_000,
    blockRams: 2688,
    dsps: 12_288,
    ultraRams: 1280,
    dies: 4,
    dram: alveoDdr4('Alveo U250'),
    family: 'xcup',
    device: 'xcu250-figd2104-2L-e',
    clockMHz: 300,
    source: 'Xilinx DS962, Alveo U200 and U250 Data Sheet; block RAM from DS890, as the VU13P',
  }),
  builtIn({
    name: 'xcu280',
    slices: 162_960,
    blockRams: 2016,
    dsps: 9024,
    ultraRams: 960,
    dies: 3,
    dram: {
      board: 'Alveo U280',
      channels: 32,
      channelGBPerSecond: 14.375,
      source: 'AMD UG1393, HBM Configuration and Use: the HBM alone, 460 GB/s in all',
    },
    family: 'xcup',
    device: 'xcu280-fsvh2892-2L-e',
    clockMHz: 300,
    source: 'published Vivado utilization reports',
  }),
  builtIn({
    name: 'xck26',
    slices: 14_640,
    blockRams: 144,
    dsps: 1248,
    ultraRams: 64,
    dies: 1,
    dram: {
      board: 'Kria K26',
      channels: 1,
      channelGBPerSecond: DDR4_CHANNEL_GB_PER_SECOND,
      source: 'Xilinx DS987, Kria K26 SOM Data Sheet: 64 bits at 2,400 Mb/s',
    },
    family: 'xcup',
    device: 'xck26-sfvc784-2LV-c',
    clockMHz: 250,
    source: 'published Vivado utilization reports and board descriptions',
  }),
];

/** The assumed clock of an array or a whole chip on this part. */
export function defaultClockMHz(part: Part): number {
  return part.clockMHz ?? THESIS_CLOCK_MHZ;
}

export function dramOf(part: Part): Dram {
  return part.dram ?? ASSUMED_DRAM;
}

export function findPart(name: string): Part {
  const part = PARTS.find((known) => known.name === name.toLowerCase());
  if (part) return part;
  throw new InputError(`unknown FPGA part "${name}"`, {
    hint: `use ${PARTS.map((known) => known.name).join(', ')}, or a .json file of the part's figures`,
  });
}
