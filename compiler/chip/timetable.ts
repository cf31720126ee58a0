/** Fits the lanes' work around the passes of each step, and gives each command of the sequencer its tick. */
import {
  COMMAND_TICKS,
  TASK_TICKS,
  laneLatency,
  laneReadTicks,
  laneTurns,
  laneWarmUp,
  portTicks,
} from '../image/chip-timing.js';
import { UNITS, firstNode, type ChipMachine, type UnitName, type WholeChip } from '../machine/chip.js';
import type { ChipProgram } from './compile.js';
import { CONSTANT } from './lane-jobs.js';
import { scheduleLanes, type LaneSchedule } from './lane-schedule.js';
import { NOWHERE, type Places } from './places.js';
import type { TimedStep } from './step-times.js';
import type { Call } from './steps.js';

export type Command = Record<'unit' | 'awaitsMesh' | 'task' | 'ticks', number>;

/** By step; one with no sums has none. Task n of the lanes is step n. */
export type LaneSchedules = readonly (LaneSchedule | undefined)[];

/** The words' places with the mesh's, and the ports of that mesh. */
export interface MeshPlaces extends Places {
  readonly ports: number;
}

/** Each step as it is if the mesh serves all lanes at once. That is final for a step that does not use it. */
const firstDrafts = new WeakMap<TimedStep, { readonly schedule: LaneSchedule; readonly usesMesh: boolean }>();

export function scheduleStep(
  { machine, places }: ChipProgram,
  step: TimedStep,
  mesh?: MeshPlaces,
): LaneSchedule | undefined {
  const { jobs } = step;
  if (!jobs) return undefined;
  const scheduleOn = (own: MeshPlaces): LaneSchedule => {
    const timing = { lanes: machine.chip.lanes, turns: laneTurns(machine), latency: laneLatency(machine) };
    const setting = { ...step, ...timing, places: own, nodes: firstNode(machine, 'mesh') + own.ports };
    return scheduleLanes(jobs, setting, COMMAND_TICKS - firstReadTick(machine));
  };
  const isInMesh = (address: number): boolean => address !== CONSTANT && places.nodes[address] === NOWHERE;
  const draft = firstDrafts.get(step) ?? {
    schedule: scheduleOn({ ...places, ports: 0 }),
    usesMesh: jobs.targets.some(isInMesh) || jobs.sources.some(isInMesh),
  };
  firstDrafts.set(step, draft);
  return mesh && draft.usesMesh ? scheduleOn(mesh) : draft.schedule;
}

/** From the lanes' command, if they cannot stream. */
function firstReadTick(machine: ChipMachine): number {
  return TASK_TICKS + laneReadTicks(machine);
}

/** The step that starts the mesh. A PE takes its inputs in one order, so there is only one. */
export function stampingStep({ work, steps }: ChipProgram): TimedStep | undefined {
  const [step, ...others] = new Set(
    work.calls.flat().flatMap((call) => (call.startsMesh ? steps[call.step] : [])),
  );
  if (others.length > 0) throw new RangeError('the states that solve must stamp the system in the same step');
  return step;
}

/** By word of the system: the cycle of the mesh's run in which the lanes write it, if the chip never waits. */
export function systemArrivals(
  { machine, control }: ChipProgram,
  step?: TimedStep,
  schedule?: LaneSchedule,
): Int32Array {
  const { address, length } = control.solve.system;
  const arrivals = new Int32Array(length).map((_, word) => word);
  const delay = COMMAND_TICKS + firstReadTick(machine) + laneLatency(machine) - machine.chip.linkStages - 1;
  step?.jobs?.targets.forEach((target, job) => {
    if (schedule && target >= address && target < address + length)
      arrivals[target - address] = delay + schedule.endRows[job];
  });
  return arrivals;
}

/** By state. */
export function commandsOf(program: ChipProgram, machine: WholeChip, schedules: LaneSchedules): Command[][] {
  return program.work.calls.map((calls) =>
    calls.flatMap((call, position) =>
      commandsOfCall(program, machine, call, schedules[call.step], position === calls.length - 1),
    ),
  );
}

function commandsOfCall(
  { steps, work }: ChipProgram,
  machine: WholeChip,
  { step, startsMesh, awaitsMesh, emits }: Call,
  schedule: LaneSchedule | undefined,
  isLast: boolean,
): Command[] {
  const { passes, writtenAt, freeAt } = steps[step];
  const starts: { unit: UnitName; task: number; tick: number }[] = startsMesh
    ? [{ unit: 'mesh', task: 0, tick: 0 }]
    : [];
  const laneTick = startsMesh ? COMMAND_TICKS : 0;
  const firstRead = laneTick + firstReadTick(machine) + laneWarmUp(machine);
  const arrayTick = schedule ? firstRead + schedule.arrayTick : 0;
  if (schedule) starts.push({ unit: 'stamp', task: step, tick: laneTick });
  starts.push(...passes.map((pass) => ({ ...pass, tick: arrayTick + pass.tick })));

  const landed = Math.max(
    passes.length > 0 ? arrayTick + writtenAt : 0,
    schedule ? firstRead + schedule.rows + laneLatency(machine) : 0,
  );
  // The next step's first read is some ticks after its command, but the sequencer reads the branch a tick before the end.
  const lead = isLast || emits ? -1 : TASK_TICKS + portTicks(machine, 'controller').readScalar;
  let end = Math.max(
    landed - lead,
    passes.length > 0 ? arrayTick + freeAt : 0,
    (starts.at(-1)?.tick ?? 0) + COMMAND_TICKS,
  );
  if (emits)
    starts.push({ unit: 'output', task: work.point.length, tick: (end += COMMAND_TICKS) - COMMAND_TICKS });
  return starts.map(({ unit, task, tick }, at) => ({
    unit: UNITS.indexOf(unit),
    awaitsMesh: Number(awaitsMesh && at === 0),
    task,
    ticks: (starts[at + 1]?.tick ?? end) - tick,
  }));
}
