/** Foundry and vendor cards of the junction devices, in decks that run on the chip. */
import { describe, expect, it } from 'vitest';
import { emulateDeck } from '../../emulator/chip/index.js';
import { recordPlots } from '../../simulator/waveforms/sink.js';
import { column, deckOf, simulate, THERMAL_VOLTAGE } from '../simulator/deck/simulate.js';

/** Each deck, a node, and its voltage in ngspice 39. */
const DECKS: Record<string, [string, string, number]> = {
  'a diode with tlev and tlevc': [
    '.model dd d is=1e-15 tlev=1 tlevc=1 cta=1m cjo=1p\ni1 0 a 100u\nd1 a 0 dd',
    'a',
    0.6551,
  ],
  'a negative eg': ['.model di d is=1e-11 eg=-0.3\ni1 0 a 1u\nd1 a 0 di', 'a', 0.2978],
  'm on a JFET card': [
    '.model jj njf(beta=1m vto=-2 cgd=1p cgs=2p m=0.36 pb=1)\nv1 v 0 10\nr1 v d 1k\nj1 d 0 0 jj',
    'd',
    6,
  ],
  'a card of type lpnp': ['.model ql lpnp bf=50\nv1 e 0 5\ni1 b 0 10u\nr1 c 0 1k\nq1 c b e ql', 'c', 0.5],
  'quasi-saturation': [
    `.model qn npn is=2e-14 bf=300 rco=3 gamma=1e-8 vo=10 qco=1e-11
    v1 v 0 5\ni1 0 b 1m\nr1 v c 50\nq1 c b 0 qn`,
    'c',
    0.1719,
  ],
  'a VBIC card': [
    '.model hb npn level=9 is=1e-17 ibei=2e-20\nv1 c 0 1.2\ni1 0 b 1u\nq1 c b 0 0 hb',
    'b',
    0.8159,
  ],
  'the thermal node of a diode': [
    '.model dh d is=1e-12 rs=0.2 rth0=60 cth0=1m\ni1 0 a 1\nd1 a 0 t dh thermal\n.options reltol=1e-6',
    't',
    50.0842,
  ],
  'the thermal node of a VBIC': [
    '.model hb npn level=4 rth=1k\nv1 c 0 1\nv2 b 0 0.8\nq1 c b 0 0 t hb\n.options reltol=1e-5',
    't',
    3.2125,
  ],
};

describe('on the chip', () => {
  it.each(Object.entries(DECKS))('%s', async (_, [lines, node, volts]) => {
    const sink = recordPlots();
    const run = await emulateDeck(deckOf(`${lines}\n.op`), { sink, report: () => undefined });
    expect(run.compared).toBeGreaterThan(0);
    expect(run.firstMismatch).toBeNull();
    expect(column(sink.plots[0], `v(${node})`)[0]).toBeCloseTo(volts, 3);
  });
});

it('the option scale sizes each diode of level 3, and none of level 1', async () => {
  const { of } = await simulate(`.options scale=1u reltol=1e-6
    .model geometric d level=3 is=1e-14
    .model plain d is=1e-14
    ia 0 a 1m\nda a 0 geometric area=2e12
    ib 0 b 1m\ndb b 0 geometric area=5e12
    ic 0 c 1m\ndc c 0 plain area=3
    .op`);
  for (const [node, area] of Object.entries({ a: 2, b: 5, c: 3 })) {
    expect(of(`v(${node})`)[0]).toBeCloseTo(THERMAL_VOLTAGE * Math.log(1e11 / area), 5);
  }
});
