/** When the passes of a step use each memory and each word, in ticks from the first one's command. */
import { CORE_GAP_CYCLES } from '../image/array-format.js';
import { Reach } from '../image/chip-format.js';
import {
  COMMAND_TICKS,
  TASK_TICKS,
  arrayWarmUp,
  laneTurns,
  portTicks,
  stallDelay,
} from '../image/chip-timing.js';
import { SCALARS_NODE, firstNode, type ArrayName, type ChipMachine } from '../machine/chip.js';
import { isSpooled, type Access, type MappedPass } from './array-unit.js';
import { portsOf } from './banks.js';
import { NEVER, laneJobsOf, type LaneJobs, type WordTimes } from './lane-jobs.js';
import type { LaneSetting } from './lane-schedule.js';
import { sumsOf, type Work } from './steps.js';

export interface TimedStep extends Pick<LaneSetting, 'arrayReads' | 'arrayWrites'> {
  readonly passes: readonly { readonly unit: ArrayName; readonly task: number; readonly tick: number }[];
  /** The tick after the passes' last write, and the first in which the array could take another command. */
  readonly writtenAt: number;
  readonly freeAt: number;
  readonly jobs: LaneJobs | undefined;
}

/** From a spool's last period to the cycle in which it asks the chip to wait, and one to spare. */
const SPOOL_END_TICKS = 3;

export function timeSteps(
  work: Work,
  machine: ChipMachine,
  mapped: Readonly<Record<ArrayName, readonly MappedPass[]>>,
): TimedStep[] {
  const times = { firstRead: new Int32Array(work.words), lastWrite: new Int32Array(work.words) };
  return work.steps.map((step) => {
    const unit = step.set?.unit ?? 'controller';
    const ticks = portTicks(machine, unit);
    const opening = TASK_TICKS + arrayWarmUp(machine, unit);
    let [freeAt, writtenAt] = [0, 0];
    const passes = mapped[unit].flatMap((pass, task) => {
      if (pass.set !== step.set) return [];
      const tick = freeAt;
      const draining = opening + ticks.writeBank + SPOOL_END_TICKS + stallDelay(machine.chip.linkStages);
      freeAt += Math.max(COMMAND_TICKS, pass.ticks + (isSpooled(pass) ? draining : CORE_GAP_CYCLES));
      const touches = pass.accesses.map((access) => {
        const first = tick + opening + access.lag * pass.period + access.slot + delayOf(access, ticks);
        const last = first + (access.rows - 1) * pass.period;
        writtenAt = Math.max(writtenAt, last + 1);
        return { ...access, first, last, period: pass.period };
      });
      return [{ unit, task, tick, touches }];
    });
    const touches = passes.flatMap((pass) => pass.touches).filter(({ reach }) => reach !== Reach.Spool);
    const hasSums = sumsOf(step).length > 0;
    if (hasSums)
      markWords(times, touches, machine[unit].tiles, machine.chip.batches === 1 ? writtenAt - 1 : 0);
    return {
      passes: passes.map(({ task, tick }) => ({ unit, task, tick })),
      writtenAt,
      freeAt,
      jobs: hasSums ? laneJobsOf(step, times, laneTurns(machine)) : undefined,
      arrayReads: markMemories(
        machine,
        unit,
        touches.filter(({ direction }) => direction === 'inputs'),
        writtenAt,
      ),
      arrayWrites: markMemories(
        machine,
        unit,
        touches.filter(({ direction }) => direction === 'outputs'),
        writtenAt,
      ),
    };
  });
}

/** An access, with the ticks of its first row and its last. */
interface Touch extends Access {
  readonly first: number;
  readonly last: number;
  readonly period: number;
}

function delayOf({ direction, reach }: Access, ticks: ReturnType<typeof portTicks>): number {
  if (reach === Reach.Scalars) return direction === 'inputs' ? ticks.readScalar : ticks.writeScalar;
  return direction === 'inputs' ? ticks.readBank : ticks.writeBank;
}

/** No word counts as written before `leastWrite`. */
function markWords(
  { firstRead, lastWrite }: WordTimes,
  touches: readonly Touch[],
  tiles: number,
  leastWrite: number,
): void {
  firstRead.fill(NEVER);
  lastWrite.fill(-NEVER);
  for (const { direction, reach, vector, firstRow, rows, first, period } of touches) {
    for (let row = 0; row < rows; row++) {
      const tick = first + row * period;
      const from = vector.address + (reach === Reach.Scalars ? 0 : (firstRow + row) * tiles);
      const to = Math.min(from + tiles, vector.address + vector.length);
      for (let address = from; address < to; address++) {
        if (direction === 'inputs') firstRead[address] = Math.min(firstRead[address], tick);
        else lastWrite[address] = Math.max(lastWrite[address], tick, leastWrite);
      }
    }
  }
}

/** By node. The tiles keep in step, so their banks share marks. */
function markMemories(
  machine: ChipMachine,
  unit: ArrayName,
  touches: readonly Touch[],
  ticks: number,
): (Uint8Array | undefined)[] {
  const [first, { count }] = [firstNode(machine, unit), machine.chip.banks[unit]];
  const marks = new Array<Uint8Array | undefined>(firstNode(machine, 'mesh')).fill(undefined);
  for (const touch of touches) {
    const bank = touch.port + (touch.reach - Reach.FirstBank) * portsOf(machine[unit], touch.direction);
    const own = (marks[touch.reach === Reach.Scalars ? SCALARS_NODE : first + bank] ??= new Uint8Array(
      ticks,
    ));
    for (let tick = touch.first; tick <= touch.last; tick += touch.period) own[tick] = 1;
  }
  for (let bank = count; bank < count * machine[unit].tiles; bank++)
    marks[first + bank] = marks[first + (bank % count)];
  return marks;
}
