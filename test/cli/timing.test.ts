import { join } from 'node:path';
import { expect, it } from 'vitest';
import { spicesq, spicesqJson } from '../support/cli.js';
import { describeWithTools, scratchFolder } from '../support/tools.js';

const oneMultiplier = ['rtl', 'examples/conductance.va', '--pes', '1', '--out', join(scratchFolder(), 'rtl')];

describeWithTools(['yosys'], 'rtl --timing', () => {
  it('gives the longest paths in order, each with rising arrival times', async () => {
    const { longestPathNs, timing } = await spicesqJson(...oneMultiplier, '--timing');
    const lengths: number[] = timing.paths.map(({ ns }: { ns: number }) => ns);
    expect(lengths).toHaveLength(10);
    expect(lengths).toEqual(lengths.toSorted((a, b) => b - a));
    const arrivals: number[] = timing.paths[0].cells.map(({ arrivalNs }: { arrivalNs: number }) => arrivalNs);
    expect(arrivals).toEqual(arrivals.toSorted((a, b) => a - b));
    expect(arrivals.at(-1)).toBe(longestPathNs);
    // The multiplier is in the design, and its own longest path is over 3 ns.
    expect(timing.resources.dsps).toBe(9);
    expect(longestPathNs).toBeGreaterThan(3);
  });

  it('prints the paths of the fabric alone, and says what it left out', async () => {
    const { code, stdout } = await spicesq(...oneMultiplier, '--timing-fabric');
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /with no wires, leaving out .*fp_multiply[^]*\d\.\d\d ns from [^]*Largest fan-outs/,
    );
    expect(stdout).not.toContain('DSP48E1');
  });
});
