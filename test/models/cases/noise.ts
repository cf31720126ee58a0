/** The cards and biases at which noise is checked. All their numbers are made up. */
import { EXAMPLE, cardText as bsim3Card } from '../bsim3-cases.js';
import { cardText as bsim4Card, LAYOUT, NMOS } from './bsim4.js';
import { VBIC_CARD } from './vbic.js';
import { CHANNEL, CHARGES, RESISTANCES } from './vdmos.js';

export interface NoiseCase {
  /** The element's letter, and what follows its nodes. */
  readonly letter: string;
  readonly instance: string;
  readonly card: string;
  /** In degrees Celsius; 50 unless given. */
  readonly temperature?: number;
  /** Those that are compared; all unless given. */
  readonly vectors?: RegExp;
  /** Each gives a voltage for every port. */
  readonly biases: readonly (readonly number[])[];
}

const FLICKER = 'kf=1e-14 af=1.3';
const BIPOLAR = [
  [3, 0.7, 0, 0],
  [0.3, 0.85, 0, 0],
];
const DEPLETION = [
  [3, -0.5, 0],
  [0.3, 0, 0],
  [0, -0.2, 0.5],
];
const MOS = [
  [1.5, 1.1, 0, -0.3],
  [0.1, 1.4, 0, 0],
  [1, 0.35, 0, 0],
  [0, 1.2, 0.9, -0.1],
];

const mos = (card: string, instance: string, biases = MOS): NoiseCase => ({
  letter: 'm',
  card,
  instance,
  biases,
});
const classic = (parameters: string) =>
  mos(
    `.model dut nmos vto=0.3 kp=60u gamma=0.4 rd=40 rs=25 ld=0.1u kf=1e-26 af=1.2 ${parameters}`,
    'l=2u w=10u',
  );
const bsim3 = (parameters: string) =>
  mos(
    bsim3Card(`${EXAMPLE} rsh=8 noic=1e-13 kf=1e-27 af=1.1 ef=0.95 ${parameters}`),
    'l=0.25u w=5u nrd=2 nrs=3',
  );
const bsim4 = (parameters: string) =>
  mos(
    bsim4Card(`${NMOS} ${LAYOUT} kf=1e-27 af=1.1 ef=0.95 ${parameters}`),
    'l=90n w=6u nf=2 nrd=2 nrs=3 m=2',
  );

export const NOISE_CASES: Record<string, NoiseCase> = {
  diode: {
    letter: 'd',
    instance: '',
    card: `.model dut d rs=20 cjo=1p tt=1n ${FLICKER}`,
    biases: [
      [0.75, 0],
      [-2, 0],
    ],
  },
  bjt: {
    letter: 'q',
    instance: 'm=2',
    card: `.model dut npn bf=80 ise=1f ikf=10m vaf=50 rb=100 rbm=20 rc=15 re=2 cje=1p cjc=0.5p tf=0.1n ${FLICKER}`,
    biases: BIPOLAR,
  },
  // ngspice has the noise of rbp across re, and its own laws of temperature.
  vbic: {
    letter: 'q',
    instance: '',
    card: `.model dut npn level=9 ${VBIC_CARD} kfn=1e-14 afn=1.2 bfn=0.9`,
    temperature: 27,
    // The totals hold rbp's share.
    vectors: /_q1_(?!rbp)/,
    biases: BIPOLAR,
  },
  jfet: {
    letter: 'j',
    instance: 'area=2 m=2',
    card: `.model dut njf beta=1m lambda=0.02 rd=30 rs=20 cgs=2p ${FLICKER}`,
    biases: DEPLETION,
  },
  'jfet, nlev=3': {
    letter: 'j',
    instance: 'area=2 m=2',
    card: '.model dut njf beta=1m lambda=0.02 nlev=3 gdsnoi=1.4',
    biases: DEPLETION,
  },
  mesfet: {
    letter: 'z',
    instance: 'area=2',
    card: `.model dut nmf lambda=0.02 rd=30 rs=20 ${FLICKER}`,
    biases: DEPLETION,
  },
  mos1: classic('level=1 lambda=0.02 tox=20n'),
  'mos1 without tox': classic('level=1'),
  mos2: classic('level=2 tox=20n nsub=1e16 nfs=1e11'),
  mos3: classic('level=3 tox=20n nsub=1e16 nfs=1e11 theta=0.1'),
  vdmos: {
    letter: 'm',
    instance: '',
    card: `.model dut vdmos vto=2 ${CHANNEL} ${RESISTANCES} ${CHARGES} kf=1e-20 af=1.2`,
    biases: [
      [10, 2.3, 0],
      [0.5, 4, 0],
    ],
  },
  ...Object.fromEntries(
    [
      ...[1, 2, 3, 4].map((mode) => `version=3.3.0 noimod=${mode}`),
      'version=3.3.0 noimod=2 lintnoi=10n capmod=2',
      'version=3.2.4 noimod=2',
      'version=3.2.2 noimod=2',
      'version=3.1 noimod=2 capmod=2',
      'version=3.1 noimod=1 capmod=2',
    ].map((parameters) => [`bsim3, ${parameters}`, bsim3(parameters)]),
  ),
  // With drain and source exchanged, ngspice takes a negative Vds for these.
  'bsim3, noimod=5': { ...bsim3('noimod=5'), biases: MOS.slice(0, 3) },
  'bsim3, noimod=6': { ...bsim3('noimod=6'), biases: MOS.slice(0, 3) },
  ...Object.fromEntries(
    [
      'fnoimod=0 ntnoi=1.2',
      'lintnoi=3n igcmod=1 igbmod=1 rgatemod=1 rshg=6 rbodymod=1',
      'tnoimod=1 rgatemod=2 rshg=6',
      'tnoimod=1 rdsmod=1 rgatemod=3 rshg=6',
      'tnoimod=1 rsh=0',
      'tnoimod=2',
      'version=4.5 tnoimod=1 rgatemod=2 rshg=6',
      'version=4.6.5 tnoimod=1 rgatemod=2 rshg=6',
      'version=4.7 tnoimod=1 rgatemod=2 rshg=6',
    ].map((parameters) => [`bsim4, ${parameters}`, bsim4(parameters)]),
  ),
};

/** Every port is fed through a noiseless resistor, so that each source reaches the output. */
export function noiseDeck({ letter, instance, card, biases, temperature = 50 }: NoiseCase) {
  const ports = [...biases[0].keys()];
  const feeds = ports.map(
    (port) => `v${port} s${port} 0 0 ac 1\nr${port} s${port} p${port} ${port === 1 ? 200 : 10} noisy=0`,
  );
  const runs = biases.map((volts) =>
    [...volts.map((value, port) => `alter v${port} dc=${value}`), 'noise v(p0) v0 dec 1 1k 1g 1'].join('\n'),
  );
  const element = `${letter}1 ${ports.map((port) => `p${port}`).join(' ')} dut ${instance}`;
  return [...feeds, element, card, `.temp ${temperature}`, '.control', ...runs, '.endc'].join('\n');
}
