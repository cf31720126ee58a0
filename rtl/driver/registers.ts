/** The chip's registers by name, and the accesses that take several of them. */
import { chipDram } from '../../compiler/image/chip-dram.js';
import type { WholeChip } from '../../compiler/machine/chip.js';
import { PAGE_BYTES } from '../../compiler/machine/dram.js';
import { CheckFailure, InputError } from '../../compiler/support/diagnostics.js';
import { designHash } from '../chip/design.js';
import {
  CHIP_ID,
  CHIP_VERSION,
  CONTROL_BITS,
  REGISTERS,
  STATUS_BITS,
  UNFINISHED_BITS,
  hex,
  type ChipRegisterName,
} from '../chip/registers.js';
import type { WordRun } from '../chip/word-map.js';
import { valuesOf, type ChipBus, type DramBus } from './bus.js';
import { encodeScript, type RegisterRun } from './dram-script.js';

export class ChipRegisters {
  private readonly hash: number;

  constructor(
    readonly bus: ChipBus,
    private readonly design: WholeChip,
    private readonly signal?: AbortSignal,
  ) {
    this.hash = designHash(design);
  }

  get dram(): DramBus {
    if (this.bus.dram) return this.bus.dram;
    throw new InputError('this run needs DRAM, and the bus has no `dram` by which to reach it', {
      hint: 'give the bus one, or use a chip that holds the circuit whole, and no `ringPoints`',
    });
  }

  set(name: ChipRegisterName, value: number): Promise<void> {
    return this.bus.write(REGISTERS[name].offset, [value]);
  }

  /** A counter's halves agree only while the chip is idle. */
  async get(name: ChipRegisterName): Promise<number> {
    const { offset, width } = REGISTERS[name];
    const wordAt = async (at: number): Promise<number> => (await this.bus.read(at, 1))[0] >>> 0;
    return (await wordAt(offset)) + (width === 64 ? 2 ** 32 * (await wordAt(offset + 4)) : 0);
  }

  /** Throws if it shows an error. */
  async status(): Promise<number> {
    const status = await this.get('STATUS');
    if (status & STATUS_BITS.DRAM_ERROR)
      throw new CheckFailure(
        "DRAM answered the chip with an error: check the bus's base addresses, and reset the chip",
      );
    if (status & STATUS_BITS.SCRIPT_ERROR)
      throw new CheckFailure('the chip refused a script: does its port reach the DRAM that the bus writes?');
    return status;
  }

  async requireDesign(): Promise<void> {
    const expected = [
      ['ID', CHIP_ID, 'check the base address of the bus, and that the chip is programmed'],
      ['VERSION', CHIP_VERSION, 'use the release of spicesq that exported the chip'],
      ['MACHINE', this.hash, 'give the machine.json of the folder that the chip was built from'],
    ] as const;
    for (const [name, wanted, hint] of expected) {
      const found = await this.get(name);
      if (found !== wanted)
        throw new InputError(`the chip's ${name} reads ${hex(found, 8)}, not ${hex(wanted, 8)}`, { hint });
    }
  }

  /** Ends any run, and drops its points. */
  async stop(): Promise<void> {
    if (!((await this.get('STATUS')) & UNFINISHED_BITS)) return;
    await this.set('CONTROL', CONTROL_BITS.PAUSE);
    for (let status; (status = await this.get('STATUS')) & UNFINISHED_BITS;) {
      if (status & STATUS_BITS.RING_FULL) await this.set('RING_TAKEN', await this.get('RING_WRITTEN'));
      else await this.bus.receive();
    }
  }

  async setBases(): Promise<void> {
    const { offset } = REGISTERS.DRAM_BASE;
    for (const channel of chipDram(this.design).channels.keys()) {
      const base = this.dram.baseOf(channel);
      if (base % BigInt(PAGE_BYTES) !== 0n)
        throw new InputError(`the base of DRAM channel ${channel} is no multiple of ${PAGE_BYTES}`);
      await this.set('DRAM_CHANNEL', channel);
      await this.bus.write(offset, [Number(base & 0xffffffffn)]);
      await this.bus.write(offset + 4, [Number(base >> 32n)]);
    }
  }

  /** As a script at this beat of channel 0, or one by one if the bus has no way there. */
  async play(runs: readonly RegisterRun[], beat: number): Promise<void> {
    const { bus } = this;
    if (!bus.dram) {
      for (const { offset, values } of runs) await bus.write(offset, values);
      return;
    }
    const { halves, length } = encodeScript(runs, this.hash);
    await bus.dram.write(0, (beat * this.design.dram.bits) / 64, halves);
    await this.set('SCRIPT_BEAT', beat);
    await this.set('SCRIPT_VALUES', length);
    while ((await this.status()) & STATUS_BITS.LOADING) {
      this.signal?.throwIfAborted();
      await bus.receive();
    }
  }

  /** Puts the words into `memory`, which is the control program's. */
  async readWords({ channel, first, addresses }: WordRun, memory: Float64Array): Promise<void> {
    if (channel === undefined) await this.set('MEMORY_ADDRESS', first);
    const halves = await (channel === undefined
      ? this.bus.read(REGISTERS.MEMORY_DATA.offset, 2 * addresses.length)
      : this.dram.read(channel, first, addresses.length));
    valuesOf(halves).forEach((value, at) => (memory[addresses[at]] = value));
  }
}
