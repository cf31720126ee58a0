import { describe, expect, it } from 'vitest';
import { complex, conjugate, minus, modulus, over, times } from '../../../../simulator/solver/complex.js';
import { simulate } from '../simulate.js';

const PORTS = 'v1 a 0 0 portnum 1 z0 100\nv2 c 0 0 portnum=2';

async function resultsOf(lines: string) {
  const { of } = await simulate(lines);
  return (name: string) => complex(of(name)[0], of(name, 1)[0]);
}

describe('.sp', () => {
  it('gives S, Y and Z of a tee between unlike ports', async () => {
    const at = await resultsOf(`${PORTS}\nr1 a b 20\nr2 b 0 100\nr3 b c 50\n.sp lin 1 1meg 1meg`);
    const expected = {
      z_1_1: 120,
      z_1_2: 100,
      z_2_2: 150,
      y_1_1: 150 / 8000,
      y_2_1: -100 / 8000,
      s_1_1: -30 / 170,
    };
    const through = ((2 * 25) / 170) * Math.sqrt(2);
    for (const [name, value] of Object.entries({ ...expected, s_2_1: through, s_1_2: through }))
      expect(at(name).re, name).toBeCloseTo(value, 9);
  });

  it('gives a passive network the noise of its losses', async () => {
    const at = await resultsOf(
      `${PORTS}\nr1 a b 100\nc1 b 0 20p\nr2 b c 10\nr3 c 0 200\n.sp lin 1 100meg 100meg 1`,
    );
    // Twiss's theorem, and a noise figure that is the inverse of the available gain.
    for (const entry of ['1_1', '1_2', '2_2'])
      expect(at(`cy_${entry}`).re / (4 * 1.380649e-23 * 300.15 * at(`y_${entry}`).re)).toBeCloseTo(1, 9);
    const figureAt = (source = complex(0)) => {
      const loop = minus(complex(1), times(at('s_1_1'), source));
      const back = minus(
        at('s_2_2'),
        over(times(times(at('s_1_2'), at('s_2_1')), times(source, complex(-1))), loop),
      );
      const gain =
        (modulus(over(at('s_2_1'), loop)) ** 2 * (1 - modulus(source) ** 2)) / (1 - modulus(back) ** 2);
      return -10 * Math.log10(gain);
    };
    expect(at('nf').re).toBeCloseTo(figureAt(), 9);
    expect(at('nfmin').re).toBeCloseTo(figureAt(at('sopt')), 9);
    expect(figureAt(conjugate(at('sopt')))).toBeGreaterThan(at('nfmin').re + 0.01);
  });

  it('keeps the impedance of a port in a transient, where pwr sets a cosine of √(4 z0 pwr)', async () => {
    const { errorOf } = await simulate('v1 a 0 portnum 1 z0 50 pwr 20m freq 1meg\nr1 a 0 50\n.tran 10n 1u');
    expect(errorOf('v(a)', (time) => Math.cos(2e6 * Math.PI * time))).toBeLessThan(1e-9);
  });

  it.each([
    ['v1 a 0 1', /needs ports/],
    ['v1 a 0 portnum 2', /v1 is port 2, where port 1 is due/],
    ['v1 a 0 portnum 1 z0 0', /above zero/],
    ['v1 a 0 portnum 1 z0 pwr 1m', /z0 has no value/],
  ])('refuses %s', async (line, message) => {
    await expect(simulate(`${line}\nr1 a 0 50\n.sp lin 1 1 1`)).rejects.toThrow(message);
  });
});
