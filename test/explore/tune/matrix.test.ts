import { describe, expect, it } from 'vitest';
import { powerGrid } from '../../../bench/matrices/inputs.js';
import { RESOURCES } from '../../../compiler/area/area.js';
import { meshArea } from '../../../compiler/area/mesh.js';
import { PARTS } from '../../../compiler/machine/parts.js';
import { paretoFront } from '../../../explore/tune/front.js';
import { leastMeshArea, meshShapes, thinned } from '../../../explore/tune/mesh-space.js';
import { compileMatrix, emulateMatrix, tuneMatrix } from '../../../index.js';
import { growingParts, nestedPairs, secondsOrInfinity, userPart } from '../../support/parts.js';

const grid = powerGrid(8);

describe('tuning a matrix', () => {
  it.each([30_000, 200_000])('comes within a fiftieth of exhaustive search in %i LUTs', (luts) => {
    const options = { machine: { part: userPart(luts) }, pes: 42 };
    const [tuned, all] = [tuneMatrix(grid, options), tuneMatrix(grid, { ...options, exhaustive: true })];
    expect(all.search.compiled).toBe(all.search.candidates);
    expect(tuned.search.compiled).toBeLessThan(all.search.compiled);
    expect(tuned.totalSeconds).toBeGreaterThanOrEqual(all.totalSeconds);
    expect(tuned.totalSeconds).toBeLessThanOrEqual(1.02 * all.totalSeconds);
    expect(tuned).toMatchObject({ fits: true, mismatches: 0, guard: 'sound' });
    expect(paretoFront(tuned.front)).toEqual(tuned.front);
  });

  it('leaves a quarter of the LUTs unless told otherwise', () => {
    const luts = tuneMatrix(grid, { pes: 4 }).area.luts + 1;
    const options = { machine: { part: { ...userPart(1e6), luts } }, pes: 4 };
    expect(tuneMatrix(grid, options).area.luts).toBeLessThanOrEqual(0.75 * luts);
    expect(tuneMatrix(grid, { ...options, lutShare: 1 }).area).toMatchObject({
      luts: luts - 1,
      available: { luts },
    });
    expect(() => tuneMatrix(grid, { ...options, lutShare: 0.01 })).toThrow(/and the tuner may use/);
    expect(() => tuneMatrix(grid, { ...options, lutShare: 75 })).toThrow(
      /lutShare must be above 0 and at most 1/,
    );
  });

  it('counts DRAM: short of block RAM, it beats the mesh with the fewest cycles on chip', () => {
    const matrix = powerGrid(14);
    const part = { ...userPart(200_000), blockRams: 60 };
    const tuned = tuneMatrix(matrix, { machine: { part }, pes: 9 });
    const largest = emulateMatrix(compileMatrix(matrix, { machine: { part }, pes: 9 }));
    expect(largest.cycles).toBeLessThan(tuned.cycles);
    expect(tuned.totalSeconds).toBeLessThan(largest.totalSeconds);
    const again = emulateMatrix(compileMatrix(matrix, { machine: tuned.machine }));
    expect([again.cycles, again.loadCycles]).toEqual([tuned.cycles, tuned.loadCycles]);
  });

  it('counts transfers: it pays for the ports that shorten them', () => {
    const shape = { columns: 3, rows: 1 };
    const tuned = tuneMatrix(grid, { machine: { mesh: shape } });
    const onePort = tuneMatrix(grid, { machine: { mesh: { ...shape, ports: 1 } } });
    expect(tuned.seconds).toBe(onePort.seconds);
    expect(tuned.totalSeconds).toBeLessThan(onePort.totalSeconds);
    expect(tuned.speedup).toBe(tuned.cpuSeconds / tuned.totalSeconds);
  });

  it('is never slower on a larger part of the user', async () => {
    const times = [];
    for (const part of growingParts(5, 7))
      times.push(
        await secondsOrInfinity(() => ({ seconds: tuneMatrix(grid, { machine: { part } }).totalSeconds })),
      );
    expect(times).toEqual(times.toSorted((a, b) => b - a));
    expect(new Set(times).size).toBeGreaterThan(3);
  });

  it('is never slower on a larger built-in part, at one clock', () => {
    const small = powerGrid(5);
    const seconds = new Map(
      PARTS.map((part) => [
        part,
        tuneMatrix(small, { machine: { part: part.name, mesh: { clockMHz: 250 } } }).totalSeconds,
      ]),
    );
    for (const [less, more] of nestedPairs())
      expect(seconds.get(more)).toBeLessThanOrEqual(seconds.get(less)!);
  });

  it('bounds the area of a mesh from below', () => {
    const matrix = powerGrid(14);
    for (const shape of meshShapes({ pes: 9 })) {
      const { machine, graph } = compileMatrix(matrix, { machine: { mesh: shape } });
      const [least, area] = [leastMeshArea(machine, {}, shape, graph.inputs.length), meshArea(machine)];
      for (const resource of RESOURCES) expect(least[resource]).toBeLessThanOrEqual(area[resource]);
    }
  });

  it('maps fewer shapes of a larger graph, the largest among them', () => {
    const shapes = meshShapes({ pes: 100 });
    expect(thinned(shapes, 1000)).toEqual(shapes);
    expect(thinned(shapes, 2e6).length).toBeLessThan(0.7 * shapes.length);
    expect(thinned(shapes, 2e6).at(-1)).toEqual({ columns: 10, rows: 10 });
  });

  it('keeps what the description fixes', () => {
    const mesh = { columns: 1, rows: 3, ports: 2, hopLatency: 4, residentWords: 64 };
    const tuned = tuneMatrix(grid, { machine: { mesh } });
    expect(tuned.machine.mesh).toMatchObject(mesh);
    expect(tuned.loadCycles).toBeGreaterThan(0);
  });

  it('names the resource when nothing fits, and the key when a memory is too small', () => {
    expect(() => tuneMatrix(grid, { machine: { part: { ...userPart(1e5), luts: 900 } } })).toThrow(
      /no mesh for the matrix fits the mine: .* LUTs, where the part has 900/,
    );
    expect(() => tuneMatrix(grid, { machine: { mesh: { resultWords: 1 } }, pes: 2 })).toThrow(
      /mesh.resultWords allows 1/,
    );
    expect(() => tuneMatrix(grid, { space: { shapes: [] } })).toThrow(/space.shapes/);
  });
});
