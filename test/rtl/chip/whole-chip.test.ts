import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { RECTIFIER, SMALLEST_SHAPE, cornersMet, roomyChip } from '../../../bench/rtl/chip-decks.js';
import { lint } from '../../../bench/rtl/lint.js';
import { limbsPerWord } from '../../../compiler/image/memory-image.js';
import { OUTPUT_NODE, firstNode } from '../../../compiler/machine/chip.js';
import { usedProgramImages, usedSolveImages } from '../../../compiler/program/used-words.js';
import { scriptCycles } from '../../../emulator/chip/loader.js';
import { driveDeck, emulateDeck, recordPlots } from '../../../index.js';
import { designHash } from '../../../rtl/chip/design.js';
import { chipMemories, solveLoads } from '../../../rtl/chip/loads.js';
import { nodeAddress, wordRanges } from '../../../rtl/chip/ranges.js';
import {
  CAUSE_BITS,
  CONTROL_BITS,
  LOAD_LIMBS_SHIFT,
  STATUS_BITS,
  STOP_BITS,
} from '../../../rtl/chip/registers.js';
import { hasBlock, type Step } from '../../../rtl/chip/steps.js';
import { benchBase } from '../../../rtl/dram/bench.js';
import { halvesOf } from '../../../rtl/driver/bus.js';
import { encodeScript, runOf, type RegisterRun } from '../../../rtl/driver/dram-script.js';
import { writeDeckRtl, type DeckExport } from '../../../rtl/export/deck.js';
import { runBench } from '../../../rtl/generator/bench-run.js';
import { buildSimulation, type Plusargs, type Simulation } from '../../../rtl/tools/simulate.js';
import { describeWithTools, scratchFolder } from '../../support/tools.js';
import { SimulatorBus } from '../driver/simulator-bus.js';
import { C_PREFIX, compileDriver, runDriver } from './c-driver.js';
import { LADDER, LONG_SOURCE, STALE_PIVOT, deckIn } from './decks.js';
import { OFFSETS, expectToPass, follow as followIn, peeked, withRing } from './following.js';

const { CONTROL, CYCLES, ID, LOAD_MEMORY, LOAD_ADDRESS, LOAD_DATA, MEMORY_ADDRESS, MEMORY_DATA } = OFFSETS;
const { SOLVE, STATE, STATUS, IRQ_ENABLE, IRQ_PENDING, DRAM_CHANNEL, DRAM_BASE } = OFFSETS;
const { SCRIPT_BEAT, SCRIPT_VALUES, RING_BEAT, RING_POINTS, RING_WRITTEN, RING_TAKEN } = OFFSETS;
const { START, PAUSE, CLEAR } = CONTROL_BITS;
const { BUSY, BAD_PIVOT, DONE, PAUSED, STREAMING, LOADING, LOADED, RING_FULL, SCRIPT_ERROR, DRAM_ERROR } =
  STATUS_BITS;

