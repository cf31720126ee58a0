/** Runs the whole chip, cycle by cycle, from the machine description and the images alone. */
import { NOWHERE, regionNode, type Places } from '../../compiler/chip/places.js';
import { chipDram, spoolCount } from '../../compiler/image/chip-dram.js';
import {
  BEAT_WORD,
  COMMAND_WORD,
  STATE_WORD,
  SUCCESSOR_WORD,
  type ChipImages,
  type SolveImages,
} from '../../compiler/image/chip-format.js';
import {
  ENTRY_TICKS,
  EXIT_TICKS,
  laneLatency,
  portTicks,
  stallDelay,
} from '../../compiler/image/chip-timing.js';
import { readWord } from '../../compiler/image/memory-image.js';
import {
  ARRAYS,
  OUTPUT_NODE,
  SCALARS,
  UNITS,
  perArray,
  type ArrayName,
  type ChipMachine,
  type WholeChip,
} from '../../compiler/machine/chip.js';
import { channelOf } from '../../compiler/machine/dram.js';
import { DramEmulator } from '../dram/dram.js';
import { ArrayUnit } from './array-unit.js';
import { Lanes } from './lanes.js';
import { Memories } from './memories.js';
import { MeshUnit } from './mesh-unit.js';
import { Spool } from './spool.js';
import { Tally, type StateRun } from './tally.js';

/** All that a choice of pivots replaces. */
interface Solver {
  readonly images: SolveImages;
  readonly lanes: Lanes;
  readonly mesh: MeshUnit;
  readonly dram: DramEmulator;
  /** By tile: the words of its region of DRAM. */
  readonly regions: readonly Float64Array[];
}

type Command = Record<'unit' | 'awaitsMesh' | 'task' | 'ticks', number>;

const [ARRAY, CONTROLLER, STAMP, OUTPUT, MESH] = UNITS.keys();

/** Faulty images can leave the chip waiting for ever. No sound wait is this long with DRAM at rest. */
const MOST_IDLE_STALLS = 1000;

export class ChipEmulator {
  private readonly memories: Memories;
  private readonly arrays: Readonly<Record<ArrayName, ArrayUnit>>;
  private readonly spools: readonly Spool[];
  private solver: Solver | undefined;
  private points: number[] = [];
  /** Bit n: the chip waits n cycles from now. */
  private stalls = 0;

  constructor(
    private readonly machine: ChipMachine,
    private readonly images: ChipImages,
  ) {
    const { spool } = images;
    const delays = ARRAYS.map((unit) => portTicks(machine, unit).writeScalar);
    this.memories = new Memories(machine, Math.max(laneLatency(machine), ...delays), (node, word, value) => {
      if (node < NOWHERE) this.spools[regionNode(node)].write(word, value);
      else this.loaded.mesh.write(node - this.memories.nodes, word, value);
    });
    this.spools = spool
      ? Array.from({ length: spoolCount(machine) }, (_, tile) => new Spool(machine, spool, tile))
      : [];
    this.arrays = perArray(
      (unit) =>
        new ArrayUnit(machine, unit, images[unit], this.memories, unit === 'array' ? this.spools : []),
    );
  }

  /** Of 64 bits, since the solve was loaded. */
  get dramWords(): number {
    return this.loaded.dram.words;
  }

  private get loaded(): Solver {
    if (this.solver) return this.solver;
    throw new Error('the chip has no solve');
  }

  /** No state runs without one. The host must then write the vectors that lie in DRAM again. */
  loadSolve(machine: WholeChip, images: SolveImages): void {
    const contents = images.dram.map((image) =>
      this.spools.length > 0 ? { ...image, limbs: image.limbs.slice() } : image,
    );
    const dram = new DramEmulator(chipDram(machine), contents);
    const mesh = new MeshUnit(machine, images, dram);
    const regions = (this.images.spool?.regions ?? []).map((region, tile) => {
      const { buffer } = contents[channelOf(machine.dram, tile)].limbs;
      return new Float64Array(buffer, (readWord(region, 0, BEAT_WORD).beat * machine.dram.bits) / 8);
    });
    for (const spool of this.spools) spool.attach(dram);
    this.solver = {
      images,
      dram,
      mesh,
      regions,
      lanes: new Lanes(machine, images, this.memories, mesh, dram),
    };
  }

  /** The host's writes, between states. The mesh's words are left as they are, since a state stamps before it reads them. */
  write({ nodes, words }: Places, memory: Float64Array): void {
    const { values, starts, nodes: count } = this.memories;
    const { regions, mesh } = this.loaded;
    mesh.isWritten = false;
    for (let address = 0; address < memory.length; address++) {
      const node = nodes[address];
      if (node < NOWHERE) regions[regionNode(node)][words[address]] = memory[address];
      else if (node !== NOWHERE && node < count) values[starts[node] + words[address]] = memory[address];
    }
  }

