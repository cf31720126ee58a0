/** Exports the whole chip with a deck's transient, then checks and measures the export. */
import { withFreshSolves } from '../../compiler/chip/back-ends.js';
import type { ChipOptions } from '../../compiler/chip/compile.js';
import { reportChip, type ChipReport } from '../../compiler/chip/report.js';
import { chipDram } from '../../compiler/image/chip-dram.js';
import { beatsOf } from '../../compiler/machine/dram.js';
import type { Deck } from '../../compiler/netlist/deck.js';
import { reportToStderr } from '../../compiler/support/diagnostics.js';
import type { ChipEngineName } from '../../emulator/chip/engine.js';
import { GUARD_LIMIT } from '../../simulator/deck/host.js';
import type { SimulateOptions } from '../../simulator/deck/index.js';
import { plotOf } from '../../simulator/deck/output.js';
import type { ChipExport } from '../chip/design.js';
import { exportChip } from '../chip/export.js';
import { REGISTERS } from '../chip/registers.js';
import { pairOf, type Step } from '../chip/steps.js';
import type { DriveResult } from '../driver/drive.js';
import { compileJob, transientOnly } from '../driver/job.js';
import { usualRingPoints } from '../driver/points.js';
import { requirePrefix, type PrefixOption } from '../generator/prefix.js';
import type { ExportedDesign } from '../generator/project.js';
import { checkExport, type RtlChecks, type RtlReport } from './check.js';
import { recordJob } from './recording.js';
import { sizeChip } from './sizing.js';

export interface DeckRtlOptions
  extends
    Omit<ChipOptions, 'onStep'>,
    RtlChecks,
    PrefixOption,
    Pick<SimulateOptions, 'sink' | 'signal' | 'report'> {
  /** The emulator's engine that gives the test bench its answers; `sampled` unless given. */
  readonly engine?: ChipEngineName;
  /** The test bench's longest random pause on the bus, the stream and DRAM, in cycles; 0 unless given. */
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
  readonly chip: ChipExport;
}

/** Up to this size of the control program's memory, the test bench compares all of it after every stop. */
const MOST_COMPARED_WORDS = 2 ** 14;

/** Throws what `simulateDeck` throws, and an `InputError` for a deck with no `.tran`. */
export async function exportDeckRtl(
  deck: Deck,
  folder: string,
  options: DeckRtlOptions = {},
): Promise<DeckRtlReport> {
  const { exported, run, cycles } = await writeDeckRtl(deck, folder, options);
  return { ...run, ...(await checkExport(exported, cycles, options, { dram_stalls: options.stalls ?? 0 })) };
}

export async function writeDeckRtl(
  whole: Deck,
  folder: string,
  options: DeckRtlOptions = {},
): Promise<DeckExport> {
  const { report = reportToStderr, stalls = 0, scheduler, unroll, seed, signal, sink, engine } = options;
  const prefix = requirePrefix(options.prefix ?? '');
  const common = { scheduler, unroll, seed, signal, backEnds: options.backEnds ?? withFreshSolves() };
  const deck = transientOnly(whole, report);
  const machine = await sizeChip(deck, { ...common, machine: options.machine, report });
  // From here on all is as for a chip that was built earlier. The deck's warnings have been given once.
  const again = { ...common, report: (): void => undefined };
  const job = await compileJob(deck, { ...again, machine });
  const { design, program, simulation, analysis } = job;
  const readsAll = program.control.image.length <= MOST_COMPARED_WORDS;
  const { bus, result } = await recordJob(job, { ...again, sink, engine, readsAll });
  if (!bus.first) throw new Error('the driver never started the chip');
  const { solve, state: firstState } = bus.first;

  // The ring lies behind all else, and is set up where the driver chose the stream.
  const pointWords = program.control.probes.length;
  const dramWords = chipDram(design).channels.map((_, channel) => bus.dramWords[channel] ?? 0);
  const ring = { beat: beatsOf(design.dram, 64, dramWords[0]), points: usualRingPoints(pointWords) };
  dramWords[0] = ((ring.beat + ring.points * beatsOf(design.dram, 64, pointWords)) * design.dram.bits) / 64;
  const steps = bus.steps.flatMap((step): Step[] =>
    step[0] === 'write' && step[1] === REGISTERS.RING_POINTS.offset
      ? [['ring', ring.beat, pairOf(pointWords, ring.points)]]
      : [step],
  );
  const chip: ChipExport = {
    ...{ design, program, solve, simulation, firstState, dramWords, ring, prefix },
    startTime: analysis.start,
    guardLimit: GUARD_LIMIT,
    pointNames: plotOf(simulation, analysis).variables.map(({ name }) => name),
    steps: [['stalls', stalls, stalls], ...steps],
  };
  const exported = exportChip(chip, folder);
  const visits = (state: string): number =>
    bus.engine.visits[program.control.states.findIndex(({ name }) => name === state)];
  const { cycles, busyCycles, timePoints, repivots } = result;
  const run = {
    ...reportChip(program, solve),
    timePoints,
    rejectedSteps: visits('predict') - timePoints + Number(!analysis.uic),
    newtonIterations: visits('newton') + visits('settle'),
    repivots,
    busyCycles,
  };
  return { exported, run, cycles, chip };
}
