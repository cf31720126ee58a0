import { describe, expect, it } from 'vitest';
import { BOUND_PERCENT, errorBeside } from '../../../bench/decks/compare.js';
import { cachedPlots } from '../../../bench/decks/ngspice.js';
import { inScratchFolder } from '../../../bench/harness/suite.js';
import { operationNamed } from '../../../simulator/measures/complex.js';
import {
  complex,
  minus,
  modulus,
  over,
  plus,
  times,
  type Complex,
} from '../../../simulator/solver/complex.js';
import { describeWithTools } from '../../support/tools.js';
import { onChip } from './chip.js';
import { column, deckOf, simulate } from './simulate.js';

const [root, exp] = ['sqrt', 'exp'].map((name) => operationNamed(name)!.complex);

type Values = Record<'r' | 'l' | 'g' | 'c', number>;
const [SOURCE, LOAD] = [20, 300];

/** Both ends of a line of length 1 between SOURCE and LOAD, from the telegrapher's equations. */
function exactEnds({ r, l, g, c }: Values, s: Complex): Complex[] {
  const [series, shunt] = [
    plus(complex(r), times(s, complex(l))),
    plus(complex(g), times(s, complex(c))),
  ].map((each) => root(each));
  const [impedance, passed] = [over(series, shunt), exp(times(complex(-1), times(series, shunt)))];
  const [near, far] = [SOURCE, LOAD].map((ohms) =>
    over(minus(complex(ohms), impedance), plus(complex(ohms), impedance)),
  );
  const echo = times(far, times(passed, passed));
  const sent = over(over(impedance, plus(impedance, complex(SOURCE))), minus(complex(1), times(near, echo)));
  return [times(sent, plus(complex(1), echo)), times(times(sent, passed), plus(complex(1), far))];
}

/** The far end's answer to a ramp of 1 V in `rise`, by the Fourier series of Bromwich's integral. */
function exactRamp(values: Values, rise: number, stop: number) {
  const terms = Array.from({ length: 3000 }, (_, at) => {
    const s = complex(3 / stop, ((at + 0.5) * Math.PI) / (2 * stop));
    const drive = over(minus(complex(1), exp(times(s, complex(-rise)))), times(times(s, s), complex(rise)));
    return { s, value: times(drive, exactEnds(values, s)[1]) };
  });
  return (time: number) =>
    terms.reduce((sum, { s, value }) => sum + times(value, exp(times(s, complex(time)))).re, 0) / (2 * stop);
}

const listed = (values: Values) =>
  Object.entries(values)
    .map(([name, value]) => `${name}=${value}`)
    .join(' ');
const between = (drive: string, line: string) => `v1 a 0 ${drive}\nr1 a b ${SOURCE}\nr2 c 0 ${LOAD}\n${line}`;
const ltra = (values: Values) => `o1 b 0 c 0 x\n.model x ltra ${listed(values)} len=1`;

const LC = { r: 0, l: 100e-9, g: 0, c: 40e-12 };
const LINES = Object.entries<Values>({
  LC,
  'RLC, almost lossless': { ...LC, r: 1e-6 },
  RLC: { ...LC, r: 70 },
  'RLC, diffusive': { ...LC, r: 5000 },
  GLC: { ...LC, g: 0.02 },
  RLGC: { ...LC, r: 30, g: 0.003 },
  distortionless: { ...LC, r: 25, g: 0.01 },
  RC: { ...LC, l: 0, r: 400 },
  RG: { r: 400, l: 0, g: 0.01, c: 0 },
  RLG: { ...LC, r: 10, g: 0.01, c: 0 },
});

