import { describe, expect, it } from 'vitest';
import { Random } from '../../../../compiler/support/random.js';
import { complex, minus, modulus, over, times, type Complex } from '../../../../simulator/solver/complex.js';
import type { RecordedPlot } from '../../../../simulator/waveforms/sink.js';
import { column, simulate } from '../simulate.js';

function rootsIn(plot: RecordedPlot, kind: string) {
  return plot.variables
    .filter(({ name }) => name.startsWith(kind))
    .map(({ name }) => complex(column(plot, name)[0], column(plot, name, 1)[0]));
}

function expectRoots(found: Complex[], expected: Complex[]) {
  expect(found).toHaveLength(expected.length);
  found.forEach((root, at) =>
    expect(modulus(minus(root, expected[at]))).toBeLessThanOrEqual(1e-7 * modulus(expected[at])),
  );
}

/** With the right roots, the response over their product is the same at every frequency. */
async function expectResponse(circuit: string, output: string, sweep: string) {
  const { plots, of } = await simulate(`${circuit}\n.ac ${sweep}\n.pz in 0 ${output} 0 vol pz`);
  const [poles, zeros] = ['pole', 'zero'].map((kind) => rootsIn(plots[1], kind));
  const gains = of('frequency').map((frequency, at) => {
    const s = complex(0, 2 * Math.PI * frequency);
    const factor = (root: Complex) => (modulus(root) === 0 ? s : minus(complex(1), over(s, root)));
    const response = complex(of(`v(${output})`)[at], of(`v(${output})`, 1)[at]);
    return zeros.map(factor).reduce(over, poles.map(factor).reduce(times, response));
  });
  for (const gain of gains) expect(modulus(minus(over(gain, gains[0]), complex(1)))).toBeLessThan(1e-4);
  return { poles, zeros };
}

describe('.pz', () => {
  it('finds the pair of an RLC circuit, and a zero at the origin', async () => {
    const { plots } = await simulate('v1 a 0 1\nl1 a b 1m\nc1 b c 1u\nr1 c 0 20\n.pz a 0 c 0 vol pz');
    expectRoots(rootsIn(plots[0], 'pole'), [complex(-1e4, 3e4), complex(-1e4, -3e4)]);
    expectRoots(rootsIn(plots[0], 'zero'), [complex(0)]);
  });

  it("keeps what senses the input source's current", async () => {
    const { poles, zeros } = await expectResponse(
      'v1 in 0 ac 1\nr1 in b 1k\nc1 b 0 1n\nh1 out b v1 500\nr2 out 0 1e15',
      'out',
      'dec 1 1k 10meg',
    );
    expectRoots(poles, [complex(-1e6)]);
    expectRoots(zeros, [complex(2e6)]);
  });

  it('shorts the input for vol, and leaves it open for cur', async () => {
    const { plots } = await simulate(
      'r1 a 0 3k\nr2 a b 1k\nc1 b 0 1u\n.pz a 0 b 0 vol pol\n.pz a 0 b 0 cur pol',
    );
    expectRoots(rootsIn(plots[0], 'pole'), [complex(-1000)]);
    expectRoots(rootsIn(plots[1], 'pole'), [complex(-250)]);
  });

  it('gives a ladder its poles in closed form, and no zeros', async () => {
    const stages = Array.from(
      { length: 40 },
      (_, at) => `r${at} n${at} n${at + 1} 1k\nc${at} n${at + 1} 0 1n`,
    );
    const { plots } = await simulate(`v1 n0 0 0\n${stages.join('\n')}\n.pz n0 0 n40 0 vol pz`);
    const poles = stages.map((_, at) => complex(-4e6 * Math.sin(((2 * at + 1) * Math.PI) / 162) ** 2));
    expectRoots(rootsIn(plots[0], 'pole'), poles.reverse());
    expect(rootsIn(plots[0], 'zero')).toEqual([]);
  });

  it('keeps the repeated pole of a chain of like stages', async () => {
    const stages = Array.from(
      { length: 12 },
      (_, at) => `g${at} n${at + 1} 0 n${at} 0 2m\nr${at} n${at + 1} 0 1k\nc${at} n${at + 1} 0 1n`,
    );
    const { plots } = await simulate(`v1 n0 0 0\n${stages.join('\n')}\n.pz n0 0 n12 0 vol pz`);
    expectRoots(
      rootsIn(plots[0], ''),
      stages.map(() => complex(-1e6)),
    );
  });

  it('accounts for the response of random networks', async () => {
    const random = new Random(7);
    for (let count = 0; count < 12; count++) {
      const node = () => `n${Math.floor(random.between(0, 6))}`;
      const value = (low: number) => 10 ** random.between(low, low + 3);
      const spine = [0, 1, 2, 3, 4, 5].map(
        (at) => `rs${at} n${at} ${at ? `n${at - 1}` : 'in'} ${value(1)}\nrg${at} n${at} 0 ${value(3)}`,
      );
      const extras = [0, 1, 2].map(
        (at) => `c${at} ${node()} ${node()} ${value(-12)}\ncg${at} ${node()} 0 ${value(-12)}
        l${at} ${node()} x${at} ${value(-7)}\nrl${at} x${at} ${node()} ${value(0)}`,
      );
      await expectResponse(['v1 in 0 0 ac 1', ...spine, ...extras].join('\n'), 'n5', 'dec 1 1k 1g');
    }
  });

  it('accounts for the response of an amplifier whose roots span fifteen decades', async () => {
    const { poles } = await expectResponse(
      `v1 in 0 0 ac 1\nvdd d 0 5\nc1 in b 1\nrb d b 500k\nq1 c b 0 q\nrc d c 2k\nm1 d c out 0 m l=1u w=20u\nrl out 0 5k
      .model q npn rb=50 re=1 rc=5 cje=0.1p cjc=0.05p tf=20p vaf=50\n.model m nmos level=8 version=3.3.0 tox=10n`,
      'out',
      'dec 1 10u 10g',
    );
    expect(modulus(poles[0]) / modulus(poles[poles.length - 1])).toBeGreaterThan(1e15);
  });

  it.each([
    ['r1 a 0 1\nr2 b 0 1\nc1 b 0 1\n.pz a 0 b 0 cur pz', /does not depend on the input/],
    ['r1 a 0 1\nt1 a 0 b 0 z0=50 td=1n\nr2 b 0 1\n.pz a 0 b 0 cur pz', /cannot take the delay of t1/],
    ['r1 a 0 1\n.pz a 0 q 0 cur pz', /there is no node q/],
    ['r1 a 0 1\n.pz a a a 0 cur pz', /always zero/],
    ['r1 a 0 1\n.pz a 0 a 0 cur', /lacks a value/],
  ])('refuses %j', async (lines, message) => {
    await expect(simulate(lines)).rejects.toThrow(message);
  });
});
