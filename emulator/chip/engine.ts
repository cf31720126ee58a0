/**
 * Runs a compiled chip beside the kernel. The kernel gives the values. The emulator steps states from the same memory,
 * which gives their cycles, and must end with the same bits.
 */
import type { ChipProgram } from '../../compiler/chip/compile.js';
import { compileSolve, type SolveOptions } from '../../compiler/chip/solve.js';
import { withRoomFor, type SolveProgram } from '../../compiler/chip/solve-program.js';
import type { LuPlan, ValuedMatrix } from '../../compiler/sparse/index.js';
import { createCpuEngine, type CpuEngine } from '../../simulator/deck/cpu/engine.js';
import type { RunResult, SimulationEngine } from '../../simulator/deck/engine.js';
import { Stopwatch } from '../../simulator/deck/stopwatch.js';
import { ChipEmulator } from './chip.js';
import { ChipFault, Comparison } from './comparison.js';
import { Ledger } from './ledger.js';
import { solveReloadCycles } from './loader.js';
import type { StateRun } from './tally.js';

/** `cycle` steps every visit of a state, and `sampled` a few of them. `kernel` is another name for `sampled`. */
export type ChipEngineName = 'sampled' | 'cycle' | 'kernel';

export interface ChipEngineOptions extends Omit<SolveOptions, 'earlier'> {
  /** Told of each choice of pivots once the mesh holds it. The matrix's values are the engine's own, and will change. */
  readonly onPivot?: (matrix: ValuedMatrix, engine: ChipEngine) => void;
}

/**
 * `sampled` steps every visit of a state until they add up to this many cycles. From then on it steps one each time that
 * the visits have grown by the ratio, and the first one with each choice of pivots.
 */
const CYCLES_STEPPED_IN_FULL = 200_000;
const SAMPLE_RATIO = 3;
/** Comparing a large memory costs more than stepping a short state, so it counts as cycles too. */
const WORDS_COMPARED_PER_CYCLE = 20;

export class ChipEngine implements SimulationEngine {
  readonly memory: Float64Array;
  readonly visits: Float64Array;
  /** Those of the visits that the chip made. Its time, and the CPU's beside it, are for these. */
  readonly chipVisits: Float64Array;
  readonly ledger: Ledger;
  readonly comparison: Comparison;
  /** The choices of pivots after the first, and the cycles of loading them. */
  readonly reloads = { count: 0, cycles: 0 };
  /** Choosing and mapping the first pivots is part of compiling. The chip waits for all later ones. */
  readonly hostWatches = {
    compiling: new Stopwatch(),
    reloading: new Stopwatch(),
    steering: new Stopwatch(),
    smallSignalSeconds: 0,
  };
  /** The solve in the mesh now, and the same on a mesh with room for every solve so far. */
  solve: SolveProgram | undefined;
  roomiestSolve: SolveProgram | undefined;
  firstSolve: SolveProgram | undefined;
  /** Told of each state that the emulator has stepped, in order. */
  onState: ((state: number, run: StateRun) => void) | undefined;
  private isReload = false;
  private readonly kernel: CpuEngine;
  private readonly chip: ChipEmulator;
  private readonly chipMemory: Float64Array;
  /** By state: the visit that is stepped next, the visits in the ledger, and the last run that was stepped. */
  private readonly due: Float64Array;
  private readonly counted: Float64Array;
  private readonly stepped: StateRun[] = [];

  /** `chooseSolve` lets a host that maps its own pivots hand them in. */
  constructor(
    private readonly name: ChipEngineName,
    readonly program: ChipProgram,
    private readonly options: ChipEngineOptions = {},
    private readonly chooseSolve = compileSolve,
  ) {
    const { machine, images, control } = program;
    this.kernel = createCpuEngine(control, { planSolve: (matrix) => this.loadSolve(matrix) });
    this.memory = this.kernel.memory;
    this.visits = this.kernel.visits;
    this.chipMemory = new Float64Array(this.memory.length);
    this.chip = new ChipEmulator(machine, images);
    this.ledger = new Ledger(program);
    this.comparison = new Comparison(control);
    this.due = new Float64Array(this.visits.length);
    this.counted = new Float64Array(this.visits.length);
    this.chipVisits = new Float64Array(this.visits.length);
  }

