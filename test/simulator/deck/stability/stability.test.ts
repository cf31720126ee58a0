import { describe, expect, test } from 'vitest';
import { simulate } from '../simulate.js';

type Run = Awaited<ReturnType<typeof simulate>>;

const RING = `
.model n nmos level=1 vto=0.7 kp=100u lambda=0.05 tox=20n
.model p pmos level=1 vto=-0.7 kp=40u lambda=0.05 tox=20n
.subckt inv a y v
m1 y a 0 0 n w=2u l=1u
m2 y a v v p w=5u l=1u
c1 y 0 20f
.ends
v1 v 0 3
x1 a b v inv
x2 b c v inv
x3 c a v inv`;

/** It oscillates at 1 / (2π RC) if the gain exceeds 3. */
const wien = (gain: number, name = '', farads = 10e-9) => `
b${name}1 o${name} 0 v=5*tanh(${gain}*v(p${name})/5)
r${name}1 o${name} m${name} 10k
c${name}1 m${name} p${name} ${farads}
r${name}2 p${name} 0 10k
c${name}2 p${name} 0 ${farads}`;

/** Each cell rests where v = 2 tanh(v), at ±1.915 V, or is balanced at 0 V. */
const cells = (count: number, load = '') =>
  Array.from({ length: count }, (_, cell) => `x${cell} q${cell} cell params: r=${1 + cell / 10}k`).join(
    '\n',
  ) + `\n.subckt cell q params: r=1\nb1 0 q i=2*tanh(v(q))/r\nr1 q 0 {r}\n${load}\n.ends`;

const messagesOf = ({ warnings }: Run) => warnings.map(({ message }) => message);
const latterHalf = (values: number[]) => values.slice(values.length >> 1);

describe('an oscillator at rest', () => {
  test.each(['.tran 20p 30n', '.tran 10n 100n', '.tran 10n 100n\n.options method=gear'])(
    'swings as in ngspice, with a word: %j',
    async (analysis) => {
      const run = await simulate(`${RING}\n${analysis}`);
      const [times, volts] = [latterHalf(run.of('time')), latterHalf(run.of('v(a)'))];
      const rises = times.filter((_, at) => volts[at - 1] < 1.5 && volts[at] >= 1.5);
      expect(Math.min(...volts)).toBeCloseTo(0.08, 1);
      expect(Math.max(...volts)).toBeCloseTo(3, 1);
      expect((rises.at(-1)! - rises[0]) / (rises.length - 1) / 0.95e-9).toBeCloseTo(1, 1);
      expect(messagesOf(run)).toEqual([expect.stringMatching(/unstable.*oscillate.*small push/)]);
    },
  );

  test('is left alone where .ic pushes it', async () => {
    expect((await simulate(`${RING}\n.ic v(a)=0\n.tran 20p 1n`)).warnings).toEqual([]);
  });

  test('is not started in a run of a billion periods', async () => {
    const run = await simulate(`${RING}\n.tran 10m 1`);
    expect(messagesOf(run)).toEqual([expect.stringContaining('too fast for this transient')]);
  });

  test('keeps its operating point for .op and .ac, with one warning that gives its frequency', async () => {
    const run = await simulate(`${wien(3.001)}\n.op\n.ac lin 1 1k 1k`);
    expect(run.of('v(o)')).toEqual([0]);
    expect(messagesOf(run)).toEqual([expect.stringContaining('oscillate at 1.59e+3 Hz')]);
  });

  test('is found beside a long line, and so is a second one', async () => {
    const line = Array.from(
      { length: 200 },
      (_, at) => `rl${at} n${at} n${at + 1} 1k\ncl${at} n${at + 1} 0 1n`,
    );
    const run = await simulate(
      `${wien(3.2)}${wien(3.2, 'f', 1e-9)}\nrt o n0 1k\n${line.join('\n')}\n.tran 1m 15m`,
    );
    for (const name of ['v(o)', 'v(of)']) expect(Math.max(...latterHalf(run.of(name)))).toBeGreaterThan(2);
  });

  test('gets no push if it is linear', async () => {
    const run = await simulate('r1 a 0 -1k\nc1 a 0 1u\n.tran 1m 1');
    expect(run.errorOf('v(a)', () => 0)).toBe(0);
    expect(messagesOf(run)).toEqual([expect.stringContaining('time constant of 1.0e-3 s')]);
  });
});

