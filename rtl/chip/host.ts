/** The host's side of the chip's top level: its bus, its registers, scripts from DRAM, and the way out for points. */
import { addressBits } from '../../compiler/image/array-format.js';
import { LOADER, RECORDER, chipDram, spoolCount } from '../../compiler/image/chip-dram.js';
import { laneLatency, laneReadTicks } from '../../compiler/image/chip-timing.js';
import { ARRAYS, OUTPUT_NODE, UNITS, type WholeChip } from '../../compiler/machine/chip.js';
import type { DramPlan } from '../../compiler/machine/dram.js';
import { loadWidth as tileLoadWidth } from '../array/load-bus.js';
import { PAGE_BITS, axiPorts, basePageName } from '../dram/ports.js';
import { clientPins } from '../dram/wiring.js';
import { loadRanges } from '../generator/loading.js';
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
import { fabricMemories } from './loads.js';
import { rangeParameters } from './ranges.js';
import { CHIP_VERSION } from './registers.js';
import { CLOCK, CLOCKED, HELD_BITS, type ChipWiring } from './wiring.js';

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
  return [...HOST_PORTS, ...axiPorts(plan)];
}

/** More than all registers outside the lanes, the links and the operators. */
const OTHER_STAGES = 64;

/** How long the chip draws a reset out: until nothing that a run began is left in the lanes or in an operator. */
export function resetTail(design: WholeChip): number {
  const { latency, chip } = design;
  const longest = Math.max(...Object.values(latency));
  return laneReadTicks(design) + laneLatency(design) + longest + 4 * chip.linkStages + OTHER_STAGES;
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

type Widths = Readonly<Record<string, number>>;

/** The wires between two modules, each of which has pins of these names. */
const pins = (...groups: Widths[]): Record<string, string> => sameNames(...groups.flatMap(Object.keys));

const ACCESS = { is_read: 1, access_offset: 8, write_data: 32 };
const BUS = { accesses: 1, is_whole: 1, access_ends: 1, access_refused: 1, answer: 32 };
const PASSED_ON = { host_offers: 1, ends: 1, refuses: 1, has_solve: 1 };
const CURSORS = { load_target: 20, next_load: 25, next_word: 32, fetched_half: 32 };
const SCRIPTED = { is_loading: 1, has_failed: 1 };
const PLAYING = { plays: 1, is_loaded: 1 };
const RUNS = { follows: 1, is_free: 1 };
const RING = {
  ...{ ring_beat: 26, ring_points: 26, ring_restarts: 1, ring_written: 32, ring_taken: 32 },
  ...{ is_ring_full: 1, is_streaming: 1 },
};
const RUNNING = { start: 1, pause: 1, state: 16, busy: 1, stopped_by: 5 };
const SETTING = { sets_state: 1, given_state: 16 };

/** What the host's side and the sequencer share. */
export const RUN_WIDTHS = { ...RUNNING, ...SETTING };

function contentWidths({ design, nodeBits, wordBits }: ChipWiring): Widths {
  return {
    ...{ load_valid: 1, load_memory: 16, load_address: 28, load_data: loadWidth(design) },
    ...{ memory_reads: 1, memory_writes: 1, memory_address: nodeBits + wordBits, memory_value: 64 },
    ...{ memory_answers: 1, memory_answer: 64 },
  };
}

function queueWidths({ design }: ChipWiring): Widths {
  return {
    ...{ queue_has_room: 1, queue_has_words: 1, queue_length: addressBits(design.chip.pointWords) + 1 },
    ...{ queue_word: 64, queue_last: 1, queue_valid: 1, queue_ready: 1 },
  };
}

const basePages = (design: WholeChip): string[] =>
  chipDram(design).channels.map((_, channel) => basePageName(channel));

/** They must come first. */
export function hostSignals(wiring: ChipWiring): Item[] {
  const groups = [ACCESS, BUS, PASSED_ON, CURSORS, SCRIPTED, PLAYING, RUNS, RING, RUN_WIDTHS];
  const widths = [...groups, contentWidths(wiring), queueWidths(wiring)].flatMap(Object.entries<number>);
  return [
    ...widths.map(([name, width]) => wires(width, name)),
    wires(wiring.memories.length, 'strobes'),
    wires(28, 'held_address'),
    wires(HELD_BITS, 'held_data'),
    wires(PAGE_BITS, ...basePages(wiring.design)),
    wires(8, 'script_offset'),
    wires(1, 'reset', 'ends_point', 'script_offers'),
  ];
}

export function hostItems(wiring: ChipWiring): Item[] {
  return [...outputItems(wiring), ...registerItems(wiring), ...loadingItems(wiring)];
}

function identity(design: WholeChip): Record<string, string | number> {
  return { VERSION: CHIP_VERSION, MACHINE: `32'h${designHash(design).toString(16)}` };
}

function registerItems({ design }: ChipWiring): Item[] {
  const busy = UNITS.map((unit) => (unit === 'output' ? 'queue_valid && queue_ready' : `${unit}_busy`));
  const pages = basePages(design);
  return [
    comment("The host's bus and its registers."),
    instance('chip_reset', 'resetting', { CYCLES: resetTail(design) }, { ...CLOCKED, aresetn: 'aresetn' }),
    instance(
      'chip_axi',
      'axi',
      {},
      {
        ...CLOCK,
        reset: '!aresetn',
        ...Object.fromEntries(AXI_PORTS.map(({ name }) => [name, `s_axi_${name}`])),
        ...pins(ACCESS, BUS),
      },
    ),
    instance(
      'chip_registers',
      'registers',
      { ...identity(design), CHANNELS: pages.length },
      {
        ...CLOCKED,
        ...pins(ACCESS, BUS, RUNNING, PASSED_ON, CURSORS, SCRIPTED, PLAYING, RING),
        ...sameNames('dram_error', 'ends_point', 'irq'),
        base_pages: `{${pages.toReversed().join(', ')}}`,
        script_beat: `${LOADER}_request_address`,
        events: `{is_loading, ${busy.toReversed().join(', ')}, stalled, busy && !stalled}`,
      },
    ),
  ];
}

function loadingItems(wiring: ChipWiring): Item[] {
  const { design } = wiring;
  return [
    comment('What fills the chip.'),
    instance(
      'chip_script',
      'script',
      {},
      {
        ...CLOCKED,
        ...pins(SCRIPTED, PLAYING, RUNS),
        ...sameNames('start', 'dram_error', 'refuses'),
        ...clientPins(LOADER, 'request_valid', 'request_count', 'valid', 'ready', 'item'),
        script_values: low('write_data', 26),
        offers: 'script_offers',
        offset: 'script_offset',
      },
    ),
    instance(
      'chip_contents',
      'contents',
      {
        ...identity(design),
        STATES: design.chip.tableWords,
        LOAD_WIDTH: loadWidth(design),
        ADDRESS_BITS: wiring.nodeBits + wiring.wordBits,
        ...rangeParameters(design),
      },
      {
        ...CLOCKED,
        ...pins(ACCESS, PASSED_ON, CURSORS, SCRIPTED, RUNS, SETTING, contentWidths(wiring)),
        ...sameNames('script_offers', 'script_offset'),
        script_value: `${LOADER}_item`,
      },
    ),
    unused('host', 'load_data', 'held_data', 'task_number', `${LOADER}_request_ready`),
    instance(
      'load_port',
      'fabric_loads',
      { ...loadRanges(fabricMemories(design)), WIDTH: HELD_BITS, ADDRESS_BITS: 28 },
      {
        ...CLOCK,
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
  const { design } = wiring;
  const { pointWords } = design.chip;
  const pointBits = addressBits(pointWords);
  const queue = pins(queueWidths(wiring));
  return [
    comment('The points, on their way to the stream or to DRAM.'),
    assign('ends_point', `${wiring.starts('output')} && enable`),
    instance(
      'chip_output',
      'point_queue',
      { POINT_WORDS: pointWords },
      {
        ...CLOCKED,
        writes: `near_writes[${OUTPUT_NODE}]`,
        write_address: wiring.nodeWord('near_write_words', OUTPUT_NODE, pointBits),
        value: part('near_values', OUTPUT_NODE, 64, 2),
        commits: 'ends_point',
        words: low('task_number', pointBits + 1),
        ...queue,
      },
    ),
    assign(`${RECORDER}_word`, 'queue_word'),
    unused(RECORDER, `${RECORDER}_request_ready`),
    instance(
      'chip_recorder',
      'recording',
      {
        BEAT_WORDS: design.dram.bits / 64,
        LENGTH_BITS: pointBits + 1,
        TAKES_TURNS: Number(spoolCount(design) > 0),
      },
      {
        ...CLOCKED,
        ...pins(RING),
        ...queue,
        ...sameNames('busy', 'stalled', 'has_output_room'),
        ...Object.fromEntries(['tdata', 'tlast', 'tvalid', 'tready'].map((pin) => [pin, `m_axis_${pin}`])),
        ...clientPins(RECORDER, 'request_valid', 'request_address', 'request_count'),
        ...clientPins(RECORDER, 'valid', 'ready', 'is_idle'),
      },
    ),
  ];
}
