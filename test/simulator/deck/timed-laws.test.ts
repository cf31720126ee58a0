import { describe, expect, it } from 'vitest';
import { onChip } from './chip.js';
import { column, deckOf, simulate } from './simulate.js';

describe('a behavioural source', () => {
  it('reads the time, which is 0 at an operating point', async () => {
    const { errorOf, plots } = await simulate(
      'b1 a 0 v=1000*time\nb2 0 b i=cos(1e4*time)\nr1 b 0 2\n.tran 10u 2m\n.op',
    );
    expect(errorOf('v(a)', (time) => 1000 * time)).toBeLessThan(1e-12);
    expect(errorOf('v(b)', (time) => 2 * Math.cos(1e4 * time))).toBeLessThan(1e-12);
    expect(column(plots[1], 'v(b)')).toEqual([2]);
  });

  it('is a capacitor with ddt, in a transient and in .ac', async () => {
    const { errorOf, plots } = await simulate(
      `v1 in 0 pwl(0 0 1n 1) ac 1\nr1 in a 1k\nb1 a 0 i=1u*ddt(v(a))\n.tran 10u 3m\n.ac lin 1 ${500 / Math.PI} ${500 / Math.PI}`,
    );
    expect(errorOf('v(a)', (time) => 1 - Math.exp(-1000 * time))).toBeLessThan(1e-4);
    expect([0, 1].map((part) => column(plots[1], 'v(a)', part)[0])).toEqual([
      expect.closeTo(0.5, 9),
      expect.closeTo(-0.5, 9),
    ]);
  });

  it('gives the rate of a nonlinear value', async () => {
    const { errorOf } = await simulate('b1 a 0 v=time\nb2 b 0 v=v(a)*ddt(v(a)*v(a))\n.tran 1m 1');
    expect(errorOf('v(b)', (time) => 2 * time ** 2)).toBeLessThan(1e-3);
  });

  it('follows pwl, whose end segments run on as in ngspice', async () => {
    const { of } = await simulate('v1 a 0 0\nb1 b 0 v=pwl(v(a),0,0,1,2,2,3)\n.dc v1 -0.5 2.5 0.5');
    expect(of('v(b)')).toEqual([-1, 0, 1, 2, 2.5, 3, 3.5].map((each) => expect.closeTo(each, 9)));
  });

  it.each([
    ['pwl(v(a),0,0,1)', /two pairs of constants/],
    ['pwl(v(a),0,0,1,v(a))', /two pairs of constants/],
    ['pwl(v(a),1,0,1,1)', /must rise, and 1 follows 1/],
  ])('refuses %s', (law, message) => {
    expect(() => deckOf(`v1 a 0 0\nb1 b 0 v=${law}\n.op`)).toThrow(message);
  });
});

describe('a corner that the time alone decides', () => {
  it.each([
    ['pwl(time, 0,0, 401n,0, 402n,1, 404n,1, 405n,0, 1,0)', 3e-9],
    ['table(2*time - 2n, 800n,0, 802n,1, 806n,1, 808n,0)', 3e-9],
    ['max(0, 1 - abs(time - 403n) / 2n) * (time > 401n) * (405n > time)', 2e-9],
  ])('gets a time point, so a narrow pulse is not missed: %s', async (formula, area) => {
    const { measures } = await simulate(
      `b1 a 0 v=${formula}\nr1 a 0 1\n.tran 1u 10u\n.meas tran area integ v(a)`,
    );
    expect(measures.area! / area).toBeCloseTo(1, 6);
  });

  it('does so on the chip', async () => {
    const { of } = await onChip('b1 a 0 v=table(time, 401n,0, 402n,1, 403n,0)\nr1 a 0 1\n.tran 1u 10u');
    expect(Math.max(...of('v(a)'))).toBeCloseTo(1, 9);
  });
});
