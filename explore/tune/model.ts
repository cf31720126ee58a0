/** Finds the array that evaluates a number of devices soonest within a part. See docs/internals/tuner.md. */
import { partShare } from '../../compiler/area/area.js';
import { legalize } from '../../compiler/array/loop-body.js';
import { withDescribedSchedule, type MappingOptions } from '../../compiler/array/options.js';
import { demandOf } from '../../compiler/array/plan.js';
import { checkMachineDescription, chipOf } from '../../compiler/machine/description.js';
import { MachineShortfall } from '../../compiler/machine/shortfall.js';
import {
  reportProgram,
  type DeviceProgram,
  type ProgramReport,
} from '../../compiler/program/device-program.js';
import type { Device } from '../../compiler/veriloga/device.js';
import {
  emulateAgainst,
  measureBaseline,
  type Baseline,
  type Emulation,
} from '../../emulator/array/emulate-device.js';
import type { BaselineOptions } from '../../simulator/native/options.js';
import { ArraySearch } from './array-search.js';
import { shortlist, tileFamilies, type ArrayProblem, type ArraySpace } from './array-space.js';
import { budgetsOf, frontWithin, usablePart, type LutShareOption } from './budgets.js';
import type { TunePoint, TuneProgress, TuneResult } from './result.js';

/** The part is `machine.part`. What `machine` fixes is not searched, and `machine.array.pes` is the most PEs. */
export interface ModelTuneOptions extends Omit<MappingOptions, 'onStep'>, BaselineOptions, LutShareOption {
  /** The run whose time is minimized; 10,000 unless given. */
  readonly devices?: number;
  readonly space?: ArraySpace;
  /** Compiles every candidate of the space, with no bound or shortcut. It suits a small `space` only. */
  readonly exhaustive?: boolean;
  readonly onProgress?: TuneProgress;
}

export type ModelTunePoint = TunePoint & ProgramReport & Emulation;
export type ModelTuning = TuneResult<ModelTunePoint>;

export async function tuneModel(device: Device, asked: ModelTuneOptions = {}): Promise<ModelTuning> {
  const { scheduler = 'modulo', unroll, seed, space, exhaustive, onProgress } = withDescribedSchedule(asked);
  const description = checkMachineDescription({ ...asked.machine, schedule: { scheduler, unroll } });
  const chip = chipOf(description);
  const usable = usablePart(chip.part, asked);
  const { graph } = device;
  const body = legalize(graph);
  const problem: ArrayProblem = {
    demand: demandOf(body),
    chip,
    given: description.array ?? {},
    scheduler,
    unroll,
  };

  onProgress?.(0, 1, 'timing the CPU');
  const cpu = { baseline: asked.baseline, baselineThreads: asked.baselineThreads };
  const baseline = measureBaseline(device, { ...cpu, devices: asked.devices, seed });
  const { devices } = baseline.workload;
  const families = await tileFamilies(problem, space);
  if (families.length === 0) {
    throw new MachineShortfall(['array'], 'no tile has room at its root for the stream ports asked for', {
      hint: 'lower inputPorts and outputPorts, or raise the Rent parameter',
    });
  }

  const tried = exhaustive ? families : shortlist(problem, families);
  const search = new ArraySearch(problem, tried, { graph, body, description, devices, seed, onProgress });
  if (exhaustive) await search.compileAll();
  else await search.branchAndBound(usable);
  for (const budget of budgetsOf(usable).slice(1)) await search.sample(budget);

  const fitted = frontWithin(usable, (budget) => search.fitAll(budget));
  const front = fitted.map(({ program }, index) => {
    onProgress?.(index, fitted.length, `emulating ${program.pes} PEs`);
    return emulatePoint({ ...program, device }, baseline);
  });
  const winner = front.at(-1);
  if (!winner) throw search.failure(`array for ${device.name}`, usable);
  const counts = { candidates: families.flat().length, compiled: search.compiled, emulated: front.length };
  return { ...winner, part: chip.part.name, front, search: counts };
}

function emulatePoint(program: DeviceProgram, baseline: Baseline): ModelTunePoint {
  const report = reportProgram(program);
  const { tiles, usedPes, rent, unroll, scheduler } = report;
  return {
    label: `array of ${tiles} x ${usedPes / tiles} PEs, Rent ${rent}, unroll ${unroll}`,
    ...report,
    ...emulateAgainst(program, baseline, {}),
    machine: { ...report.machine, schedule: { scheduler, unroll } },
    partShare: partShare(report.area),
    basis: 'emulated',
  };
}
