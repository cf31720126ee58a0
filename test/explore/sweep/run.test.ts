import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadDevice } from '../../../compiler/models/index.js';
import { readDeck } from '../../../compiler/netlist/index.js';
import { readMatrix } from '../../../compiler/sparse/formats/index.js';
import { fingerprint } from '../../../compiler/support/fingerprint.js';
import { packagePath } from '../../../compiler/support/package-files.js';
import { DECK_FLOW } from '../../../explore/sweep/deck-flow.js';
import { mergeShards } from '../../../explore/sweep/merge.js';
import { sweepGrid, sweepShard } from '../../../explore/sweep/run.js';
import { sweepDeck, sweepDevice, sweepMatrix } from '../../../explore/sweep/sizes.js';
import { scratchFolder } from '../../support/tools.js';

const folder = scratchFolder();
const MEASURED =
  /^(cpuSeconds|speedup|speedupWithTransfers|(reloadHost|host|total|compile|smallSignal)Seconds|values)$/;
const counted = (points: unknown) =>
  JSON.parse(JSON.stringify(points, (key, value) => (MEASURED.test(key) ? undefined : value)));
const report = () => undefined;

describe("a model's grid", () => {
  const input = { kind: 'model', device: loadDevice('diode') } as const;
  const grid = {
    sizes: [1, 2, 4, 8],
    devices: 1,
    vary: [{ key: 'latency.divide', values: [57, 70] }],
    workers: 1,
  };
  const cache = join(folder, 'model');

  it('says so when stored shards are of the first hardware', async () => {
    const shard = await sweepShard(input, { index: 1, count: 1 }, { sizes: [2], devices: 1, inThread: {} });
    const warnings: string[] = [];
    const options = { report: ({ message }: { message: string }) => warnings.push(message) };
    expect((await mergeShards([shard], options)).machineVersion).toBe(2);
    expect(warnings).toEqual([]);
    expect((await mergeShards([{ ...shard, machineVersion: undefined }], options)).machineVersion).toBe(1);
    expect(warnings).toEqual([expect.stringMatching(/hardware version 1.*run the sweep again/)]);
  });

  it('keeps the smaller point as the sweep on one thread does, though another shard ran it', async () => {
    const shards = [];
    for (const index of [2, 1]) shards.push(await sweepShard(input, { index, count: 2 }, { ...grid, cache }));
    const { points, cpuSeconds } = await mergeShards(shards);
    const expected = [];
    for (const divide of [57, 70])
      expected.push(
        ...(await sweepDevice(input.device, grid.sizes, { devices: 1, machine: { latency: { divide } } }))
          .points,
      );
    expect(counted(points)).toEqual(counted(expected));
    expect(points[4].cycles).toBeGreaterThan(points[0].cycles);
    const own = shards.flatMap(({ outcomes }) => outcomes);
    expect(own.some(({ index, figures }) => figures.cycles > points[index].cycles)).toBe(true);
    expect(cpuSeconds).toBe(Math.min(...shards.map(({ cpuTime }) => cpuTime!.seconds)));
    expect(points.map(({ speedup }) => speedup)).toEqual(points.map(({ seconds }) => cpuSeconds / seconds));
  });

  it('computes a damaged entry again, with a warning', async () => {
    const whole = await sweepGrid(input, { ...grid, cache });
    expect(whole.reusedPoints).toBe(8);
    const [cut, edited, swapped, other] = readdirSync(cache).map((name) => join(cache, name));
    writeFileSync(cut, readFileSync(cut).subarray(0, 200));
    writeFileSync(edited, readFileSync(edited, 'utf8').replace('"cycles":', '"cycles":1'));
    writeFileSync(swapped, readFileSync(other));
    const warnings: string[] = [];
    const mended = await sweepGrid(input, {
      ...grid,
      cache,
      report: ({ message }) => warnings.push(message),
    });
    expect(warnings.filter((text) => text.endsWith('it is computed again'))).toHaveLength(3);
    expect(mended.reusedPoints).toBe(5);
    expect(counted(mended.points)).toEqual(counted(whole.points));
    expect((await sweepGrid(input, { ...grid, cache })).reusedPoints).toBe(8);
  });

  it('reuses a point only for the same input, machine and options', async () => {
    const reused = (options: object, device = input.device) =>
      new Promise((resolve) => {
        const onProgress = (done: number) => {
          resolve(done);
          throw new Error('no point needs to run');
        };
        sweepGrid({ ...input, device }, { ...grid, cache, ...options, onProgress }).catch(report);
      });
    expect(await reused({ vary: [], sizes: [2, 3], machine: { latency: { divide: 70 } } })).toBe(1);
    for (const options of [{ seed: 2 }, { devices: 2 }, { scheduler: 'list' }, { machine: { clockMHz: 99 } }])
      expect(await reused(options)).toBe(0);
    expect(await reused({}, loadDevice('diode', { temperature: 50 }))).toBe(0);
    expect(await reused({}, loadDevice('diode'))).toBe(8);
  });
});

