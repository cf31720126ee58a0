import { beforeAll, describe, expect, it } from 'vitest';
import { SMALLEST_SHAPE, roomyChip } from '../../../bench/rtl/chip-decks.js';
import type { Deck } from '../../../compiler/netlist/index.js';
import { runOnChip } from '../../../emulator/chip/index.js';
import { InputError, driveDeck, recordPlots, type ChipBus } from '../../../index.js';
import { CONTROL_BITS, REGISTERS, STATUS_BITS } from '../../../rtl/chip/registers.js';
import { driveJob, type JobOptions } from '../../../rtl/driver/drive.js';
import { compileJob, type ChipJob } from '../../../rtl/driver/job.js';
import { RecordingBus, recordJob } from '../../../rtl/export/recording.js';
import { sizeChip } from '../../../rtl/export/sizing.js';
import { deckOf } from '../../simulator/deck/simulate.js';
import { STALE_PIVOT } from '../chip/decks.js';

async function jobOf(deck: Deck) {
  const machine = await sizeChip(deck, { machine: roomyChip(SMALLEST_SHAPE, 2048) });
  const emulated = recordPlots();
  await runOnChip(deck, { machine, sink: emulated });
  return { machine, job: await compileJob(deck, { machine }), plots: emulated.plots };
}

const TRIGGER =
  'module trigger(i, o); inout i, o; electrical i, o; analog I(o) <+ V(o) - tanh(V(i) + 2 * V(o)); endmodule';

it.each([
  [
    'initial conditions and a late start',
    'v1 in 0 1\nr1 in out 1k\nc1 out 0 1u ic=0\n.tran 20u 2m 1m uic',
    undefined,
  ],
  [
    'a long PWL source',
    `v1 a 0 pwl(${Array.from({ length: 70 }, (_, point) => `${point} ${point % 3}`).join(' ')})\nr1 a 0 1\n.tran 10 69`,
    undefined,
  ],
  ['a transmission line', 'v1 a 0 pwl(0 0 1 1)\nt1 a 0 b 0 z0=50 td=1\nr1 b 0 10\n.tran 1 4', undefined],
  ['a jump', 'v1 in 0 pwl(0 -1 1 1)\nn1 in out t\n.model t trigger\n.tran 0.05 1', TRIGGER],
])("the driver gives the emulator's bits for %s", async (_, lines, module) => {
  const { job, plots } = await jobOf(deckOf(lines, module));
  const sink = recordPlots();
  const { bus } = await recordJob(job, { sink });
  expect(plots[0].points.length).toBeGreaterThan(20);
  expect(sink.plots).toEqual(plots);
  const stuck = bus.steps.some(
    ([action, , status]) => action === 'idle' && status === STATUS_BITS.NO_CONVERGENCE,
  );
  expect(stuck).toBe(module !== undefined);
});

describe('the driver on an awkward bus', () => {
  const deck = deckOf(STALE_PIVOT.lines);
  let job: ChipJob, expected: Awaited<ReturnType<typeof jobOf>>;
  beforeAll(async () => {
    expected = await jobOf(deck);
    job = expected.job;
  });

  function driveThrough(changes: (chip: RecordingBus) => Partial<ChipBus>, options: JobOptions = {}) {
    const chip = new RecordingBus(job);
    const bus: ChipBus = {
      write: (offset, values) => chip.write(offset, values),
      read: (offset, count) => chip.read(offset, count),
      receive: () => chip.receive(),
      ...changes(chip),
    };
    return driveJob(bus, job, { ...options, onSolve: (...choice) => chip.takeSolve(...choice) });
  }

  it('joins points that come in pieces, while the chip is busy and after', async () => {
    const sink = recordPlots();
    const fractions: number[] = [];
    const waiting: number[] = [];
    const trickle = (chip: RecordingBus): Partial<ChipBus> => ({
      read: async (offset, count) => {
        waiting.push(...(await chip.receive()));
        return offset === REGISTERS.STATUS.offset && waiting.length > 9
          ? [STATUS_BITS.BUSY]
          : chip.read(offset, count);
      },
      receive: async () => Float64Array.from(waiting.splice(0, 2)),
    });
    await driveThrough(trickle, { sink, onProgress: ({ fraction }) => fractions.push(fraction) });
    expect(sink.plots).toEqual(expected.plots);
    expect(new Set(fractions).size).toBeGreaterThan(10);
    expect(fractions.at(-1)).toBe(1);
  });

  it('notices a word too many on the stream', async () => {
    const stutter = (chip: RecordingBus): Partial<ChipBus> => ({
      receive: async () => Float64Array.from([...(await chip.receive()), 0]),
    });
    await expect(driveThrough(stutter)).rejects.toThrow(
      /the chip sent \d+ words on its stream, and \d+ arrived/,
    );
  });

  it('pauses the chip when its caller gives up', async () => {
    const controller = new AbortController();
    let control = 0;
    const endless = (chip: RecordingBus): Partial<ChipBus> => ({
      write: (offset, values) => {
        if (offset === REGISTERS.CONTROL.offset) control = values[0];
        return chip.write(offset, values);
      },
      read: async (offset, count) => {
        if (control !== CONTROL_BITS.START) return chip.read(offset, count);
        controller.abort(new Error('enough'));
        return [STATUS_BITS.BUSY];
      },
    });
    await expect(driveThrough(endless, { signal: controller.signal })).rejects.toThrow('enough');
    expect(control).toBe(CONTROL_BITS.PAUSE);
  });

  it.each([
    [STATUS_BITS.SCRIPT_ERROR, 'the chip refused a script'],
    [STATUS_BITS.SCRIPT_ERROR | STATUS_BITS.DRAM_ERROR, 'DRAM answered the chip with an error'],
  ])('explains the status %i', async (status, message) => {
    const failing = (chip: RecordingBus): Partial<ChipBus> => ({
      dram: chip.dram,
      read: async (offset, count) =>
        offset === REGISTERS.STATUS.offset ? [status] : chip.read(offset, count),
    });
    await expect(driveThrough(failing)).rejects.toThrow(message);
  });

  it('refuses a ring without DRAM or of a bad size, and a base that is not aligned', async () => {
    await expect(driveThrough(() => ({}), { ringPoints: 4 })).rejects.toThrow('this run needs DRAM');
    await expect(driveThrough(({ dram }) => ({ dram }), { ringPoints: 1.5 })).rejects.toThrow(
      'a ring cannot hold 1.5 points',
    );
    await expect(driveThrough(({ dram }) => ({ dram: { ...dram, baseOf: () => 64n } }))).rejects.toThrow(
      'no multiple of 4096',
    );
  });

  it('writes nothing to a chip of another design', async () => {
    const chip = new RecordingBus(job);
    const machine = { ...expected.machine, chip: { ...expected.machine.chip, tableWords: 128 } };
    await expect(driveDeck(chip, deck, { machine })).rejects.toThrow(
      /the chip's MACHINE reads 0x\w{8}, not 0x\w{8}/,
    );
    await expect(driveDeck(chip, deck, { machine: SMALLEST_SHAPE })).rejects.toThrow(InputError);
    expect(chip.steps.map(([action]) => action)).toEqual(['read', 'read', 'read']);
  });
});
