/** An array in the chip's top level: one control and one table for each port, and tiles with their banks and spools. */
import { addressBits } from '../../compiler/image/array-format.js';
import { spoolCount, spoolReader, spoolWriter } from '../../compiler/image/chip-dram.js';
import { SPOOL_TABLE_RATIO, portWord } from '../../compiler/image/chip-format.js';
import { arrayWarmUp, portTicks } from '../../compiler/image/chip-timing.js';
import { CHUNK_ROWS, SCALARS, firstNode, type ArrayName } from '../../compiler/machine/chip.js';
import { beatsOf } from '../../compiler/machine/dram.js';
import { loadWidth } from '../array/load-bus.js';
import { assign, comment, instance, low, part, unused, wires, type Item } from '../generator/verilog.js';
import { numbers } from './loads.js';
import { CENTRAL, CLOCK, CLOCKED, HELD_BITS, type ChipWiring, type Linked } from './wiring.js';

export const coreName = (unit: ArrayName): string => `spicesq_${unit}_core`;

const SCALAR_BITS = addressBits(SCALARS.words);
const TABLE_WORD_BITS = 96;

export class ArrayWiring {
  private readonly reachBits: number;
  private readonly addressBits: number;
  /** Of an access of a port, and of its share among the tiles. */
  private readonly accessBits: number;
  private readonly shareBits: number;
  private readonly slotBits: number;
  private readonly hasSpools: boolean;

  constructor(
    private readonly wiring: ChipWiring,
    private readonly unit: ArrayName,
  ) {
    const { design } = wiring;
    const { reach, base, lastTiles } = portWord(design, unit).fields;
    [this.reachBits, this.addressBits] = [reach.width, base.width];
    [this.accessBits, this.shareBits] = [reach.width + base.width + 1, lastTiles.width + 1];
    this.slotBits = addressBits(design[unit].instructionWords);
    this.hasSpools = unit === 'array' && spoolCount(design) > 0;
  }

  /** They give `UNIT_busy`, and the array's pins of the scalars as `UNIT_scalar_*`. */
  items(): Item[] {
    const { unit } = this;
    const tiles = numbers(this.wiring.design[unit].tiles);
    return [
      comment(`The ${unit}.`),
      ...this.control(),
      ...this.tables(),
      ...tiles.flatMap((tile) => this.tile(tile)),
      ...this.scalars(),
    ];
  }

  private control(): Item[] {
    const { wiring, unit, slotBits } = this;
    const { design, taskBits } = wiring;
    const widths = {
      ...{ busy: 1, slot: slotBits, period_2: 21, busy_2: 1, slot_4: slotBits, period_6: 21, busy_6: 1 },
      ...{ busy_4: 1, begins_4: 1, ends_period_4: 1, task_4: taskBits, spools_period_9: 1 },
    };
    return [
      ...Object.entries(widths).map(([name, width]) => wires(width, `${unit}_${name}`)),
      ...(this.hasSpools ? [] : [unused(`${unit}_spools`, `${unit}_spools_period_9`)]),
      instance(
        'chip_array_control',
        `${unit}_control`,
        { SLOT_BITS: slotBits, TASKS: design.chip.tableWords, WARM_UP: arrayWarmUp(design, unit) },
        {
          ...CLOCKED,
          ...CENTRAL,
          start: wiring.starts(unit),
          task_number: low('task_number', taskBits),
          ...Object.fromEntries(Object.keys(widths).map((name) => [name, `${unit}_${name}`])),
          ...wiring.loading(TABLE_WORD_BITS, `${unit}_tasks`),
        },
      ),
    ];
  }

  private tables(): Item[] {
    const { wiring, unit, accessBits, shareBits } = this;
    const { tiles, instructionWords, inputPorts, outputPorts } = wiring.design[unit];
    const sides = [
      ['read', inputPorts, { slot: `${unit}_slot`, period_2: `${unit}_period_2`, busy_2: `${unit}_busy_2` }],
      [
        'write',
        outputPorts,
        { slot: `${unit}_slot_4`, period_2: `${unit}_period_6`, busy_2: `${unit}_busy_6` },
      ],
    ] as const;
    const parameters = {
      SLOTS: instructionWords,
      REACH_BITS: this.reachBits,
      ADDRESS_BITS: this.addressBits,
      TILES: tiles,
      SPOOL_ROWS: wiring.design.chip.spool.rows,
    };
    return sides.flatMap(([side, ports, position]) => [
      wires(accessBits * ports, `${unit}_${side}s`),
      wires(shareBits * ports, `${unit}_${side}_shares`),
      unused(`${unit}_${side}_shares`, `${unit}_${side}_shares`),
      ...numbers(ports).map((port) =>
        instance('chip_port_table', `${unit}_${side}${port}`, parameters, {
          ...CENTRAL,
          ...position,
          access_4: part(`${unit}_${side}s`, port, accessBits, ports),
          share_4: part(`${unit}_${side}_shares`, port, shareBits, ports),
          ...wiring.loading(TABLE_WORD_BITS, `${unit}_${side}${port}`),
        }),
      ),
    ]);
  }

