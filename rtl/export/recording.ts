/** Makes the steps of an export: the driver runs against the emulator, and each access is kept with its answer. */
import type { SolveProgram } from '../../compiler/chip/solve-program.js';
import type { Exit } from '../../compiler/control/program.js';
import { UNITS } from '../../compiler/machine/chip.js';
import { BEAT_CREDIT, planDram } from '../../compiler/machine/dram.js';
import type { ValuedMatrix } from '../../compiler/sparse/index.js';
import { requireAgreement } from '../../emulator/chip/comparison.js';
import { ChipEngine, type ChipEngineName } from '../../emulator/chip/engine.js';
import { designHash } from '../chip/design.js';
import {
  BUSY_COUNTERS,
  CHIP_ID,
  CHIP_VERSION,
  CONTROL_BITS,
  EXIT_BITS,
  REGISTERS,
  STATUS_BITS,
  STOP_BITS,
  hex,
  type ChipRegisterName,
} from '../chip/registers.js';
import { pairOf, type Step } from '../chip/steps.js';
import { UNNAMED, WordMap, type WordPlace } from '../chip/word-map.js';
import { benchBase } from '../dram/bench.js';
import { halvesOf, joined, valuesOf, type ChipBus, type DramBus } from '../driver/bus.js';
import { decodeScript } from '../driver/dram-script.js';
import { driveJob, type DriveResult, type JobOptions } from '../driver/drive.js';
import type { ChipJob } from '../driver/job.js';

/** A run that takes twice its cycles and this many more has hung. */
const SPARE_CYCLES = 1000;
/** More than any value of a script takes once it has come. */
const CYCLES_PER_VALUE = 6;

/**
 * The registers that the driver uses, on an emulated chip that runs to its exit at once and has no ring. Loads are only
 * recorded: the emulator is handed the same images whole.
 */
export class RecordingBus implements ChipBus {
  readonly steps: Step[] = [];
  readonly engine: ChipEngine;
  /** The first start. */
  first: { readonly state: string; readonly solve: SolveProgram } | undefined;
  /** By channel: the words up to the last that the host wrote. */
  readonly dramWords: number[] = [];
  readonly dram: DramBus = {
    baseOf: benchBase,
    write: async (channel, first, halves) => {
      this.steps.push(['dram_load', pairOf(channel, first), halves]);
      this.dramWords[channel] = Math.max(this.dramWords[channel] ?? 0, first + halves.length / 2);
      this.lastWritten = halves;
      this.store({ channel, first }, halves);
    },
    read: async (channel, first, count) => {
      const halves = this.fetch({ channel, first }, count);
      this.steps.push(['dram_values', pairOf(channel, first), halves]);
      return halves;
    },
  };
  private loaded: { readonly solve: SolveProgram; readonly map: WordMap } | undefined;
  private lastWritten: Uint32Array = new Uint32Array(0);
  private state = 0;
  private address = 0;
  /** Once something was started: what STATUS will be when it has ended, and by when. */
  private awaited: { readonly status: number; readonly cycles: number } | undefined;
  private exit: Exit | undefined;
  private points = 0;
  private readonly stream: Float64Array[] = [];

  constructor(
    private readonly job: ChipJob,
    engine: ChipEngineName = 'sampled',
  ) {
    this.engine = new ChipEngine(engine, job.program, {}, () => this.current.solve);
  }

  private get current(): NonNullable<RecordingBus['loaded']> {
    if (this.loaded) return this.loaded;
    throw new RangeError('the chip has no solve');
  }

  private get cycles(): number {
    return this.engine.ledger.cycles + this.engine.ledger.loadCycles;
  }

  async takeSolve(solve: SolveProgram, matrix: ValuedMatrix): Promise<void> {
    this.loaded = { solve, map: new WordMap(this.job.program, solve) };
    await this.engine.pivot(matrix);
  }

  async write(offset: number, values: ArrayLike<number>): Promise<void> {
    for (let at = 0; at < values.length; at++) this.steps.push(['write', offset, values[at]]);
    this.apply(offset, values);
  }

  async read(offset: number, count: number): Promise<ArrayLike<number>> {
    if (offset === REGISTERS.MEMORY_DATA.offset) {
      const halves = this.fetch({ first: this.address }, count / 2);
      this.steps.push(['values', offset, halves]);
      return halves;
    }
    if (offset === REGISTERS.STATUS.offset) return [this.readStatus()];
    const [name, { offset: low, width }] = registerAt(offset);
    const value = Math.floor(this.valueOf(name) / (offset === low ? 1 : 2 ** 32)) % 2 ** 32;
    this.steps.push([name === 'STALL_CYCLES' ? 'peek' : width === 64 ? 'count' : 'read', offset, value]);
    return [value];
  }

  async receive(): Promise<Float64Array> {
    return joined(this.stream.splice(0));
  }

