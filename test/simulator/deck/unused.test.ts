import { describe, expect, test } from 'vitest';
import { deckOf, simulate } from './simulate.js';

describe('what could change a result', () => {
  test.each([
    ['m1 a a 0 0 n wdith=1u\n.model n nmos', /mos1 has no parameter 'wdith'/],
    ['q1 a a 0 q aera=2\n.model q npn', /has no parameter 'aera'/],
    ['r1 a 0 1k tc3=1', /a resistor has no parameter 'tc3'/],
    ['v2 b 0 1 z0=50', /a source has no parameter 'z0'/],
    ['v2 b 0 1 pwr=1', /a source has no parameter 'pwr'/],
    ['.options scalm=1u', /'scalm' would change the circuit/],
    ['.options badmos3', /'badmos3' would change the circuit/],
    ['.options parhier=global', /'parhier' would change the circuit/],
    ['.ic v(d1#ai)=1', /cannot reach a node inside a device/],
  ])('is refused: %j', (line, message) => {
    expect(() => deckOf(`v1 a 0 1\n${line}\n.op`)).toThrow(message);
  });

  test('is read where its value changes nothing', () => {
    expect(deckOf('r1 a 0 1\n.options scalm=1 badmos3=0 parhier=local').elements).toHaveLength(1);
  });

  // The values are ngspice's.
  test.each([
    ['b1 b 0 v=v(a) tc1=0.1 temp=37', 4],
    ['b1 b 0 v=v(a) tc2=0.01 reciproctc=1\n.temp 37', 1],
    ['r1 a b 1\nl1 b 0 1\n.option rseries=1', 1],
    ['r1 a b 1k\nm1 b a 0 0 n\n.model n nmos\n.option defm=3', 1.88],
  ])('is honoured: %j', async (lines, volts) => {
    expect((await simulate(`v1 a 0 2\n${lines}\n.op`)).of('v(b)')[0]).toBeCloseTo(volts, 2);
  });

  test('.nodeset all starts every node that has no guess of its own', async () => {
    const cell = (node: string) => `b${node} 0 ${node} i=2*tanh(v(${node}))\nr${node} ${node} 0 1`;
    const run = await simulate(`${cell('p')}\n${cell('q')}\n.nodeset v(p)=1 all=-1\n.op`);
    expect([run.of('v(p)')[0], run.of('v(q)')[0]]).toEqual([
      expect.closeTo(1.915, 2),
      expect.closeTo(-1.915, 2),
    ]);
  });

  test('the option seed chooses the draws', () => {
    const drawn = (options: string) => deckOf(`r1 a 0 {agauss(1k, 100, 1)}\n${options}`).elements[0];
    const [plain, first, second] = ['', '.option seed=1', '.option seed=2'].map((line) => ({
      ...drawn(line),
      place: 0,
    }));
    expect(first).toEqual(plain);
    expect(second).not.toEqual(plain);
  });

  test('a sine is followed though the steps asked for would alias it', async () => {
    const run = await simulate('v1 a 0 sin(0 1 1k)\nr1 a 0 1\n.tran 1m 100m');
    expect(Math.max(...run.of('v(a)').slice(-10))).toBeGreaterThan(Math.cos(Math.PI / 8));
  });
});
