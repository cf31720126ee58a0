/** Chips as points of the area-time front. */
import { RESOURCES, shareOf } from '../../../compiler/area/area.js';
import type { MachineDescription } from '../../../compiler/machine/description.js';
import type { Part } from '../../../compiler/machine/parts.js';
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

function figuresOf(report: ChipReport, part: Part): Omit<DeckTunePoint, 'machine' | 'basis' | Times> {
  const { usedPes: pes, tiles, controllerPes, meshPes, lanes, banks, area, fits } = report;
  const label = `array ${tiles}x${pes / tiles}, controller ${controllerPes}, mesh ${meshPes}, lanes ${lanes}, banks ${banks}`;
  return {
    label,
    pes,
    tiles,
    controllerPes,
    meshPes,
    lanes,
    banks,
    area,
    fits,
    partShare: shareOf(part, area),
  };
}

export function emulatedPoint(machine: MachineDescription, run: ChipRun, part: Part): DeckTunePoint {
  const { cycles, loadCycles, seconds, hostSeconds, totalSeconds } = run;
  const times = { cycles, loadCycles, seconds, hostSeconds, totalSeconds };
  return { ...figuresOf(run, part), machine, ...times, basis: 'emulated' };
}

/** With the visits, the reloads and the host's time of the winner's run. */
export function estimatedPoint(
  trial: Trial,
  { states, reloads, hostSeconds }: ChipRun,
  part: Part,
): DeckTunePoint {
  const visits = Object.values(states).map((state) => state.visits);
  const { cycles, loadCycles, allCycles } = cyclesOf(trial, visits, reloads);
  const seconds = allCycles / (1e6 * trial.report.clockMHz);
  const times = { cycles, loadCycles, seconds, hostSeconds, totalSeconds: seconds + hostSeconds };
  return { ...figuresOf(trial.report, part), machine: trial.machine, ...times, basis: 'estimated' };
}

/** A chip takes all the RAM that it can use, so a smaller point needs a smaller part. */
export function shareOfPart(part: Part, percent: number): Part {
  const of = (amount = 0): number => Math.floor((percent * amount) / 100);
  const amounts = Object.fromEntries([...RESOURCES, 'slices' as const].map((key) => [key, of(part[key])]));
  return { ...part, ...amounts, name: `${percent}% of ${part.name}` };
}
