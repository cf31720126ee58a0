/** The whole chip's area, by the models of its RTL. */
import { areaOn, type Area } from '../area/area.js';
import { cells, sumCells, type Cells } from '../area/cells.js';
import { dramCells } from '../area/dram.js';
import { arrayCells, bankCells, fabricCells, laneMemoryCells, laneCells } from '../area/fabric.js';
import { meshArea } from '../area/mesh.js';
import { chipDram } from '../image/chip-dram.js';
import { LANE_TASK_WORD, laneWord } from '../image/chip-format.js';
import { readWord } from '../image/memory-image.js';
import { bankCount, type WholeChip } from '../machine/chip.js';
import type { ChipProgram } from './compile.js';
import type { SolveProgram } from './solve-program.js';

export interface ChipArea {
  readonly total: Area;
  readonly byUnit: Readonly<Record<'array' | 'controller' | 'mesh' | 'fabric', Cells>>;
  /** Of the bits of the vectors and the lanes' instructions, from 0 to 1. */
  readonly streamedShare: number;
}

function solveCells(machine: WholeChip): Cells {
  return sumCells([
    laneCells(machine),
    laneMemoryCells(machine, machine.laneMemories, laneWord(machine).width),
    dramCells(chipDram(machine)),
  ]);
}

export function chipArea(program: ChipProgram, solve?: SolveProgram): ChipArea {
  const { machine } = program;
  const [array, controller] = arrayCells(machine);
  const mesh = sumCells(solve ? [meshArea(solve.machine, true)] : []);
  const fabric = sumCells([
    fabricCells(machine),
    bankCells(machine),
    solve ? solveCells(solve.machine) : cells({}),
  ]);
  return {
    total: areaOn(machine.part, sumCells([array, controller, mesh, fabric])),
    byUnit: {
      array,
      controller,
      mesh,
      fabric: { ...fabric, luts: Math.round(fabric.luts), flipFlops: Math.round(fabric.flipFlops) },
    },
    streamedShare: streamedShareOf(program, solve),
  };
}

function streamedShareOf({ machine, regionRows }: ChipProgram, solve: SolveProgram | undefined): number {
  let streamed = 64 * regionRows * machine.array.tiles;
  let resident = 64 * bankCount(machine, 'array') * machine.chip.banks.array.words;
  for (let task = 0; solve && task < solve.images.laneTasks.depth; task++) {
    const { rows, streams } = readWord(solve.images.laneTasks, task, LANE_TASK_WORD);
    const bits = rows * machine.chip.lanes * laneWord(solve.machine).width;
    if (streams) streamed += bits;
    else resident += bits;
  }
  return streamed / (streamed + resident);
}
