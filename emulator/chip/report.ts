/** The figures of a simulation on the chip. */
import { sumOf } from '../../compiler/chip/depths.js';
import { reportChip, type ChipReport } from '../../compiler/chip/report.js';
import type { Agreement } from './comparison.js';
import { countControlWork, type ControlWork } from './control-work.js';
import type { ChipEngine } from './engine.js';
import { PHASES, perPhase, type PhaseCycles, type PhaseName } from './ledger.js';
import { utilizationOf } from './utilization.js';

export interface PhaseReport extends PhaseCycles {
  /** Of `cycles`, at the assumed clock. */
  readonly seconds: number;
  readonly cpuSeconds: number;
  /** Null for a phase that never ran. */
  readonly speedup: number | null;
}

export interface ChipRun extends ChipReport, Agreement {
  /** Counted, without the waits for DRAM. The phases' and the states' both add up to it. */
  readonly cycles: number;
  readonly phases: Readonly<Record<PhaseName, PhaseReport>>;
  readonly states: Readonly<Record<string, { readonly visits: number; readonly cycles: number }>>;
  /** Counted: the control phase's cycles that went to decisions, and control's work. */
  readonly decisionCycles: number;
  readonly controlWork: ControlWork;
  /** Counted against the assumed DRAM: the chip stood still, or waited for a mesh that lacked an instruction. */
  readonly loadCycles: number;
  /** Each choice of pivots after the first, and its cycles, counted against the assumed DRAM. */
  readonly reloads: number;
  readonly reloadCycles: number;
  /** `cycles`, `loadCycles` and `reloadCycles` at the assumed clock. */
  readonly seconds: number;
  /** Useful operations over all of the chip's operators × the cycles of `seconds`. */
  readonly utilization: number;
  /** Measured: the host's work while the chip waits. Part of it is the reloads' pivots and mapping. */
  readonly hostSeconds: number;
  readonly reloadHostSeconds: number;
  /** `seconds` and `hostSeconds`. */
  readonly totalSeconds: number;
  /** Measured, and in no total: from the deck as read to the images and the first pivots. */
  readonly compileSeconds: number;
  /** Measured: the phases in the kernel, and `.ac`, which is the same work with a chip or without. */
  readonly cpuSeconds: number;
  /** That last part: the best of the solves of `.ac`, times their number. */
  readonly smallSignalSeconds: number;
  /** `cpuSeconds` over `totalSeconds`. */
  readonly speedup: number;
}

export type HostTime = Pick<ChipRun, 'reloads' | 'hostSeconds' | 'reloadHostSeconds'>;
type Totals = Pick<ChipRun, 'hostSeconds' | 'reloadHostSeconds' | 'totalSeconds'>;

/**
 * A run's total with the host as fast as it was in `measured`. Runs are compared by this, so that the scatter of a
 * measured time cannot decide between two that ask the same of the host.
 */
export function totalsAtPaceOf(
  measured: HostTime,
  run: Pick<ChipRun, 'seconds' | 'reloads' | 'reloadHostSeconds'>,
): Totals {
  const { seconds, reloads } = run;
  const reloadHostSeconds =
    measured.reloads > 0 ? measured.reloadHostSeconds * (reloads / measured.reloads) : run.reloadHostSeconds;
  const hostSeconds = measured.hostSeconds + (reloadHostSeconds - measured.reloadHostSeconds);
  return {
    hostSeconds,
    reloadHostSeconds,
    totalSeconds: seconds + hostSeconds,
  };
}

export function reportRun(engine: ChipEngine, kernelSeconds: Readonly<Record<PhaseName, number>>): ChipRun {
  const { program, ledger, chipVisits: visits, reloads, roomiestSolve, comparison, hostWatches } = engine;
  const report = reportChip(program, roomiestSolve);
  const secondsOf = (cycles: number): number => cycles / (1e6 * report.clockMHz);
  const { loadCycles } = ledger;
  const allCycles = ledger.cycles + loadCycles + reloads.cycles;
  const seconds = secondsOf(allCycles);
  const { compiling, reloading, steering, smallSignalSeconds } = hostWatches;
  const hostSeconds = reloading.seconds + steering.seconds;
  const totals = {
    hostSeconds,
    reloadHostSeconds: reloading.seconds,
    smallSignalSeconds,
    totalSeconds: seconds + hostSeconds,
  };
  const cpuSeconds = sumOf(PHASES, (phase) => kernelSeconds[phase]) + smallSignalSeconds;
  const phases = perPhase((phase): PhaseReport => {
    const counted = ledger.byPhase[phase];
    const own = secondsOf(counted.cycles);
    return {
      ...counted,
      seconds: own,
      cpuSeconds: kernelSeconds[phase],
      speedup: own > 0 ? kernelSeconds[phase] / own : null,
    };
  });
  const states = program.control.states.map(
    ({ name }, state) => [name, { visits: visits[state], cycles: ledger.byState[state] }] as const,
  );
  return {
    cycles: ledger.cycles,
    phases,
    states: Object.fromEntries(states),
    decisionCycles: ledger.decisionCycles,
    controlWork: countControlWork(program.control, visits),
    loadCycles,
    reloads: reloads.count,
    reloadCycles: reloads.cycles,
    seconds,
    utilization: utilizationOf(engine, report, allCycles),
    ...totals,
    compileSeconds: compiling.seconds,
    cpuSeconds,
    speedup: cpuSeconds / totals.totalSeconds,
    compared: comparison.compared,
    mismatches: comparison.mismatches,
    firstMismatch: comparison.firstMismatch,
    ...report,
  };
}
