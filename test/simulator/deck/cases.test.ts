/** Small decks, each of a kind that users have. The title of each gives its result, from ngspice 39 or a closed form. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readDeck } from '../../../compiler/netlist/index.js';
import { simulateDeck } from '../../../simulator/deck/index.js';
import { recordPlots } from '../../../simulator/waveforms/sink.js';
import { column } from './simulate.js';

const FOLDER = join(import.meta.dirname, 'cases');

async function run(name: string) {
  const [sink, report] = [recordPlots(), () => undefined];
  const result = await simulateDeck(readDeck(join(FOLDER, `${name}.cir`), { report }), { sink, report });
  const of = (variable: string, plot = 0, part = 0) => column(sink.plots[plot], variable, part);
  const times = sink.plots[0].points.map(([time]) => time);
  return {
    ...result,
    of,
    times,
    last: (variable: string, plot = 0, part = 0) => of(variable, plot, part).at(-1)!,
    at: (variable: string, time: number) => of(variable)[times.findIndex((each) => each >= time)],
    late: <Value>(values: Value[]) => values.filter((_, at) => times[at] > times.at(-1)! / 2),
  };
}

type Run = Awaited<ReturnType<typeof run>>;
/** What was found, what is right, and the allowed distance. */
type Check = readonly [found: number, right: number, within: number];

/** The last values of the first plot, each to the digits that are written. */
const ends =
  (values: Record<string, string>) =>
  ({ last }: Run): Check[] =>
    Object.entries(values).map(([name, text]) => {
      const [, decimals, exponent = '0'] = /\.(\d+)(?:e(.*))?$/.exec(text)!;
      return [last(name), Number(text), 0.6 * 10 ** (Number(exponent) - decimals.length)];
    });

const amplitude = (values: number[]) => (Math.max(...values) - Math.min(...values)) / 2;

const bsim3 =
  (drain: number, gate: number) =>
  ({ last }: Run): Check[] => [
    [last('i(vd)'), drain, 1e-5 * -drain],
    [last('i(vg)', 1, 1), gate, 1e-4 * -gate],
  ];

function ring({ of, times, late }: Run): Check[] {
  const [wave, when] = [late(of('v(a)')), late(times)];
  const rises = when.filter((_, at) => wave[at - 1] < 1.5 && wave[at] >= 1.5);
  return [
    [Math.min(...wave), 0.08, 0.02],
    [Math.max(...wave), 3, 0.05],
    [(rises.at(-1)! - rises[0]) / (rises.length - 1), 0.95e-9, 0.015e-9],
  ];
}

const CASES: Record<string, (run: Run) => Check[]> = {
  agauss_switched_off: ends({ 'v(a)': '1.000000' }),
  b_source_functions: ends({ 'v(b)': '2.500000' }),
  b_source_time: ends({ 'v(a)': '2.000000' }),
  bin_per_finger: ends({ 'v(d)': '0.846' }),
  bjt_quasi_saturation: ends({ 'v(c)': '0.172' }),
  bracketed_net_name: ends({ 'i(v1)': '-2.000000e-3' }),
  capacitor_card_cox: ends({ 'v(a)': '1.000000' }),
  control_changes_dropped: ends({ 'v(b)': '0.750000' }),
  dc_sweep_target: ends({ 'v(a)': '0.487' }),
  device_off_ic: ends({ 'v(a)': '4.62', 'v(b)': '0.074' }),
  diode_negative_eg: ends({ 'v(a)': '0.2978' }),
  duplicate_port: ends({ 'i(v1)': '-1.000000e-3' }),
  floating_part: ({ of, late }) => {
    const other = of('v(t)');
    return [[amplitude(late(of('v(s)').map((value, at) => value - other[at]))), 4.937, 0.002]];
  },
  if_block: ends({ 'v(a)': '2.000000' }),
  inductor_loop: ({ of, late }) => [[amplitude(late(of('v(b)'))), 0.386, 0.001]],
  jfet_card_m: ends({ 'v(d)': '6.00' }),
  lpnp: ends({ 'v(c)': '0.500' }),
  ltspice_export: ends({ 'v(out)': '2.000000' }),
  ltspice_rser: ends({ 'v(b)': '1.000000' }),
  measure: ({ measures }) => [[measures.t50!, 0.694e-6, 0.001e-6]],
  op_no_convergence: ends({ 'v(sq)': '2.000', 'v(tri)': '2.002' }),
  oscillator_stays_still: ring,
  other_analyses: ends({ onoise_spectrum: '2.88e-9' }),
  pspice_if_limit: ends({ 'v(b)': '2.000000', 'v(c)': '3.000000' }),
  resistor_ac_value: ends({ 'v(b)': '0.100000' }),
  resistor_parameters_dropped: ends({ 'v(a)': '1.8375' }),
  servo_gigavolt: ends({ 'v(b)': '0.695', 'v(c)': '5.00' }),
  shunt_options: ends({ 'v(a)': '0.500000' }),
  stray_include_line: ends({ 'v(a)': '1.000000' }),
  switch: ends({ 'v(o)': '4.54' }),
  tlev_cards: ends({ 'v(a)': '0.6551' }),
  transmission_line: ({ at }) => [
    [at('v(c)', 2.9e-9), 0, 1e-6],
    [at('v(c)', 3.2e-9), 0.75, 1e-6],
  ],
  value_depends_on_voltage: ends({ 'v(a)': '2.00000' }),
  vbic: ends({ 'v(b)': '0.8159' }),
  vdmos: ends({ 'v(d)': '0.427' }),
  acm: bsim3(-1.66203e-4, -5.722665e-8),
  'analysis-dc': ends({ 'v(o)': '0.300000' }),
  'bsim3-v31': bsim3(-1.574905e-4, -5.895519e-8),
  'deck-loop': ends({ 'i(v1)': '-0.065000' }),
  'state-initial-step': ends({ 'i(v1)': '-1.00000e-4' }),
  // The conductance is that of the point before, and a step adds 1e-5 S to it.
  'state-initializer': ({ last }) => [[last('i(v1)'), -3e-3, 1.01e-5]],
  'state-unset': ends({ 'i(v1)': '-1.00000e-4' }),
  'x-line': ends({ 'i(v1)': '-5.00000e-4' }),
};

describe('a deck of each kind', () => {
  const names = readdirSync(FOLDER).flatMap((file) => /^(.*)\.cir$/.exec(file)?.[1] ?? []);
  it.each(names)('%s gives the result in its title', async (name) => {
    for (const [found, right, within] of CASES[name](await run(name)))
      expect(Math.abs(found - right), `${found} against ${right}`).toBeLessThanOrEqual(within);
  });
});
