import { describe, expect, it } from 'vitest';
import { describeWithTools } from '../../../support/tools.js';
import { column, simulate } from '../simulate.js';
import { besideNgspice } from './beside-ngspice.js';

/** Each name is that of its sensitivity. */
const VALUES = {
  ...{
    vcc: 5,
    vin_acmag: 2,
    rb: 4e5,
    rc_scale: 1.5,
    rc_m: 2,
    c1: 1e-9,
    l1: 1e-3,
    k1: 0.6,
    e1_gain: 0.3,
    f1_gain: 0.2,
  },
  ...{
    'q1:bf': 90,
    'q1:is': 1e-15,
    'q1:cjc': 2e-12,
    'q1:xcjc': 1,
    q1_area: 2,
    m1_w: 2e-5,
    'm1:vto': 0.7,
    m1_m: 1,
  },
};

const amplifier = (values: typeof VALUES) => `vcc d 0 ${values.vcc}\nvin in 0 0 ac ${values.vin_acmag} 30
  c1 in b ${values.c1}\nrb d b ${values.rb} tc1=0.01\nrc d c 1k scale=${values.rc_scale} m=${values.rc_m}
  q1 c b 0 q area=${values.q1_area}\nm1 d c s 0 m l=2u w=${values.m1_w} m=${values.m1_m}\nl1 s out ${values.l1}
  rl out 0 2k\nl2 e out 2m\nk1 l1 l2 ${values.k1}\nre e g 3k\ne1 g 0 c 0 ${values.e1_gain}\nf1 out 0 e1 ${values.f1_gain}
  .model q npn bf=${values['q1:bf']} is=${values['q1:is']} cjc=${values['q1:cjc']} xcjc=${values['q1:xcjc']} rb=100 tf=1n
  .model m nmos vto=${values['m1:vto']} kp=50u tox=20n\n.temp 40\n.options reltol=1e-9 vntol=1e-12 abstol=1e-16`;

describe('.sens', () => {
  it('matches differences of whole simulations, at DC and with the shift of the bias in AC', async () => {
    const { plots } = await simulate(`${amplifier(VALUES)}\n.sens v(out)\n.sens v(out) ac lin 1 1meg 1meg`);
    const outputs = async (values: typeof VALUES) => {
      const [steady, signal] = (await simulate(`${amplifier(values)}\n.op\n.ac lin 1 1meg 1meg`)).plots;
      return [column(steady, 'v(out)'), column(signal, 'v(out)'), column(signal, 'v(out)', 1)].flat();
    };
    const nominal = await outputs(VALUES);
    for (const [name, value] of Object.entries(VALUES)) {
      const step = -1e-5;
      const moved = await outputs({ ...VALUES, [name]: value * (1 + step) });
      const ours = [
        name.endsWith('acmag') ? 0 : column(plots[0], name),
        column(plots[1], name),
        column(plots[1], name, 1),
      ].flat();
      ours.forEach((slope, at) => {
        const expected = (moved[at] - nominal[at]) / step;
        expect(Math.abs(slope * value - expected), name).toBeLessThan(1e-3 * Math.abs(expected) + 1e-6);
      });
    }
  });
});

describe('.tf', () => {
  it('gives the gain and both resistances, for each kind of source and output', async () => {
    const { plots } = await simulate(`v1 a 0 1\nr1 a b 1k ac=7\nr2 b c 3k\nv2 c 0 0\ni1 0 b 0 m=2
      .tf v(b) v1\n.tf i(v2) v1\n.tf v(a,b) i1`);
    const near = (values: number[]) => values.map((value) => expect.closeTo(value, 8) as number);
    expect(plots.map(({ points: [point] }) => [...point])).toEqual(
      [
        [0.75, 4000, 750],
        [0.25e-3, 4000, 4000],
        [-1500, 750, 750],
      ].map(near),
    );
    expect(plots[1].variables.map(({ name }) => name)).toEqual([
      'transfer_function',
      'v1#input_impedance',
      'v2#output_impedance',
    ]);
  });
});

describeWithTools(['ngspice'], 'the small-signal analyses beside ngspice', () => {
  const STAGE =
    'vcc d 0 5\nvin in 0 0.7 ac 1\nrb in b 1k\nrc d c 2k\nq1 c b 0 q\n.model q npn bf=80 vaf=60 cje=1p cjc=0.5p tf=0.2n';
  const LINEAR = `v1 a 0 2 ac 3\nr1 a b 1k m=2\nc1 b 0 1n\nl1 b c 1m\nr3 c 0 1k\ni1 0 c 1m ac 1m\ne1 d 0 c 0 2\nr4 d b 5k
    g1 b 0 c 0 1m\nf1 b 0 v1 0.1\nh1 e 0 v1 10\nr5 e b 1k`;
  it.each([
    `${STAGE}\n.tf v(c,b) vin`,
    `${STAGE}\n.pz in 0 c 0 vol pz`,
    `${LINEAR}\n.sens v(c)`,
    // After its first frequency, ngspice gives 0 for every resistance.
    `${LINEAR}\n.sens v(c) ac lin 1 100k 101k`,
    `v1 a 0 0 ac 1 portnum 1 z0 75\nr1 a b 30\nc1 b 0 5p\nr2 b c 80\ng1 c 0 b 0 20m\nv2 c 0 0 ac 0 portnum 2 z0 50\n.sp dec 2 10meg 1g`,
  ])('agree on every vector of case %#', async (lines) => {
    const [{ deviations }] = await besideNgspice(lines);
    expect(deviations.length).toBeGreaterThan(2);
    expect(deviations.filter(({ error }) => !(error < 1e-3))).toEqual([]);
  });
});
