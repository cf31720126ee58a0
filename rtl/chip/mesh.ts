/** The token mesh in the chip's top level, with a node of the lanes for each of its host ports. */
import { meshAddress } from '../../compiler/image/chip-format.js';
import { MEMORY_TICKS, MESH_LEAD } from '../../compiler/image/chip-timing.js';
import { firstNode } from '../../compiler/machine/chip.js';
import { HOST_READ_CYCLES } from '../../compiler/machine/mesh.js';
import { comment, instance, part, sameNames, wires, type Item } from '../generator/verilog.js';
import { HOST_ADDRESS_BITS, TOP_MODULE, loadWidth, meshReaderPorts } from '../mesh/top.js';
import { numbers } from './loads.js';
import { CLOCK, CLOCKED, type ChipWiring } from './wiring.js';

const HOST_WIDTHS = {
  host_valid: 1,
  host_write: 1,
  host_address: HOST_ADDRESS_BITS,
  host_value: 64,
  read_valid: 1,
  read_value: 64,
};

/** They give `mesh_busy`, and `is_mesh_busy` as the sequencer sees it. */
export function meshItems(wiring: ChipWiring): Item[] {
  const { design } = wiring;
  const { ports } = design.mesh;
  const { fields } = meshAddress(design);
  const feed = wiring.feed('mesh', 'mesh', loadWidth(design.mesh));
  const near = { ...CLOCK, next_enable: 'mesh_next_enable' };
  const port = (index: number): Item =>
    instance(
      'chip_mesh_port',
      `mesh_port${index}`,
      {
        PORT: index,
        PORTS: ports,
        WORD_BITS: fields.word.width,
        PE_BITS: fields.pe.width,
        LANE_BITS: wiring.wordBits,
        READ_LATENCY: HOST_READ_CYCLES,
      },
      {
        ...near,
        reads: part('ports_reads', index, 1, ports),
        read_word: wiring.nodeWord('ports_read_words', index),
        writes: part('ports_writes', index, 1, ports),
        write_word: wiring.nodeWord('ports_write_words', index),
        value: part('ports_values', index, 64, ports),
        answer: part('ports_answers', index, 64, ports),
        ...Object.fromEntries(
          Object.entries(HOST_WIDTHS).map(([name, width]) => [name, part(name, index, width, ports)]),
        ),
      },
    );
  return [
    comment('The token mesh.'),
    ...feed.items,
    ...wiring.junction(
      'ports',
      firstNode(design, 'mesh'),
      ports,
      near.next_enable,
      1 + MEMORY_TICKS + MESH_LEAD,
    ),
    ...Object.entries(HOST_WIDTHS).map(([name, width]) => wires(width * ports, name)),
    ...numbers(ports).map(port),
    ...wiring.link(
      'mesh_link',
      [['mesh_start', 1, `${wiring.starts('mesh')} && has_solve`]],
      near.next_enable,
    ),
    wires(1, 'mesh_enable', 'mesh_busy', 'unused_mesh_done'),
    instance(
      'local_register',
      'mesh_own_enable',
      {},
      { ...CLOCK, enable: "1'b1", in: near.next_enable, out: 'mesh_enable' },
    ),
    instance(
      TOP_MODULE,
      'mesh',
      { PRELOAD: 0 },
      {
        ...CLOCKED,
        start: 'mesh_start && mesh_enable',
        busy: 'mesh_busy',
        done: 'unused_mesh_done',
        ...feed.loading,
        ...sameNames(...Object.keys(HOST_WIDTHS), ...meshReaderPorts(design.mesh).map(({ name }) => name)),
      },
    ),
    instance(
      'wire_registers',
      'mesh_return',
      { CYCLES: design.chip.linkStages + 1 },
      { ...CLOCK, enable: "1'b1", in: 'mesh_busy', out: 'is_mesh_busy' },
    ),
  ];
}
