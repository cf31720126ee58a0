import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { totalOperations } from '../../../compiler/graph/graph.js';
import { packagePath } from '../../../compiler/support/package-files.js';
import * as spicesq from '../../../index.js';
import { scratchFolder } from '../../support/tools.js';

const folder = scratchFolder();

/** Slices by the name of their track. Perfetto needs those of one track to nest, and ours lie apart. */
function tracksOf(trace: spicesq.Trace) {
  const { traceEvents, otherData } = JSON.parse(trace.json);
  expect(otherData).toEqual({
    format: 'spicesq-trace',
    version: 1,
    cycles: trace.cycles,
    complete: trace.complete,
  });
  const tracks = new Map<string, { name: string; ts: number; dur: number; args: Record<string, number> }[]>();
  for (const { tid, args } of traceEvents.filter(({ name }) => name === 'thread_name')) {
    const slices = traceEvents.filter((event) => event.ph === 'X' && event.tid === tid);
    const ends = [0, ...slices.map(({ ts, dur }) => ts + dur)];
    expect(slices.filter(({ ts, dur }, at) => !(ts >= ends[at] && dur > 0))).toEqual([]);
    expect(ends.at(-1)).toBeLessThanOrEqual(trace.cycles);
    tracks.set(args.name, slices);
  }
  return tracks;
}

const slicesOf = (tracks: ReturnType<typeof tracksOf>, pattern: RegExp) =>
  [...tracks].flatMap(([name, slices]) => (pattern.test(name) ? slices : []));
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

describe('a trace of the array', async () => {
  const program = await spicesq.compileDevice(spicesq.loadDevice('diode'), {
    machine: { array: { pes: 8, tiles: 1 } },
  });
  const { operations, unroll } = spicesq.reportProgram(program);

  it("has the run's cycles, and the graph's operations in each iteration", () => {
    const trace = spicesq.traceDevice(program, { devices: 20 });
    expect(trace).toMatchObject({
      complete: true,
      cycles: spicesq.emulateDevice(program, { devices: 20 }).cycles,
    });
    const tracks = tracksOf(trace);
    const { ts, dur } = tracks.get('sequencer')![1];
    const issued = slicesOf(tracks, /^PE/).filter((slice) => slice.ts >= ts && slice.ts < ts + dur);
    expect(issued.length).toBe(unroll * totalOperations(operations));
    expect(issued.filter(({ name }) => name === 'mul').length).toBe(unroll * operations.multiply);
  });

  it('shows each cycle that stalls add', () => {
    const [free, stalled] = [0, 200].map((stalls) => spicesq.traceDevice(program, { devices: 20, stalls }));
    expect(stalled.cycles).toBeGreaterThan(free.cycles);
    expect(
      sum(
        tracksOf(stalled)
          .get('stream ports')!
          .map(({ dur }) => dur),
      ),
    ).toBe(stalled.cycles - free.cycles);
  });

  it('ends at its cap, and says so', () => {
    const trace = spicesq.traceDevice(program, { devices: 1000, mostEvents: 500 });
    expect(trace.complete).toBe(false);
    expect(slicesOf(tracksOf(trace), /./).length).toBe(trace.events);
    expect(Math.abs(trace.events - 505)).toBeLessThanOrEqual(5);
    expect(trace.json).toContain('the run goes on');
  });
});

describe('a trace of the mesh', () => {
  it("has the mapper's operations and packets, and the emulator's cycles", () => {
    const program = spicesq.compileMatrix(spicesq.readMatrix(packagePath('examples', 'power-grid.mtx')), {
      pes: 4,
      name: '"\\\n',
    });
    const trace = spicesq.traceMatrix(program);
    const tracks = tracksOf(trace);
    expect(trace.cycles).toBe(spicesq.emulateMatrix(program).cycles);
    expect(slicesOf(tracks, /operations/).length).toBe(program.operations);
    expect(slicesOf(tracks, /sends/).length).toBe(program.packets);
    expect(spicesq.traceMatrix(program, { mostEvents: 100 }).complete).toBe(false);
  });
});

describe('a trace of the chip', () => {
  it('adds up to the states and the phases that the kernel engine counts', async () => {
    const path = join(folder, 'clamp.cir');
    writeFileSync(path, 'clamp\nv1 a 0 sin(0 1 1k)\nr1 a b 1k\nd1 b 0 d\n.model d d\n.tran 50u 0.3m\n.end\n');
    const deck = spicesq.readDeck(path);
    let compiled!: spicesq.CompiledDeck;
    const run = await spicesq.emulateDeck(deck, {
      machine: { array: { pes: 8 } },
      onCompiled: (chip) => (compiled = chip),
    });
    const trace = await spicesq.traceDeck(deck, compiled);
    expect(trace).toMatchObject({ complete: true, cycles: run.cycles });
    const tracks = tracksOf(trace);
    const states = tracks.get('states')!;
    for (const [name, { visits, cycles }] of Object.entries(run.states)) {
      const own = states.filter((state) => state.name === name);
      expect([own.length, sum(own.map(({ dur }) => dur))], name).toEqual([visits, cycles]);
    }
    const commands = slicesOf(tracks, /^(?!states)/);
    const isInside = ({ ts, dur }) =>
      states.some((state) => state.ts <= ts && ts + dur <= state.ts + state.dur);
    expect(commands.every(isInside)).toBe(true);
    for (const key of ['portCycles', 'overlappedCycles'])
      expect(sum(commands.map(({ args }) => args[key])), key).toBe(
        sum(Object.values(run.phases).map((phase) => phase[key])),
      );
    // The mesh runs while the stamps arrive.
    const [solves, stamps] = [tracks.get('mesh')!, tracks.get('stamp')!];
    const overlap = (a, b) => a.ts < b.ts + b.dur && b.ts < a.ts + a.dur;
    expect(solves.every((solve) => stamps.some((stamp) => overlap(solve, stamp)))).toBe(true);

    const start = await spicesq.traceDeck(deck, compiled, { mostCycles: 5000 });
    expect(start.complete).toBe(false);
    expect(tracksOf(start).get('states')).toEqual(states.filter(({ ts }) => ts < 5000));
  });
});
