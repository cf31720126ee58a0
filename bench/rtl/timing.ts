/** The longest paths of single modules of the Verilog library. */
import { InputError } from '../../compiler/support/diagnostics.js';
import { ARITHMETIC_MODULES, timeModule, type TimingOptions } from '../../rtl/tools/timing.js';
import type { Row, Suite, Table } from '../harness/suite.js';

/** `delay_line,WIDTH=8,enable=1`: the library's parameters are in capitals, and its ports are not. */
function parseModule(text: string): { name: string; options: TimingOptions } {
  const [name, ...settings] = text.split(',');
  const parameters: Record<string, number> = {};
  const tie: Record<string, number> = {};
  for (const setting of settings) {
    const [, key, value] = /^(\w+)=(-?\d+)$/.exec(setting) ?? [];
    if (!key)
      throw new InputError(`--module ${text}: cannot read "${setting}"`, { hint: 'give NAME=WHOLE_NUMBER' });
    (key === key.toUpperCase() ? parameters : tie)[key] = Number(value);
  }
  return { name, options: { parameters, tie } };
}

export const timingSuite: Suite = {
  summary:
    "the longest path of each floating-point unit, or of each --module, by Yosys's Artix-7 cell delays",
  isDefault: false,
  async run({ module: asked = [] }) {
    const texts = asked.length > 0 ? asked : ARITHMETIC_MODULES.map((name) => `${name},enable=1`);
    const rows: Row[] = [];
    const details: Table[] = [];
    for (const [index, { name, options }] of texts.map(parseModule).entries()) {
      const { longestPathNs, paths, fanOuts, resources } = await timeModule(name, options);
      const { luts, flipFlops, dsps, blockRams } = resources;
      const loads = fanOuts.at(0)?.loads;
      rows.push({
        module: texts[index],
        longestPathNs,
        luts,
        flipFlops,
        dsps,
        blockRams,
        'most loads': loads,
      });
      details.push({
        title: `Paths of ${texts[index]}`,
        rows: paths.map(({ ns, from, to, cells }) => ({
          ns,
          from,
          to,
          cells: cells
            .map(({ cell }) => cell)
            .join(' ')
            .replace(/CARRY4( CARRY4)+/g, (chain) => `${chain.split(' ').length}×CARRY4`),
        })),
      });
    }
    return [
      { title: 'Modelled delays and synthesized cells, for xc7', rows },
      ...(asked.length > 0 ? details : []),
    ];
  },
};
