/** The lanes in the chip's top level. They come last, since each takes an answer from every junction. */
import { addressBits } from '../../compiler/image/array-format.js';
import { laneReader } from '../../compiler/image/chip-dram.js';
import { laneWord } from '../../compiler/image/chip-format.js';
import { MESH_LEAD, laneWarmUp } from '../../compiler/image/chip-timing.js';
import { UNIT_LATENCIES } from '../../compiler/machine/units.js';
import { clientPins } from '../dram/wiring.js';
import { comment, instance, low, part, sameNames, unused, wires, type Item } from '../generator/verilog.js';
import { numbers } from './loads.js';
import { CENTRAL, CLOCKED, type ChipWiring } from './wiring.js';

/** What the junctions take, and so must be declared before them. */
export function laneBuses({ design, nodeBits, wordBits }: ChipWiring): Item[] {
  const { lanes } = design.chip;
  return [
    wires((nodeBits + wordBits + 1) * lanes, 'lane_early_reads', 'lane_reads', 'lane_writes'),
    wires(64 * lanes, 'lane_values'),
    wires(1, 'stamp_busy'),
  ];
}

export function laneItems(wiring: ChipWiring): Item[] {
  const { design, taskBits } = wiring;
  const { termWords, streams } = design.laneMemories;
  const streaming = ['requests_next', 'first', 'rows'];
  return [
    comment('The lanes.'),
    wires(addressBits(termWords), 'row'),
    wires(1, 'is_resident_3', 'is_streamed_3', 'requests_next'),
    wires(28, 'first', 'rows'),
    ...(streams ? [] : [unused('streaming', ...streaming)]),
    instance(
      'chip_lane_control',
      'lane_control',
      { TASKS: design.chip.tableWords, TERM_BITS: addressBits(termWords), WARM_UP: laneWarmUp(design) },
      {
        ...CLOCKED,
        ...CENTRAL,
        start: wiring.starts('stamp'),
        task_number: low('task_number', taskBits),
        busy: 'stamp_busy',
        ...sameNames('row', 'is_resident_3', 'is_streamed_3', ...streaming),
        ...wiring.loading(64, 'lane_tasks'),
      },
    ),
    ...numbers(design.chip.lanes).flatMap((lane) => [
      ...laneOf(wiring, lane),
      ...(streams
        ? [
            instance(
              'chip_lane_stream',
              `lane${lane}_stream`,
              {},
              {
                ...CENTRAL,
                ...sameNames('is_streamed_3', ...streaming),
                ...clientPins(laneReader(lane), 'request_valid', 'request_address', 'request_count', 'ready'),
                load: wiring.strobes(`lane${lane}_region`),
                load_data: low('held_data', 64),
              },
            ),
            unused(laneReader(lane), `${laneReader(lane)}_request_ready`, `${laneReader(lane)}_valid`),
          ]
        : []),
    ]),
  ];
}

/** The host reaches the memories through lane 0. */
function laneOf(wiring: ChipWiring, lane: number): Item[] {
  const { design, nodeBits, wordBits } = wiring;
  const { chip, laneMemories, latency } = design;
  const { width } = laneWord(design);
  const [name, placeBits] = [`lane${lane}`, nodeBits + wordBits];
  const answering =
    lane === 0 ? ['memory_answers', 'memory_answer'] : [`unused_${name}_answers`, `unused_${name}_answer`];
  const own = (bus: string, bits = placeBits + 1): string => part(bus, lane, bits, chip.lanes);
  return [
    ...(lane === 0 ? [] : [wires(1, answering[0]), wires(64, answering[1])]),
    instance(
      'chip_lane',
      name,
      {
        TERM_WORDS: laneMemories.termWords,
        IS_ULTRA: Number(laneMemories.isUltra),
        WEIGHT_WORDS: laneMemories.weightWords,
        PLACE_BITS: placeBits,
        JUNCTIONS: wiring.junctions.length,
        LINKS: chip.linkStages,
        MESH_LEAD,
        IS_HOSTED: Number(lane === 0),
        ADD_LATENCY: latency.add,
        ADD_PADDING: latency.add - UNIT_LATENCIES.add,
        MULTIPLY_LATENCY: latency.multiply,
        MULTIPLY_PADDING: latency.multiply - UNIT_LATENCIES.multiply,
      },
      {
        ...CENTRAL,
        ...sameNames('row', 'is_resident_3', 'is_streamed_3'),
        streamed_3: laneMemories.streams ? `${laneReader(lane)}_item` : `${width}'d0`,
        early_read: own('lane_early_reads'),
        read: own('lane_reads'),
        answers: wiring.answersTo(lane),
        write: own('lane_writes'),
        value: own('lane_values', 64),
        host_reads: 'memory_reads',
        host_writes: 'memory_writes',
        host_place: 'memory_address',
        host_value: 'memory_value',
        has_operand: answering[0],
        operand: answering[1],
        load: wiring.strobes(`${name}_terms`, `${name}_weights`),
        load_address: 'held_address',
        load_term: low('held_data', width),
        load_weight: low('held_data', 64),
      },
    ),
  ];
}
