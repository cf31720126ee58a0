/** The figures of a compiled chip. */
import type { Area } from '../area/area.js';
import { pesOf } from '../array/mapper.js';
import { bankCount, describeWholeChip } from '../machine/chip.js';
import type { MachineDescription } from '../machine/description.js';
import { peCount } from '../machine/machine.js';
import { meshPes } from '../machine/mesh.js';
import { chipArea, type ChipArea } from './area.js';
import type { ChipProgram } from './compile.js';
import type { SolveProgram } from './solve-program.js';

export interface ChipReport {
  /** The device array's operators: those asked for, and those that the circuit can use. */
  readonly pes: number;
  readonly usedPes: number;
  readonly tiles: number;
  readonly controllerPes: number;
  readonly meshPes: number;
  readonly lanes: number;
  /** Of the device array, in all. */
  readonly banks: number;
  /** Assumed. */
  readonly clockMHz: number;
  readonly dramGBPerSecond: number;
  /** Of the last solve. */
  readonly luOperations: number;
  readonly fits: boolean;
  readonly area: Area;
  readonly areaByUnit: ChipArea['byUnit'];
  /** Of the bits of the vectors and the lanes' instructions: how many lie in DRAM. */
  readonly streamedShare: number;
  /** Complete, as `--machine` takes it. */
  readonly machine: MachineDescription;
}

export function reportChip(program: ChipProgram, solve: SolveProgram | undefined): ChipReport {
  const { machine, description } = program;
  const { total, byUnit, streamedShare } = chipArea(program, solve);
  return {
    pes: pesOf(description.array ?? {}),
    usedPes: peCount(machine.array),
    tiles: machine.array.tiles,
    controllerPes: peCount(machine.controller),
    meshPes: solve ? meshPes(solve.machine.mesh) : 0,
    lanes: machine.chip.lanes,
    banks: bankCount(machine, 'array'),
    clockMHz: machine.clockMHz,
    dramGBPerSecond: machine.dram.gbPerSecond,
    luOperations: solve?.plan.figures.operations ?? 0,
    fits: total.exceeds.length === 0,
    area: total,
    areaByUnit: byUnit,
    streamedShare,
    machine: describeWholeChip(solve?.machine ?? machine),
  };
}
