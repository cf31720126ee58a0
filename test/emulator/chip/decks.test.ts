import { describe, expect, it } from 'vitest';
import { readDeck } from '../../../compiler/netlist/index.js';
import { emulateDeck, reportCompiledDeck, type DeckEmulationOptions } from '../../../emulator/chip/index.js';
import { compileDeck } from '../../../simulator/deck/program/compile.js';
import { deckReader } from '../../compiler/netlist/helpers.js';
import { scratchFolder } from '../../support/tools.js';

const { write } = deckReader(scratchFolder());
const report = () => undefined;

const DECKS = {
  diode: `v1 in 0 sin(0 5 1k)
    d1 in out dd
    r1 out 0 1k
    c1 out 0 1u
    .model dd d is=1e-14 cjo=1p rs=1
    .tran 50u 1m`,
  bjt: `vcc vcc 0 5
    vin in 0 pulse(0 5 2n 2n 2n 20n)
    rb in b 10k
    rc vcc c 1k
    q1 c b 0 qn
    .model qn npn bf=80 rb=70 cje=1p cjc=1p tf=0.1n
    .dc vin 0 2 0.5
    .tran 1n 20n`,
  mos: `vdd vdd 0 3
    vin a 0 pulse(0 3 0.1n 0.2n 0.2n 1n)
    mp1 b a vdd vdd pch w=4u l=1u
    mn1 b a 0 0 nch w=2u l=1u
    mp2 c b vdd vdd pch w=4u l=1u
    mn2 c b x 0 nch w=2u l=1u
    mn3 x vdd 0 0 nch w=3u l=1u
    d1 0 c dd
    c1 b 0 20f
    c2 c 0 20f
    .model nch nmos level=1 vto=0.7 kp=110u lambda=0.04 gamma=0.4 tox=20n
    .model pch pmos level=1 vto=-0.7 kp=50u lambda=0.05 gamma=0.5 tox=20n
    .model dd d
    .tran 20p 1n`,
  // While the diodes conduct, the diagonal is the best pivot. Then only the gyrator's entries are left.
  repivot: `ia 0 a pwl(0 50m 1u 50m 2u -1m)
    ib 0 b pwl(0 50m 1u 50m 2u 1m)
    da a 0 dd
    db b 0 dd
    g1 a 0 b 0 1m
    g2 b 0 a 0 -1m
    .model dd d
    .tran 0.1u 3u`,
  rc: `v1 in 0 1
    r1 in out 1k
    c1 out 0 1u ic=0
    .tran 20u 2m uic`,
};

function deckOf(name: keyof typeof DECKS) {
  return readDeck(write(`${name}.cir`, `${name}\n${DECKS[name]}\n`), { report });
}

async function emulate(name: keyof typeof DECKS, options: DeckEmulationOptions = {}) {
  const points: number[][] = [];
  const sink = {
    begin() {},
    point: (values: ArrayLike<number>) => void points.push(Array.from(values)),
    end() {},
  };
  const run = await emulateDeck(deckOf(name), { ...options, sink, report });
  expect(run.firstMismatch).toBeNull();
  return { ...run, points };
}

const sum = (rows: object) => Object.values(rows).reduce((total, { cycles }) => total + cycles, 0);

