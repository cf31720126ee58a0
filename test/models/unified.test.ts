import { expect, it } from 'vitest';
import { bisect, deckOf, simulate, THERMAL_VOLTAGE } from '../simulator/deck/simulate.js';
import { HFET_CASES, MESA_CASES } from './cases/unified.js';
import { checkModel } from './compare.js';
import { expectChipAgrees } from './on-chip.js';

checkModel('mesa', MESA_CASES);
checkModel('hfet', HFET_CASES);

// ngspice's HFET does not conduct in reverse.
it('an HFET is symmetric', async () => {
  const { of } = await simulate(
    'v1 a 0 2\nv2 b 0 2\nvg g 0 0.5\nz1 a g 0 x\nz2 0 g b x\n.model x nhfet level=5\n.op',
  );
  expect(of('i(v1)')[0]).toBeLessThan(-1e-3);
  expect(of('i(v2)')[0] / of('i(v1)')[0]).toBeCloseTo(1, 6);
});

it.each([0.3, 0.6, 1.5])(
  "an HFET's gate is two diodes and a resistor to each end, at %d V",
  async (volts) => {
    const { of } = await simulate(
      `vg g 0 ${volts}\nz1 0 g 0 x\n.model x nhfet level=5 ggr=0\n.option reltol=1e-6\n.op`,
    );
    const drop = (amperes: number, density: number) =>
      THERMAL_VOLTAGE * Math.log1p(amperes / (density * 1e-11));
    const each = bisect((i) => 1.32 * drop(i, 1) + 6.9 * drop(i, 1.15e6) + 90 * i - volts, 0, 1);
    expect(of('i(vg)')[0] / each).toBeCloseTo(-2, 4);
  },
);

it.each(['nmf level=2 delfo=5', 'nhfet level=5 gatemod=1'])('refuses %s', async (card) => {
  await expect(simulate(`v1 d 0 1\nz1 d 0 0 x\n.model x ${card}\n.op`)).rejects.toThrow(/does not implement/);
});

it.each(['pmf level=2', 'nmf level=4', 'nhfet level=6'])('has no model for %s', (card) => {
  expect(() => deckOf(`v1 d 0 1\nz1 d 0 0 x\n.model x ${card}\n.op`)).toThrow(/no model for a card/);
});

it.each(['nmf level=2', 'nhfet level=5'])('an inverter of %s runs on the chip', async (type) => {
  await expectChipAgrees(`
    vdd vdd 0 1.5
    vin in 0 pulse(0 0.6 20p 50p 50p 1n)
    r1 vdd out 2k
    z1 out in 0 x
    .model x ${type} vto=0.15
    .tran 20p 200p`);
});
