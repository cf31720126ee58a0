import { describe, expect, it } from 'vitest';
import { worstResult } from '../../bench/decks/result-plots.js';

function plot(name: string, vectors: Record<string, number[]>) {
  const words = Float64Array.from(Object.values(vectors).flat());
  const variables = Object.keys(vectors);
  return { name, variables, complex: words.length > variables.length, points: 1, words };
}

describe('worstResult', () => {
  it('pairs roots in any order, each once, and wants as many', () => {
    const poles = (...roots: number[]) =>
      plot(
        'Pole-Zero Analysis',
        Object.fromEntries(roots.map((root, at) => [`v(pole(${at + 1}))`, [root, 0]])),
      );
    expect(worstResult(poles(-1e9, -1.1), poles(-1, -1e9)).error).toBeCloseTo(0.1);
    expect(worstResult(poles(-1, -3), poles(-1, -1)).error).toBeCloseTo(2);
    expect(() => worstResult(poles(-1, -2), poles(-1))).toThrow('2 poles against 1');
  });

  it('takes a missing vector as zero, and fails one that is no number', () => {
    const sensitivities = (vectors: Record<string, number[]>) => plot('Sensitivity Analysis', vectors);
    const reference = sensitivities({ 'v(r1)': [1e3], 'v(r1_w)': [0], 'v(c1)': [1e-9], count: [2] });
    expect(worstResult(sensitivities({ 'v(r1)': [1e3] }), reference, ['count'])).toEqual({
      vector: 'c1',
      error: 1,
    });
    expect(worstResult(sensitivities({ 'v(r1)': [NaN], 'v(c1)': [1e-9] }), reference, ['count']).error).toBe(
      Infinity,
    );
  });
});