describe.each(['', 'c1 q 0 1p'])('balanced latches, loaded by %j,', (load) => {
  test('all fall before a transient, the same way each time', async () => {
    const deck = `${cells(40, load)}\n.tran 1u 10u`;
    const [run, again] = [await simulate(deck), await simulate(deck)];
    for (let cell = 0; cell < 40; cell++) expect(Math.abs(run.of(`v(q${cell})`)[0])).toBeCloseTo(1.915, 2);
    expect(messagesOf(run)).toEqual([expect.stringContaining('balanced between two states')]);
    expect(again.plots[0].points).toEqual(run.plots[0].points);
  });

  test('stay so in .op, with a warning, though they are even in number', async () => {
    const run = await simulate(`${cells(2, load)}\n.op`);
    expect(run.of('v(q0)')).toEqual([0]);
    expect(messagesOf(run)).toEqual([expect.stringContaining('unstable')]);
  });
});

test.each([
  ['a bridge just short of oscillating', wien(2.999)],
  [
    'a lossless tank behind an amplifier',
    'v1 i 0 0\nr1 i a 1k\nc0 a 0 1n\nb1 0 t i=tanh(v(a))\nl1 t 0 1u\nc1 t 0 1n',
  ],
  [
    'an ideal amplifier with its inputs exchanged',
    'v1 i 0 0\nr1 i m 1k\nr2 m o 10k\ne1 o 0 m 0 1e6\nr3 o k 1k\nb1 k 0 i=tanh(v(k))',
  ],
  [
    'a chain with a gain of 1e30',
    Array.from(
      { length: 30 },
      (_, at) => `b${at} n${at + 1} 0 i=10m*tanh(v(n${at}))\nr${at} n${at + 1} 0 1k\nc${at} n${at + 1} 0 1p`,
    ).join('\n') + '\nv1 n0 0 0',
  ],
])('%s raises no alarm, and stays at rest', async (_, lines) => {
  const run = await simulate(`${lines}\n.tran 0.1m 5m\n.op`);
  expect(run.warnings).toEqual([]);
  expect(run.plots[0].points.every((point) => point.slice(1).every((value) => value === 0))).toBe(true);
});

describe('a mode that only drifts', () => {
  test('gets no push where no device could limit it', async () => {
    const run = await simulate(`v1 a 0 pwl(0 -0.5 1m -1)\nr1 a b 1k\nc1 b 0 1f\ng1 0 b b 0 2m
      e1 c 0 b 0 1\nr2 c d 1k\nd1 d 0 dd\n.model dd d\n.tran 10u 1m`);
    expect(messagesOf(run)).toEqual([expect.stringMatching(/drifts away .* gets no push/)]);
    expect(run.errorOf('v(b)', (time) => 0.5 + 500 * time)).toBeLessThan(1e-6);
  });

  test('gets one where diodes that are still off will limit it', async () => {
    const run = await simulate(`g1 0 o p m 1m\nr0 o 0 1meg\nc0 o 0 1p\nd1 o 0 dd\nd2 0 o dd\n.model dd d
      r1 o p 100k\nr2 p 0 100k\nr3 o m 100k\nc1 m 0 1n\n.tran 1u 2m`);
    const volts = latterHalf(run.of('v(o)'));
    expect(Math.max(...volts)).toBeGreaterThan(0.5);
    expect(Math.min(...volts)).toBeLessThan(-0.5);
  });
});