  run(name: string): RunResult {
    const { kernel, visits, due, counted } = this;
    const state = this.program.control.states.findIndex((each) => each.name === name);
    kernel.pauses.set(due);
    if (!this.solve) return this.runOnHost(name);
    const result = visits[state] >= due[state] ? this.step(state, name) : kernel.run(name);
    // No timing depends on a value, so the visits that were not stepped take the cycles of the last that was.
    visits.forEach((count, each) => {
      if (count > counted[each]) this.ledger.add(each, this.stepped[each], count - counted[each]);
      this.chipVisits[each] += count - counted[each];
    });
    counted.set(visits);
    return result;
  }

  /** For a program that replaces another on a running chip. The chip waits for its words, and for its first pivots too. */
  countAsReload(cycles: number): void {
    this.isReload = true;
    this.reloads.cycles += cycles;
  }

  pivot(matrix: ValuedMatrix): Promise<void> {
    return this.kernel.pivot(matrix);
  }

  /** The chip's program is whole only with pivots, so the host finds the first matrix, and no cycle is counted for it. */
  private runOnHost(name: string): RunResult {
    const result = this.pivotWatch.during(true, () => this.kernel.run(name));
    this.counted.set(this.visits);
    return result;
  }

  private get pivotWatch(): Stopwatch {
    return this.hostWatches[this.isReload || this.solve ? 'reloading' : 'compiling'];
  }

  private step(state: number, name: string): RunResult {
    const { kernel, memory, chipMemory } = this;
    chipMemory.set(memory);
    const run = (this.stepped[state] = this.runChip(state, name));
    const visit = this.visits[state];
    const cost = (visit + 1) * (run.cycles + run.loadCycles + memory.length / WORDS_COMPARED_PER_CYCLE);
    if (this.name !== 'cycle' && cost >= CYCLES_STEPPED_IN_FULL) this.due[state] = SAMPLE_RATIO * visit;
    kernel.pauses.fill(0);
    const result = kernel.run(name);
    this.comparison.add(
      name,
      { ...run, memory: chipMemory, points: this.chip.takePoints() },
      { ...result, memory },
    );
    this.onState?.(state, run);
    return result;
  }

  private runChip(state: number, name: string): StateRun {
    const { chip, chipMemory } = this;
    const { places } = this.solve ?? this.program;
    try {
      chip.write(places, chipMemory);
      const run = chip.runState(state);
      chip.read(places, chipMemory);
      return run;
    } catch (error) {
      // The emulator reads nothing but the images, so they are at fault.
      throw new ChipFault(`the chip's images fail in the state '${name}': ${(error as Error).message}`);
    }
  }

  private loadSolve(matrix: ValuedMatrix): LuPlan {
    const { solve: earlier, roomiestSolve, reloads, ledger } = this;
    const solve = this.pivotWatch.during(true, () =>
      this.chooseSolve(this.program, matrix, { ...this.options, earlier }),
    );
    if (this.isReload || earlier) {
      reloads.count++;
      reloads.cycles += solveReloadCycles(solve, this.program.regionRows);
    }
    ledger.operationsPerSolve = solve.plan.figures.operations;
    this.roomiestSolve = withRoomFor(roomiestSolve ?? solve, solve);
    this.firstSolve ??= solve;
    this.chip.loadSolve(solve.machine, solve.images);
    // New pivots change the lanes' work where it meets the mesh, and may move any of it between the chip and DRAM.
    const streams = [earlier, solve].some((each) => each?.machine.laneMemories.streams);
    this.program.control.states.forEach(({ phases }, state) => {
      if (
        streams ||
        phases
          .flat()
          .some(
            (operator) => operator.kind === 'sum' && operator.target === this.program.control.solve.system,
          )
      )
        this.due[state] = 0;
    });
    this.solve = solve;
    this.options.onPivot?.(matrix, this);
    return solve.plan;
  }
}
