/** Exports the whole chip with a deck's transient, then checks and measures the export. */
import type { ChipOptions } from '../../compiler/chip/compile.js';
import { reportChip, type ChipReport } from '../../compiler/chip/report.js';
import type { Deck } from '../../compiler/netlist/deck.js';
import { reportToStderr } from '../../compiler/support/diagnostics.js';
import type { ChipEngineName } from '../../emulator/chip/engine.js';
import { GUARD_LIMIT } from '../../simulator/deck/host.js';
import type { SimulateOptions } from '../../simulator/deck/index.js';
import { plotOf } from '../../simulator/deck/output.js';
import { exportChip } from '../chip/export.js';
import type { Step } from '../chip/script.js';
import type { DriveResult } from '../driver/drive.js';
import { compileJob, transientOnly } from '../driver/job.js';
import type { ExportedDesign } from '../generator/project.js';
import { checkExport, type RtlChecks, type RtlReport } from './check.js';
import { recordJob } from './recording.js';
import { sizeChip } from './sizing.js';

export interface DeckRtlOptions
  extends Omit<ChipOptions, 'onStep'>, RtlChecks, Pick<SimulateOptions, 'sink' | 'signal' | 'report'> {
  /** The emulator's engine that gives the test bench its answers; `sampled` unless given. */
  readonly engine?: ChipEngineName;
  /** The test bench's longest random pause on the bus and the stream, in cycles; 0 unless given. */
  readonly stalls?: number;
}

/** The emulator's counts for the transient. The operating point is the host's work, and in none of them. */
export interface DeckRtlRun extends ChipReport, Omit<DriveResult, 'cycles' | 'stallCycles'> {
  readonly rejectedSteps: number;
  readonly newtonIterations: number;
}

export type DeckRtlReport = DeckRtlRun & RtlReport;

export interface DeckExport {
  readonly exported: ExportedDesign;
  readonly run: DeckRtlRun;
  readonly cycles: number;
  /** The script, but for its stalls. */
  readonly steps: readonly Step[];
}

/** Throws what `simulateDeck` throws, and an `InputError` for a deck with no `.tran` or a circuit that needs DRAM. */
export async function exportDeckRtl(
  deck: Deck,
  folder: string,
  options: DeckRtlOptions = {},
): Promise<DeckRtlReport> {
  const { exported, run, cycles } = await writeDeckRtl(deck, folder, options);
  return { ...run, ...(await checkExport(exported, cycles, options)) };
}

export async function writeDeckRtl(
  whole: Deck,
  folder: string,
  options: DeckRtlOptions = {},
): Promise<DeckExport> {
  const { report = reportToStderr, stalls = 0, scheduler, unroll, seed, signal, sink, engine } = options;
  const common = { scheduler, unroll, seed, signal };
  const deck = transientOnly(whole, report);
  const machine = await sizeChip(deck, { ...common, machine: options.machine, report });
  // From here on all is as for a chip that was built earlier. The deck's warnings have been given once.
  const job = await compileJob(deck, { ...common, machine, report: () => undefined });
  const { bus, result } = await recordJob(job, { ...common, sink, engine });
  const { design, program, simulation, analysis } = job;
  const { steps, first, solves } = bus;
  if (!first) throw new Error('the driver never started the chip');

  const exported = exportChip(
    {
      design,
      images: program.images,
      solve: solves[0],
      simulation,
      start: first,
      guardLimit: GUARD_LIMIT,
      pointNames: plotOf(simulation, analysis).variables.map(({ name }) => name),
      steps: [['stalls', stalls, stalls], ...steps],
    },
    folder,
  );
  const visits = (state: string): number =>
    bus.engine.visits[program.control.states.findIndex(({ name }) => name === state)];
  const { cycles, busyCycles, timePoints, repivots } = result;
  const run = {
    ...reportChip(program, solves[0]),
    timePoints,
    rejectedSteps: visits('predict') - timePoints + Number(!analysis.uic),
    newtonIterations: visits('newton') + visits('settle'),
    repivots,
    busyCycles,
  };
  return { exported, run, cycles, steps };
}