  /** The host's reads. It takes the mesh's words only if the lanes have written there since `write`. */
  read({ nodes, words }: Places, memory: Float64Array): void {
    const { values, starts, nodes: count } = this.memories;
    const { regions, mesh } = this.loaded;
    for (let address = 0; address < memory.length; address++) {
      const node = nodes[address];
      if (node < NOWHERE) memory[address] = regions[regionNode(node)][words[address]];
      else if (node < count)
        memory[address] = node === NOWHERE ? memory[address] : values[starts[node] + words[address]];
      else if (mesh.isWritten) memory[address] = mesh.read(node - count, words[address]);
    }
  }

  /** The words emitted since the last call. */
  takePoints(): Float64Array {
    return Float64Array.from(this.points.splice(0));
  }

  /** Every unit is at rest between states, so a state takes the same cycles whenever it runs. */
  runState(state: number): StateRun {
    const { memories, machine, spools } = this;
    const { array, controller } = this.arrays;
    const { images, lanes, mesh, dram } = this.loaded;
    const { firstCommand, commands: count, firstSuccessor } = readWord(this.images.states, state, STATE_WORD);
    const commands = Array.from({ length: count }, (_, at) =>
      readWord(images.commands, firstCommand + at, COMMAND_WORD),
    );
    const tally = new Tally();
    const stallBit = 1 << (stallDelay(machine.chip.linkStages) - 1);
    /** By tick: the commands that reach their units, and those that reach the mesh and the spools a link later. */
    const [given, passedOn] = [new Map<number, Command>(), new Map<number, Command>()];
    let [next, dueAt, endsAt] = [0, memories.tick + ENTRY_TICKS - 1, Infinity];
    let [branch, idleStalls] = [0, 0];
    memories.hasBranch = false;

    while (memories.tick < endsAt) {
      const { tick } = memories;
      const isTick = (this.stalls & 1) === 0;
      let spoolTask: number | undefined;
      let awaitsMesh = false;
      if (isTick && given.size + passedOn.size > 0) spoolTask = this.deliver(given, passedOn, tally);
      tally.busy =
        (Number(array.isBusy) << ARRAY) |
        (Number(controller.isBusy) << CONTROLLER) |
        (Number(lanes.isBusy) << STAMP) |
        (Number(mesh.core.busy) << MESH);
      if (isTick) {
        if (tick >= dueAt && next === count) {
          branch = memories.hasBranch ? memories.values[SCALARS.branch] : 0;
          [dueAt, endsAt] = [Infinity, tick + 1 + EXIT_TICKS];
        } else if (tick >= dueAt && !(awaitsMesh = commands[next].awaitsMesh === 1 && mesh.seemsBusy)) {
          given.set(tick + 1, commands[next]);
          dueAt = tick + commands[next++].ticks;
        }
        array.tick();
        controller.tick();
        lanes.tick();
        memories.endTick();
      }
      tally.count(!isTick || (awaitsMesh && mesh.isStarved));

      let isReady = lanes.isReady;
      for (const spool of spools) {
        isReady &&= spool.isReady;
        spool.step(isTick, spoolTask);
      }
      this.stalls = (this.stalls >> 1) | (isReady ? 0 : stallBit);
      idleStalls = isTick || !dram.isQuiet ? 0 : idleStalls + 1;
      if (idleStalls > MOST_IDLE_STALLS) throw new Error('the chip waits for a stream that never comes');
      if (awaitsMesh && tick === dueAt + laneLatency(machine)) mesh.requireInputs();
      mesh.step();
      dram.step();
    }
    if (
      ![array, controller, lanes, memories, ...spools].every(({ isSettled }) => isSettled) ||
      mesh.core.busy
    )
      throw new Error('the state ends while a unit is at work');
    const { target, exits } = readWord(this.images.successors, firstSuccessor + branch, SUCCESSOR_WORD);
    return tally.finish(target, exits === 1);
  }

  /** Gives the task that the spools are started on in this tick, if any. */
  private deliver(
    given: Map<number, Command>,
    passedOn: Map<number, Command>,
    tally: Tally,
  ): number | undefined {
    const { tick, values, starts } = this.memories;
    const command = given.get(tick);
    if (command) {
      const { unit, task } = command;
      given.delete(tick);
      passedOn.set(tick + this.machine.chip.linkStages, command);
      tally.start(unit, task);
      if (unit === ARRAY || unit === CONTROLLER) this.arrays[ARRAYS[unit]].start(task);
      else if (unit === STAMP) this.loaded.lanes.start(task);
      else if (unit === OUTPUT)
        for (let word = 0; word < task; word++) this.points.push(values[starts[OUTPUT_NODE] + word]);
    }
    const far = passedOn.get(tick);
    passedOn.delete(tick);
    if (far?.unit === MESH) this.loaded.mesh.start();
    return far?.unit === ARRAY ? far.task : undefined;
  }
}
