import { describe, expect, it } from 'vitest';
import { DramLayout } from '../../../compiler/image/dram-image.js';
import { imageOfValues, valuesOf } from '../../../compiler/image/memory-image.js';
import { checkMachineDescription, type MachineDescription } from '../../../compiler/machine/description.js';
import { completeDram, planDram } from '../../../compiler/machine/dram.js';
import { DramEmulator } from '../../../emulator/dram/dram.js';
import { emulate, randomWorkload } from '../../rtl/dram/random-clients.js';

const CLOCK_MHZ = 300;
const WORDS = 6000;
const values = Float64Array.from({ length: WORDS }, (_, at) => at / 7);

function copier(description: MachineDescription) {
  const dram = completeDram(description, CLOCK_MHZ);
  const layout = new DramLayout(dram);
  const [from, to] = [layout.place(0, imageOfValues('', values)), layout.reserve(0, 64, WORDS)];
  const clients = { readers: [{ name: 'in', width: 64 }], writers: [{ name: 'out' }] };
  const emulator = new DramEmulator(planDram(dram, CLOCK_MHZ, clients), layout.images());
  return { dram, from, to, emulator, reader: emulator.reader('in'), writer: emulator.writer('out') };
}

/** The cycles in which the words of one long read come. */
function arrivals(description: MachineDescription, alsoWrites = false) {
  const { from, to, emulator, reader, writer } = copier(description);
  reader.request(from.address, WORDS);
  if (alsoWrites) writer.request(to.address, WORDS);
  const cycles = [];
  for (let cycle = 0; cycles.length < WORDS; cycle++, emulator.step()) {
    if (writer.ready) writer.give(1);
    if (!reader.valid) continue;
    reader.take();
    cycles.push(cycle);
  }
  return cycles;
}

describe("a description's DRAM", () => {
  it('comes from the part', () => {
    expect(completeDram({}, 200)).toEqual({
      channels: 1,
      bits: 256,
      gbPerSecond: 4,
      latency: 40,
      queueBeats: 32,
    });
    expect(completeDram({ part: 'xcu250' }, 300)).toMatchObject({ channels: 4, bits: 512, latency: 60 });
  });

  it('takes the bandwidth under its older name, but not two that differ', () => {
    expect(completeDram({ mesh: { dramGBPerSecond: 1 } }, 200)).toMatchObject({ gbPerSecond: 1, bits: 128 });
    expect(() => checkMachineDescription({ mesh: { dramGBPerSecond: 1 }, dram: { gbPerSecond: 2 } })).toThrow(
      /another name of dram.gbPerSecond/,
    );
    expect(() => checkMachineDescription({ dram: { bits: 96 } })).toThrow(
      /must be one of 128, 256, 512, 1024/,
    );
  });
});

describe('the emulated DRAM', () => {
  it.each([{}, { part: 'xcu250' }, { dram: { bits: 128 } }, { dram: { latency: 300 } }])(
    'gives a word in every cycle with the default buffer, for %j',
    (description) => {
      const cycles = arrivals(description).slice(100);
      expect(cycles[cycles.length - 1] - cycles[0]).toBe(cycles.length - 1);
    },
  );

  it('keeps to the latency and the bandwidth', () => {
    const slow = { gbPerSecond: 0.6, latency: 50 };
    const cycles = arrivals({ dram: slow });
    expect(arrivals({ dram: { ...slow, latency: 75 } })[0] - cycles[0]).toBe(25);
    expect((8 * WORDS * CLOCK_MHZ) / 1000 / cycles[WORDS - 1]).toBeCloseTo(0.6, 2);
  });

  it('times reads alike with writes and without', () => {
    expect(arrivals({}, true)).toEqual(arrivals({}));
  });

  it('copies numbers, counts them, and falls quiet', () => {
    const { dram, from, to, emulator, reader, writer } = copier({});
    reader.request(from.address, WORDS);
    writer.request(to.address, WORDS);
    for (emulator.step(); !emulator.isQuiet || reader.valid; emulator.step()) {
      if (!reader.valid || !writer.ready) continue;
      writer.give(reader.value);
      reader.take();
    }
    const words = valuesOf({ ...emulator.channels[0].memory, depth: 2 * WORDS });
    expect(words.subarray((to.address * dram.bits) / 64)).toEqual(values);
    expect([emulator.words, writer.isIdle]).toEqual([2 * WORDS, true]);
  });

  it.each([1, 2, 3])('repeats the same work in the same cycles, with seed %i', (seed) => {
    const plan = planDram(completeDram({ dram: { gbPerSecond: 3.1 } }, CLOCK_MHZ), CLOCK_MHZ, {
      readers: Array.from({ length: 7 }, (_, at) => ({ name: `reader${at}`, width: 40 + at, ahead: 4 })),
      writers: [{ name: 'first' }, { name: 'second' }, { name: 'third' }],
    });
    const workload = randomWorkload(plan, seed, 6);
    const { log, dram } = emulate(workload);
    expect(emulate(workload, dram).log).toEqual(log);
  });

  it('fails on a read outside its memory', () => {
    const { emulator, reader } = copier({});
    reader.request(1e6, 1);
    expect(() => Array.from({ length: 20 }, () => emulator.step())).toThrow(/beat 1000000 leaves/);
  });
});
