/** One run of each of the chip's states, stepped cycle by cycle. */
import type { CompiledDeck } from '../../compiler/chip/solve-program.js';
import type { UnitName } from '../../compiler/machine/chip.js';
import { runEachState } from '../../emulator/chip/index.js';
import { perPhase, phaseOf, type PhaseName } from '../../emulator/chip/ledger.js';

export interface CommandSpan {
  readonly unit: UnitName;
  readonly phase: PhaseName;
  readonly start: number;
  readonly end: number;
}

export interface StateProfile {
  readonly name: string;
  readonly cycles: number;
  readonly commands: readonly CommandSpan[];
  /** As in a run's `phases`: the cycles add up to the state's. */
  readonly phases: Readonly<Record<PhaseName, { cycles: number; portCycles: number }>>;
}

export function profileStates(compiled: CompiledDeck): StateProfile[] {
  const { program } = compiled;
  return runEachState(compiled).map((run, state) => {
    const { name } = program.control.states[state];
    const phases = perPhase((phase) => ({ cycles: phase === 'control' ? run.cycles : 0, portCycles: 0 }));
    const commands = run.commands.map((command): CommandSpan => {
      const { unit, firstCycle, endCycle, cycles, portCycles } = command;
      const phase = phaseOf(program, command);
      phases.control.cycles -= cycles;
      phases[phase].cycles += cycles;
      phases[phase].portCycles += portCycles;
      return { unit, phase, start: firstCycle, end: endCycle };
    });
    return { name, cycles: run.cycles, commands, phases };
  });
}
