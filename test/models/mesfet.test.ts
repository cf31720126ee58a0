import { expect, it } from 'vitest';
import { deckOf, simulate } from '../simulator/deck/simulate.js';
import { MESFET_CASES } from './cases/mesfet.js';
import { checkModel } from './compare.js';
import { expectChipAgrees } from './on-chip.js';

checkModel('mesfet', MESFET_CASES);

it("a Z line gives Statz's saturated current", async () => {
  const { of } = await simulate(`
    vd d 0 3
    z1 d 0 0 gaas 2
    .model gaas nmf vto=-1.5 beta=1m b=0.4 lambda=0.05
    .op`);
  expect(of('i(vd)')[0]).toBeCloseTo((-2e-3 * 1.5 ** 2 * 1.15) / 1.6, 10);
});

it.each([
  ['nmf level=4', /no model for a card of type nmf, level 4/],
  ['njf', /z1 cannot use x, a card for jfet/],
])('a Z line refuses a card of %s', (type, message) => {
  expect(() => deckOf(`v1 d 0 1\nz1 d 0 0 x\n.model x ${type}\n.op`)).toThrow(message);
});

it('a MESFET inverter runs on the chip', async () => {
  await expectChipAgrees(`
    vdd vdd 0 2
    vin in 0 pulse(-1.5 0.3 20p 50p 50p 1n)
    z1 vdd out out gaas 0.3
    z2 out in 0 gaas
    .model gaas nmf vto=-1 cgs=20f cgd=5f rs=20
    .tran 20p 200p`);
});
