/** The token mesh's area, by two models: our own RTL's, and the thesis's table. */
import { addressBits } from '../image/array-format.js';
import { hasStreams, meshDramPlan } from '../image/mesh-dram.js';
import { meshFormat } from '../image/mesh-format.js';
import { meshPes, type Mesh, type MeshMachine } from '../machine/mesh.js';
import type { Family } from '../machine/parts.js';
import { UNIT_LATENCIES } from '../machine/units.js';
import { areaOn, thesisArea, type Area, type ThesisArea } from './area.js';
import {
  cells,
  deepMemoryCells,
  delayLineCells,
  queueLuts,
  sumCells,
  unitCells,
  type Cells,
} from './cells.js';
import { dramCells } from './dram.js';
import {
  MESH_UNITS,
  REQUEST_BITS,
  branchesOf,
  loadWidth,
  neighboursOf,
  orderBits,
  packetBits,
  pesOfPort,
} from './mesh-wiring.js';

const READS = 3;
const VALUE_BITS = 64;
const TAGGED_WORD_BITS = 67;
const ROUTE_BITS = 5;

/** The logic around the units and memories, calibrated on whole meshes by `npm run bench -- mesh-area`. */
const PE_LOGIC = cells({ luts: 1550, flipFlops: 750 });
const OPERAND_PER_ADDRESS_BIT = cells({ luts: 8, flipFlops: 4 });
const INPUTS_PER_ADDRESS_BIT = cells({ luts: 6, flipFlops: 8 });
const STREAM_LOGIC = cells({ luts: 110, flipFlops: 80 });
const ROUTER_SIDE = cells({ luts: 30, flipFlops: 14 });
const ROUTER_SIDE_PER_POINTER_BIT = cells({ luts: 4, flipFlops: 4 });

/** The memories of all PEs. The routers' queues are LUT RAM, and not among them. */
export function meshMemoryCells(mesh: Mesh, family?: Family): Cells {
  const { ultraRam } = mesh;
  const copy = [mesh.resultWords, mesh.receivedWords].map((words) =>
    deepMemoryCells(TAGGED_WORD_BITS, words, false, family),
  );
  const own = [
    sumCells(copy, READS),
    deepMemoryCells(VALUE_BITS, mesh.inputWords, ultraRam.includes('inputs'), family),
    deepMemoryCells(meshFormat(mesh).width, mesh.residentWords, ultraRam.includes('instructions'), family),
  ];
  return sumCells(own, meshPes(mesh));
}

/** Without its memories. */
function peCells({ mesh, latency, part }: MeshMachine): Cells {
  const { width, fields } = meshFormat(mesh);
  const longest = Math.max(...MESH_UNITS.map((kind) => latency[kind]));
  return sumCells([
    ...MESH_UNITS.flatMap((kind) => [
      unitCells(kind, part.family),
      delayLineCells(VALUE_BITS, latency[kind] - UNIT_LATENCIES[kind]),
    ]),
    // The reservations, and the tickets beside them.
    cells({ luts: longest / 4, flipFlops: longest }),
    delayLineCells(fields.result.width + 3, longest),
    sumCells([OPERAND_PER_ADDRESS_BIT], READS * (fields.first.width - 3)),
    sumCells([INPUTS_PER_ADDRESS_BIT], addressBits(mesh.inputWords)),
    PE_LOGIC,
    hasStreams(mesh) ? STREAM_LOGIC : {},
    cells({ flipFlops: packetBits(mesh) + width + loadWidth(mesh) }),
  ]);
}

/** Its registers on the way to the PEs and back, and the OR of their answers. */
function hostPortCells(mesh: Mesh, port: number): Cells {
  const pes = Math.max(1, pesOfPort(mesh, port));
  return cells({
    luts: VALUE_BITS * Math.ceil(pes / 3),
    flipFlops: (REQUEST_BITS + VALUE_BITS) * (1 + branchesOf(pes)),
  });
}

/** With the links that leave it. */
function routerCells({ mesh, part }: MeshMachine, pe: number): Cells {
  const width = packetBits(mesh);
  const pointerBits = addressBits(mesh.queueWords);
  const sides = neighboursOf(mesh, pe).map(({ side }) => side);
  const inRow = sides.filter((side) => side <= 2).length;
  const inColumn = sides.length - inRow;
  // Each output's inputs, by the turns that dimension order allows.
  const sources = [1 + sides.length, ...sides.map((side) => (side <= 2 ? inRow : inRow + inColumn))];
  const side = [
    ROUTER_SIDE,
    sumCells([ROUTER_SIDE_PER_POINTER_BIT], pointerBits),
    cells({ luts: queueLuts(width + ROUTE_BITS, 2 ** pointerBits, part.family), flipFlops: width }),
  ];
  return sumCells([
    sumCells(side, sources.length),
    ...sources.map((count) => cells({ luts: width * Math.ceil((count - 1) / 2) })),
    cells({ flipFlops: sides.length * (width + 2) * (mesh.hopLatency - 2) }),
  ]);
}

/** Within a chip, the readers of DRAM and their channels are the chip's, and are left out. */
export function meshArea(machine: MeshMachine, withinChip = false): Area {
  const { mesh, part } = machine;
  const pes = meshPes(mesh);
  const used = sumCells([
    sumCells([peCells(machine)], pes),
    meshMemoryCells(mesh, part.family),
    ...Array.from({ length: pes }, (_, pe) => routerCells(machine, pe)),
    ...Array.from({ length: mesh.ports }, (_, port) => hostPortCells(mesh, port)),
    { flipFlops: orderBits(mesh) * (1 + branchesOf(pes)) },
    withinChip ? {} : dramCells(meshDramPlan(machine)),
  ]);
  return areaOn(part, used);
}

/** Table 4.4 of the thesis. Its PE has 2,368 slices, of which the three units take 2,071. */
const THESIS_SLICES = { peSupport: 297, switchbox: 642, dramController: 1892 };

export function thesisMeshArea({ mesh }: MeshMachine): ThesisArea {
  const { peSupport, switchbox, dramController } = THESIS_SLICES;
  return thesisArea(
    Array.from({ length: meshPes(mesh) }, () => MESH_UNITS).flat(),
    meshPes(mesh) * (peSupport + switchbox) + (hasStreams(mesh) ? dramController : 0),
  );
}
