/** The area of what joins the chip's units, by a model of its RTL. `npm run bench -- chip-area` compares it with Yosys. */
import { addressBits } from '../image/array-format.js';
import { spoolCount } from '../image/chip-dram.js';
import {
  ARRAY_TASK_WORD,
  BEAT_WORD,
  COMMAND_WORD,
  LANE_TASK_WORD,
  SPOOL_TABLE_RATIO,
  SPOOL_TASK_WORD,
  laneWord,
  portWord,
} from '../image/chip-format.js';
import {
  ARRAYS,
  SCALARS,
  bankCount,
  firstNode,
  type ArrayName,
  type ChipMachine,
  type LaneMemories,
  type WholeChip,
} from '../machine/chip.js';
import { UNIT_LATENCIES } from '../machine/units.js';
import { tileCoreCells } from './array.js';
import {
  cells,
  deepMemoryCells,
  delayLineCells,
  memoryCells,
  queueLuts,
  sumCells,
  unitCells,
  type Cells,
} from './cells.js';

/** The logic around the memories. */
const HOST_AND_SEQUENCER = cells({ luts: 1500, flipFlops: 1800 });
const SCALAR_LOGIC = cells({ luts: 900, flipFlops: 900 });
const ARRAY_CONTROL = cells({ luts: 200, flipFlops: 200 });
const PORT_TABLE = cells({ luts: 110, flipFlops: 190 });
const PEAK_OF_TILE = cells({ luts: 200, flipFlops: 260 });
const SPOOL = cells({ luts: 900, flipFlops: 900 });
const LANE = cells({ luts: 150, flipFlops: 250 });
const MESH_PORT = cells({ luts: 40, flipFlops: 160 });

/** A LUT chooses among four words by their number, and the slice's own multiplexers among four LUTs. */
function choiceLuts(words: number): number {
  return words > 1 ? Math.ceil(words / 4) + (words > 16 ? 1 : 0) : 0;
}

export function bankCells(machine: ChipMachine, unit: ArrayName = 'array'): Cells {
  const { words, isUltra } = machine.chip.banks[unit];
  const shared = 64 + 2 * addressBits(words);
  return sumCells(
    [deepMemoryCells(64, words, isUltra, machine.part.family), { luts: shared + 3, flipFlops: shared + 2 }],
    bankCount(machine, unit),
  );
}

function portCells(machine: ChipMachine, unit: ArrayName): Cells {
  const { tiles, inputPorts, outputPorts, instructionWords } = machine[unit];
  const { banks, linkStages, tableWords } = machine.chip;
  const { family } = machine.part;
  const { width, fields } = portWord(machine, unit);
  const ports = inputPorts + outputPorts;
  const ofTile = {
    luts: 64 * (1 + inputPorts * choiceLuts(Math.ceil(banks[unit].count / inputPorts))),
    flipFlops:
      64 * inputPorts + linkStages * (ports * (fields.base.width + fields.reach.width + 1) + 128 + 200),
  };
  return sumCells([
    ARRAY_CONTROL,
    memoryCells(ARRAY_TASK_WORD.width, tableWords, family),
    sumCells([PORT_TABLE, memoryCells(width, instructionWords, family)], ports),
    sumCells([ofTile, PEAK_OF_TILE], tiles),
  ]);
}

/** All that no pivots change, but for the arrays and the device array's banks. */
export function fabricCells(machine: ChipMachine): Cells {
  const { tableWords, spool, pointWords } = machine.chip;
  const { family } = machine.part;
  const tables = [2 * addressBits(tableWords) + 16, 17, COMMAND_WORD.width, LANE_TASK_WORD.width];
  const ofSpoolSide = [
    deepMemoryCells(64, spool.columns * spool.rows, false, family),
    memoryCells(BEAT_WORD.width, SPOOL_TABLE_RATIO * spool.columns, family),
  ];
  return sumCells([
    HOST_AND_SEQUENCER,
    ...tables.map((width) => memoryCells(width, tableWords, family)),
    SCALAR_LOGIC,
    memoryCells(64, SCALARS.words, family),
    deepMemoryCells(64, 2 * pointWords, false, family),
    ...ARRAYS.map((unit) => portCells(machine, unit)),
    bankCells(machine, 'controller'),
    sumCells(
      [SPOOL, memoryCells(SPOOL_TASK_WORD.width, tableWords, family), sumCells(ofSpoolSide, 2)],
      spoolCount(machine),
    ),
  ]);
}

export function laneMemoryCells(
  { chip, part }: ChipMachine,
  { termWords, isUltra, weightWords }: LaneMemories,
  width: number,
): Cells {
  return sumCells(
    [
      deepMemoryCells(width, termWords, isUltra, part.family),
      deepMemoryCells(64, weightWords, false, part.family),
    ],
    chip.lanes,
  );
}

/** The lanes without their memories, and their way to every node. */
export function laneCells(machine: WholeChip): Cells {
  const { chip, latency, mesh, part } = machine;
  const { lanes, linkStages } = chip;
  const { width, fields } = laneWord(machine);
  const [word, access] = [fields.sourceWord.width, fields.sourceWord.width + fields.sourceNode.width + 1];
  const junctions = [
    2,
    mesh.ports,
    ...ARRAYS.flatMap((unit) => new Array<number>(machine[unit].tiles).fill(chip.banks[unit].count)),
  ];
  const units = (['add', 'multiply'] as const).flatMap((kind) => [
    unitCells(kind, part.family),
    delayLineCells(64, latency[kind] - UNIT_LATENCIES[kind]),
  ]);
  const ofLane = { luts: 2 * width + 64 * Math.ceil(junctions.length / 5), flipFlops: width };
  const ofJunction = (nodes: number): Partial<Cells> => ({
    luts: 64 * Math.ceil(nodes / 3.5) + 12,
    flipFlops: linkStages * (2 * access + 128) + 2 * word + 72,
  });
  const ofNode = {
    luts: (64 + word) * choiceLuts(lanes) + (lanes * (word + 12)) / 2.6,
    flipFlops: 64 + 2 * word + lanes + 8,
  };
  return sumCells([
    sumCells([LANE, ofLane, ...units, ...junctions.map(ofJunction)], lanes),
    sumCells([ofNode], firstNode(machine, 'mesh') + mesh.ports),
    sumCells([MESH_PORT, { luts: queueLuts(64, 16, part.family) }], mesh.ports),
  ]);
}

export function arrayCells(machine: ChipMachine): Cells[] {
  return ARRAYS.map((unit) =>
    sumCells(
      [tileCoreCells({ ...machine, array: machine[unit] }, machine.chip.tableWords)],
      machine[unit].tiles,
    ),
  );
}

/** All that no pivots change, but for the device array's banks. */
export function cellsBesideBanks(machine: ChipMachine): Cells {
  return sumCells([...arrayCells(machine), fabricCells(machine)]);
}
