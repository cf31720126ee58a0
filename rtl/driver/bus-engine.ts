/** A chip at the end of a bus, as an engine for the same host that runs the emulator. */
import { addressesOf } from '../../compiler/chip/jobs.js';
import type { SolveProgram } from '../../compiler/chip/solve-program.js';
import { EXITS, operatorsOf, type ControlProgram } from '../../compiler/control/program.js';
import { reserveSpools } from '../../compiler/image/chip-dram.js';
import type { ValuedMatrix } from '../../compiler/sparse/index.js';
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import type { HostedEngine, RunResult, SimulationEngine } from '../../simulator/deck/engine.js';
import { designHash } from '../chip/design.js';
import { programLoads, solveLoads } from '../chip/loads.js';
import { CONTROL_BITS, EXIT_BITS, STATUS_BITS, UNFINISHED_BITS } from '../chip/registers.js';
import type { ChipBus } from './bus.js';
import type { ChipJob } from './job.js';
import { ChipRegisters } from './registers.js';
import { WordMap, type WordRun } from './word-map.js';

/** Words that have left the chip may take this long to reach the host. */
const MILLISECONDS_IN_TRANSIT = 10_000;

export class BusEngine implements HostedEngine {
  readonly registers: ChipRegisters;
  readonly memory: Float64Array;
  /** What the chip's memory holds, once it has been written. Only words that differ from it are sent. */
  private onChip: Float64Array | undefined;
  /** Once there is a solve: where the words lie, and those that a run may change. */
  private words: { readonly map: WordMap; readonly written: readonly WordRun[] } | undefined;
  private isRunning = false;
  /** Words from the stream: how many in all, and those of a point that is not yet whole. */
  private received = 0;
  private partial: Float64Array = new Float64Array(0);

  /** The chip's program is whole only with pivots, so `cpu` runs until it has found the first matrix. */
  constructor(
    private readonly bus: ChipBus,
    private readonly job: ChipJob,
    private readonly cpu: SimulationEngine,
    private readonly chooseSolve: (matrix: ValuedMatrix) => Promise<SolveProgram>,
  ) {
    this.registers = new ChipRegisters(bus);
    this.memory = cpu.memory;
  }

  /** Leaves nothing of whatever the chip did before. */
  async load(): Promise<void> {
    const { registers } = this;
    const { design, program } = this.job;
    await registers.requireDesign(designHash(design));
    if ((await registers.get('STATUS')) & UNFINISHED_BITS) await this.stop();
    await this.bus.receive();
    await registers.set('CONTROL', CONTROL_BITS.CLEAR);
    await registers.set('SOLVE', 0);
    await registers.load(programLoads(design, program.images));
  }

  /** While the chip is busy this gives the points so far, and the next call looks again. */
  async run(state: string): Promise<RunResult> {
    const { registers, words } = this;
    if (!words) return this.cpu.run(state);
    if (!this.isRunning) await this.start(state, words.map);
    const status = await registers.get('STATUS');
    if (status & UNFINISHED_BITS) return { next: state, points: this.wholePoints(await this.bus.receive()) };

    this.isRunning = false;
    const points = await this.lastPoints();
    for (const run of words.written) await registers.readWords(run, this.memory);
    this.onChip?.set(this.memory);
    const exit = EXITS.find((name) => status & EXIT_BITS[name]);
    if (exit) return { exit, points };
    if (!(status & STATUS_BITS.PAUSED))
      throw new CheckFailure('the chip stopped for no reason: was it reset?');
    return { next: this.job.program.control.states[await registers.get('STATE')].name, points };
  }

  async pivot(matrix: ValuedMatrix): Promise<void> {
    const { design, program } = this.job;
    const solve = await this.chooseSolve(matrix);
    const kept = reserveSpools(design, program.regionRows).layout.images();
    for (const [channel, { limbs, depth }] of solve.images.dram.entries()) {
      // The vectors' regions come first, and are cleared only once.
      const first = this.words && kept[channel].depth > 1 ? kept[channel].limbs.length : 0;
      if (depth > 1 && first < limbs.length)
        await this.registers.dram.write(channel, first / 2, limbs.subarray(first));
    }
    await this.registers.load(solveLoads(design, solve.images));
    await this.registers.set('SOLVE', 1);
    const map = new WordMap(program.images, solve);
    this.words = { map, written: map.runsOf(writtenAddresses(program.control)) };
  }

  /** Ends a run that the host has given up. */
  async abandon(): Promise<void> {
    if (this.isRunning) await this.stop();
  }

  private async stop(): Promise<void> {
    await this.registers.set('CONTROL', CONTROL_BITS.PAUSE);
    while ((await this.registers.get('STATUS')) & UNFINISHED_BITS) await this.bus.receive();
  }

  private async start(state: string, map: WordMap): Promise<void> {
    const { memory, onChip, registers } = this;
    const { states, solve } = this.job.program.control;
    // A state stamps the system before it reads it.
    const isGiven = (word: number): boolean =>
      word < solve.system.address || word >= solve.system.address + solve.system.length;
    const stale = [...memory.keys()].filter(
      (word) => isGiven(word) && (!onChip || !Object.is(memory[word], onChip[word])),
    );
    for (const run of map.runsOf(stale)) await registers.writeWords(run, memory);
    this.onChip = memory.slice();
    await registers.set(
      'STATE',
      states.findIndex(({ name }) => name === state),
    );
    await registers.set('CONTROL', CONTROL_BITS.START);
    this.isRunning = true;
  }

  private async lastPoints(): Promise<Float64Array> {
    const sent = (await this.registers.get('POINTS')) * this.job.program.control.probes.length;
    let words: Float64Array = new Float64Array(0);
    let deadline = performance.now() + MILLISECONDS_IN_TRANSIT;
    while (this.received + words.length < sent && performance.now() < deadline) {
      const more = await this.bus.receive();
      if (more.length > 0) deadline = performance.now() + MILLISECONDS_IN_TRANSIT;
      words = joined(words, more);
    }
    const points = this.wholePoints(words);
    if (this.received === sent) return points;
    throw new CheckFailure(`the chip sent ${sent} words on its stream, and ${this.received} arrived`);
  }

  private wholePoints(fresh: Float64Array): Float64Array {
    this.received += fresh.length;
    const words = joined(this.partial, fresh);
    const end = words.length - (words.length % this.job.program.control.probes.length);
    this.partial = words.slice(end);
    return words.subarray(0, end);
  }
}

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** All that a run may change. */
function writtenAddresses(control: ControlProgram): number[] {
  const targets = operatorsOf(control).flatMap((operator) => {
    if (operator.kind === 'stream') return operator.outputs.map(({ vector }) => vector);
    return operator.kind === 'sum' ? [operator.target] : [operator.solution, operator.guard];
  });
  const decided = control.states.flatMap(({ decision }) => decision?.outputs ?? []);
  return [...new Set([...targets, ...decided])].flatMap((vector) => [...addressesOf(vector)]);
}
