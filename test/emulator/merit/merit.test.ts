import { describe, expect, it } from 'vitest';
import { areaOn } from '../../../compiler/area/area.js';
import { cells } from '../../../compiler/area/cells.js';
import { findPart } from '../../../compiler/machine/parts.js';
import { breakEvenMHz } from '../../../emulator/merit/total-time.js';
import { controllerAlternatives, figuresOfMerit } from '../../../index.js';

const near = (figures: Record<string, number>) =>
  Object.fromEntries(Object.entries(figures).map(([key, value]) => [key, expect.closeTo(value, 9)]));

describe('figures of merit', () => {
  const area = areaOn(findPart('xc6vlx760'), cells({ luts: 47_424, dsps: 216 }));
  const run = { seconds: 2, cpuSeconds: 22, clockMHz: 200, area };

  it("gives the thesis's peak energy saving for its peak speedup", () => {
    const merit = figuresOfMerit(run);
    expect(merit.energySaving.toFixed(1)).toBe('40.9');
    expect(merit).toMatchObject(
      near({
        speedup: 11,
        joules: 70,
        cpuJoules: 2860,
        partShare: 0.25,
        speedupPerArea: 2893 / 576,
        speedupPerUsedArea: 2893 / 144,
      }),
    );
    expect(merit.assumptions.fpgaWatts).toEqual({
      value: 35,
      unit: 'W',
      source: 'thesis, Table 6.2: xc6vlx760',
    });
  });

  it('takes and echoes each given assumption', () => {
    const given = { fpgaWatts: 5, cpuWatts: 10, fpgaMm2: 110, cpuMm2: 20 };
    const merit = figuresOfMerit(run, given);
    expect(merit).toMatchObject(near({ speedupPerArea: 2, joules: 10, cpuJoules: 220, energySaving: 22 }));
    for (const [name, value] of Object.entries(given))
      expect(merit.assumptions).toMatchObject({ [name]: { value, source: 'given' } });
  });

  it('scales the defaults to another part and clock, and charges a machine that needs two parts for both', () => {
    const half = { name: 'half', ...cells({ luts: 237_120, flipFlops: 1, dsps: 108 }) };
    const merit = figuresOfMerit({ ...run, clockMHz: 100, area: areaOn(half, area) });
    expect(merit.assumptions).toMatchObject({
      fpgaWatts: { value: 8.75, source: expect.stringMatching(/^assumed/) },
      fpgaMm2: { value: 288, source: expect.stringMatching(/^assumed/) },
    });
    expect(merit).toMatchObject(near({ partShare: 2, joules: 35, speedupPerArea: 2893 / 576 }));
  });

  it('refuses an assumption that is unknown or out of range', () => {
    expect(() => figuresOfMerit(run, { cpuWatts: 0 })).toThrow('cpuWatts must be a number above 0');
    expect(() => figuresOfMerit(run, { fpgaMm2: NaN })).toThrow('fpgaMm2');
    expect(() => figuresOfMerit(run, JSON.parse('{"watts": 1}'))).toThrow('no assumption "watts"');
  });
});

describe('control elsewhere', () => {
  const part = { name: 'small', luts: 10_000, flipFlops: 40_000, dsps: 10, blockRams: 30 };
  // Of 10 s, control takes 3, and its decisions 1.
  const run = {
    seconds: 10,
    cpuSeconds: 24,
    clockMHz: 100,
    phases: { control: { cycles: 3e8, cpuSeconds: 0.5 } },
    decisionCycles: 1e8,
    controlWork: {
      operations: 4e7,
      decisionOperations: 6e6,
      wordsToControl: 5e8,
      wordsToEngines: 2.5e8,
      roundTrips: 1.5e6,
    },
    area: areaOn(part, { luts: 9000, flipFlops: 9000, dsps: 12, blockRams: 10 }),
    areaByUnit: { controller: { luts: 6000, flipFlops: 5000, dsps: 4, blockRams: 2 } },
  };

  it('adds up time and area from the default assumptions', () => {
    const { host, softCpu, softCpuDecisions } = controllerAlternatives(run);
    // 1.5 million trips of 2 µs, and 6 GB at 4 GB/s.
    expect(host).toMatchObject(
      near({ chipSeconds: 7, controlSeconds: 0.5, linkSeconds: 4.5, seconds: 12, speedup: 2 }),
    );
    expect(host).toMatchObject({ fits: true, area: { luts: 3000, flipFlops: 4000, dsps: 8, blockRams: 8 } });
    // Two million operations a second.
    expect(softCpu).toMatchObject(near({ chipSeconds: 7, controlSeconds: 20, seconds: 27 }));
    expect(softCpu).toMatchObject({ fits: true, area: { luts: 9016, blockRams: 24 } });
    expect(softCpuDecisions).toMatchObject(near({ chipSeconds: 9, controlSeconds: 3, seconds: 12 }));
    expect(softCpuDecisions).toMatchObject({
      fits: false,
      area: { luts: 15_016, exceeds: ['luts', 'dsps'] },
    });
  });

  it('follows each given assumption', () => {
    const link = { linkMicroseconds: 0, linkGBPerSecond: 12 };
    const soft = { softCpuMHz: 200, softCpuCycles: 5, softCpuLuts: 500, softCpuBlockRams: 1 };
    const { host, softCpu } = controllerAlternatives(run, { ...link, ...soft });
    expect(host.seconds).toBeCloseTo(8, 9);
    expect(softCpu).toMatchObject({ ...near({ seconds: 8 }), area: { luts: 3500, blockRams: 9 } });
  });
});

it("gives the clock at which the FPGA's share of the time fills what the host leaves of the CPU's", () => {
  // 2 s at 200 MHz must become 4 s.
  const run = { seconds: 2, hostSeconds: 1, totalSeconds: 3, cpuSeconds: 5 };
  expect(breakEvenMHz(run, 200)).toBe(100);
  expect(breakEvenMHz({ ...run, cpuSeconds: 1 }, 200)).toBeNull();
  expect(breakEvenMHz({ seconds: 1, totalSeconds: 2, cpuSeconds: 1 }, 250)).toBe(500);
});
