import { describe, expect, it } from 'vitest';
import { column, simulate } from '../simulator/deck/simulate.js';
import { besideNgspice } from '../simulator/deck/small-signal/beside-ngspice.js';
import { describeWithTools } from '../support/tools.js';
import { NOISE_CASES, noiseDeck } from './cases/noise.js';

describeWithTools(['ngspice'], 'the noise of the built-in models', () => {
  it.each(Object.entries(NOISE_CASES))(
    'is within 1% of ngspice for %s, source by source',
    async (_, each) => {
      const spectra = (await besideNgspice(noiseDeck(each))).filter(({ ours }) => ours.points > 1);
      expect(spectra).toHaveLength(each.biases.length);
      const compared = spectra
        .flatMap(({ deviations }) => deviations)
        .filter(({ vector }) => each.vectors?.test(vector) ?? true);
      expect(compared.length).toBeGreaterThan(5);
      expect(compared.filter(({ error }) => !(error < 0.01))).toEqual([]);
    },
  );
});

describe('the noise of the built-in models, where ngspice is no guide', () => {
  it.each(['diode', 'mos1', 'mos3', 'vdmos'])('is that of three devices for a %s with m=3', async (name) => {
    const deck = noiseDeck(NOISE_CASES[name]);
    const line = /^[dm]1 .*$/m;
    const [multiple, parallel] = await Promise.all(
      [`$& m=3`, undefined].map(async (replacement) => {
        const three = (text: string) => [1, 2, 3].map((copy) => text.replace('1', String(copy))).join('\n');
        const { of } = await simulate(
          replacement ? deck.replace(line, replacement) : deck.replace(line, three),
        );
        return of('onoise_spectrum');
      }),
    );
    multiple.forEach((value, at) => expect(value / parallel[at]).toBeCloseTo(1, 4));
  });

  it.each([
    'z1 d g 0 x\n.model x nmf level=2',
    'z1 d g 0 x\n.model x nhfet level=5',
    'm1 d g 0 0 x\n.model x nmos level=6 vto=-1',
  ])('is two thirds of 4kT gm in the channel of %j', async (lines) => {
    const { plots } = await simulate(
      `vd d 0 1\nvg g 0 0.3 ac 1\n${lines}\n.ac lin 1 1 1\n.noise i(vd) vg lin 1 1 1 1`,
    );
    const [[gm], [amperes]] = [column(plots[0], 'i(vd)'), column(plots[1], `onoise_${lines.slice(0, 2)}_id`)];
    expect(amperes ** 2 / ((8 / 3) * 1.380649e-23 * 300.15 * Math.abs(gm))).toBeCloseTo(1, 4);
  });

  it("follows Nyquist's law in a VBIC transistor at rest", async () => {
    const { plots } = await simulate(`i1 0 c 0 ac 1\nq1 c 0 0 0 dut\n${NOISE_CASES.vbic.card}
      .ac dec 1 1g 100g\n.noise v(c) i1 dec 1 1g 100g`);
    const ohms = column(plots[0], 'v(c)');
    column(plots[1], 'onoise_spectrum').forEach((volts, at) =>
      expect(volts ** 2 / (4 * 1.380649e-23 * 300.15 * ohms[at])).toBeCloseTo(1, 2),
    );
  });
});
