import { NO_GMIN, type Case } from '../compare.js';
import { biasGrid } from '../ngspice.js';

/** ngspice's stated derivatives are inexact, and one reversed device reverses the others in its run. */
const shared = { reference: 'differences', gmin: NO_GMIN } as const;

const NMF = biasGrid([0.1, 2], [-1.6, -1.1, -0.4, 0.3], [0]);
const RESISTANCES = 'rd=30 rs=20 rg=5 ri=10 rf=20 rsi=20 rdi=30';
const CHANNEL = 'vto=-1.1 mu=0.3 vs=2e5 tc=0.2 eta=1.5 delta=4 m=2 mc=2.5 sigma0=0.05 vsigmat=0.5 vsigma=0.2';
const WARMING = 'tvto=1m phib1=0.5m xchi=0.02 rtc1=1m rtc2=10u tlambda=900 teta0=2000 teta1=30';
const UNIFORM = `nmf level=2 ${RESISTANCES} ${CHANNEL} d=0.15u nd=1.5e23 theta=0.05 alpha=1 zeta=0.8 phib=0.6 n=1.4`;

export const MESA_CASES: Record<string, Case> = {
  uniform: { ...shared, card: '.model x nmf level=2', biases: NMF },
  'uniform, in full': { ...shared, card: `.model x ${UNIFORM}`, instance: { l: 2e-6, w: 5e-5 }, biases: NMF },
  reversed: { ...shared, card: `.model x ${UNIFORM}`, biases: biasGrid([0], [-1.3, -0.2], [0.2, 2]) },
  hot: { ...shared, card: `.model x ${UNIFORM} ${WARMING}`, temperature: 100, biases: NMF },
  'with ends at two temperatures': {
    ...shared,
    card: `.model x ${UNIFORM} ${WARMING}`,
    instance: { ts: 100, td: 50 },
    biases: NMF,
  },
  'delta-doped': { ...shared, card: '.model x nmf level=3', biases: NMF },
  'delta-doped, in full': {
    ...shared,
    card: `.model x nmf level=3 ${RESISTANCES} ${CHANNEL} beta=5m du=40n ndu=2e23 th=5n ndelta=4e24`,
    biases: NMF,
  },
};

const HFET = biasGrid([0.1, 2], [-0.2, 0.2, 0.6, 1.4], [0]);
/** ngspice only approximates the current of the gate's diodes, so they have a test of their own. */
const INSULATED = '.model x nhfet level=5 js1s=0 js1d=0';
const FULL = `${INSULATED} ${RESISTANCES} vt0=0.1 p=0.5 nmax=6e15 epsi=9e-11 di=30n gamma=2 m=2.5 cds=5f d1=50n eta1=3`;

export const HFET_CASES: Record<string, Case> = {
  defaults: { ...shared, card: INSULATED, biases: HFET },
  'in full': { ...shared, card: FULL, instance: { l: 2e-6, w: 5e-5 }, biases: HFET },
  hot: { ...shared, card: `${FULL} kvto=1m kmu=1m klambda=1m`, temperature: 80, biases: HFET },
};
