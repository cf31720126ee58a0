/** Makes the test bench's script: the driver runs against the emulator, and each access is kept with its answer. */
import type { SolveProgram } from '../../compiler/chip/solve-program.js';
import type { Exit } from '../../compiler/control/program.js';
import { UNITS } from '../../compiler/machine/chip.js';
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
  hex,
  type ChipRegisterName,
} from '../chip/registers.js';
import { bitsOf, dramPlace, type Step } from '../chip/script.js';
import { halvesOf, valuesOf, type ChipBus, type DramBus } from '../driver/bus.js';
import { driveJob, type DriveResult, type JobOptions } from '../driver/drive.js';
import type { ChipJob } from '../driver/job.js';
import { WordMap } from '../driver/word-map.js';

/** A run that takes twice its cycles and this many more has hung. */
const SPARE_CYCLES = 1000;

/**
 * The registers that the driver uses, on an emulated chip that runs to its exit at once. Loads are only recorded:
 * the emulator is handed the same images whole.
 */
export class RecordingBus implements ChipBus {
  readonly steps: Step[] = [];
  readonly engine: ChipEngine;
  /** The first start, and each solve that the chip was given. */
  first: { readonly state: string; readonly memory: Float64Array } | undefined;
  readonly solves: SolveProgram[] = [];
  readonly dram: DramBus = {
    write: async (channel, word, halves) => {
      const bits = new BigUint64Array(halves.slice().buffer);
      bits.forEach((value, at) => this.steps.push(['dram_write', dramPlace(channel, word + at), value]));
      this.store(dramPlace(channel + 1, word), valuesOf(halves));
    },
    read: async (channel, word, count) => {
      const values = this.fetch(dramPlace(channel + 1, word), count);
      values.forEach((value, at) =>
        this.steps.push(['dram_value', dramPlace(channel, word + at), bitsOf(value)]),
      );
      return halvesOf(values);
    },
  };
  /** The control program's address of each word, by MEMORY_ADDRESS or by its place in the channel one higher. */
  private addresses = new Map<number, number>();
  private state = 0;
  private address = 0;
  private exit: Exit | undefined;
  private runCycles = 0;
  private points = 0;
  private stream: number[] = [];

  constructor(
    private readonly job: ChipJob,
    engine: ChipEngineName = 'sampled',
  ) {
    this.engine = new ChipEngine(engine, job.program, {}, () => this.solves[this.solves.length - 1]);
  }

  async takeSolve(solve: SolveProgram, matrix: ValuedMatrix): Promise<void> {
    this.solves.push(solve);
    const map = new WordMap(this.job.program.images, solve);
    this.addresses = new Map(
      [...this.engine.memory.keys()].flatMap((address) => {
        const place = map.placeOf(address);
        return place ? [[dramPlace((place.channel ?? -1) + 1, place.first), address]] : [];
      }),
    );
    await this.engine.pivot(matrix);
  }

  async write(offset: number, values: ArrayLike<number>): Promise<void> {
    for (let at = 0; at < values.length; at++) this.steps.push(['write', offset, values[at]]);
    if (offset === REGISTERS.STATE.offset) this.state = values[0];
    else if (offset === REGISTERS.MEMORY_ADDRESS.offset) this.address = values[0];
    else if (offset === REGISTERS.MEMORY_DATA.offset) this.store(this.address, valuesOf(values));
    else if (offset === REGISTERS.CONTROL.offset && values[0] & CONTROL_BITS.START) this.runToExit();
  }

  async read(offset: number, count: number): Promise<ArrayLike<number>> {
    if (offset === REGISTERS.MEMORY_DATA.offset) {
      const values = this.fetch(this.address, count / 2);
      for (const value of values) this.steps.push(['value', offset, bitsOf(value)]);
      return halvesOf(values);
    }
    if (offset === REGISTERS.STATUS.offset) return [this.readStatus()];
    const [name, { offset: low }] = registerAt(offset);
    const value = Math.floor(this.valueOf(name) / (offset === low ? 1 : 2 ** 32)) % 2 ** 32;
    this.steps.push([name === 'STALL_CYCLES' ? 'peek' : 'read', offset, value]);
    return [value];
  }

  async receive(): Promise<Float64Array> {
    return Float64Array.from(this.stream.splice(0));
  }

  private store(first: number, values: Float64Array): void {
    values.forEach((value, at) => {
      const address = this.addresses.get(first + at);
      if (address !== undefined) this.engine.memory[address] = value;
    });
  }

  private fetch(first: number, length: number): Float64Array {
    return Float64Array.from({ length }, (_, at) => this.engine.memory[this.addresses.get(first + at) ?? 0]);
  }

  /** Before the first start the status is whatever an earlier script left, so it is not compared. */
  private readStatus(): number {
    const status = this.exit ? EXIT_BITS[this.exit] : 0;
    this.steps.push(
      this.exit ? ['idle', 2 * this.runCycles + SPARE_CYCLES, status] : ['peek', REGISTERS.STATUS.offset, 0],
    );
    return status;
  }

  private valueOf(name: ChipRegisterName): number {
    const { ledger } = this.engine;
    const unit = UNITS.findIndex((each) => BUSY_COUNTERS[each] === name);
    const values: Partial<Record<ChipRegisterName, number>> = {
      ID: CHIP_ID,
      VERSION: CHIP_VERSION,
      MACHINE: designHash(this.job.design),
      POINTS: this.points,
      CYCLES: ledger.cycles + ledger.loadCycles,
      STALL_CYCLES: 0,
    };
    const value = unit < 0 ? values[name] : ledger.busyByUnit[unit];
    if (value === undefined) throw new RangeError(`a script cannot foresee ${name}`);
    return value;
  }

  private runToExit(): void {
    const { engine } = this;
    const { states, probes } = this.job.program.control;
    const before = engine.ledger.cycles + engine.ledger.loadCycles;
    let state: string | undefined = states[this.state].name;
    this.first ??= { state, memory: engine.memory.slice() };
    while (state !== undefined) {
      const { exit, next, points } = engine.run(state);
      points.forEach((value, word) => {
        this.steps.push(['point', Number((word + 1) % probes.length === 0), bitsOf(value)]);
        this.stream.push(value);
      });
      this.points += points.length / probes.length;
      [this.exit, state] = [exit, next];
    }
    this.runCycles = engine.ledger.cycles + engine.ledger.loadCycles - before;
  }
}

function registerAt(offset: number): [ChipRegisterName, { readonly offset: number }] {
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
  options: Omit<JobOptions, 'onSolve'> & { readonly engine?: ChipEngineName } = {},
): Promise<Recording> {
  const bus = new RecordingBus(job, options.engine);
  const result = await driveJob(bus, job, { ...options, onSolve: (...choice) => bus.takeSolve(...choice) });
  requireAgreement(bus.engine.comparison);
  return { bus, result };
}