  private tile(tile: number): Item[] {
    const { wiring, unit, accessBits } = this;
    const { design, taskBits, wordBits } = wiring;
    const { inputPorts, outputPorts } = design[unit];
    const banks = design.chip.banks[unit];
    const name = `${unit}${tile}`;
    const own = (...signals: string[]): Record<string, string> =>
      Object.fromEntries(signals.map((signal) => [signal, `${name}_${signal}`]));
    const feed = wiring.feed(name, unit, loadWidth(design[unit]));
    const signals: Linked[] = [
      [`${name}_slot`, this.slotBits, `${unit}_slot_4`],
      [`${name}_fetched`, 1, `${unit}_busy_4`],
      [`${name}_restart`, 1, `${unit}_begins_4`],
      [`${name}_ends_period`, 1, `${unit}_ends_period_4`],
      [`${name}_chosen`, taskBits, `${unit}_task_4`],
      [`${name}_reads`, accessBits * inputPorts, `${unit}_reads`],
      [`${name}_writes`, accessBits * outputPorts, `${unit}_writes`],
      [`${name}_share`, this.shareBits, low(`${unit}_write_shares`, this.shareBits)],
      [`${name}_scalar_4`, 64, 'scalar'],
    ];
    const nodes = `${name}_banks`;
    return [
      comment(`Tile ${tile} of the ${unit}.`),
      ...feed.items,
      ...wiring.link(`${name}_link`, signals, `${name}_next_enable`),
      wires(64 * inputPorts, `${name}_in_words`),
      wires(64 * outputPorts, `${name}_out_words`),
      wires(64, `${name}_spooled_4`),
      instance(
        coreName(unit),
        name,
        { PRELOAD: 0 },
        {
          ...CLOCK,
          ...own(
            'next_enable',
            'slot',
            'fetched',
            'restart',
            'ends_period',
            'chosen',
            'in_words',
            'out_words',
          ),
          choose: `${name}_restart`,
          ...feed.loading,
        },
      ),
      ...wiring.junction(
        nodes,
        firstNode(design, unit) + tile * banks.count,
        banks.count,
        `${name}_next_enable`,
      ),
      unused(nodes, `${nodes}_reads`),
      instance(
        'chip_banks',
        nodes,
        {
          BANKS: banks.count,
          WORDS: banks.words,
          IS_ULTRA: Number(banks.isUltra),
          INPUTS: inputPorts,
          OUTPUTS: outputPorts,
          HAS_SPOOL: Number(this.hasSpools),
          REACH_BITS: this.reachBits,
          ADDRESS_BITS: this.addressBits,
          LANE_BITS: wordBits,
        },
        {
          ...CLOCK,
          ...own('next_enable', 'reads', 'in_words', 'writes', 'out_words', 'scalar_4', 'spooled_4'),
          ...Object.fromEntries(
            ['read_words', 'writes', 'write_words', 'values', 'answers'].map((signal) => [
              `node_${signal}`,
              `${nodes}_${signal}`,
            ]),
          ),
        },
      ),
      ...(this.hasSpools ? this.spool(tile) : [assign(`${name}_spooled_4`, "64'd0")]),
    ];
  }

