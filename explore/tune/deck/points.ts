/** Chips as points of the area-time front. */
import { partShare } from '../../../compiler/area/area.js';
import type { MachineDescription } from '../../../compiler/machine/description.js';
import type { ChipReport, ChipRun } from '../../../emulator/chip/index.js';
import type { TunePoint } from '../result.js';
import { cyclesOf, type Trial } from './trial.js';

export interface DeckTunePoint
  extends TunePoint, Pick<ChipReport, 'tiles' | 'controllerPes' | 'meshPes' | 'lanes' | 'banks' | 'fits'> {
  /** Of the device array. */
  readonly pes: number;
  /** The waits for the assumed DRAM. */
  readonly loadCycles: number;
  /** Measured in the winner's run. */
  readonly hostSeconds: number;
  readonly totalSeconds: number;
}

type Times = 'cycles' | 'loadCycles' | 'seconds' | 'hostSeconds' | 'totalSeconds';

function figuresOf(report: ChipReport): Omit<DeckTunePoint, 'machine' | 'basis' | Times> {
  const { usedPes: pes, tiles, controllerPes, meshPes, lanes, banks, area, fits } = report;
  const label = `array ${tiles}x${pes / tiles}, controller ${controllerPes}, mesh ${meshPes}, lanes ${lanes}, banks ${banks}`;
  return { label, pes, tiles, controllerPes, meshPes, lanes, banks, area, fits, partShare: partShare(area) };
}

export function emulatedPoint(machine: MachineDescription, run: ChipRun): DeckTunePoint {
  const { cycles, loadCycles, seconds, hostSeconds, totalSeconds } = run;
  const times = { cycles, loadCycles, seconds, hostSeconds, totalSeconds };
  return { ...figuresOf(run), machine, ...times, basis: 'emulated' };
}

/** With the visits, the reloads and the host's time of the winner's run. */
export function estimatedPoint(trial: Trial, { states, reloads, hostSeconds }: ChipRun): DeckTunePoint {
  const visits = Object.values(states).map((state) => state.visits);
  const { cycles, loadCycles, allCycles } = cyclesOf(trial, visits, reloads);
  const seconds = allCycles / (1e6 * trial.report.clockMHz);
  const times = { cycles, loadCycles, seconds, hostSeconds, totalSeconds: seconds + hostSeconds };
  return { ...figuresOf(trial.report), machine: trial.machine, ...times, basis: 'estimated' };
}
