import { describe, expect, it } from 'vitest';
import { RESOURCES } from '../../../compiler/area/area.js';
import { arrayArea } from '../../../compiler/area/array.js';
import { demandOf, planTile } from '../../../compiler/array/plan.js';
import { chipOf } from '../../../compiler/machine/description.js';
import { PARTS } from '../../../compiler/machine/parts.js';
import { Random } from '../../../compiler/support/random.js';
import { leastArea, leastCycles, leastLatency, sequencedCycles } from '../../../explore/tune/array-bounds.js';
import { shortlist, tileFamilies } from '../../../explore/tune/array-space.js';
import { paretoFront } from '../../../explore/tune/front.js';
import { compileDevice, emulateDevice, loadDevice, tuneModel } from '../../../index.js';
import { growingParts, nestedPairs, secondsOrInfinity, userPart } from '../../support/parts.js';

const diode = loadDevice('diode');
const space = { tileSizes: [3, 8, 12, 16], rents: [0, 0.5], unrolls: [1, 3] };
const devices = 600;

describe('the area-time front', () => {
  it('drops a point that another matches in both area and time', () => {
    const points = [
      [3, 5],
      [1, 9],
      [2, 9],
      [4, 5],
      [3, 4],
      [5, 1],
    ].map(([partShare, seconds]) => ({ partShare, seconds }));
    expect(paretoFront(points).map(Object.values)).toEqual([
      [1, 9],
      [3, 4],
      [5, 1],
    ]);
  });
});

describe("a model's tuner", () => {
  it('leaves a quarter of the LUTs unless told otherwise', async () => {
    const luts = 100_000;
    const machine = { part: { ...userPart(1e7), luts } };
    const options = { machine, space: { tileSizes: [3], rents: [0], unrolls: [1] }, devices };
    expect((await tuneModel(diode, options)).area.luts).toBeLessThanOrEqual(0.75 * luts);
    expect((await tuneModel(diode, { ...options, lutShare: 1 })).area.luts).toBeGreaterThan(0.75 * luts);
  });
});

describe("a tile's bounds", () => {
  it('never pass the area or the emulated cycles, which the sequencer predicts exactly', async () => {
    const random = new Random(7);
    const models = [diode, loadDevice('mos1')];
    for (let trial = 0; trial < 12; trial++) {
      const device = models[trial % 2];
      const scheduler = (['modulo', 'graphstep', 'list'] as const)[trial % 3];
      const [unroll, tiles, count] = [1 + random.below(3), 1 + random.below(2), 1 + random.below(40)];
      const given = {
        rent: random.below(3) / 2,
        switchLatency: 1 + random.below(3),
        wireLatency: random.below(3),
      };
      const array = { ...given, tiles, pes: tiles * (1 + random.below(14)) };
      const program = await compileDevice(device, { machine: { array }, scheduler, unroll });
      const { machine, graph, images } = program;
      const { cycles } = emulateDevice(program, { devices: count });
      const ofTile = Math.ceil(count / tiles);
      const plan = planTile(demandOf(graph), machine.array.operators, given, scheduler, unroll)!;
      expect(sequencedCycles(images, ofTile)).toBe(cycles);
      expect(leastCycles(plan, leastLatency(graph, machine.latency, plan.tile), ofTile)).toBeLessThanOrEqual(
        cycles,
      );
      const [least, area] = [leastArea(machine, plan.tile, tiles), arrayArea(machine)];
      for (const resource of RESOURCES) expect(least[resource]).toBeLessThanOrEqual(area[resource]);
    }
  });
});

