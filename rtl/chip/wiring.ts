/** The names by which the parts of the chip's top level reach the load bus, the enable and the lanes. */
import { addressBits } from '../../compiler/image/array-format.js';
import { laneWord } from '../../compiler/image/chip-format.js';
import { UNITS, type UnitName, type WholeChip } from '../../compiler/machine/chip.js';
import { instance, low, part, wires, type Expression, type Item } from '../generator/verilog.js';
import { GROUP_SHIFT, LOAD_GROUPS, fabricMemories } from './loads.js';

export type Connections = Record<string, Expression>;

export const CLOCK = { clk: 'aclk' };
export const CLOCKED = { ...CLOCK, reset: 'reset' };
/** For a module that lies with the sequencer. */
export const CENTRAL = { ...CLOCK, next_enable: 'next_enable' };

/** Of `held_data`, which is as wide as any word of the first group of memories. */
export const HELD_BITS = 128;

/** A signal of a link: its name at the far end, its width, and what drives it. */
export type Linked = readonly [name: string, width: number, source: string];

export class ChipWiring {
  readonly memories: readonly string[];
  /** Of the address of a node, and of a word in it. */
  readonly nodeBits: number;
  readonly wordBits: number;
  readonly taskBits: number;
  /** The names of the junctions so far. */
  readonly junctions: string[] = [];

  constructor(readonly design: WholeChip) {
    const { sourceNode, sourceWord } = laneWord(design).fields;
    this.memories = fabricMemories(design).map(({ name }) => name);
    [this.nodeBits, this.wordBits] = [sourceNode.width, sourceWord.width];
    this.taskBits = addressBits(design.chip.tableWords);
  }

  starts(unit: UnitName): string {
    return `starts[${UNITS.indexOf(unit)}]`;
  }

  /** From bit 0, the strobes of these images. */
  strobes(...images: string[]): string {
    return `{${images
      .map((name) => `strobes[${this.memories.indexOf(name)}]`)
      .reverse()
      .join(', ')}}`;
  }

  /** For a module whose words have at most `width` bits. */
  loading(width: number, ...images: string[]): Connections {
    return {
      load: this.strobes(...images),
      load_address: 'held_address',
      load_data: low('held_data', width),
    };
  }

  /** Declares the far ends. Without `nextEnable` the link never stops. */
  link(name: string, signals: readonly Linked[], nextEnable?: string): Item[] {
    const width = signals.reduce((sum, [, bits]) => sum + bits, 0);
    const ends = {
      in: `{${signals.map(([, , source]) => source).join(', ')}}`,
      out: `{${signals.map(([far]) => far).join(', ')}}`,
    };
    const parameters = { WIDTH: width, CYCLES: this.design.chip.linkStages };
    return [
      ...signals.map(([far, bits]) => wires(bits, far)),
      nextEnable
        ? instance('chip_link', name, parameters, { ...CLOCK, next_enable: nextEnable, ...ends })
        : instance('wire_registers', name, parameters, { ...CLOCK, enable: "1'b1", ...ends }),
    ];
  }

  /** What reaches a distant unit whether the chip waits or not: `NAME_next_enable`, and the load bus of its group. */
  feed(
    name: string,
    group: (typeof LOAD_GROUPS)[number],
    loadWidth: number,
  ): { items: Item[]; loading: Connections } {
    const signals: Linked[] = [
      [`${name}_next_enable`, 1, 'goes'],
      [
        `${name}_load_valid`,
        1,
        `load_valid && load_memory[15:${GROUP_SHIFT}] == ${LOAD_GROUPS.indexOf(group)}`,
      ],
      [`${name}_load_memory`, GROUP_SHIFT, low('load_memory', GROUP_SHIFT)],
      [`${name}_load_address`, 24, low('load_address', 24)],
      [`${name}_load_data`, loadWidth, low('load_data', loadWidth)],
    ];
    const loading = {
      load_valid: `${name}_load_valid`,
      load_memory: `{2'd0, ${name}_load_memory}`,
      load_address: `${name}_load_address`,
      load_data: `${name}_load_data`,
    };
    return { items: this.link(`${name}_feed`, signals), loading };
  }

  /** Joins the lanes to `nodes` memories, whose signals are `NAME_reads` and so on. */
  junction(
    name: string,
    firstNode: number,
    nodes: number,
    nextEnable: string,
    earlyLatency?: number,
  ): Item[] {
    const { lanes, linkStages } = this.design.chip;
    const widths = {
      reads: 1,
      read_words: this.wordBits,
      writes: 1,
      write_words: this.wordBits,
      values: 64,
      answers: 64,
    };
    this.junctions.push(name);
    return [
      ...Object.entries(widths).map(([signal, width]) => wires(width * nodes, `${name}_${signal}`)),
      wires(64 * lanes, `${name}_to_lanes`),
      instance(
        'chip_junction',
        `${name}_junction`,
        {
          LANES: lanes,
          FIRST_NODE: firstNode,
          NODES: nodes,
          NODE_BITS: this.nodeBits,
          WORD_BITS: this.wordBits,
          LINKS: linkStages,
          ...(earlyLatency && { LATENCY: earlyLatency }),
        },
        {
          ...CLOCK,
          next_enable: nextEnable,
          reads: earlyLatency ? 'lane_early_reads' : 'lane_reads',
          writes: 'lane_writes',
          values: 'lane_values',
          answers: `${name}_to_lanes`,
          ...Object.fromEntries(Object.keys(widths).map((signal) => [`node_${signal}`, `${name}_${signal}`])),
        },
      ),
    ];
  }

  /** The low `bits` of one node's address, in a junction's `read_words` or `write_words`. */
  nodeWord(signal: string, node: number, bits = this.wordBits): string {
    return `${signal}[${node * this.wordBits}+:${bits}]`;
  }

  /** All junctions' answers to one lane. */
  answersTo(lane: number): string {
    return `{${this.junctions.map((name) => part(`${name}_to_lanes`, lane, 64, this.design.chip.lanes)).join(', ')}}`;
  }
}
