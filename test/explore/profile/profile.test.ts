import { describe, expect, it } from 'vitest';
import { totalOperations } from '../../../compiler/graph/graph.js';
import { listInstructions } from '../../../compiler/program/matrix-emit.js';
import { packagePath } from '../../../compiler/support/package-files.js';
import { perPhase } from '../../../emulator/chip/ledger.js';
import { profileArray } from '../../../explore/profile/array-profile.js';
import { arrayBottleneck, chipBottleneck, meshBottleneck } from '../../../explore/profile/bottleneck.js';
import { CountGrid } from '../../../explore/profile/grid.js';
import { factorsOf, matrixPatterns } from '../../../explore/profile/matrix-patterns.js';
import { profileMesh } from '../../../explore/profile/mesh-profile.js';
import * as spicesq from '../../../index.js';

const total = ({ counts }: CountGrid) => counts.reduce((sum, count) => sum + count, 0);

it('a full grid is full in its last, smaller cells too', () => {
  const grid = new CountGrid(5, 7, { rows: 2, columns: 3 });
  for (let at = 0; at < 35; at++) grid.add(Math.floor(at / 7), at % 7);
  expect([grid.count(0, 0), grid.count(1, 2), grid.share(0, 0), grid.share(1, 2)]).toEqual([9, 2, 1, 1]);
});

describe('the array', () => {
  const device = spicesq.loadDevice('mos1');
  const compile = (operators, scheduler?) =>
    spicesq.compileDevice(device, { machine: { array: { operators, tiles: 1 } }, scheduler });
  const plenty = { add: 4, multiply: 4, divide: 1, sqrt: 1, exp: 1, log: 1, logic: 4 };

  it.each(['add', 'multiply'])('blames the %s units when they are starved', async (kind) => {
    const program = await compile({ ...plenty, [kind]: 1 });
    const report = spicesq.reportProgram(program);
    const { issues, resources } = profileArray(program);
    expect(total(issues)).toBe(report.unroll * totalOperations(report.operations));
    expect(resources.find((each) => each.kind === kind)!.load).toBeCloseTo(
      report.operations[kind] / report.cyclesPerDevice,
    );
    expect(resources.filter(({ load }) => !(load >= 0 && load <= 1))).toEqual([]);
    expect(arrayBottleneck(report, undefined, resources)).toContain(
      `the ${kind} units: ${report.operations[kind]} operations on 1 unit`,
    );
  });

  it('blames latency for few devices, the streams for stalls, and a schedule that does not overlap', async () => {
    const program = await compile(plenty);
    const sentence = (options) =>
      arrayBottleneck(spicesq.reportProgram(program), spicesq.emulateDevice(program, options));
    expect(sentence({ devices: 1 })).toContain("is the pipeline's latency");
    expect(sentence({ devices: 200, stalls: 100 })).toContain('is the streams');
    expect(arrayBottleneck(spicesq.reportProgram(await compile(plenty, 'list')))).toContain(
      'is the list schedule',
    );
  });
});

describe('the mesh', () => {
  const matrix = spicesq.readMatrix(packagePath('examples', 'power-grid.mtx'));
  const program = spicesq.compileMatrix(matrix, { machine: { mesh: { columns: 2, rows: 1 } } });

  it('counts every operation, and the packets over its one link', () => {
    const { issues, links } = profileMesh(program);
    // A PE also sends to itself, to copy an input, and that crosses no link.
    const sections = listInstructions(program)
      .split(/^pe\d$/m)
      .slice(1);
    const crossing = sections.map((text, pe) => text.split(` to pe${1 - pe} `).length - 1);
    expect(total(issues)).toBe(program.operations);
    expect(links).toEqual([{ from: 0, to: 1, packets: Math.max(...crossing) }]);
  });

  it('draws the matrix as the file has it, and as many entries as the factors have', () => {
    const { given, ordered, factors } = matrixPatterns(program.factors!);
    const isEntry = (at: number) =>
      Number(spicesq.findEntry(matrix, Math.floor(at / matrix.size), at % matrix.size) >= 0);
    expect(given.counts).toEqual(given.counts.map((_, at) => isEntry(at)));
    expect([total(ordered), total(factors)]).toEqual([matrix.rows.length, program.figures.factorEntries]);
  });

  it("finds a stored program's factors again, and takes no others for them", () => {
    const stored = { ...program, factors: undefined };
    expect(factorsOf(stored)).toEqual(program.factors);
    expect(factorsOf({ ...stored, figures: { ...stored.figures, factorEntries: 1 } })).toBeUndefined();
  });

  it('blames issue slots on one PE, latency on many, and DRAM when that is slow', () => {
    const sentence = (mesh) =>
      meshBottleneck(profileMesh(spicesq.compileMatrix(matrix, { machine: { mesh } })));
    expect(sentence({ pes: 1 })).toContain('issue slots');
    expect(sentence({ pes: 9 })).toContain('operator latency');
    expect(meshBottleneck({ ...profileMesh(program), loadCycles: 1e5 })).toMatch(
      /is DRAM.*100,000 of them assumed/,
    );
  });
});

it("names the chip's largest phase, or DRAM", () => {
  const phases = perPhase((phase) =>
    phase === 'stamp' ? { cycles: 60, portCycles: 45 } : { cycles: 10, portCycles: 0 },
  );
  expect(chipBottleneck({ phases })).toMatch(
    /stamping: it takes 60.0% of the 100 cycles.*75.0% of that only moves words/,
  );
  expect(chipBottleneck({ phases, loadCycles: 100 })).toMatch(
    /DRAM: it takes 50.0% of the 200 cycles \(100 of them assumed/,
  );
});
