/** Counts the cycles of one run of a state, and puts each down to a command. */
import { UNITS, type UnitName } from '../../compiler/machine/chip.js';

export interface CommandRun {
  readonly unit: UnitName;
  readonly task: number;
  /** From its start to its last busy cycle, counted from the start of the state. */
  readonly firstCycle: number;
  endCycle: number;
  /** The cycles that are put down to it. Where several units are busy, the first of `PRECEDENCE` takes the cycle. */
  cycles: number;
  /** Those of them in which no unit was busy, and its words were on their way. */
  portCycles: number;
  /** Its other busy cycles, which lay behind another unit's. */
  overlappedCycles: number;
}

export interface StateRun {
  /** What no command accounts for is the sequencer's. */
  readonly cycles: number;
  /** Further cycles, in which the chip waited for DRAM. */
  readonly loadCycles: number;
  readonly commands: readonly CommandRun[];
  /** In the order of `UNITS`, as the chip's counters have them: with any waits for DRAM. */
  readonly busyByUnit: readonly number[];
  /** A state's number, or an exit's. */
  readonly target: number;
  readonly exits: boolean;
}

const PRECEDENCE = (['array', 'controller', 'stamp', 'mesh'] as const).map((name) => UNITS.indexOf(name));

export class Tally {
  /** A bit for each unit that is busy in this cycle. */
  busy = 0;
  private cycle = 0;
  private loadCycles = 0;
  private readonly commands: CommandRun[] = [];
  private readonly busyByUnit = UNITS.map(() => 0);
  /** By unit. */
  private readonly latest: CommandRun[] = [];
  private lastOwner: CommandRun | undefined;

  start(unit: number, task: number): void {
    const command = {
      unit: UNITS[unit],
      task,
      firstCycle: this.cycle,
      endCycle: this.cycle + 1,
      cycles: 0,
      portCycles: 0,
      overlappedCycles: 0,
    };
    this.commands.push((this.latest[unit] = this.lastOwner = command));
    // The output sends its point beside the next states, a word in a cycle.
    if (command.unit === 'output') this.busyByUnit[unit] += task;
  }

  count(waitsForDram: boolean): void {
    this.cycle++;
    if (waitsForDram) this.loadCycles++;
    let isTaken = false;
    for (const unit of PRECEDENCE) {
      if (!(this.busy & (1 << unit))) continue;
      const command = this.latest[unit];
      this.busyByUnit[unit]++;
      command.endCycle = this.cycle;
      if (waitsForDram) continue;
      if (isTaken) command.overlappedCycles++;
      else (this.lastOwner = command).cycles++;
      isTaken = true;
    }
    if (isTaken || waitsForDram || !this.lastOwner) return;
    this.lastOwner.cycles++;
    this.lastOwner.portCycles++;
    this.lastOwner.endCycle = this.cycle;
  }

  finish(target: number, exits: boolean): StateRun {
    const { cycle, loadCycles, commands, busyByUnit } = this;
    return { cycles: cycle - loadCycles, loadCycles, commands, busyByUnit, target, exits };
  }
}
