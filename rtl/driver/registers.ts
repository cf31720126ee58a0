/** The chip's registers by name, and the accesses that take several of them. */
import { limbsPerWord } from '../../compiler/image/memory-image.js';
import { InputError } from '../../compiler/support/diagnostics.js';
import type { Load } from '../chip/loads.js';
import {
  CHIP_ID,
  CHIP_VERSION,
  LOAD_LIMBS_SHIFT,
  REGISTERS,
  hex,
  type ChipRegisterName,
} from '../chip/registers.js';
import { halvesOf, valuesOf, type ChipBus, type DramBus } from './bus.js';
import type { WordRun } from './word-map.js';

export class ChipRegisters {
  constructor(private readonly bus: ChipBus) {}

  set(name: ChipRegisterName, value: number): Promise<void> {
    return this.bus.write(REGISTERS[name].offset, [value]);
  }

  /** A counter's halves agree only while the chip is idle. */
  async get(name: ChipRegisterName): Promise<number> {
    const { offset, width } = REGISTERS[name];
    const wordAt = async (at: number): Promise<number> => (await this.bus.read(at, 1))[0] >>> 0;
    return (await wordAt(offset)) + (width === 64 ? 2 ** 32 * (await wordAt(offset + 4)) : 0);
  }

  async requireDesign(hash: number): Promise<void> {
    const expected = [
      ['ID', CHIP_ID, 'check the base address of the bus, and that the chip is programmed'],
      ['VERSION', CHIP_VERSION, 'use the release of spicesq that exported the chip'],
      ['MACHINE', hash, 'give the machine.json of the folder that the chip was built from'],
    ] as const;
    for (const [name, wanted, hint] of expected) {
      const found = await this.get(name);
      if (found !== wanted)
        throw new InputError(`the chip's ${name} reads ${hex(found, 8)}, not ${hex(wanted, 8)}`, { hint });
    }
  }

  async load(loads: readonly Load[]): Promise<void> {
    for (const { number, image } of loads) {
      await this.set('LOAD_MEMORY', number | (limbsPerWord(image.width) << LOAD_LIMBS_SHIFT));
      await this.set('LOAD_ADDRESS', 0);
      await this.bus.write(REGISTERS.LOAD_DATA.offset, image.limbs);
    }
  }

  /** Takes the words from `memory`, which is the control program's. */
  async writeWords({ channel, first, addresses }: WordRun, memory: Float64Array): Promise<void> {
    const halves = halvesOf(Float64Array.from(addresses, (address) => memory[address]));
    if (channel !== undefined) return this.dram.write(channel, first, halves);
    await this.set('MEMORY_ADDRESS', first);
    await this.bus.write(REGISTERS.MEMORY_DATA.offset, halves);
  }

  async readWords({ channel, first, addresses }: WordRun, memory: Float64Array): Promise<void> {
    if (channel === undefined) await this.set('MEMORY_ADDRESS', first);
    const halves = await (channel === undefined
      ? this.bus.read(REGISTERS.MEMORY_DATA.offset, 2 * addresses.length)
      : this.dram.read(channel, first, addresses.length));
    valuesOf(halves).forEach((value, at) => (memory[addresses[at]] = value));
  }

  get dram(): DramBus {
    if (this.bus.dram) return this.bus.dram;
    throw new InputError('this circuit streams from DRAM, and the bus has no `dram` by which to fill it', {
      hint: 'give the bus one, or use a chip that holds the circuit whole',
    });
  }
}
