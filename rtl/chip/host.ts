/** The host's side of the chip's top level: its bus, its registers, the load bus and the output. */
import { addressBits } from '../../compiler/image/array-format.js';
import { ARRAYS, OUTPUT_NODE, UNITS, type WholeChip } from '../../compiler/machine/chip.js';
import type { DramPlan } from '../../compiler/machine/dram.js';
import { loadWidth as tileLoadWidth } from '../array/load-bus.js';
import { axiPorts, basePagePorts } from '../dram/ports.js';
import {
  assign,
  comment,
  input,
  instance,
  low,
  output,
  part,
  sameNames,
  unused,
  wires,
  type Item,
  type Port,
} from '../generator/verilog.js';
import { loadWidth as meshLoadWidth } from '../mesh/top.js';
import { designHash } from './design.js';
import { CLOCKED, HELD_BITS, type ChipWiring } from './wiring.js';

const AXI_PORTS: readonly Port[] = [
  ...[input('awaddr', 8), input('awvalid'), output('awready')],
  ...[input('wdata', 32), input('wstrb', 4), input('wvalid'), output('wready')],
  ...[output('bresp', 2), output('bvalid'), input('bready')],
  ...[input('araddr', 8), input('arvalid'), output('arready')],
  ...[output('rdata', 32), output('rresp', 2), output('rvalid'), input('rready')],
];

/** All but those of DRAM. */
export const HOST_PORTS: readonly Port[] = [
  input('aclk'),
  input('aresetn'),
  ...AXI_PORTS.map((port) => ({ ...port, name: `s_axi_${port.name}` })),
  ...[output('m_axis_tdata', 64), output('m_axis_tvalid'), input('m_axis_tready'), output('m_axis_tlast')],
  output('irq'),
];

export function chipPorts(plan: DramPlan): Port[] {
  return [...HOST_PORTS, ...axiPorts(plan), ...basePagePorts(plan)];
}

/** In whole limbs. */
function loadWidth(design: WholeChip): number {
  const widths = [
    HELD_BITS,
    ...ARRAYS.map((unit) => tileLoadWidth(design[unit])),
    meshLoadWidth(design.mesh),
  ];
  return 32 * Math.ceil(Math.max(...widths) / 32);
}

const BUS_WIDTHS = {
  writes: 1,
  write_address: 8,
  write_data: 32,
  is_whole: 1,
  write_refused: 1,
  reads: 1,
  read_address: 8,
  answered: 1,
  read_refused: 1,
  answer: 32,
};
/** What the registers and the sequencer share. */
export const RUN_WIDTHS = {
  start: 1,
  pause: 1,
  sets_state: 1,
  has_solve: 1,
  state: 16,
  busy: 1,
  stopped_by: 5,
};

function hostWidths({ design, nodeBits, wordBits }: ChipWiring): Record<string, number> {
  return {
    ...{ load_valid: 1, load_memory: 16, load_address: 28, load_data: loadWidth(design) },
    ...{
      memory_reads: 1,
      memory_writes: 1,
      memory_address: nodeBits + wordBits,
      memory_value: 64,
      memory_answers: 1,
      memory_answer: 64,
    },
  };
}

/** They must come first. */
export function hostSignals(wiring: ChipWiring): Item[] {
  const widths = { ...BUS_WIDTHS, ...RUN_WIDTHS, ...hostWidths(wiring) };
  return [
    ...Object.entries(widths).map(([name, width]) => wires(width, name)),
    wires(wiring.memories.length, 'strobes'),
    wires(28, 'held_address'),
    wires(HELD_BITS, 'held_data'),
    wires(1, 'reset', 'is_streaming', 'ends_point'),
    assign('reset', '!aresetn'),
    assign('irq', '|stopped_by'),
  ];
}

export function hostItems(wiring: ChipWiring): Item[] {
  const { design, memories } = wiring;
  const busy = UNITS.map((unit) => (unit === 'output' ? 'm_axis_tvalid && m_axis_tready' : `${unit}_busy`));
  const bus = sameNames(...Object.keys(BUS_WIDTHS));
  return [
    ...outputItems(wiring),
    comment('The host: its bus, its registers and the load bus.'),
    instance(
      'chip_axi',
      'axi',
      {},
      { ...CLOCKED, ...Object.fromEntries(AXI_PORTS.map(({ name }) => [name, `s_axi_${name}`])), ...bus },
    ),
    instance(
      'chip_registers',
      'registers',
      {
        MACHINE: `32'h${designHash(design).toString(16)}`,
        LOAD_WIDTH: loadWidth(design),
        ADDRESS_BITS: wiring.nodeBits + wiring.wordBits,
      },
      {
        ...CLOCKED,
        ...bus,
        ...sameNames(...Object.keys({ ...RUN_WIDTHS, ...hostWidths(wiring) }), 'is_streaming', 'ends_point'),
        events: `{${busy.toReversed().join(', ')}, stalled, busy && !stalled}`,
      },
    ),
    unused('host', 'load_data', 'held_data', 'task_number', 'dram_error'),
    instance(
      'load_port',
      'loader',
      { MEMORIES: memories.length, WIDTH: HELD_BITS, ADDRESS_BITS: 28 },
      {
        clk: CLOCKED.clk,
        valid: 'load_valid',
        memory: 'load_memory',
        address: 'load_address',
        data: low('load_data', HELD_BITS),
        ...sameNames('strobes', 'held_address', 'held_data'),
      },
    ),
  ];
}

function outputItems(wiring: ChipWiring): Item[] {
  const { pointWords } = wiring.design.chip;
  const pointBits = addressBits(pointWords);
  return [
    comment('The point that leaves next.'),
    assign('ends_point', `${wiring.starts('output')} && enable`),
    instance(
      'chip_output',
      'points',
      { POINT_WORDS: pointWords },
      {
        ...CLOCKED,
        writes: `near_writes[${OUTPUT_NODE}]`,
        write_address: wiring.nodeWord('near_write_words', OUTPUT_NODE, pointBits),
        value: part('near_values', OUTPUT_NODE, 64, 2),
        commits: 'ends_point',
        words: low('task_number', pointBits + 1),
        has_room: 'has_output_room',
        is_streaming: 'is_streaming',
        ...Object.fromEntries(['tdata', 'tlast', 'tvalid', 'tready'].map((pin) => [pin, `m_axis_${pin}`])),
      },
    ),
  ];
}
