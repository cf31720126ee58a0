/** The host's hold on an engine: its memory by name, and runs that pivot afresh when they must. */
import type { Exit, Vector } from '../../compiler/control/program.js';
import type { Simulation } from '../../compiler/control/simulation.js';
import type { RegisterName, RowName } from '../../compiler/control/variables.js';
import { interpret } from '../../compiler/graph/interpret.js';
import { SingularMatrixError, type ValuedMatrix } from '../../compiler/sparse/index.js';
import {
  CheckFailure,
  reportToStderr,
  type Place,
  type Reporter,
} from '../../compiler/support/diagnostics.js';
import { breather } from './breath.js';
import type { HostedEngine } from './engine.js';
import { singularCircuit } from './singular.js';
import type { Stopwatch } from './stopwatch.js';

export interface RunHooks {
  /** Takes each batch of emitted points, which may be empty. */
  readonly onPoints?: (points: Float64Array) => void;
  /** Where to go on after new pivots, and after a matrix that no pivots can solve. Without the second, the run fails. */
  readonly afterPivot?: string;
  readonly afterFailure?: string;
}

/** A pivot may grow by 1e8. Each iteration solves for a correction, so the eight digits that are left suffice. */
export const GUARD_LIMIT = 1e16;

export class Host {
  readonly rows: Readonly<Record<RowName, Float64Array>>;
  /** Pivots chosen because those in use had gone stale. */
  repivots = 0;
  /** Why the last choice of pivots failed, if it did for a singular matrix. */
  singularity: SingularMatrixError | undefined;
  readonly breathe: () => Promise<void>;
  private hasPivots = false;
  private readonly warnings = new Set<string>();
  private watch: Stopwatch | undefined;

  constructor(
    readonly simulation: Simulation,
    readonly engine: HostedEngine,
    signal?: AbortSignal,
    private readonly report: Reporter = reportToStderr,
  ) {
    this.breathe = breather(signal);
    const views = Object.entries(simulation.rows).map(([name, vector]) => [name, this.view(vector)]);
    this.rows = Object.fromEntries(views) as Host['rows'];
  }

  view({ address, length }: Vector): Float64Array {
    return this.engine.memory.subarray(address, address + length);
  }

  get(name: RegisterName): number {
    return this.engine.memory[this.simulation.registers[name].address];
  }

  set(values: Partial<Record<RegisterName, number>>): void {
    for (const [name, value] of Object.entries(values)) {
      this.engine.memory[this.simulation.registers[name as RegisterName].address] = value;
    }
  }

  /** Analyses that share an operating point warn of it once. */
  warn(message: string, place?: Place): void {
    if (!this.warnings.has(message)) this.untimed(() => this.report({ severity: 'warning', message, place }));
    this.warnings.add(message);
  }

  /** Applies a state's decision to the registers, without running the state. */
  decide(state: string): void {
    const { memory } = this.engine;
    const decision = this.simulation.program.states.find(({ name }) => name === state)?.decision;
    if (!decision) throw new Error(`the state ${state} decides nothing`);
    const values = interpret(
      decision.graph,
      decision.inputs.map(({ address }) => memory[address]),
    );
    decision.outputs.forEach(({ address }, output) => (memory[address] = values[output]));
  }

  /** Leaves nothing of an earlier analysis. */
  reset(): void {
    this.engine.memory.set(this.simulation.program.image);
    this.singularity = undefined;
    this.forgetPivots();
  }

  /** The next matrix chooses its own. */
  forgetPivots(): void {
    this.hasPivots = false;
  }

  /** A copy of the matrix as it was last stamped. */
  matrix(): ValuedMatrix {
    const { pattern, system } = this.simulation.program.solve;
    return { ...pattern, values: this.view(system).slice(0, pattern.rows.length) };
  }

  /** Puts the time of `work` down to the engine's watch, or to none. */
  async timing<Result>(name: 'steering' | undefined, work: () => Promise<Result>): Promise<Result> {
    const outer = this.watch;
    this.switchTo(name && this.engine.hostWatches?.[name]);
    try {
      return await work();
    } finally {
      this.switchTo(outer);
    }
  }

  /** For what any simulator does alike, such as writing waveforms. */
  untimed(work: () => void): void {
    if (this.watch) this.watch.during(false, work);
    else work();
  }

  private switchTo(watch: Stopwatch | undefined): void {
    this.watch?.setRunning(false);
    watch?.setRunning(true);
    this.watch = watch;
  }

  run(start: string, hooks: RunHooks = {}): Promise<Exclude<Exit, 'badPivot'>> {
    return this.timing(undefined, () => this.runToExit(start, hooks));
  }

  private async runToExit(
    start: string,
    { onPoints, afterPivot = start, afterFailure }: RunHooks,
  ): Promise<Exclude<Exit, 'badPivot'>> {
    for (let state = start; ;) {
      await this.breathe();
      this.set({ guardLimit: this.hasPivots ? GUARD_LIMIT : -1 });
      const { exit, next, points } = await this.engine.run(state);
      onPoints?.(points);
      if (next !== undefined) state = next;
      else if (exit !== 'badPivot') return exit ?? 'done';
      else if (await this.pivot()) state = afterPivot;
      else if (afterFailure === undefined) return 'noConvergence';
      else {
        this.set({ failed: 1 });
        state = afterFailure;
      }
    }
  }

  private async pivot(): Promise<boolean> {
    const matrix = this.matrix();
    this.singularity = undefined;
    if (!matrix.values.every(Number.isFinite)) return false;
    try {
      await this.engine.pivot(matrix);
    } catch (error) {
      if (error instanceof CheckFailure) return false;
      if (!(error instanceof SingularMatrixError)) throw error;
      const { circuit } = this.simulation;
      if (error.kind === 'structural') throw singularCircuit(circuit, error);
      this.singularity = error;
      return false;
    }
    if (this.hasPivots) this.repivots++;
    // The first pivots cost the iteration nothing: it had none to fail with.
    else this.set({ iteration: this.get('iteration') - 1 });
    this.hasPivots = true;
    return true;
  }
}