describe('a lossy line', () => {
  it.each(LINES)('has the exact two-port in .op and .ac: %s', async (_, values) => {
    const { plots } = await simulate(`${between('1 ac 1', ltra(values))}\n.op\n.ac dec 3 1 1e12`);
    const [op, ac] = [false, true].map((isAc) => plots.find((plot) => plot.complex === isAc)!);
    ['v(b)', 'v(c)'].forEach((name, end) => {
      expect(column(op, name)[0]).toBeCloseTo(exactEnds(values, complex(1e-2))[end].re, 7);
      const errors = column(ac, 'frequency').map((frequency, at) => {
        const ours = complex(column(ac, name, 0)[at], column(ac, name, 1)[at]);
        return modulus(minus(ours, exactEnds(values, complex(0, 2 * Math.PI * frequency))[end]));
      });
      expect(Math.max(...errors)).toBeLessThan(values.l && values.c ? 1e-9 : 1e-5);
    });
  });

  it.each(LINES)('follows the inverse Laplace transform: %s', async (_, values) => {
    const { of } = await simulate(`${between('pwl(0 0 0.5n 1)', ltra(values))}\n.tran 0.1n 20n`);
    const exact = exactRamp(values, 0.5e-9, 20e-9);
    const errors = of('time').flatMap((time, at) => (at % 5 ? [] : Math.abs(of('v(c)')[at] - exact(time))));
    expect(Math.max(...errors)).toBeLessThan(5e-3);
  });

  it('holds its charge when both ends are open', async () => {
    const { of } = await simulate(`i1 0 b pwl(0 0 1n 40m 2n 0)\n${ltra({ ...LC, r: 70 })}\n.tran 1n 2u uic`);
    expect(of('v(c)').at(-1)).toBeCloseTo(1, 2);
  });

  it.each([
    'y1 b 0 c 0 x\n.model x txl r=35 l=50n c=20p length=2',
    'y1 b 0 c 0 x len=2\n.model x txl r=35 l=50n c=20p length=7',
    'p1 b 0 c 0 x\n.model x cpl r=70 l=100n g=0 c=40p length=1',
    'o1 b 0 c 0 x m=2\n.model x ltra nocontrol r=140 l=200n c=20p len=1 steplimit',
  ])('is the same line in any form: %s', async (line) => {
    const { of } = await simulate(`${between('ac 1', line)}\n.ac lin 1 300meg 300meg`);
    const [, far] = exactEnds({ ...LC, r: 70 }, complex(0, 2 * Math.PI * 3e8));
    expect([of('v(c)', 0)[0], of('v(c)', 1)[0]]).toEqual(
      [far.re, far.im].map((part) => expect.closeTo(part, 9)),
    );
  });

  it('keeps the returns of its ends apart', async () => {
    const { of } = await simulate(
      'v1 b 0 1\nv2 d 0 5\no1 b 0 c d x\nr2 c d 30\n.model x ltra r=70 l=1u c=1n len=1\n.op',
    );
    expect(of('v(c)')[0]).toBeCloseTo(5.3, 9);
  });

  it.each(['RLC', 'RC'])('runs on the chip: %s', async (name) => {
    const values = new Map(LINES).get(name)!;
    const { of } = await onChip(`${between('pwl(0 0 0.5n 1)', ltra(values))}\n.tran 0.2n 4n`);
    expect(of('v(c)').at(-1)).toBeCloseTo(exactRamp(values, 0.5e-9, 4e-9)(4e-9), 2);
  });

  it.each([
    ['o1 b 0 c 0 x\n.model x ltra r=1 c=1p', /o1 needs a length/],
    ['o1 b 0 c 0 x\n.model x ltra r=-1 c=1p len=1', /r is negative/],
    ['o1 b 0 c 0 x\n.model x txl r=1 c=1p length=1', /a card of type txl/],
    ['o1 b 0 c 0 x ic=1\n.model x ltra r=1 c=1p len=1', /no parameter 'ic'/],
    ['p1 b d 0 c e x\n.model x cpl length=1', /lacks a node/],
    ['p1 b d 0 c e 0 x\n.model x cpl r=1 1 length=1', /r has 2 values.* needs 3/],
    ['p1 b d 0 c e 0 x\n.model x cpl l=1n 2n 1n length=1', /l is not positive definite/],
    ['u1 b c 0 x\n.model x urc', /u1 needs a length/],
    ['u1 b c 0 x l=1\n.model x urc k=1', /k must be above 1/],
    ['u1 b c 0 x l=1 n=2.5\n.model x urc', /cannot have 2.5 lumps/],
    ['o1 b 0 c 0 x len=1 length=2\n.model x ltra r=1', /both len and length/],
    ['p1 b 0 c 0 x\n.model x cpl r=1 len=1 5', /len takes one value/],
  ])('refuses %s', (lines, message) => {
    expect(() => deckOf(`v1 b 0 1\n${lines}\n.op`)).toThrow(message);
  });

  it('lets altermod change the length under its other name', async () => {
    const { of } = await simulate(
      'v1 b 0 1\no1 b 0 c 0 x\nr1 c 0 50\n.model x ltra r=10 len=1\n.control\naltermod x length=5\nop\n.endc',
    );
    expect(of('v(c)')[0]).toBeCloseTo(0.5, 9);
  });

  it('refuses a loss that would take thousands of poles', async () => {
    await expect(simulate(`${between('1', ltra({ ...LC, r: 1e6 }))}\n.op`)).rejects.toThrow(/too much loss/);
  });
});

