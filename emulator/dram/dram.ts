/**
 * A design's DRAM with its readers and writers. What a client shows is a register: it changes only in `step()`, which is
 * the clock edge. So within a cycle, users may look, request, take and give in any order.
 */
import type { MemoryImage } from '../../compiler/image/memory-image.js';
import type { DramPlan } from '../../compiler/machine/dram.js';
import { DramChannel } from './channel.js';
import type { DramReader } from './reader.js';
import type { DramWriter } from './writer.js';

export class DramEmulator {
  readonly channels: readonly DramChannel[];
  private readonly readers = new Map<string, DramReader>();
  private readonly writers = new Map<string, DramWriter>();

  /** `memories` are as `DramLayout.images` gives them, and are read and written in place. */
  constructor(plan: DramPlan, memories: readonly MemoryImage[]) {
    this.channels = plan.channels.map((clients, number) => {
      const channel = new DramChannel(plan, clients, memories[number]);
      clients.readers.forEach(({ name }, id) => this.readers.set(name, channel.readers[id]));
      clients.writers.forEach(({ name }, id) => this.writers.set(name, channel.writers[id]));
      return channel;
    });
  }

  reader(name: string): DramReader {
    return named(this.readers, name);
  }

  writer(name: string): DramWriter {
    return named(this.writers, name);
  }

  /** Of 64 bits, moved so far. A beat that is read counts whole. */
  get words(): number {
    return this.channels.reduce((sum, { words }) => sum + words, 0);
  }

  /** Steps would change nothing until a user acts. */
  get isQuiet(): boolean {
    return this.channels.every(({ isQuiet }) => isQuiet);
  }

  step(): void {
    for (const channel of this.channels) if (!channel.isQuiet) channel.step();
  }
}

function named<Found>(clients: ReadonlyMap<string, Found>, name: string): Found {
  const client = clients.get(name);
  if (client) return client;
  throw new Error(`the DRAM has no client ${name}`);
}
