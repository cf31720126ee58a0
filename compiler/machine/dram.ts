/** A complete DRAM, and the channel that each of its clients uses. See docs/internals/dram.md. */
import { InputError } from '../support/diagnostics.js';
import { DRAM_QUEUE_BEATS, MOST_DRAM_LATENCY, partOf, type MachineDescription } from './description.js';
import { dramOf } from './parts.js';

/** As the section `dram` of a description has it. */
export interface DramSystem {
  readonly channels: number;
  /** Of a beat, which is one transfer on an AXI4 data channel. */
  readonly bits: number;
  /** Of all channels together. Assumed, never measured. */
  readonly gbPerSecond: number;
  /** Cycles from a read's address to its first beat, and from a write's last beat to its answer. Assumed too. */
  readonly latency: number;
  /** Of each client's buffer. */
  readonly queueBeats: number;
}

/** For a memory controller and the interconnect before it. */
export const ASSUMED_LATENCY_NS = 200;

/** The widths of a request's address, in beats, and of its count. */
export const DRAM_ADDRESS_BITS = 26;
export const DRAM_COUNT_BITS = 26;

/** The most items that a reader can promise, whatever their width. */
export const MOST_AHEAD = 20;

/** What a beat costs of the credit that a channel earns in each cycle. */
export const BEAT_CREDIT = 65_536;

/** No AXI4 burst may cross a multiple of this. */
export const PAGE_BYTES = 4096;

const DEFAULT_BITS = [128, 256, 512];
const BURSTS_IN_QUEUE = 4;
/** Our own registers on a read's way out and back, with a deep arbiter. */
const ROUND_TRIP_CYCLES = 12;

function channelBitsPerCycle(gbPerSecond: number, channels: number, clockMHz: number): number {
  return (8000 * gbPerSecond) / channels / clockMHz;
}

/** One burst's places are always being claimed, and the others must cover the wait at a word a cycle. */
function queueForWordACycle(bits: number, latency: number): number {
  const beats = (latency + ROUND_TRIP_CYCLES) / (bits / 64) + 1;
  const enough = DRAM_QUEUE_BEATS.find((queue) => queue - queue / BURSTS_IN_QUEUE >= beats);
  return enough ?? Math.max(...DRAM_QUEUE_BEATS);
}

/** What the description leaves open comes from its part. `clockMHz` is that of the design that uses the DRAM. */
export function completeDram(description: MachineDescription, clockMHz: number): DramSystem {
  const { dram: given = {}, mesh } = description;
  const board = dramOf(partOf(description));
  const channels = given.channels ?? board.channels;
  const gbPerSecond = given.gbPerSecond ?? mesh?.dramGBPerSecond ?? channels * board.channelGBPerSecond;
  const needed = channelBitsPerCycle(gbPerSecond, channels, clockMHz);
  const bits = given.bits ?? DEFAULT_BITS.find((width) => width >= needed) ?? Math.max(...DEFAULT_BITS);
  const latency =
    given.latency ?? Math.min(Math.ceil((ASSUMED_LATENCY_NS * clockMHz) / 1000), MOST_DRAM_LATENCY);
  const queueBeats = given.queueBeats ?? queueForWordACycle(bits, latency);
  return { channels, bits, gbPerSecond, latency, queueBeats };
}

export function burstBeats({ queueBeats, bits }: DramSystem): number {
  return Math.min(queueBeats / BURSTS_IN_QUEUE, (8 * PAGE_BYTES) / bits);
}

export function itemsPerBeat({ bits }: DramSystem, width: number): number {
  if (width <= bits) return Math.floor(bits / width);
  throw new InputError(`words of ${width} bits cannot stream through a DRAM port of ${bits} bits`, {
    hint: `raise "dram.bits" in the machine description to ${2 ** Math.ceil(Math.log2(width))}`,
  });
}

/** The beats that a run of `count` items takes. */
export function beatsOf(dram: DramSystem, width: number, count: number): number {
  return Math.ceil(count / itemsPerBeat(dram, width));
}

export interface DramClient {
  /** In the Verilog, its instance and the start of its wires' names. */
  readonly name: string;
  /** Clients of one group share a channel, and so their addresses. Unless given, its place in its list. */
  readonly group?: number;
}

export interface DramReaderClient extends DramClient {
  readonly width: number;
  /** What `is_ahead` promises. A reader that gives none must leave that wire alone. */
  readonly ahead?: number;
}

export interface DramClients {
  readonly readers: readonly DramReaderClient[];
  readonly writers: readonly DramClient[];
}

/** All that the emulator, the area model and the RTL know of a design's DRAM. */
export interface DramPlan {
  readonly dram: DramSystem;
  /** The credit that a channel earns in a cycle. */
  readonly rate: number;
  /** Up to the last that has a client. A client's place in its list is its AXI4 ID. */
  readonly channels: readonly DramClients[];
  readonly idBits: number;
}

export function channelOf({ channels }: DramSystem, group: number): number {
  return group % channels;
}

export function planDram(dram: DramSystem, clockMHz: number, { readers, writers }: DramClients): DramPlan {
  for (const { name, width, ahead = 0 } of readers) {
    itemsPerBeat(dram, width);
    if (ahead > MOST_AHEAD) throw new RangeError(`${name} cannot be ${ahead} items ahead`);
  }
  const channelAt = ({ group }: DramClient, place: number): number => channelOf(dram, group ?? place);
  const length = 1 + Math.max(-1, ...readers.map(channelAt), ...writers.map(channelAt));
  const channels = Array.from({ length }, (_, channel) => ({
    readers: readers.filter((reader, place) => channelAt(reader, place) === channel),
    writers: writers.filter((writer, place) => channelAt(writer, place) === channel),
  }));
  const ids = Math.max(2, ...channels.flatMap((clients) => [clients.readers.length, clients.writers.length]));
  const beatsPerCycle = channelBitsPerCycle(dram.gbPerSecond, dram.channels, clockMHz) / dram.bits;
  const rate = Math.max(1, Math.min(Math.round(BEAT_CREDIT * beatsPerCycle), BEAT_CREDIT));
  return { dram, rate, channels, idBits: Math.ceil(Math.log2(ids)) };
}

/** The nodes of a `dram_arbiter`. Each merges up to four slots into a new one, until one is left. */
export function arbiterNodes(clients: number): number {
  return clients > 1 ? Math.ceil((clients - 1) / 3) : clients;
}
