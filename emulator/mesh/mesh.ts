/** Whole runs of the token mesh: the host's writes and reads around the cycles, and what the run came to. */
import { layOutMeshDram, streamedInstructions } from '../../compiler/image/mesh-dram.js';
import { NO_OPERATION, readHostWord, type MeshImages } from '../../compiler/image/mesh-format.js';
import type { MeshMachine } from '../../compiler/machine/mesh.js';
import { DramEmulator } from '../dram/dram.js';
import { History, type CycleBreakdown } from './breakdown.js';
import { MeshCore, type MeshObserver } from './core.js';
import { Fetch } from './fetch.js';
import { offersOf, transferCyclesOf } from './host.js';
import { Entry, NO_SEND, damaged } from './microcode.js';

export type { MeshObserver };

export interface PeLoad {
  operations: number;
  sent: number;
  received: number;
}

export interface MeshRun {
  readonly outputs: Float64Array;
  /** From `start` to `done`, with the program on chip. */
  readonly cycles: number;
  /** How many more the run takes when the instructions beyond `residentWords` stream from the modelled DRAM. */
  readonly loadCycles: number;
  /** Of 64 bits, read in that run. */
  readonly dramWords: number;
  /** The words of the busiest host port. */
  readonly inputCycles: number;
  readonly outputCycles: number;
  readonly breakdown: CycleBreakdown;
  readonly pes: readonly PeLoad[];
}

export interface MeshRunOptions {
  readonly observe?: MeshObserver;
  /** For a program whose inputs arrive during the run: as `offersOf` takes it. */
  readonly offeredAt?: ArrayLike<number>;
}

export function runMesh(
  machine: MeshMachine,
  images: MeshImages,
  inputs: ArrayLike<number>,
  options: MeshRunOptions = {},
): MeshRun {
  return new MeshEmulator(machine, images).run(inputs, options);
}

/** A chip steps it through the pins of `MeshCore`. `run` is the host of a mesh on its own. */
export class MeshEmulator extends MeshCore {
  /** Where a program streams, it runs twice: as if all were on chip, which is the run observed, and then from DRAM. */
  run(inputs: ArrayLike<number>, { observe, offeredAt }: MeshRunOptions = {}): MeshRun {
    const { images } = this;
    const { mesh } = this.machine;
    if (inputs.length !== images.inputs.depth)
      throw new RangeError(`the program takes ${images.inputs.depth} inputs, not ${inputs.length}`);
    const { fetch } = this;
    this.fetch = undefined;
    const history = (this.history = new History(this.code));
    this.observe = observe;
    const cycles = this.countCycles(inputs, offeredAt);
    this.history = this.observe = undefined;
    const streamed = this.runFromDram(inputs, offeredAt) ?? { cycles, dramWords: 0 };
    this.fetch = fetch;
    return {
      cycles,
      breakdown: history.breakDown(this.latencies, cycles),
      pes: this.peLoads(),
      outputs: this.readOutputs(),
      loadCycles: streamed.cycles - cycles,
      dramWords: streamed.dramWords,
      inputCycles: transferCyclesOf(mesh, images.inputs),
      outputCycles: transferCyclesOf(mesh, images.outputs),
    };
  }

  readOutputs(): Float64Array {
    const { outputs } = this.images;
    return Float64Array.from({ length: outputs.depth }, (_, index) => {
      const place = readHostWord(outputs, index);
      if (!place) throw damaged('an output has no word');
      return this.read(place.pe, place.store, place.word);
    });
  }

  private runFromDram(
    inputs: ArrayLike<number>,
    offeredAt: ArrayLike<number> | undefined,
  ): Pick<MeshRun, 'cycles' | 'dramWords'> | undefined {
    const { machine, images } = this;
    if (streamedInstructions(machine.mesh, images).every((count) => count === 0)) return undefined;
    const { plan, memories, streams } = layOutMeshDram(machine, images);
    const dram = new DramEmulator(plan, memories);
    this.fetch = new Fetch(machine.mesh, images, { dram, streams });
    return { cycles: this.countCycles(inputs, offeredAt, dram), dramWords: dram.words };
  }

  private countCycles(
    inputs: ArrayLike<number>,
    offeredAt: ArrayLike<number> | undefined,
    dram?: DramEmulator,
  ): number {
    const step = (): void => {
      this.step();
      dram?.step();
    };
    const table = this.images.inputs;
    const arrive = this.awaited.some((count) => count > 0);
    for (let input = 0; !arrive && input < table.depth; input++) {
      const place = readHostWord(table, input);
      if (place) this.write(place.pe, place.word, inputs[input]);
    }
    const offers = arrive ? offersOf(this.machine.mesh, table, offeredAt) : [];
    if (offers.length !== this.awaited.reduce((sum, count) => sum + count))
      throw damaged('the PEs do not await the inputs that the host has');
    this.start();
    step();
    for (const { pe, word, input, cycle } of offers) {
      while (this.cycle < cycle) step();
      this.write(pe, word, inputs[input]);
    }
    while (this.busy) step();
    return this.cycle;
  }

  /** A run that ends has fired every instruction once. */
  private peLoads(): PeLoad[] {
    const { first, records } = this.code;
    const loads = this.images.pes.map(() => ({ operations: 0, sent: 0, received: 0 }));
    loads.forEach((load, pe) => {
      for (let at = first[pe] * Entry.Size; at < first[pe + 1] * Entry.Size; at += Entry.Size) {
        if (records[at + Entry.Opcode] !== NO_OPERATION) load.operations++;
        if (records[at + Entry.Destination] === NO_SEND) continue;
        load.sent++;
        loads[records[at + Entry.Destination]].received++;
      }
    });
    return loads;
  }
}
