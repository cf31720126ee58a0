import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { deckReader } from '../../compiler/netlist/helpers.js';
import { spicesq, spicesqJson } from '../../support/cli.js';
import { scratchFolder } from '../../support/tools.js';
import { deckOf, simulate } from '../deck/simulate.js';

/** `a` is a triangle between 0 and 1 with a period of 2, and `z` a ramp of slope 1/6. */
const TRIANGLE = `v1 a 0 pwl(0 0 1 1 2 0 3 1 4 0 5 1 6 0)
v2 z 0 pwl(0 0 6 1)
r1 a z 2
.param half=0.5
.func twice(x) {2*x}
.tran 0.1 6`;
const LOW_PASS = 'v1 a 0 dc 0 ac 2\nr1 a b 1k\nc1 b 0 1u';
const CORNER = 1 / (2 * Math.PI * 1e-3);

async function expectMeasures(circuit: string, kind: string, cases: [string, number][], digits = 9) {
  const lines = cases.map(([form], index) => `.meas ${kind} m${index} ${form}`);
  const { measures } = await simulate([circuit, ...lines].join('\n'));
  cases.forEach(([form, value], index) =>
    expect((measures[`m${index}`] ?? NaN) / value, form).toBeCloseTo(1, digits),
  );
}

describe('.meas', () => {
  it('takes every form on a transient, whatever is saved', () =>
    expectMeasures(`${TRIANGLE}\n.save i(v2)`, 'tran', [
      ['when v(a)=half', 0.5],
      ['WHEN V(a) = 0.25 FALL = 2', 3.75],
      ['when v(a)=0.5 td=1 rise=1', 2.5],
      ['when v(a)=0.5 from=1 to=4 cross=last', 3.5],
      ['when v(a)=v(z) fall=1', 12 / 7],
      ["when v(a)=par('2*v(z)') fall=1", 1.5],
      ['find v(z) when v(a)=0.5 rise=3', 0.75],
      ['find v(a,z) at=0.6', 0.5],
      ['find v(z) at 6', 1],
      ['find {twice(v(a)) * time} at=1', 2],
      ['deriv v(a) at=1.55', -1],
      ['deriv v(a) at=0', 1],
      ['deriv v(z) when v(a)=0.5', 1 / 6],
      ["trig v(a) val='half/2' rise=2 targ v(a) val={half} fall=1", -0.75],
      ['trig at=1 targ v(a) val=0.5 td=2 fall=1', 2.5],
      ['avg v(a) from=0.23 to=0.77', 0.5],
      ['integ v(a)', 3],
      ['integ i(v1) from=0 to=1', -5 / 24],
      ['max v(a) from=0.23 to=0.77', 0.77],
      ['min v(a) from=0.23 to=0.77', 0.23],
      ['pp v(z) from=3', 0.5],
      ['max v(z) from=3 to=0', 1],
      ['max_at v(a) to=2', 1],
      ['min_at v(a) from=1 to=3', 2],
      ["param='m0 + twice(m1)'", 8],
      ['param m0 >= 0.4 ? 3 : 4', 3],
      ['find v(z) at=m1', 3.75 / 6],
      ["when v(z)='m0/2'", 1.5],
    ]));

  it('gives the RMS value and the delay of closed forms', () =>
    expectMeasures(
      'v1 s 0 sin(0 2 1meg)\nv2 a 0 pulse(0 1 0 1n 1n 1 2)\nr1 a b 1k\nc1 b 0 1n\n.tran 10n 5u',
      'tran',
      [
        ['rms v(s) from=1u to=4u', Math.SQRT2],
        ['when v(b)=0.5', 1e-6 * Math.LN2 + 0.5e-9],
      ],
      3,
    ));

  it('follows a sweep that falls, and does not join the curves of a nested one', () =>
    expectMeasures('v1 a b 0\nv2 b 0 0\nr1 a 0 1\n.dc v1 2 0 -0.1 v2 0 1 1', 'dc', [
      ['when v(a)=1.25 cross=2', 0.25],
      ['find v(a) at=0.75', 0.75],
      ['max v(a) from=1.5 to=0.5', 2.5],
      ['avg v(a)', 1.5],
      ['deriv i(v1) at=1', -1],
    ]));

  it('follows the parameters that depend on a swept one', async () => {
    const circuit = '.param supply=9 half={supply/2} fixed=0.3\nv1 a 0 1\nr1 a 0 {supply}';
    await expectMeasures(`${circuit}\n.dc supply 1 3 1`, 'dc', [
      ['when v(a)=half', 2],
      ['find half+fixed at=3', 1.8],
    ]);
    const { measures } = await simulate(`${circuit}\n.dc v1 0 1 1 supply 1 2 1\n.meas dc m when v(a)=half`);
    expect(measures).toEqual({ m: null });
  });

  it('computes with complex values in .ac', () =>
    expectMeasures(
      `${LOW_PASS}\n.ac dec 200 0.1 10k`,
      'ac',
      [
        ['max vdb(b)', 20 * Math.log10(2)],
        ["when vdb(b)='m0-10*log10(2)'", CORNER],
        [`find vp(b) at=${CORNER}`, -Math.PI / 4],
        [`find v(b) at=${CORNER}`, 1],
        [`find mag(v(b)/v(a,b)) at=${CORNER / 2}`, 2],
        ['find frequency at=10k', 1e4],
      ],
      3,
    ));

  it.each([
    ['tran m when v(a)=2', /never crosses/],
    ['tran m when v(a)=0.5 rise=4', /3 of the 4 times/],
    ['tran m find v(a) at=7', /does not reach 7/],
    ['tran m avg v(a) from=7 to=8', /no point between/],
    ['tran m max v(nowhere)', /no node nowhere/],
    ['tran m max v(a) rise=1', /'rise' is not expected/],
    ['tran m when v(a)=0.5 rise=1 fall=1', /'fall' is not expected/],
    ['tran m when v(a)=0.5 rise=0', /whole number/],
    ['tran m trig v(a) val=1', /no targ/],
    ['tran m find v(a) at=v(z)', /not a waveform/],
    ['tran m median v(a)', /none of trig/],
    ["tran m max par('sqrt(v(a)-0.5)')", /NaN/],
    ["tran m param='lost+1'\n.meas tran lost when v(a)=2", /needs lost/],
    ['ac m max vm(a)', /no ac analysis/],
  ])('gives null and the cause for %s', async (line, cause) => {
    const { measures, measurements } = await simulate(`${TRIANGLE}\n.meas ${line}\n.meas tran top max v(a)`);
    expect(measures).toMatchObject({ m: null, top: 1 });
    expect(measurements.find(({ name }) => name === 'm')?.failure).toMatch(cause);
  });

  it('is plain data', () => {
    const { measures } = deckOf(`${TRIANGLE}\n.meas tran m trig v(a) val=half targ at=1`);
    expect(measures).toHaveLength(1);
    expect(JSON.parse(JSON.stringify(measures))).toEqual(measures);
  });
});

