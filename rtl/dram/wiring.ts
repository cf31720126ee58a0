/** The readers, writers and channels of a design, and the wires through which its logic uses them. */
import {
  DRAM_ADDRESS_BITS,
  DRAM_COUNT_BITS,
  burstBeats,
  type DramClient,
  type DramPlan,
  type DramReaderClient,
} from '../../compiler/machine/dram.js';
import { assign, comment, instance, part, unused, wires, type Item } from '../generator/verilog.js';
import { channelPins } from './ports.js';

export interface Clocking {
  readonly clk: string;
  readonly reset: string;
}

/** Widths by pin. */
type Pins = Readonly<Record<string, number>>;

const REQUEST_PINS: Pins = {
  request_valid: 1,
  request_ready: 1,
  request_address: DRAM_ADDRESS_BITS,
  request_count: DRAM_COUNT_BITS,
  valid: 1,
  ready: 1,
};

/** Connects each of these pins of a client to the wire `NAME_PIN`. It suits a module of the design that has the same pins. */
export function clientPins(name: string, ...pins: string[]): Record<string, string> {
  return Object.fromEntries(pins.map((pin) => [pin, `${name}_${pin}`]));
}

const readerPins = ({ width }: DramReaderClient): Pins => ({ ...REQUEST_PINS, item: width, is_ahead: 1 });
const WRITER_PINS: Pins = { ...REQUEST_PINS, word: 64, is_idle: 1 };

function clientWires(name: string, pins: Pins): Item[] {
  return [...new Set(Object.values(pins))].map((width) =>
    wires(width, ...Object.keys(pins).flatMap((pin) => (pins[pin] === width ? `${name}_${pin}` : []))),
  );
}

/** Declares every client's wires and `dram_error`. It must come before anything that uses them. */
export function dramWires({ channels }: DramPlan): Item[] {
  return [
    ...channels.flatMap(({ readers, writers }) => [
      ...readers.flatMap((reader) => clientWires(reader.name, readerPins(reader))),
      ...writers.flatMap(({ name }) => clientWires(name, WRITER_PINS)),
    ]),
    wires(1, 'dram_error'),
  ];
}

/** The wires between a channel and its readers, or its writers. Each client has one part of each. */
class Side {
  constructor(
    private readonly prefix: string,
    private readonly clients: number,
    /** By the channel's pin: the client's pin, its width, and whether the client drives it. */
    private readonly pins: Readonly<Record<string, readonly [string, number, boolean]>>,
  ) {}

  items(): Item[] {
    return Object.entries(this.pins).flatMap(([pin, [, width, isFromClient]]) => {
      const name = `${this.prefix}_${pin}`;
      const declared = wires(width * Math.max(this.clients, 1), name);
      if (this.clients > 0) return [declared];
      return [declared, isFromClient ? assign(name, '0') : unused(name, name)];
    });
  }

  channelPins(): Record<string, string> {
    return clientPins(this.prefix, ...Object.keys(this.pins));
  }

  clientPins(id: number): Record<string, string> {
    return Object.fromEntries(
      Object.entries(this.pins).map(([pin, [clientPin, width]]) => [
        clientPin,
        part(`${this.prefix}_${pin}`, id, width, this.clients),
      ]),
    );
  }
}

function channelItems(plan: DramPlan, channel: number, clocking: Clocking): Item[] {
  const { dram, idBits } = plan;
  const { readers, writers } = plan.channels[channel];
  const name = `dram${channel}`;
  const shared = { BITS: dram.bits, BURST_BEATS: burstBeats(dram), ADDRESS_BITS: DRAM_ADDRESS_BITS };
  const ofClient = { ...shared, QUEUE_BEATS: dram.queueBeats, COUNT_BITS: DRAM_COUNT_BITS };
  const burstBits = Math.log2(burstBeats(dram)) + DRAM_ADDRESS_BITS;
  const reads = new Side(name, readers.length, {
    read_burst_valid: ['burst_valid', 1, true],
    read_burst_ready: ['burst_ready', 1, false],
    read_bursts: ['burst', burstBits, true],
    read_beat_valid: ['beat_valid', 1, false],
  });
  const writes = new Side(name, writers.length, {
    write_burst_valid: ['burst_valid', 1, true],
    write_burst_ready: ['burst_ready', 1, false],
    write_bursts: ['burst', burstBits, true],
    write_rests: ['rests', 1, false],
    write_beats: ['beat', Math.log2(dram.bits / 64) + dram.bits, true],
    write_answered: ['answered', 1, false],
  });
  const beat = `${name}_read_beat`;
  const userPins = (client: DramClient, pins: Pins): Record<string, string> => ({
    ...clocking,
    ...clientPins(client.name, ...Object.keys(pins)),
  });
  return [
    comment(`DRAM channel ${channel}.`),
    ...reads.items(),
    ...writes.items(),
    wires(dram.bits, beat),
    ...(readers.length > 0 ? [] : [unused(beat, beat)]),
    wires(1, `${name}_error`),
    ...readers.flatMap((reader, id) => [
      instance(
        'dram_reader',
        reader.name,
        { WIDTH: reader.width, AHEAD: reader.ahead ?? 0, ...ofClient },
        { ...userPins(reader, readerPins(reader)), ...reads.clientPins(id), beat },
      ),
      ...(reader.ahead === undefined ? [unused(`${reader.name}_is_ahead`, `${reader.name}_is_ahead`)] : []),
    ]),
    ...writers.map((writer, id) =>
      instance('dram_writer', writer.name, ofClient, {
        ...userPins(writer, WRITER_PINS),
        ...writes.clientPins(id),
      }),
    ),
    instance(
      'dram_channel',
      name,
      { READERS: readers.length, WRITERS: writers.length, ID_BITS: idBits, ...shared },
      {
        ...clocking,
        ...clientPins(name, 'error', 'read_beat'),
        ...reads.channelPins(),
        ...writes.channelPins(),
        ...channelPins(plan, channel),
      },
    ),
  ];
}

/** The instances behind the wires of `dramWires`. */
export function dramInstances(plan: DramPlan, clocking: Clocking): Item[] {
  const errors = plan.channels.map((_, channel) => `dram${channel}_error`);
  return [
    ...plan.channels.flatMap((_, channel) => channelItems(plan, channel, clocking)),
    assign('dram_error', errors.join(' || ') || '0'),
  ];
}