it("gives a matrix's points, and goes on when the cache cannot be written", async () => {
  const matrix = readMatrix(packagePath('examples', 'power-grid.mtx'));
  const cache = join(folder, 'a-file');
  writeFileSync(cache, '');
  const warnings: string[] = [];
  const options = { sizes: [1, 4], workers: 1, cache, report: ({ message }) => warnings.push(message) };
  const { points } = await sweepGrid({ kind: 'matrix', matrix }, options);
  expect(counted(points)).toEqual(counted(sweepMatrix(matrix, [1, 4]).points));
  expect(warnings).toEqual([expect.stringContaining('cannot be resumed')]);
});

it("gives a matrix's totals from a shard that has none, and keeps the point with the least", async () => {
  const matrix = readMatrix(packagePath('examples', 'power-grid.mtx'));
  const shard = await sweepShard(
    { kind: 'matrix', matrix },
    { index: 1, count: 1 },
    { sizes: [1, 4], inThread: {} },
  );
  const counts = [
    { cycles: 700, inputCycles: 200, outputCycles: 100 },
    { cycles: 600, inputCycles: 400, outputCycles: 100 },
  ];
  const outcomes = shard.outcomes.map((outcome, at) => ({
    ...outcome,
    figures: { ...outcome.figures, ...counts[at], totalSeconds: undefined },
  }));
  const { points } = await mergeShards([{ ...shard, outcomes, cpuTime: { seconds: 8e-6 } }]);
  const totals = { cycles: 700, totalSeconds: expect.closeTo(4e-6, 15), speedup: expect.closeTo(2, 9) };
  expect(points).toMatchObject([1, 4].map((pes) => ({ pes, ...totals })));
});

describe("a deck's grid", () => {
  function deckWith(name: string, included: string) {
    writeFileSync(join(folder, `${name}.inc`), included);
    const text = `divider\n.include ${name}.inc\nv1 a 0 1\nr1 a b 1k\nd1 b 0 junction\n.op\n.end\n`;
    writeFileSync(join(folder, `${name}.cir`), text);
    return { kind: 'deck', deck: readDeck(join(folder, `${name}.cir`), { report }) } as const;
  }
  const CARD = '.model junction d is=1e-14\n';

  it('gives the points of the sweep on one thread, and keeps its CPU time with them', async () => {
    const input = deckWith('first', CARD);
    const options = { sizes: [1, 2], workers: 1, cache: join(folder, 'deck') };
    const sweep = await sweepGrid(input, options);
    expect(counted(sweep.points)).toEqual(counted((await sweepDeck(input.deck, [1, 2])).points));
    const { phases } = sweep.points[1];
    expect(phases.solve.speedup).toBe(phases.solve.cpuSeconds / phases.solve.seconds);
    expect(phases.solve.speedup).toBeGreaterThan(0);
    expect(await sweepGrid(input, options)).toEqual({ ...sweep, reusedPoints: 2 });
  });

  it('is known by what its includes say, and not by their names or comments', () => {
    const keyOf = (name: string, included: string) =>
      fingerprint(DECK_FLOW.prepare!(deckWith(name, included), report));
    expect(keyOf('moved', `* a comment\n${CARD}`)).toBe(keyOf('first', CARD));
    expect(keyOf('first', CARD.replace('14', '15'))).not.toBe(keyOf('first', CARD));
  });
});