describe('.four', () => {
  it("gives a triangle's series", async () => {
    const [{ harmonics, thdPercent }] = (await simulate(`${TRIANGLE}\n.four 0.5 5 2 v(a)`)).fourier;
    const expected = [0.5, 1, 0, 1 / 9, 0, 1 / 25].map((each, index) =>
      index ? (4 * each) / Math.PI ** 2 : each,
    );
    expect(harmonics.map(({ magnitude }) => magnitude)).toEqual(
      expected.map((each) => expect.closeTo(each, 9)),
    );
    expect(harmonics[1].phase).toBeCloseTo(-90, 6);
    expect(thdPercent).toBeCloseTo(100 * Math.hypot(1 / 9, 1 / 25), 6);
  });

  it('takes its number of terms from nfreqs', async () => {
    expect(
      (await simulate(`${TRIANGLE}\n.options nfreqs=4\n.four 0.5 v(a)`)).fourier[0].harmonics,
    ).toHaveLength(4);
  });

  it('warns of a period that the transient does not hold', async () => {
    const { fourier, warnings } = await simulate(`${TRIANGLE}\n.four 0.1 v(a)`);
    expect([fourier, warnings[0].message]).toEqual([[], expect.stringMatching(/shorter than the period/)]);
  });
});

describe('emulate', () => {
  const folder = scratchFolder();
  const lines = '.meas tran t50 when v(a)=0.5\n.meas tran never when v(a)=2\n.four 0.5 v(a)';
  const path = deckReader(folder).write('measured.cir', `title\n${TRIANGLE}\n${lines}\n`);

  it('shows measures in the text and the report', async () => {
    const report = join(folder, 'report.html');
    const { code, stdout, stderr } = await spicesq('emulate', path, '--engine', 'cpu', '--report', report);
    expect([code, stderr]).toEqual([0, expect.stringMatching(/:9:12: warning: the measure never fails/)]);
    for (const text of [stdout, readFileSync(report, 'utf8')])
      expect(text).toMatch(/t50.*5\.00000e-1[^]*never.*failed[^]*THD 12\.05%/);
  });

  it('gives them in the JSON of a run on the chip', async () => {
    expect((await spicesqJson('emulate', path)).measures).toEqual({
      t50: expect.closeTo(0.5, 9),
      never: null,
    });
  });
});

it('measures the current of a resistor and of a capacitor', async () => {
  const { measures } = await simulate(`v1 a 0 pwl(0 0 1u 2)\nr1 a 0 1k m=2\nc1 a 0 1n\n.tran 10n 1u
    .meas tran through max i(R1)\n.meas tran into find i(c1) at=0.5u`);
  expect(measures).toEqual({ through: expect.closeTo(4e-3, 9), into: expect.closeTo(2e-3, 9) });
});

it.each([
  ['ngspice', { power: 8, root: null, choice: 1 }],
  ['hspice', { power: -8, root: -2, choice: 1 }],
  ['ltspice', { power: 1, root: 0, choice: 2 }],
] as const)('reads a measure as %s does', async (compat, expected) => {
  const lines = `v1 a 0 -2\n.tran 1n 2n\n.meas tran power find par('v(a)^3') at=1n
    .meas tran root find par('sqrt(2*v(a))') at=1n\n.meas tran choice find par('if(v(a)+2.25, 1, 2)') at=1n`;
  const { measures } = await simulate(lines, { compat });
  for (const [name, value] of Object.entries(expected))
    expect(measures[name], name).toEqual(value === null ? null : expect.closeTo(value, 9));
});
