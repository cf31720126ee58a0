/** The token mesh behind its ports. It runs on while the rest of the chip waits. */
import { sumOf } from '../../compiler/chip/depths.js';
import { meshAddress, type SolveImages } from '../../compiler/image/chip-format.js';
import { Store, awaitedInputs } from '../../compiler/image/mesh-format.js';
import type { WholeChip } from '../../compiler/machine/chip.js';
import type { DramEmulator } from '../dram/dram.js';
import { MeshCore } from '../mesh/core.js';

export class MeshUnit {
  readonly core: MeshCore;
  /** Whether the lanes have written an input since this was last cleared. */
  isWritten = false;
  /** Of each run, and those that the present one has not been given. */
  private readonly inputs: number;
  private missing = 0;
  private readonly wordBits: number;
  private readonly ports: number;
  /** By port: the last tick in which it was read, and the address. */
  private readonly readIn: Float64Array;
  private readonly readAddresses: Int32Array;
  /** `busy` in the last cycles, the latest in bit 0. */
  private history = 0;
  private readonly seenBit: number;

  constructor(machine: WholeChip, { mesh: images, meshStreams }: SolveImages, dram: DramEmulator) {
    this.core = new MeshCore(machine, images, { dram, streams: meshStreams });
    this.inputs = sumOf(images.pes, awaitedInputs);
    this.wordBits = meshAddress(machine).fields.word.width;
    this.ports = machine.mesh.ports;
    this.readIn = new Float64Array(this.ports).fill(-1);
    this.readAddresses = new Int32Array(this.ports);
    this.seenBit = 1 << machine.chip.linkStages;
  }

  /** As the sequencer sees it, through a link and a register. */
  get seemsBusy(): boolean {
    return (this.history & this.seenBit) !== 0;
  }

  /** Whether a PE lacked an instruction in the last cycle. */
  get isStarved(): boolean {
    return this.core.fetch?.isStarved ?? false;
  }

  /** For when the lanes have nothing more to give. */
  requireInputs(): void {
    if (this.missing > 0) throw new Error('the mesh waits for inputs that never come');
  }

  start(): void {
    this.missing = this.inputs;
    this.core.start();
  }

  read(port: number, address: number, tick?: number): number {
    if (tick !== undefined) {
      if (this.readIn[port] === tick && this.readAddresses[port] !== address)
        throw new Error(`port ${port} of the mesh is read twice in a tick`);
      this.readIn[port] = tick;
      this.readAddresses[port] = address;
    }
    return this.core.read(
      this.peOf(port, address),
      (address >> this.wordBits) & 3,
      address & ~(-1 << this.wordBits),
    );
  }

  write(port: number, address: number, value: number): void {
    if (((address >> this.wordBits) & 3) !== Store.Inputs)
      throw new Error('a lane writes a word of the mesh that is no input');
    this.isWritten = true;
    this.missing--;
    this.core.write(this.peOf(port, address), address & ~(-1 << this.wordBits), value);
  }

  step(): void {
    this.history = (this.history << 1) | Number(this.core.busy);
    if (this.core.fetch) this.core.fetch.isStarved = false;
    this.core.step();
  }

  private peOf(port: number, address: number): number {
    if (port >= this.ports) throw new Error(`the mesh has no port ${port}`);
    return port + (address >> (this.wordBits + 2)) * this.ports;
  }
}
