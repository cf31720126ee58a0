/** A deck's transient, compiled for a chip whose every size is already fixed. */
import { compileChip, type ChipOptions, type ChipProgram } from '../../compiler/chip/compile.js';
import { compileSimulation, type Simulation } from '../../compiler/control/simulation.js';
import type { WholeChip } from '../../compiler/machine/chip.js';
import { isOfFirstHardware, type MachineDescription } from '../../compiler/machine/description.js';
import { completeMesh } from '../../compiler/machine/mesh.js';
import type { Deck } from '../../compiler/netlist/deck.js';
import { singleCircuit } from '../../compiler/netlist/single-circuit.js';
import { InputError, reportToStderr, type Reporter } from '../../compiler/support/diagnostics.js';
import { circuitForChip } from '../../simulator/deck/index.js';
import type { Transient } from '../../simulator/deck/transient.js';

export interface ChipJobOptions extends ChipOptions {
  /** The `machine.json` of an exported chip. */
  readonly machine: MachineDescription;
  readonly report?: Reporter;
}

export interface ChipJob {
  readonly analysis: Transient;
  readonly simulation: Simulation;
  readonly program: ChipProgram;
  readonly design: WholeChip;
}

/** The deck with its first `.tran` alone. */
export function transientOnly(whole: Deck, report: Reporter): Deck & { analyses: readonly [Transient] } {
  const deck = singleCircuit(whole, 'rtl');
  const transient = deck.analyses.find((analysis) => analysis.kind === 'tran');
  if (!transient) {
    throw new InputError('the exported chip runs a transient, and this deck has no .tran', {
      place: deck.analyses.at(0)?.place,
      hint: 'add a .tran line; `spicesq emulate` runs the other analyses',
    });
  }
  for (const { kind, place } of deck.analyses.filter((analysis) => analysis !== transient)) {
    const message = `this .${kind} is not run: the exported chip takes the deck's first .tran alone`;
    report({ severity: 'warning', message, place });
  }
  return { ...deck, analyses: [transient] };
}

export async function compileJob(whole: Deck, options: ChipJobOptions): Promise<ChipJob> {
  const { machine, report = reportToStderr } = options;
  const { termWords, weightWords, ultraTerms: isUltra, streamsTerms: streams } = machine.chip ?? {};
  if (
    termWords === undefined ||
    weightWords === undefined ||
    isUltra === undefined ||
    streams === undefined ||
    isOfFirstHardware(machine)
  ) {
    throw new InputError('the machine description is not that of a chip that this release exported', {
      hint: 'give the machine.json that `spicesq rtl DECK` wrote; `rtl DECK --machine FILE` exports an older chip afresh',
    });
  }
  const { mesh } = completeMesh(machine);
  const deck = transientOnly(whole, report);
  const simulation = compileSimulation(await circuitForChip(deck, { report }));
  const program = await compileChip(simulation.program, options);
  const design = { ...program.machine, mesh, laneMemories: { termWords, weightWords, isUltra, streams } };
  return { analysis: deck.analyses[0], simulation, program, design };
}