describe('the two engines', () => {
  it.each(['diode', 'bjt', 'mos', 'repivot'] as const)(
    'give the same bits and cycles on the %s deck',
    async (name) => {
      const [kernel, cycle] = [await emulate(name), await emulate(name, { engine: 'cycle' })];
      expect(kernel.points.length).toBeGreaterThan(30);
      expect(cycle.points).toEqual(kernel.points);
      for (const key of ['cycles', 'states', 'repivots', 'reloadCycles', 'seconds'] as const)
        expect(cycle[key]).toEqual(kernel[key]);
      expect([sum(kernel.phases), sum(kernel.states)]).toEqual([kernel.cycles, kernel.cycles]);
      expect(kernel.phases.devices.cpuSeconds).toBeGreaterThan(0);
      if (name !== 'repivot') return;
      expect(kernel.repivots).toBeGreaterThan(0);
      expect(kernel.seconds).toBe((kernel.cycles + kernel.reloadCycles) / 200e6);
      expect(kernel.reloads).toBe(kernel.repivots + 1);
      const [, a, b] = kernel.points.at(-1) ?? [];
      expect(a).toBeCloseTo(-1, 6);
      expect(b).toBeCloseTo(-1, 6);
    },
  );

  it('charge a capacitor as the closed form does, with no device at all', async () => {
    const { points, phases } = await emulate('rc', { engine: 'cycle' });
    expect(points.at(-1)?.[0]).toBe(2e-3);
    for (const [time, , out] of points)
      expect(Math.abs(out - (1 - Math.exp(-time / 1e-3)))).toBeLessThan(1e-3);
    expect(phases.devices).toMatchObject({ cycles: 0, speedup: null });
  });
});

describe('the machine', () => {
  const compile = async (options: DeckEmulationOptions = {}) =>
    reportCompiledDeck(await compileDeck(deckOf('mos'), { ...options, report }));

  it('has its effect, key by key, and is reproduced from its own description', async () => {
    const base = await compile();
    expect((await compile({ machine: base.machine })).cyclesByState).toEqual(base.cyclesByState);
    const changes: DeckEmulationOptions[] = [
      { machine: { array: { pes: 2 } } },
      { machine: { controller: { pes: 1 } } },
      { machine: { chip: { banks: 1, linkStages: 3 } } },
      { machine: { latency: { add: 30 } } },
      { scheduler: 'graphstep' },
    ];
    for (const change of changes)
      expect((await compile(change)).cyclesByState.newton, JSON.stringify(change)).toBeGreaterThan(
        base.cyclesByState.newton,
      );
  });

  it('runs two circuits on one description', async () => {
    const { machine } = await compile({
      machine: {
        array: { pes: 8, instructionWords: 1024, operandWords: 1024, flagWords: 512, resultWords: 512 },
        controller: { instructionWords: 4096, operandWords: 1024, flagWords: 512, resultWords: 512 },
        chip: { memoryWords: 4096, controllerWords: 1024, termWords: 2048, weightWords: 64, tableWords: 64 },
        mesh: {
          inputWords: 128,
          columns: 2,
          rows: 1,
          instructionWords: 512,
          resultWords: 512,
          receivedWords: 512,
        },
      },
    });
    const other = await emulate('diode', { machine, engine: 'cycle' });
    expect(other.machine).toEqual(machine);
    expect(other.points.length).toBeGreaterThan(30);
  });

  it('streams from DRAM what the part has no room for', async () => {
    const chip = { termWords: 1 };
    const slow = await emulate('diode', { machine: { chip, mesh: { dramGBPerSecond: 0.05 } } });
    const quick = await emulate('diode', { machine: { chip } });
    expect(quick.machine.chip).toMatchObject({ termWords: 1, streamsTerms: true });
    expect(quick.streamedShare).toBeGreaterThan(0);
    expect([quick.dramGBPerSecond, slow.dramGBPerSecond]).toEqual([4, 0.05]);
    expect(slow.loadCycles).toBeGreaterThan(4 * quick.loadCycles);
    expect(slow.points).toEqual(quick.points);
  });

  it('names the memory that is too small', async () => {
    await expect(compile({ machine: { chip: { memoryWords: 8 } } })).rejects.toThrow(
      /chip.memoryWords allows 8/,
    );
    await expect(compile({ machine: { array: { operators: ['add'] } } })).rejects.toThrow(
      /the array has no multiply/,
    );
  });

  it('sends a circuit whose LU graph is too large to the CPU engine', async () => {
    await expect(emulate('mos', { maxNodes: 20 })).rejects.toMatchObject({
      message: expect.stringContaining('the limit is 20'),
      hint: expect.stringContaining('--engine cpu'),
    });
  });
});