describe('tuning a model', () => {
  it.each([30_000, 70_000, 200_000])(
    'comes within a fiftieth of exhaustive search in %i LUTs',
    async (luts) => {
      const options = { machine: { part: userPart(luts) }, space, devices };
      const [tuned, all] = [
        await tuneModel(diode, options),
        await tuneModel(diode, { ...options, exhaustive: true }),
      ];
      expect(all.search.compiled).toBe(all.search.candidates);
      expect(tuned.cycles).toBeGreaterThanOrEqual(all.cycles);
      expect(tuned.cycles).toBeLessThanOrEqual(1.02 * all.cycles);
      expect(tuned).toMatchObject({ fits: true, mismatches: 0, basis: 'emulated' });
    },
  );

  it('prunes, and gives a front that fits, grows in area, falls in time and ends in the winner', async () => {
    const { front, machine, search } = await tuneModel(diode, { space });
    expect(search.compiled).toBeLessThan(search.candidates);
    expect(front.length).toBeGreaterThan(3);
    expect(paretoFront(front)).toEqual(front);
    expect(front.every((point) => point.fits && point.compared > 0 && point.mismatches === 0)).toBe(true);
    expect(front.at(-1)!.machine).toEqual(machine);
  });

  it('is never slower on a larger part of the user', async () => {
    const times = [];
    for (const part of growingParts(3, 7))
      times.push(await secondsOrInfinity(() => tuneModel(diode, { machine: { part }, space, devices })));
    expect(times).toEqual(times.toSorted((a, b) => b - a));
    expect(new Set(times).size).toBeGreaterThan(3);
  });

  it('is never slower on a larger built-in part, at one clock', async () => {
    const cycles = new Map();
    for (const part of PARTS)
      cycles.set(
        part,
        (await tuneModel(diode, { machine: { part: part.name, clockMHz: 200 }, space, devices })).cycles,
      );
    expect(nestedPairs().length).toBeGreaterThan(4);
    for (const [small, large] of nestedPairs())
      expect(cycles.get(large)).toBeLessThanOrEqual(cycles.get(small));
  });

  it('shortlists a large space, and keeps tiles of every scale', async () => {
    const demand = {
      operations: { add: 1000, multiply: 1700, divide: 120, sqrt: 30, exp: 20, log: 10, logic: 280 },
      inputs: 8,
      outputs: 30,
    };
    const problem = {
      demand,
      chip: chipOf({}),
      given: { pes: 100 },
      scheduler: 'modulo',
      unroll: undefined,
    } as const;
    const families = await tileFamilies(problem);
    const sizes = shortlist(problem, families)
      .map(([{ tile }]) => tile.operators.length)
      .sort((a, b) => a - b);
    expect(sizes.length).toBeLessThan(families.length / 2);
    expect(sizes.slice(0, 4)).toEqual([1, 2, 3, 4]);
    for (let index = 8; index < sizes.length; index++)
      expect(sizes[index] / sizes[index - 1]).toBeLessThan(1.25);
  });

  it('keeps what the description fixes', async () => {
    const array = { operators: ['add', 'multiply+logic', 'divide+sqrt+exp+log'], wireLatency: 1 };
    const machine = { part: userPart(60_000), latency: { add: 9 }, array };
    const tuned = await tuneModel(diode, { machine, space, devices });
    expect(tuned.machine).toMatchObject({ latency: { add: 9 }, array });
    expect(tuned.tiles).toBeGreaterThan(1);
  });

  it('names the resource when nothing fits, and the key when a memory is too small', async () => {
    const part = { ...userPart(200_000), dsps: 8 };
    await expect(tuneModel(diode, { machine: { part }, space, devices })).rejects.toThrow(
      /no array for diode fits the mine: .* at least \d+ DSPs, where the part has 8/,
    );
    await expect(
      tuneModel(diode, { machine: { array: { operandWords: 1 } }, space, devices }),
    ).rejects.toThrow(/array.operandWords allows 1/);
  });

  it('refuses a space or an unroll that is out of range', async () => {
    await expect(tuneModel(diode, { space: { rents: [] }, devices })).rejects.toThrow(/space.rents/);
    await expect(tuneModel(diode, { space: { tileSizes: [2.5] }, devices })).rejects.toThrow(
      /space.tileSizes/,
    );
    await expect(tuneModel(diode, { unroll: 0, devices })).rejects.toThrow(/unroll/);
  });
});