  private spool(tile: number): Item[] {
    const { wiring, unit, accessBits } = this;
    const { design, taskBits } = wiring;
    const { inputPorts, outputPorts } = design[unit];
    const { spool, tableWords } = design.chip;
    const [near, name, reader, writer] = [
      `${unit}${tile}`,
      `spool${tile}`,
      spoolReader(tile),
      spoolWriter(tile),
    ];
    const pins = (side: string, client: string, ...names: string[]): Record<string, string> =>
      Object.fromEntries(
        ['request_valid', 'request_ready', 'request_address', 'valid', ...names].map((pin) => [
          `${side}_${pin}`,
          `${client}_${pin}`,
        ]),
      );
    const loading: Linked[] = [
      [`${name}_load`, 3, wiring.strobes('spool_tasks', 'spool_columns', `${name}_region`)],
      [`${name}_load_address`, 28, 'held_address'],
      [`${name}_load_data`, HELD_BITS, 'held_data'],
    ];
    const control: Linked[] = [
      [`${name}_start`, 1, wiring.starts(unit)],
      [`${name}_task_number`, taskBits, low('task_number', taskBits)],
      [`${name}_ends_period`, 1, `${unit}_spools_period_9`],
    ];
    return [
      ...wiring.link(`${name}_feed`, loading),
      ...wiring.link(`${name}_link`, control, `${near}_next_enable`),
      wires(1, `${name}_is_ready`),
      assign(
        `{${reader}_request_count, ${writer}_request_count, ${reader}_ready}`,
        `{{2{26'd${CHUNK_ROWS}}}, 1'b1}`,
      ),
      instance(
        'chip_spool',
        name,
        {
          COLUMNS: spool.columns,
          ROWS: spool.rows,
          TASKS: tableWords,
          TABLE_WORDS: SPOOL_TABLE_RATIO * spool.columns,
          CHUNK_BEATS: beatsOf(design.dram, 64, CHUNK_ROWS),
          ADDRESS_BITS: this.addressBits,
          REACH_BITS: this.reachBits,
        },
        {
          ...CLOCKED,
          next_enable: `${near}_next_enable`,
          ...Object.fromEntries([...loading, ...control].map(([far]) => [far.slice(name.length + 1), far])),
          is_ready: `${name}_is_ready`,
          read: part(`${near}_reads`, inputPorts - 1, accessBits, inputPorts),
          spooled_4: `${near}_spooled_4`,
          write: part(`${near}_writes`, outputPorts - 1, accessBits, outputPorts),
          out_word: part(`${near}_out_words`, outputPorts - 1, 64, outputPorts),
          ...pins('in', reader, 'item'),
          ...pins('out', writer, 'ready', 'is_idle'),
          out_item: `${writer}_word`,
        },
      ),
    ];
  }

  /** The first ports' accesses of the scalars. A write waits for its word, which comes through the tiles' tree. */
  private scalars(): Item[] {
    const { wiring, unit, addressBits: bits, reachBits, shareBits } = this;
    const { design } = wiring;
    const ofTiles = (signal: (name: string) => string): string =>
      `{${numbers(design[unit].tiles)
        .map((tile) => signal(`${unit}${tile}`))
        .reverse()
        .join(', ')}}`;
    const isScalar = (accesses: string): string =>
      `${accesses}[${bits}+:${reachBits + 1}] == ${2 ** reachBits}`;
    const { writeScalar, writeBank } = portTicks(design, unit);
    const name = `${unit}_scalar`;
    return [
      wires(1, `${name}_reads`, `${name}_writes`, `${name}_raises`),
      wires(SCALAR_BITS, `${name}_read_addresses`, `${name}_write_addresses`),
      wires(64, `${name}_keys`),
      assign(
        `{${name}_reads, ${name}_read_addresses}`,
        `{${isScalar(`${unit}_reads`)}, ${low(`${unit}_reads`, SCALAR_BITS)}}`,
      ),
      instance(
        'delay_line',
        `${name}_waiting`,
        { WIDTH: 2 + SCALAR_BITS, CYCLES: writeScalar - writeBank + design.chip.linkStages },
        {
          ...CLOCK,
          enable: 'enable',
          in: `{${isScalar(`${unit}_writes`)}, ${unit}_write_shares[${shareBits - 1}], ${low(`${unit}_writes`, SCALAR_BITS)}}`,
          out: `{${name}_writes, ${name}_raises, ${name}_write_addresses}`,
        },
      ),
      instance(
        'chip_peak',
        `${unit}_peak`,
        { TILES: design[unit].tiles, LINKS: design.chip.linkStages },
        {
          ...CENTRAL,
          tile_next_enables: ofTiles((tile) => `${tile}_next_enable`),
          words: ofTiles((tile) => low(`${tile}_out_words`, 64)),
          shares: ofTiles((tile) => `${tile}_share`),
          key: `${name}_keys`,
        },
      ),
    ];
  }
}