describeWithTools(['verilator', 'make', 'g++', 'cc'], 'one build of the whole chip', () => {
  const folder = scratchFolder();
  const machine = roomyChip({ ...SMALLEST_SHAPE, chip: { ...SMALLEST_SHAPE.chip, ultraBanks: true } }, 2048);
  const [rectified, gyrated] = [recordPlots(), recordPlots()];
  let rectifier: DeckExport, gyrator: DeckExport, simulation: Simulation;
  /** The gyrator's. */
  let steps: readonly Step[];

  beforeAll(async () => {
    const options = { machine, engine: 'cycle', stalls: 2, prefix: C_PREFIX } as const;
    const out = join(folder, 'rectifier');
    rectifier = await writeDeckRtl(deckIn(folder, RECTIFIER), out, { ...options, sink: rectified });
    gyrator = await writeDeckRtl(deckIn(folder, STALE_PIVOT), join(folder, 'gyrator'), {
      ...options,
      sink: gyrated,
    });
    steps = gyrator.chip.steps;
    simulation = await buildSimulation('verilator', rectifier.exported.bench);
  }, 900_000);
  afterAll(() => simulation?.dispose());

  const follow = (own: readonly Step[], plusargs?: Plusargs) => followIn(simulation, folder, own, plusargs);
  const placesOf = (offset: number, value?: number) =>
    steps.flatMap((step, at) =>
      step[0] === 'write' && step[1] === offset && step[2] === (value ?? step[2]) ? [at] : [],
    );
  const starts = () => placesOf(CONTROL, START);

  it("passes Verilator's lint, test bench and all", async () => {
    expect(await lint(rectifier.exported.bench)).toEqual([]);
  });

  it("runs a rectifier, with rejected steps and breakpoints, to the emulator's bits and cycles", async () => {
    const { points } = rectified.plots[0];
    expect(rectifier.run.rejectedSteps).toBeGreaterThan(5);
    expect(
      cornersMet(
        RECTIFIER,
        points.map(([time]) => time),
      ),
    ).toBe(RECTIFIER.corners.length);
    const { log, ...result } = await runBench(simulation);
    expect(result, log).toMatchObject({ passed: true, mismatches: 0, rtlCycles: rectifier.cycles });
    expect(result.compared).toBeGreaterThan(points.length * points[0].length + 100);
    expect(result.dramWords).toBeGreaterThan(points.length * points[0].length);
    expect(rectifier.chip.steps.filter(([action]) => action === 'write').length).toBeLessThan(60);
  });

  it("runs another export's script, to the same cycles with a DRAM that is late at random", async () => {
    const script = join(folder, 'gyrator', 'vectors', 'script.txt');
    await expectToPass(runBench(simulation, { script, dram_stalls: 20 }), gyrator.cycles);
  });

  it('runs one circuit after another with no reset, and recovers from a bad pivot', async () => {
    const stops = steps.flatMap(([action, first]) =>
      action === 'stop' ? Math.floor(Number(first) / 2 ** 32) : [],
    );
    expect(stops).toEqual([BAD_PIVOT, DONE]);
    await expectToPass(
      follow([...steps, ...rectifier.chip.steps], { stream: true }),
      gyrator.cycles + rectifier.cycles,
    );
  });

  it("loads a program and a solve in the emulator's cycles, and only the words that they use", async () => {
    const { design, program, solve } = gyrator.chip;
    const count: Step = ['peek', OFFSETS.LOAD_CYCLES, 0];
    const [first, second] = placesOf(SCRIPT_VALUES).map((at) => at + 2);
    const own = [...steps.slice(0, first), count, ...steps.slice(first, second), count];
    const [ofProgram, ofBoth] = peeked(await expectToPass(follow(own), 0), 'LOAD_CYCLES');
    expect([ofProgram, ofBoth - ofProgram]).toEqual(
      [usedProgramImages(program), usedSolveImages(solve)].map((images) => scriptCycles(design, images)),
    );
    expect(ofBoth - ofProgram).toBeLessThan(design.laneMemories.termWords);
  });

  it('stamps and factors batches of devices while the array runs on, on the same logic', async () => {
    const deck = deckIn(folder, LADDER);
    const options = {
      machine: { ...machine, chip: { ...machine.chip, batches: 3 } },
      engine: 'cycle',
    } as const;
    const { phases } = await emulateDeck(deck, options);
    expect(phases.solve.overlappedCycles).toBeGreaterThan(0);
    expect(phases.stamp.overlappedCycles).toBeGreaterThan(0);
    const ladder = await writeDeckRtl(deck, join(folder, 'ladder'), { ...options, stalls: 2 });
    const own = [...ladder.chip.steps, ...steps, ...ladder.chip.steps];
    await expectToPass(follow(own), 2 * ladder.cycles + gyrator.cycles);
  });

  it.each([
    ['the stream', { stream: true, seed: 2 }],
    ['a ring of three points', { seed: 3 }],
  ] as const)('loses nothing when the host is slow to empty %s', async (_, plusargs) => {
    const own = withRing(steps, 3).with(0, ['stalls', 4, 30_000]);
    const log = await expectToPass(follow(own, plusargs), gyrator.cycles);
    expect(peeked(log, 'STALL_CYCLES')[0]).toBeGreaterThan(0);
  });

  it('waits at a full ring, says so, and goes on once a point is taken', async () => {
    const at = starts()[0] + 1;
    const full: Step[] = [
      ['wait', 40_000, 0],
      ['read', STATUS, BUSY | STREAMING | RING_FULL],
      ['read', RING_WRITTEN, 2],
      ['irq', 1, 0],
      ['refuse_write', RING_TAKEN, 3],
    ];
    await expectToPass(follow(withRing(steps, 2).toSpliced(at, 0, ...full)), gyrator.cycles);
  });

  it('refuses bad accesses, idle or busy, and they change nothing', async () => {
    const idle: Step[] = [
      ['refuse_write', ID, 0],
      ['refuse_write', CYCLES, 1],
      ['refuse_write', 0x34, 0],
      ['refuse_read', 0x34, 0],
      ['refuse_read', 0xb0, 0],
      ['refuse_write', RING_WRITTEN, 0],
      ['refuse_write', DRAM_CHANNEL, 1],
      ['refuse_write', DRAM_BASE, 2048],
      ['refuse_write', SCRIPT_VALUES, 0],
      ['refuse_write', SCRIPT_BEAT, 2 ** 26],
      ['refuse_write', STATE, gyrator.chip.design.chip.tableWords],
      ['refuse_write', STATE, 2 ** 16],
      ['refuse_read', STATUS + 1, 0],
      ['refuse_strobe', STATE, 0b0111],
      ['refuse_strobe', CONTROL, 0],
    ];
    const busy: Step[] = [
      ['refuse_write', CONTROL, START],
      ['refuse_write', CONTROL, CLEAR],
      ['refuse_write', CONTROL, PAUSE | CLEAR],
      ['refuse_write', STATE, 0],
      ['refuse_write', SOLVE, 0],
      ['refuse_write', LOAD_DATA, 0],
      ['refuse_write', MEMORY_ADDRESS, 0],
      ['refuse_write', MEMORY_DATA, 1],
      ['refuse_read', MEMORY_DATA, 0],
      ['refuse_write', SCRIPT_VALUES, 1],
      ['refuse_write', RING_BEAT, 0],
      ['refuse_write', RING_POINTS, 0],
      ['refuse_write', DRAM_BASE, 0],
      ['read', SOLVE, 1],
    ];
    const loading: Step[] = [
      ['read', STATUS, LOADING],
      ['refuse_write', CONTROL, START],
      ['refuse_write', SCRIPT_VALUES, 1],
      ['refuse_write', LOAD_ADDRESS, 0],
      ['refuse_read', MEMORY_DATA, 0],
    ];
    const at = starts()[0];
    const own = steps
      .toSpliced(at, 1, ...idle, steps[at], ...busy)
      .toSpliced(placesOf(SCRIPT_VALUES)[0] + 1, 0, ...loading);
    await expectToPass(follow(own), gyrator.cycles);
  });

  const target = (number: number, limbs: number) => number | (limbs << LOAD_LIMBS_SHIFT);

  it('takes the last word of every memory, and refuses the next', async () => {
    const memories = chipMemories(gyrator.chip.design);
    const absent = memories
      .flatMap(({ number }) => [number - 1, number + 1])
      .filter((number) => number > 0 && !memories.some((each) => each.number === number));
    const own = [
      ...memories.flatMap(({ number, depth }): Step[] => [
        ['write', LOAD_MEMORY, target(number, 1)],
        ['write', LOAD_ADDRESS, depth - 1],
        ['refuse_write', LOAD_ADDRESS, depth],
        ['refuse_write', LOAD_ADDRESS, 2 ** 24],
        ['write', LOAD_DATA, 0],
        ['refuse_write', LOAD_DATA, 0],
        ['read', LOAD_ADDRESS, depth],
      ]),
      ...[...absent.map((number) => target(number, 1)), target(0, 0), target(0, 15)].map((value): Step => [
        'refuse_write',
        LOAD_MEMORY,
        value,
      ]),
    ];
    await expectToPass(follow(own), 0);
  });

  it("keeps word 0 when a write passes a node's end, and lets nobody write the mesh", async () => {
    const { design } = gyrator.chip;
    const firstOfMesh = nodeAddress(design, firstNode(design, 'mesh'));
    const put = (address: number, value: number): Step[] => [
      ['write', MEMORY_ADDRESS, address],
      ...[...halvesOf(Float64Array.of(value))].map((half): Step => ['write', MEMORY_DATA, half]),
    ];
    const holds = (address: number, value: number): Step[] => [
      ['write', MEMORY_ADDRESS, address],
      ['values', MEMORY_DATA, halvesOf(Float64Array.of(value))],
    ];
    const ranges = wordRanges(design);
    const own = ranges.flatMap(({ first, depth }): Step[] => {
      if (first >= firstOfMesh)
        return [
          ['write', MEMORY_ADDRESS, first + depth - 1],
          ['refuse_write', MEMORY_DATA, 0],
        ];
      const past: Step[] = [
        ['refuse_write', MEMORY_DATA, 1],
        ['refuse_write', MEMORY_DATA, 1],
        ['refuse_read', MEMORY_DATA, 0],
        ['refuse_write', MEMORY_ADDRESS, first + depth],
      ];
      const isAbutted = ranges.some((other) => other.first === first + depth);
      return [
        ...put(first, first + 0.1),
        ...put(first + depth - 1, -0.3),
        ...(isAbutted ? [] : past),
        ...holds(first, first + 0.1),
        ...holds(first + depth - 1, -0.3),
      ];
    });
    const nowhere = [
      nodeAddress(design, OUTPUT_NODE),
      nodeAddress(design, firstNode(design, 'mesh') + 1),
      2 ** 31,
    ];
    expect(own.filter(([action]) => action === 'refuse_read').length).toBeGreaterThan(2);
    await expectToPass(
      follow([...own, ...nowhere.map((address): Step => ['refuse_write', MEMORY_ADDRESS, address])]),
      0,
    );
  });

  describe('a script', () => {
    const play = ({ halves, length }: ReturnType<typeof encodeScript>, status: number): Step[] => [
      ['dram_load', 0, halves],
      ['write', DRAM_BASE, Number(benchBase(0))],
      ['write', SCRIPT_VALUES, length],
      ['idle', 10_000, status],
    ];
    const scriptOf = (...runs: RegisterRun[]) => encodeScript(runs, designHash(gyrator.chip.design));
    const [before, after] = [runOf('STATE', 3), runOf('STATE', 4)];

    it('stops at its first fault, and the next one plays', async () => {
      const { design, solve } = gyrator.chip;
      const [{ number, image }] = solveLoads(design, solve);
      const limbs = limbsPerWord(image.width);
      const tooLong = [
        runOf('LOAD_MEMORY', target(number, limbs)),
        runOf('LOAD_ADDRESS', image.depth - 1),
        runOf('LOAD_DATA', new Uint32Array(2 * limbs)),
      ];
      const [lastWord] = wordRanges(design).map(({ first, depth }) => first + depth - 1);
      const [cut, empty] = [scriptOf(before, runOf('SOLVE', Uint32Array.of(0, 0))), scriptOf(before, after)];
      empty.halves[6] = STATE;
      const faulty = [
        scriptOf(before, ...tooLong, after),
        scriptOf(before, runOf('MEMORY_ADDRESS', lastWord), runOf('MEMORY_DATA', new Uint32Array(4)), after),
        scriptOf(before, runOf('CONTROL', START), after),
        scriptOf(before, runOf('MACHINE', 0), after),
        scriptOf(before, runOf('STATE', 1000)),
        { ...cut, length: cut.length - 1 },
        empty,
      ];
      const own = faulty.flatMap((script): Step[] => [
        ...play(script, SCRIPT_ERROR),
        ['read', STATE, 3],
        ...play(scriptOf(after), LOADED),
        ['read', STATE, 4],
      ]);
      await expectToPass(follow(own), 0);
    });

    it('does nothing once DRAM has answered with an error', async () => {
      const own: Step[] = [...play(scriptOf(before), SCRIPT_ERROR | DRAM_ERROR), ['read', STATE, 0]];
      await expectToPass(follow([['write', IRQ_ENABLE, DRAM_ERROR], ...own], { dram_error_beat: 0 }), 0);
    });

    it('raises `irq` only if that is enabled, and until it is acknowledged', async () => {
      const own: Step[] = [
        ['read', IRQ_ENABLE, STOP_BITS],
        ...play(scriptOf(before), LOADED),
        ['irq', 0, 0],
        ['read', IRQ_PENDING, LOADED],
        ['write', IRQ_ENABLE, 2 ** 32 - 1],
        ['irq', 1, 0],
        ['read', IRQ_ENABLE, CAUSE_BITS],
        ['write', IRQ_PENDING, DONE],
        ['irq', 1, 0],
        ['write', IRQ_PENDING, LOADED],
        ['irq', 0, 0],
        ['read', STATUS, LOADED],
        ...play(scriptOf(after), LOADED),
        ['irq', 1, 0],
      ];
      await expectToPass(follow(own), 0);
    });
  });

  it('pauses, steps one state, and goes on to the same end, with the interrupt as reset leaves it', async () => {
    const paused: Step = ['idle', 100_000, PAUSED];
    const pauses: Step[] = [
      ['irq', 0, 0],
      ['wait', 5000, 0],
      ['write', CONTROL, PAUSE],
      paused,
      ['write', CONTROL, START | PAUSE],
      paused,
      ['write', CONTROL, START],
      ['irq', 0, 0],
    ];
    const own = steps.toSpliced(starts()[0] + 1, 0, ...pauses).toSpliced(placesOf(IRQ_ENABLE)[0], 1);
    await expectToPass(follow(own), gyrator.cycles);
  });

  it.each([60, 300, 700])(
    'starts afresh after a reset of 16 cycles, %i cycles into a run',
    async (cycles) => {
      const cutShort = steps.slice(0, starts()[0] + 1);
      await expectToPass(
        follow([...cutShort, ['wait', cycles, 0], ['reset', 0, 0], ...steps]),
        gyrator.cycles,
      );
    },
  );

  it('fails on a wrong bit of a point, of the memory or of the cycles, and on an answer that was not refused', async () => {
    const flips = [
      steps.findLastIndex(([action]) => action === 'points'),
      steps.findLastIndex(([action]) => action === 'values'),
      steps.findLastIndex(([action, offset]) => action === 'count' && offset === CYCLES),
    ];
    const wrong = steps.map((step, at): Step => {
      if (!flips.includes(at)) return step;
      return hasBlock(step)
        ? [step[0], step[1], step[2].with(0, step[2][0] ^ 1)]
        : [step[0], step[1], BigInt(step[2]) ^ 1n];
    });
    const { log, ...result } = await follow([...wrong, ['refuse_read', ID, 0]]);
    expect(result, log).toMatchObject({ passed: false, mismatches: 4, rtlCycles: gyrator.cycles });
    expect(log).toContain('FAIL');
  });

  it('fails when a point never comes', async () => {
    const { passed, log } = await follow([['points', 1, new Uint32Array(2)]]);
    expect([passed, log]).toEqual([false, expect.stringContaining('the points ended early')]);
  });

  it.each([
    ['the registers and the stream', false, undefined],
    ['DRAM', true, 4],
  ])(
    "gives the driver, live through %s, the waveforms of `emulate` from the RTL's own answers",
    async (_, hasDram, ringPoints) => {
      const deck = deckIn(folder, STALE_PIVOT);
      const [live, emulated] = [recordPlots(), recordPlots()];
      const { machine } = gyrator.run;
      const bus = new SimulatorBus(simulation, { stalls: 1, hasDram });
      const result = await driveDeck(bus, deck, { machine, sink: live, ringPoints }).finally(() =>
        bus.close(),
      );
      await emulateDeck(deck, { machine, sink: emulated });
      expect(live.plots).toEqual(emulated.plots);
      const { repivots, timePoints, busyCycles } = gyrator.run;
      expect(result).toEqual({ cycles: gyrator.cycles, stallCycles: 0, repivots, timePoints, busyCycles });
      expect(bus.writes < 60).toBe(hasDram);
    },
  );

  describe('the C driver', () => {
    const out = join(folder, 'gyrator');
    beforeAll(() => compileDriver(out));

    it("runs a transient through new pivots to the emulator's bits, in a few dozen register writes", async () => {
      const { status, printed, values } = await runDriver(simulation, out);
      const { points } = gyrated.plots[0];
      expect([status, values], printed).toEqual([0, points.flatMap((point) => [...point])]);
      const [writes, last] = printed.split(' ').map(Number);
      expect(writes).toBeLessThan(40);
      expect(last).toBe(points.at(-1)![2]);
    });

    it('moves the window of a long source, and drops the points before the start', async () => {
      const [other, sink] = [join(folder, 'long'), recordPlots()];
      const { chip } = await writeDeckRtl(deckIn(folder, LONG_SOURCE), other, {
        machine,
        sink,
        prefix: C_PREFIX,
      });
      expect(chip.steps.filter(([action]) => action === 'stop').length).toBeGreaterThan(1);
      compileDriver(other);
      const { status, printed, values } = await runDriver(simulation, other);
      expect([status, values], printed).toEqual([0, sink.plots[0].points.flatMap((point) => [...point])]);
    });

    it('says which stop it has nothing for, once a changed word has led the run elsewhere', async () => {
      expect(await runDriver(simulation, out, { maxStep: '1.3e-7' })).toMatchObject({
        status: 1,
        printed: expect.stringMatching(
          /the chip needs new pivots at [\d.e-]+ s, and host\/run.bin has nothing for that stop/,
        ),
      });
    });

    it('refuses a file that is cut short, or of another chip', async () => {
      const [bytes, file] = [readFileSync(join(out, 'host', 'run.bin')), join(folder, 'bad.bin')];
      writeFileSync(file, bytes.subarray(0, 1000));
      expect((await runDriver(simulation, out, { file })).printed).toContain('is cut short');
      writeFileSync(file, bytes.with(8, bytes[8] ^ 1));
      expect((await runDriver(simulation, out, { file })).printed).toContain(
        'is not the file that was exported',
      );
    });
  });
});
