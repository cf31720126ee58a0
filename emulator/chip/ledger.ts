/** Adds up the cycles of a simulation, by state and by phase. */
import type { ChipProgram } from '../../compiler/chip/compile.js';
import { sumsOf } from '../../compiler/chip/steps.js';
import { UNITS } from '../../compiler/machine/chip.js';
import type { CommandRun, StateRun } from './tally.js';

export const PHASES = ['devices', 'stamp', 'solve', 'control', 'output'] as const;
export type PhaseName = (typeof PHASES)[number];

export function perPhase<Value>(valueOf: (phase: PhaseName) => Value): Record<PhaseName, Value> {
  return Object.fromEntries(PHASES.map((phase) => [phase, valueOf(phase)])) as Record<PhaseName, Value>;
}

export type PhaseCycles = Pick<CommandRun, 'cycles' | 'portCycles' | 'overlappedCycles'>;

export class Ledger {
  cycles = 0;
  /** Further cycles, in which the chip waited for DRAM. */
  loadCycles = 0;
  readonly byState: number[];
  /** Their `cycles` add up to the total. */
  readonly byPhase = perPhase((): PhaseCycles => ({ cycles: 0, portCycles: 0, overlappedCycles: 0 }));
  /** Each unit's busy cycles, overlapped or not, in the order of `UNITS`. */
  readonly busyByUnit = UNITS.map(() => 0);
  /** The LU graph's operations: of the one in the mesh now, and of all its runs so far. */
  operationsPerSolve = 0;
  solveOperations = 0;
  /** The part of control's cycles in which the controller chose the next state. */
  decisionCycles = 0;

  constructor(private readonly program: ChipProgram) {
    this.byState = program.control.states.map(() => 0);
  }

  add(state: number, run: StateRun, visits: number): void {
    this.cycles += visits * run.cycles;
    this.loadCycles += visits * run.loadCycles;
    run.busyByUnit.forEach((cycles, unit) => (this.busyByUnit[unit] += visits * cycles));
    this.byState[state] += visits * run.cycles;
    this.byPhase.control.cycles += visits * run.cycles;
    // A decision is the controller's last task of its state.
    if (this.program.control.states[state].decision)
      this.decisionCycles +=
        visits * (run.commands.findLast(({ unit }) => unit === 'controller')?.cycles ?? 0);
    for (const command of run.commands) {
      const phase = this.byPhase[phaseOf(this.program, command)];
      this.byPhase.control.cycles -= visits * command.cycles;
      phase.cycles += visits * command.cycles;
      phase.portCycles += visits * command.portCycles;
      phase.overlappedCycles += visits * command.overlappedCycles;
      if (command.unit === 'mesh') this.solveOperations += visits * this.operationsPerSolve;
    }
  }
}

/** The lanes' work counts as stamping if any of it is, and otherwise with the words that they copy. */
export function phaseOf({ deviceTasks, work }: ChipProgram, { unit, task }: CommandRun): PhaseName {
  if (unit === 'array' && deviceTasks.includes(task)) return 'devices';
  if (unit === 'array' || unit === 'controller') return 'control';
  if (unit !== 'stamp') return unit === 'mesh' ? 'solve' : unit;
  const { set } = work.steps[task];
  const own = sumsOf(work.steps[task]).filter(
    (sum) => !set?.gathers.includes(sum) && !set?.scatters.includes(sum),
  );
  if (own.some(({ target }) => target === work.point)) return 'output';
  if (own.some(({ target }) => target === work.control.solve.solution)) return 'solve';
  return own.length > 0 ? 'stamp' : set?.role === 'device' ? 'devices' : 'control';
}
