/** What ngspice lets a deck write, though its manual does not say so. */
import { describe, expect, it } from 'vitest';
import { deckReader } from '../../compiler/netlist/helpers.js';
import { scratchFolder } from '../../support/tools.js';
import { simulate } from './simulate.js';

const { read, refusal } = deckReader(scratchFolder());

describe('a .control with no .endc', () => {
  it.each(['', '\n.end'])('ends with its file: %j', (end) => {
    const { deck, warnings } = read(`v1 a 0 1\n.control\nop\ntran 1n 2n${end}`);
    expect(deck.analyses.map(({ kind }) => kind)).toEqual(['op', 'tran']);
    expect(warnings).toEqual([expect.stringMatching(/^3: .*no \.endc/)]);
  });

  it('is refused if more of the deck follows', () => {
    expect(refusal('v1 a 0 1\n.control\nop\n.model dd d\n.end').message).toMatch(/no \.endc/);
  });
});

it('max and min take one argument, where the 1 that ngspice adds makes no difference', async () => {
  const { of } = await simulate('v1 a 0 {max(3)}\nv2 b 0 {min(-2)}\n.op');
  expect([of('v(a)')[0], of('v(b)')[0]]).toEqual([3, -2]);
  expect(refusal('v1 a 0 {min(3)}').hint).toMatch(/ngspice would take 1/);
});

it('nint of a voltage takes a tie to the even number, and ge0 compares', async () => {
  const { of } = await simulate('v1 a 0 0\nb1 b 0 v=nint(v(a))\nb2 c 0 v=ge0(v(a))\n.dc v1 -2.5 2.5 0.625');
  expect(of('v(b)')).toEqual([-2, -2, -1, -1, 0, 1, 1, 2, 2].map((each) => expect.closeTo(each, 9)));
  expect(of('v(c)')).toEqual([0, 0, 0, 0, 1, 1, 1, 1, 1].map((each) => expect.closeTo(each, 9)));
  const ties = await simulate('v1 a 0 0\nb1 b 0 v=nint(v(a))\n.dc v1 -1.5 1.5 1');
  expect(ties.of('v(b)')).toEqual([-2, 0, 0, 2].map((each) => expect.closeTo(each, 9)));
});

it('a resistor with no width left is open', async () => {
  const lines = '.model rm r rsh=1k narrow=1u\nv1 a 0 1 ac 1\nr1 a 0 rm l=11u w=2u ac=2k\n.op\n.ac lin 1 1 1';
  expect(read(lines).warnings).toEqual([expect.stringMatching(/r1 no width/)]);
  const { plots } = await simulate(lines);
  expect(plots.map(({ points, complex }) => points[0].at(complex ? -2 : -1))).toEqual([
    expect.closeTo(0, 12),
    expect.closeTo(-5e-4, 12),
  ]);
});

it("a card's number may stand in double quotes", async () => {
  const { of } = await simulate('.model dd d is="1e-12"\ni1 0 a 1m\nd1 a 0 dd\n.op');
  expect(of('v(a)')[0]).toBeCloseTo(0.536, 3);
});

it('a VDMOS with m says that ngspice reads it otherwise', () => {
  const warningsFor = (copies: string) => read(`.model pw vdmos\nv1 a 0 1\nm1 a a 0 pw ${copies}`).warnings;
  expect(warningsFor('m=2')).toEqual([expect.stringMatching(/^4: m multiplies/)]);
  expect(warningsFor('')).toEqual([]);
});

it('a coupling just past 1 is used as written, with a warning', async () => {
  const linesFor = (k: number) => `i1 0 a ac 1\nl1 a 0 1\nl2 b 0 1\nk1 l1 l2 ${k}\n.ac lin 1 1 1`;
  expect(read(linesFor(1.01)).warnings).toEqual([expect.stringMatching(/^5: .*makes energy/)]);
  expect((await simulate(linesFor(1.01))).of('v(b)', 1)[0]).toBeCloseTo(2 * Math.PI * 1.01, 9);
  expect(refusal(linesFor(99)).message).toMatch(/between -1 and 1/);
});
