import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { STREAMING_LADDER, STREAMING_SHAPE } from '../../../bench/rtl/chip-decks.js';
import { lint } from '../../../bench/rtl/lint.js';
import { chipDram } from '../../../compiler/image/chip-dram.js';
import { driveDeck, recordPlots } from '../../../index.js';
import { writeDeckRtl, type DeckExport } from '../../../rtl/export/deck.js';
import { runBench } from '../../../rtl/generator/bench-run.js';
import { buildSimulation, type Simulation } from '../../../rtl/tools/simulate.js';
import { describeWithTools, scratchFolder } from '../../support/tools.js';
import { SimulatorBus } from '../driver/simulator-bus.js';
import { deckIn } from './decks.js';
import { expectToPass, peeked } from './following.js';

describeWithTools(['verilator', 'make', 'g++'], 'one build of a chip that streams from DRAM', () => {
  const folder = scratchFolder();
  const emulated = recordPlots();
  let ladder: DeckExport, simulation: Simulation;

  beforeAll(async () => {
    const options = { machine: STREAMING_SHAPE, stalls: 2, sink: emulated };
    ladder = await writeDeckRtl(deckIn(folder, STREAMING_LADDER), join(folder, 'ladder'), options);
    simulation = await buildSimulation('verilator', ladder.exported.bench);
  }, 900_000);
  afterAll(() => simulation?.dispose());

  it("has every kind of client on two channels, and passes Verilator's lint", async () => {
    const { channels } = chipDram(ladder.chip.design);
    const names = channels.flatMap(({ readers, writers }) =>
      [...readers, ...writers].map(({ name }) => name),
    );
    expect(channels).toHaveLength(2);
    expect(names).toEqual(expect.arrayContaining(['spool0_in', 'spool0_out', 'lane0_terms', 'pe0_program']));
    expect(await lint(ladder.exported.bench)).toEqual([]);
  });

  it("has the emulator's bits and cycles, since its points reach DRAM between states", async () => {
    const log = await expectToPass(runBench(simulation), ladder.cycles);
    expect(peeked(log, 'STALL_CYCLES')[0]).toBeGreaterThan(
      (ladder.run.timePoints - 2) * ladder.chip.design.dram.latency,
    );
  });

  it('keeps its bits when DRAM is late at random', async () => {
    const { log, ...result } = await runBench(simulation, { dram_stalls: 6, seed: 2 });
    expect(result, log).toMatchObject({ passed: true, mismatches: 0, emulatorCycles: ladder.cycles });
    expect(result.rtlCycles).toBeGreaterThan(ladder.cycles);
    expect(result.dramWords).toBeGreaterThan(10_000);
  });

  it('gives the driver, live, the same waveforms and cycles on the stream', async () => {
    const [bus, sink] = [new SimulatorBus(simulation, { hasDram: true }), recordPlots()];
    const options = { machine: ladder.run.machine, sink, ringPoints: 0 };
    const result = await driveDeck(bus, deckIn(folder, STREAMING_LADDER), options).finally(() => bus.close());
    expect(sink.plots).toEqual(emulated.plots);
    expect(result).toMatchObject({ cycles: ladder.cycles, stallCycles: 0 });
  });

  it('tells a driver whose bus has no `dram` that it needs one', async () => {
    const bus = new SimulatorBus(simulation);
    const run = driveDeck(bus, deckIn(folder, STREAMING_LADDER), { machine: ladder.run.machine });
    await expect(run.finally(() => bus.close())).rejects.toThrow('this run needs DRAM');
  });
});
