/** A chip at the end of a bus, as an engine for the same host that runs the emulator. */
import type { SolveProgram } from '../../compiler/chip/solve-program.js';
import { EXITS, type Exit } from '../../compiler/control/program.js';
import { spoolBeats } from '../../compiler/image/chip-dram.js';
import { burstBeats } from '../../compiler/machine/dram.js';
import type { ValuedMatrix } from '../../compiler/sparse/index.js';
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import type { HostedEngine, RunResult, SimulationEngine } from '../../simulator/deck/engine.js';
import { programLoads, solveLoads } from '../chip/loads.js';
import { CAUSE_BITS, CONTROL_BITS, EXIT_BITS, STATUS_BITS, UNFINISHED_BITS } from '../chip/registers.js';
import { UNNAMED, WordMap, type WordRun } from '../chip/word-map.js';
import { halvesOf } from './bus.js';
import { loadRuns, runOf, type RegisterRun } from './dram-script.js';
import type { ChipJob } from './job.js';
import type { PointSource } from './points.js';
import { ReadBack } from './read-back.js';
import type { ChipRegisters } from './registers.js';

export interface BusEngineParts {
  readonly registers: ChipRegisters;
  readonly points: PointSource;
  /** The chip's program is whole only with pivots, so this runs until it has found the first matrix. */
  readonly cpu: SimulationEngine;
  readonly chooseSolve: (matrix: ValuedMatrix) => Promise<SolveProgram>;
  /** Reads back all words after every stop, whether the host needs them or not. */
  readonly readsAll?: boolean;
}

/** DRAM's channel 0 holds the solve's own images, then the points' ring, and then the script that is played next. */
export class BusEngine implements HostedEngine {
  readonly memory: Float64Array;
  private readonly registers: ChipRegisters;
  /** The host's words as they were at the last start or stop. Only those that differ are sent. */
  private sent: Float64Array | undefined;
  /** Once there is a solve. */
  private words: { readonly map: WordMap; readonly readBack: ReadBack } | undefined;
  private scriptBeat = 0;
  private isRunning = false;

  constructor(
    private readonly job: ChipJob,
    private readonly parts: BusEngineParts,
  ) {
    this.registers = parts.registers;
    this.memory = parts.cpu.memory;
  }

  /** Leaves nothing of whatever the chip did before. */
  async load(): Promise<void> {
    const { registers, job } = this;
    await registers.requireDesign();
    await registers.stop();
    await registers.bus.receive();
    await registers.set('CONTROL', CONTROL_BITS.CLEAR);
    await registers.set('IRQ_ENABLE', CAUSE_BITS);
    await registers.set('RING_POINTS', 0);
    if (registers.bus.dram) await registers.setBases();
    await registers.play(loadRuns(programLoads(job.design, job.program)), this.scriptBeat);
  }

  /** While the chip is busy this gives the points so far, and the next call looks again. */
  async run(state: string): Promise<RunResult> {
    const { registers, words, parts } = this;
    if (!words) return parts.cpu.run(state);
    if (!this.isRunning) await this.start(state, words.map);
    const status = await registers.status();
    if (status & UNFINISHED_BITS) return { next: state, points: await parts.points.fresh() };

    this.isRunning = false;
    const exit = EXITS.find((name) => status & EXIT_BITS[name]);
    if (!exit && !(status & STATUS_BITS.PAUSED))
      throw new CheckFailure('the chip stopped for no reason: was it reset?');
    const points = await parts.points.rest(await registers.get('POINTS'));
    await this.readBack(words.readBack, state, exit);
    if (exit) return { exit, points };
    return { next: this.job.program.control.states[await registers.get('STATE')].name, points };
  }

  async pivot(matrix: ValuedMatrix): Promise<void> {
    const { registers, parts } = this;
    const { design, program, simulation } = this.job;
    const solve = await parts.chooseSolve(matrix);
    const { bits } = design.dram;
    const kept = spoolBeats(design, program.regionRows);
    for (const [channel, { limbs }] of solve.images.dram.entries()) {
      const streamed = limbs.subarray((kept[channel] * bits) / 32);
      if (streamed.some(Boolean)) await registers.dram.write(channel, (kept[channel] * bits) / 64, streamed);
    }
    const [ringBeat, burst] = [solve.images.dram[0].depth, burstBeats(design.dram)];
    await parts.points.place(ringBeat);
    this.scriptBeat = burst * Math.ceil((ringBeat + parts.points.beats) / burst);
    await registers.play(loadRuns(solveLoads(design, solve)), this.scriptBeat);
    const map = new WordMap(program, solve);
    this.words = { map, readBack: new ReadBack(simulation, map) };
  }

  /** Ends a run that the host has given up. */
  async abandon(): Promise<void> {
    if (this.isRunning) await this.registers.stop();
  }

  private async start(state: string, map: WordMap): Promise<void> {
    const { memory, sent, registers } = this;
    const stale = sent
      ? map.runsOf((address) => !Object.is(memory[address], sent[address]), map.writable)
      : map.writable;
    const runs: RegisterRun[] = [];
    for (const { channel, first, addresses } of stale) {
      const values = new Float64Array(addresses.length);
      addresses.forEach((address, at) => (values[at] = address === UNNAMED ? 0 : memory[address]));
      if (channel === undefined)
        runs.push(runOf('MEMORY_ADDRESS', first), runOf('MEMORY_DATA', halvesOf(values)));
      else await registers.dram.write(channel, first, halvesOf(values));
    }
    const number = this.job.program.control.states.findIndex(({ name }) => name === state);
    await registers.play([...runs, runOf('SOLVE', 1), runOf('STATE', number)], this.scriptBeat);
    await registers.set('CONTROL', CONTROL_BITS.START);
    this.isRunning = true;
  }

  private async readBack(plan: ReadBack, start: string, exit: Exit | undefined): Promise<void> {
    const { memory, job } = this;
    const read = async (runs: readonly WordRun[]): Promise<void> => {
      for (const run of runs) await this.registers.readWords(run, memory);
    };
    const mayBeLast = exit === 'done' && ReadBack.isStepping(start) && !this.parts.readsAll;
    if (mayBeLast) await read(plan.time);
    if (mayBeLast && memory[job.simulation.registers.time.address] >= job.analysis.stop) return;
    await read(this.parts.readsAll ? plan.all : plan.after(start, exit));
    (this.sent ??= new Float64Array(memory.length)).set(memory);
  }
}
