import { describe, expect, it } from 'vitest';
import type { DeckOptions } from '../../../compiler/netlist/index.js';
import { scratchFolder } from '../../support/tools.js';
import { deckReader } from './helpers.js';

const { read, readFile, refusal, write } = deckReader(scratchFolder());

function valuesIn(text: string, options?: DeckOptions) {
  return read(text, options).deck.elements.map((each) => ('value' in each ? each.value : NaN));
}

const COUNT = 2000;
const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

function samplesOf(expression: string) {
  const calls = Array.from({ length: COUNT }, (_, at) => `x${at} a s`).join('\n');
  return valuesIn(`.subckt s p\nr1 p 0 {${expression}}\n.ends\n${calls}`);
}

describe('the random functions', () => {
  it.each([
    ['agauss(100,6,3)', 2, 3],
    ['gauss(100,0.06,2)', 3, 3],
    ['aunif(100,6)', 6 / Math.sqrt(3), 1.8],
    ['unif(100,0.03)', 3 / Math.sqrt(3), 1.8],
    ['limit(100,4)', 4, 1],
    ['agauss(50,3,1)+agauss(50,3,1)', 3 * Math.SQRT2, 3],
  ])('%s has its mean, deviation and kurtosis', (expression, sigma, kurtosis) => {
    const scores = samplesOf(expression).map((value) => (value - 100) / sigma);
    const moment = (power: number) => mean(scores.map((score) => score ** power));
    // Four standard errors of a normal sample.
    expect(Math.abs(moment(1))).toBeLessThan(4 / Math.sqrt(COUNT));
    expect(Math.abs(moment(2) - 1)).toBeLessThan(4 * Math.sqrt(2 / COUNT));
    expect(Math.abs(moment(4) / moment(2) ** 2 - kurtosis)).toBeLessThan(4 * Math.sqrt(24 / COUNT));
  });

  it('leave the nominal value when they are switched off', () => {
    expect(valuesIn('.param mm=0\nr1 a 0 {1k*(1+mm*agauss(0,0.01,1))}\nr2 a 0 {agauss(5,1,0)}')).toEqual([
      1000, 5,
    ]);
  });

  it('draw once for a global parameter, and once for each instance of a local one', () => {
    const [g1, l1, again, g2, l2] = valuesIn(`
      .param global={agauss(100,1,1)}
      .subckt s p
      .param local={agauss(100,1,1)}
      r1 p 0 {global}
      r2 p 0 {local}
      r3 p 0 {local}
      .ends
      x1 a s
      x2 a s`);
    expect([g2, again]).toEqual([g1, l1]);
    expect(new Set([g1, l1, l2, 100]).size).toBe(4);
  });

  it('draw anew for each call of a function, on a card too, and in a source', () => {
    const { deck } = read(`
      .func vary(x) {agauss(x,1,1)}
      .subckt s p
      .model m r r={vary(100)}
      r1 p 0 m
      r2 p 0 {1+vary(100)-vary(100)}
      b1 p 0 i=v(p)*(1+vary(100)-vary(100))
      .ends
      x1 a s
      x2 a s`);
    const factorOf = (law: readonly object[]) => law.findLast((step) => 'value' in step);
    const drawn = deck.elements.map(
      (each) => ('law' in each ? factorOf(each.law ?? []) : each) as { value: number },
    );
    expect(new Set([1, 100, ...drawn.map(({ value }) => value)]).size).toBe(8);
  });

  it('depend on the seed and the instance, and not on the order, on other draws or on the folder', () => {
    const cell = '.subckt s p\n.param r={agauss(100,1,1)}\nr1 p 0 {r}\nr2 p 0 {aunif(9,1)}\n.ends\n';
    const first = valuesIn(`${cell}x1 a s`);
    expect(valuesIn(`${cell}x0 a s\nx1 a s`).slice(2)).toEqual(first);
    expect(valuesIn(`${cell}x1 a s`, { seed: 1 })).toEqual(first);
    expect(valuesIn(`${cell}x1 a s`, { seed: 2 }).filter((value) => first.includes(value))).toEqual([]);
    const moved = readFile(write('elsewhere/deck.cir', `title\n${cell}x1 a s`));
    expect(moved.deck.elements).toMatchObject(first.map((value) => ({ value })));
  });

  it('cannot take a voltage', () => {
    expect(refusal('b1 a 0 v=agauss(v(b),1,1)').message).toMatch(/agauss cannot take a voltage/);
  });
});

describe('an override of a parameter', () => {
  const TEXT =
    '.param load=1 twice={2*load}\n.subckt s p load=7\nr1 p 0 {load}\n.ends\nr1 a 0 {twice}\nx1 a s';

  it("reaches what depends on it, and not a subcircuit's own parameter", () => {
    expect(valuesIn(TEXT, { parameters: { LOAD: '2k' } })).toEqual([4000, 7]);
  });

  it('must name a parameter, and have a value', () => {
    expect(refusal(TEXT, { parameters: { laod: 2 } })).toMatchObject({ hint: 'did you mean load?' });
    expect(refusal('.param idle=1\nr1 a 0 1', { parameters: { idle: 'x' } }).message).toMatch(/'x'/);
  });
});

it('files of one name have draws of their own, which they keep when they move', () => {
  const valuesFrom = (root: string) => {
    for (const name of ['a', 'b']) write(`${root}/${name}/part.inc`, `r${name} n 0 {agauss(100,6,3)}`);
    const { deck } = readFile(write(`${root}/top.cir`, 'title\n.include a/part.inc\n.include b/part.inc'));
    return deck.elements.map((each) => ('value' in each ? each.value : NaN));
  };
  const [first, second] = valuesFrom('here');
  expect(first).not.toBe(second);
  expect(valuesFrom('there')).toEqual([first, second]);
});
