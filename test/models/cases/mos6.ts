import { mirrored, NO_GMIN, type Case } from '../compare.js';
import { biasGrid } from '../ngspice.js';

const biases = biasGrid([-0.3, 0.2, 3], [0.2, 1.5, 3], [0], [-1, -0.35]).concat([[1, 2, 0, 0.3]]);
const instance = { w: 5e-6, l: 2e-6, ad: 1e-11, as: 2e-11, pd: 1e-5, ps: 2e-5 };
const shared = { gmin: NO_GMIN, instance, reference: 'differences' } as const;
const FULL = `level=6 kc=4e-5 nc=1.2 kv=0.9 nv=0.8 lambda0=0.02 lambda1=0.005 gamma=0.6 gamma1=0.05 sigma=0.02 phi=0.9
+ tox=20n ld=0.1u cj=4e-4 cjsw=3e-10 cgso=4e-10 cgdo=3e-10 rd=50 rs=30`;

export const MOS6_CASES: Record<string, Case> = {
  defaults: { ...shared, card: '.model x nmos level=6 lambda=0.1', biases },
  'n-channel': { ...shared, card: `.model x nmos ${FULL} vto=0.7`, biases },
  'p-channel, hot': {
    ...shared,
    card: `.model x pmos ${FULL} vto=-0.6`,
    temperature: 100,
    biases: mirrored(biases),
  },
  'from the process': { ...shared, card: '.model x nmos level=6 tox=20n nsub=5e16 uo=500', biases },
};