describe('coupled lines', () => {
  /** Three unlike conductors, whose losses couple the modes. */
  const MATRICES = {
    r: [4, 0.5, 0, 1, 0, 8],
    l: [100e-9, 40e-9, 15e-9, 120e-9, 50e-9, 90e-9],
    g: [1e-3, -2e-4, 0, 5e-4, 0, 0],
    c: [40e-12, -9e-12, -1e-12, 45e-12, -12e-12, 30e-12],
  };
  const POSITIONS = [
    [0, 1, 2],
    [1, 3, 4],
    [2, 4, 5],
  ];

  /** The voltages, then the currents, at the far end: exp(−[0 Z; Y 0]) by its series. */
  function carried(matrices: typeof MATRICES, near: Complex[], omega: number): Complex[] {
    const { r, l, g, c } = matrices;
    let [sum, term] = [near, near];
    for (let power = 1; power < 60; power++) {
      const last = term;
      term = last.map((_, row) =>
        POSITIONS[row % 3].reduce((total, at, other) => {
          const entry = row < 3 ? complex(r[at], omega * l[at]) : complex(g[at], omega * c[at]);
          return minus(total, over(times(entry, last[other + (row < 3 ? 3 : 0)]), complex(power)));
        }, complex(0)),
      );
      sum = sum.map((value, row) => plus(value, term[row]));
    }
    return sum;
  }

  const ZERO = [0, 0, 0, 0, 0, 0];
  it.each([
    ['lossless', { ...MATRICES, r: ZERO, g: ZERO }, 1e-9],
    ['lossy', MATRICES, 1e-3],
    ['without inductance', { ...MATRICES, l: ZERO }, 1e-7],
  ])('obey the telegrapher equations: %s', async (_, matrices, bound) => {
    const card = Object.entries(matrices).map(([name, values]) => `+ ${name}=${values.join(' ')}`);
    const { of } = await simulate(
      [
        'v1 in 0 ac 1\nra1 in a1 50\nra2 a2 0 50\nra3 a3 0 50\nrb1 b1 0 100\nrb2 b2 0 100\nrb3 b3 0 100',
        'p1 a1 a2 a3 0 b1 b2 b3 0 x\n.ac lin 7 0 600meg\n.model x cpl length=1',
        ...card,
      ].join('\n'),
    );
    of('frequency').forEach((frequency, at) => {
      const [near, far] = ['a', 'b'].map((end) =>
        [1, 2, 3].map((wire) => complex(of(`v(${end}${wire})`, 0)[at], of(`v(${end}${wire})`, 1)[at])),
      );
      const currents = near.map((volts, wire) =>
        over(minus(complex(Number(wire === 0)), volts), complex(50)),
      );
      carried(matrices, [...near, ...currents], 2 * Math.PI * frequency).forEach((value, row) => {
        const volts = row < 3 ? value : times(value, complex(100));
        expect(modulus(minus(volts, far[row % 3]))).toBeLessThan(bound);
      });
    });
  });
});

describeWithTools(['ngspice'], 'lines against ngspice', () => {
  const URC = 'urc rperl=2k cperl=20p';
  it.each([
    ltra({ ...LC, r: 70 }),
    'p1 b d 0 c e 0 x\nr3 d 0 50\nr4 e 0 50\n.model x cpl r=2 0 2 l=100n 20n 100n g=0 0 0 c=40p -4p 40p length=1',
    'u1 b c 0 x l=2\n.model x urc',
    `u1 b c 0 x l=0.5 n=2\n.model x ${URC} k=3`,
    `u1 b c 0 x l=0.5\n.model x ${URC} fmax=1meg`,
    `u1 b c 0 x l=0.5\n.model x ${URC} k=2 fmax=3g`,
    `v2 d 0 2\nu1 b c d x l=0.5 n=4\n.model x ${URC} isperl=1n`,
    `u1 b c 0 x l=0.5 n=4\n.model x ${URC} isperl=1u rsperl=100`,
  ])('%s', async (line) => {
    const lines = `${between('pwl(0 0 0.5n 1)', line)}\n.tran 0.02n 10n`;
    const [reference] = await inScratchFolder((cache) => cachedPlots(`title\n${lines}\n.end\n`, cache));
    const [{ variables, points }] = (await simulate(lines)).plots;
    const ours = {
      ...reference,
      variables: variables.map(({ name }) => name),
      points: points.length,
      words: Float64Array.from(points.flatMap((point) => [...point])),
    };
    expect(errorBeside(deckOf(lines), ours, reference).errorPercent).toBeLessThan(
      line.includes('urc') ? 0.005 : BOUND_PERCENT,
    );
  });
});