  private apply(offset: number, values: ArrayLike<number>): void {
    if (offset === REGISTERS.STATE.offset) this.state = values[0];
    else if (offset === REGISTERS.MEMORY_ADDRESS.offset) this.address = values[0];
    else if (offset === REGISTERS.MEMORY_DATA.offset) this.store({ first: this.address }, values);
    else if (offset === REGISTERS.SCRIPT_VALUES.offset) this.play(this.lastWritten.subarray(0, values[0]));
    else if (offset === REGISTERS.CONTROL.offset && values[0] & CONTROL_BITS.START) this.runToExit();
  }

  private play(script: Uint32Array): void {
    for (const { offset, values } of decodeScript(script)) this.apply(offset, values);
    const { dram, clockMHz } = this.job.design;
    const { rate } = planDram(dram, clockMHz, { readers: [], writers: [] });
    const perValue =
      CYCLES_PER_VALUE + (dram.latency / dram.queueBeats + BEAT_CREDIT / rate) * (32 / dram.bits);
    this.awaited = { status: STATUS_BITS.LOADED, cycles: Math.ceil(script.length * perValue) + dram.latency };
  }

  private store(place: WordPlace, halves: ArrayLike<number>): void {
    const addresses = this.loaded?.map.addressesFrom(place).subarray(0, halves.length / 2);
    if (!addresses?.length) return;
    const values = valuesOf(halves);
    addresses.forEach((address, at) => {
      if (address !== UNNAMED) this.engine.memory[address] = values[at];
    });
  }

  private fetch(place: WordPlace, length: number): Uint32Array {
    const addresses = this.current.map.addressesFrom(place).subarray(0, length);
    return halvesOf(Float64Array.from(addresses, (address) => this.engine.memory[address]));
  }

  /** Why the chip last stopped is whatever an earlier script left, until this one has started it. */
  private readStatus(): number {
    if (!this.awaited) {
      this.steps.push(['peek', REGISTERS.STATUS.offset, 0]);
      return 0;
    }
    const status = this.awaited.status | (this.exit ? EXIT_BITS[this.exit] : 0);
    const ignored = this.exit ? 0 : STOP_BITS;
    this.steps.push(['idle', 2 * this.awaited.cycles + SPARE_CYCLES, pairOf(ignored, status)]);
    return status;
  }

  private valueOf(name: ChipRegisterName): number {
    const unit = UNITS.findIndex((each) => BUSY_COUNTERS[each] === name);
    const values: Partial<Record<ChipRegisterName, number>> = {
      ID: CHIP_ID,
      VERSION: CHIP_VERSION,
      MACHINE: designHash(this.job.design),
      POINTS: this.points,
      CYCLES: this.cycles,
      STALL_CYCLES: 0,
    };
    const value = unit < 0 ? values[name] : this.engine.ledger.busyByUnit[unit];
    if (value === undefined) throw new RangeError(`a script cannot foresee ${name}`);
    return value;
  }

  private runToExit(): void {
    const { engine, cycles: before } = this;
    const { states, probes } = this.job.program.control;
    let state: string | undefined = states[this.state].name;
    this.first ??= { state, solve: this.current.solve };
    while (state !== undefined) {
      const { exit, next, points } = engine.run(state);
      if (points.length > 0) {
        const halves = halvesOf(points);
        this.steps.push(['points', probes.length, halves]);
        this.stream.push(new Float64Array(halves.buffer));
      }
      this.points += points.length / probes.length;
      [this.exit, state] = [exit, next];
    }
    const trialTime = engine.memory[this.job.simulation.registers.trialTime.address];
    const status = EXIT_BITS[this.exit ?? 'done'];
    this.steps.push(['stop', pairOf(status, this.points), halvesOf(Float64Array.of(trialTime))]);
    this.awaited = { status, cycles: this.cycles - before };
  }
}

function registerAt(offset: number): [ChipRegisterName, { readonly offset: number; readonly width: number }] {
  const found = Object.entries(REGISTERS).find(
    ([, register]) => offset >= register.offset && offset < register.offset + register.width / 8,
  );
  if (!found) throw new RangeError(`no register is at ${hex(offset, 2)}`);
  return [found[0] as ChipRegisterName, found[1]];
}

export interface Recording {
  readonly bus: RecordingBus;
  readonly result: DriveResult;
}

export async function recordJob(
  job: ChipJob,
  options: Omit<JobOptions, 'onSolve' | 'ringPoints'> & { readonly engine?: ChipEngineName } = {},
): Promise<Recording> {
  const bus = new RecordingBus(job, options.engine);
  const { sink } = options;
  const result = await driveJob(bus, job, {
    ...options,
    ringPoints: 0,
    onSolve: (...choice) => bus.takeSolve(...choice),
    sink: {
      begin: (plot) => sink?.begin(plot),
      point(values) {
        if (!bus.first) bus.steps.push(['host_points', values.length, halvesOf(values)]);
        sink?.point(values);
      },
      end: () => sink?.end(),
    },
  });
  requireAgreement(bus.engine.comparison);
  return { bus, result };
}
