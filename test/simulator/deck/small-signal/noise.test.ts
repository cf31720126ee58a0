import { describe, expect, it } from 'vitest';
import { buildCircuit } from '../../../../compiler/circuit/circuit.js';
import { emulateDeck } from '../../../../emulator/chip/index.js';
import { recordPlots } from '../../../../simulator/waveforms/sink.js';
import { column, deckOf, simulate } from '../simulate.js';

const KT = 1.380649e-23 * 300.15;
const LOW_PASS = 'v1 a 0 0\nr1 a b 1k\nc1 b 0 1n';

const moduleWith = (statements: string) =>
  `module dut(p, n); inout p, n; electrical p, n, x; real source; analog begin ${statements} end endmodule`;
const ON_MODULE = 'i1 0 a 1m\nn1 a 0 card\n.model card dut\n.noise v(a) i1 dec 1 10 1k';

describe('.noise', () => {
  it('gives 4kTR, and kT/C in all', async () => {
    const { of, plots } = await simulate(`${LOW_PASS}\n.noise v(b) v1 dec 40 1m 1t`);
    const frequencies = of('frequency');
    of('onoise_spectrum').forEach((volts, at) =>
      expect((volts ** 2 * (1 + (2 * Math.PI * frequencies[at] * 1e-6) ** 2)) / (4 * KT * 1e3)).toBeCloseTo(
        1,
        9,
      ),
    );
    expect(column(plots[1], 'onoise_total')[0] ** 2 / (KT / 1e-9)).toBeCloseTo(1, 3);
  });

  it("gives a U line the noise of its impedance's real part", async () => {
    const { of, plots } = await simulate(
      'i1 0 a 0 ac 1\nu1 a 0 0 x l=2 m=3\n.model x urc\n.noise v(a) i1 dec 1 1meg 10g\n.ac dec 1 1meg 10g',
    );
    expect(
      of('onoise_spectrum').map((volts, at) => volts ** 2 / (4 * KT * column(plots[2], 'v(a)')[at])),
    ).toEqual(Array(5).fill(expect.closeTo(1, 9)));
  });

  it('warns that a lossy line is silent', async () => {
    const { warnings } = await simulate(
      `${LOW_PASS}\no1 b 0 c 0 x\n.model x ltra r=1k c=1p len=1\n.noise v(c) v1 lin 1 1 1`,
    );
    expect(warnings[0].message).toMatch(/line has no noise/);
  });

  it('refers the noise to the input exactly, however coarse the sweep', async () => {
    const { plots } = await simulate(`${LOW_PASS}\n.noise v(b) v1 dec 2 1k 100meg`);
    expect(column(plots[1], 'inoise_total')[0] ** 2 / (4 * KT * 1e3 * (1e8 - 1e3))).toBeCloseTo(1, 9);
  });

  it.each(['lin 1 1k 10k', 'dec 1 1k 5k'])('gives no total over the one point of %s', async (sweep) => {
    const { plots, warnings } = await simulate(`${LOW_PASS}\n.noise v(b) v1 ${sweep}`);
    expect(plots.map(({ points }) => points.length)).toEqual([1]);
    expect(warnings[0].message).toMatch(/no total noise/);
  });

  it("gives each resistor's share, at its own temperature, and none for a silent one", async () => {
    const { of, plots } = await simulate(`i1 0 a 2m\nr1 a 0 1k temp=327.15\nr2 a 0 2k sheet m=2 l=2u w=1u
      r3 a 0 500 noisy=0\nr4 a 0 1e30 noiseless\n.model sheet r kf=1e-20 af=2 ef=2\n.noise v(a) i1 dec 1 10 1k 2`);
    expect(of('frequency')).toEqual([10, 1000]);
    expect(of('onoise_r1')[0] ** 2 / ((8 * KT * 250 ** 2) / 1e3)).toBeCloseTo(1, 9);
    const flicker = (2 * 1e-20 * 0.25e-3 ** 2 * 250 ** 2) / 2e-12;
    expect(of('onoise_r2_1overf')[0] ** 2 / (flicker / 100)).toBeCloseTo(1, 9);
    expect(column(plots[1], 'onoise_total_r2_1overf')[0] ** 2 / (flicker * (0.1 - 0.001))).toBeCloseTo(1, 9);
    expect(plots[0].variables.filter(({ name }) => /r[34]/.test(name))).toEqual([]);
  });

  it.each([
    ['a current', 'I(p,n) <+ V(p,n)/2 + white_noise(9);', () => 36],
    ['a voltage', 'V(p,x) <+ white_noise(9); I(x,n) <+ V(x,n);', () => 9],
    [
      'flicker that follows the bias',
      'I(p,n) <+ V(p,n) + flicker_noise(V(p,n), 1.5);',
      (f: number) => 1e-3 / f ** 1.5,
    ],
    ['independent sources', 'I(p,n) <+ V(p,n) + white_noise(4) - white_noise(4);', () => 8],
    [
      'one source used twice',
      'source = white_noise(4); I(p,n) <+ V(p,n) + 3*source; I(n,p) <+ source;',
      () => 16,
    ],
    [
      'a network of correlated noise',
      'I(x) <+ V(x) + white_noise(4); I(p,n) <+ V(p,n) + V(x) + ddt(1m*V(x));',
      (f: number) => 4 * (1 + (2e-3 * Math.PI * f) ** 2),
    ],
    [
      'a delayed copy',
      'I(x) <+ V(x) + white_noise(1); I(p,n) <+ V(p,n) + V(x) + absdelay(V(x), 0.1m);',
      (f: number) => 2 + 2 * Math.cos(2e-4 * Math.PI * f),
    ],
    [
      'noise beside a short',
      'V(p,x) <+ 0; I(p,x) <+ white_noise(5); I(x,n) <+ V(x,n) + white_noise(1);',
      () => 1,
    ],
    [
      'an arm that is not taken',
      'I(p,n) <+ V(p,n) + white_noise(1); if (V(p,n) < 0) I(p,n) <+ white_noise(sqrt(-V(p,n)));',
      () => 1,
    ],
    [
      'a block for noise alone',
      'I(p,n) <+ V(p,n); if (analysis("noise") && !analysis("ac")) I(p,n) <+ white_noise(2);',
      () => 2,
    ],
  ])('takes from Verilog-A %s', async (_, statements, expected) => {
    const { of } = await simulate(ON_MODULE, { module: moduleWith(statements) });
    expect(of('frequency')).toHaveLength(3);
    of('frequency').forEach((frequency, at) =>
      expect(of('onoise_spectrum')[at] ** 2 / expected(frequency)).toBeCloseTo(1, 8),
    );
  });

  it('costs nothing in another analysis', () => {
    const [noisy, quiet] = ['+ white_noise(exp(V(p,n)))', ''].map((noise) => {
      const deck = deckOf(ON_MODULE, moduleWith(`I(p,n) <+ pow(V(p,n), 3) ${noise};`));
      const [{ device }] = buildCircuit(deck, () => undefined).groups;
      return [device.unknowns, device.graph.size, device.setup.size];
    });
    expect(noisy).toEqual(quiet);
  });

  it.each(['unset sqrnoise', 'set sqrnoise=0'])(
    'gives a script its plots, as powers until %s',
    async (end) => {
      const noise = 'noise v(b) v1 lin 2 1 2';
      const { printed } = await simulate(`${LOW_PASS}\n.control\nset sqrnoise\n${noise}\n${end}\n${noise}
      print noise2.inoise_total inoise_total^2 noise1.inoise_spectrum[0]\n.endc`);
      expect(printed.map((line) => Number(line.split(' = ')[1]) / (4 * KT * 1e3))).toEqual(
        Array(3).fill(expect.closeTo(1, 5)),
      );
    },
  );

  it('refuses a table of noise, and noise on a resistor that varies', async () => {
    const module = moduleWith('I(p,n) <+ V(p,n) + noise_table("file");');
    await expect(simulate(ON_MODULE, { module })).rejects.toThrow(/noise_table is not supported/);
    const deck = `${LOW_PASS}\n.noise v(b) v1 lin 1 1 1\nr2 b 0 r={1k+v(a)}`;
    await expect(simulate(`${deck} noisy=1`)).rejects.toThrow(/r2 depends on the circuit/);
    expect((await simulate(deck)).warnings).toMatchObject([
      { message: expect.stringMatching(/has no noise/) },
    ]);
  });

  it('has the same results on the chip', async () => {
    const lines =
      'v1 a 0 1\nr1 a b 1k\nd1 b 0 d\n.model d d rs=5 kf=1f\n.noise v(b) v1 dec 1 1 100\n.tf v(b) v1';
    const sink = recordPlots();
    const run = await emulateDeck(deckOf(lines), { sink, report: () => undefined });
    expect(run.firstMismatch).toBeNull();
    const { plots } = await simulate(lines);
    expect(sink.plots).toHaveLength(3);
    plots.forEach(({ points: [point] }, plot) =>
      point.forEach((value, at) => expect(sink.plots[plot].points[0][at] / value).toBeCloseTo(1, 6)),
    );
  });
});
