/**
 * Reads the Artix-7 delays of primitives from the Yosys in use. They are the `specify` blocks of its
 * `xilinx/cells_sim.v`, and Yosys itself evaluates them for each set of parameters.
 */
import { LIBRARY_FOLDER } from './design.js';
import { type Bit, type Cell, type Module, type Netlist } from './netlist.js';
import { quoted } from './synthesize.js';
import { runYosys } from './yosys.js';

export interface Variant {
  readonly type: string;
  readonly parameters: Cell['parameters'];
}

export interface Pin {
  readonly port: string;
  readonly bit: number;
}

/** From an input to an output; with no `from`, clock to output; with no `to`, a setup time. */
export interface Delay {
  readonly from?: readonly Pin[];
  readonly to?: readonly Pin[];
  readonly picoseconds: number;
}

/** Conditions are ignored, so a path that has several delays gets them all. */
function delaysOf(module: Module): Delay[] {
  const pinOfNet = new Map<Bit, Pin>();
  for (const [port, { bits }] of Object.entries(module.ports))
    bits.forEach((net, bit) => pinOfNet.set(net, { port, bit }));
  const pins = (bits: readonly Bit[]): Pin[] => bits.flatMap((net) => pinOfNet.get(net) ?? []);

  const delays = Object.values(module.cells).flatMap(({ type, parameters, connections }): Delay[] => {
    const value = (name: string): number => parseInt(parameters[name], 2) | 0;
    if (type === '$specrule' && parameters.TYPE === '$setup')
      return [{ from: pins(connections.SRC), picoseconds: value('T_LIMIT_MAX') }];
    if (type !== '$specify2' && type !== '$specify3') return [];
    const picoseconds = Math.max(value('T_RISE_MAX'), value('T_FALL_MAX'));
    const to = pins(connections.DST);
    return [type === '$specify3' ? { to, picoseconds } : { from: pins(connections.SRC), to, picoseconds }];
  });
  return [...new Map(delays.map((delay) => [JSON.stringify(delay), delay])).values()];
}

function instantiation({ type, parameters }: Variant, index: number): string {
  const values = Object.entries(parameters).map(
    ([name, value]) => `.${name}(${/^[01]+$/.test(value) ? parseInt(value, 2) : `"${value}"`})`,
  );
  return `(* keep *) ${type} ${values.length > 0 ? `#(${values.join(', ')}) ` : ''}probe${index} ();`;
}

/** The delays of each variant, in order. */
export async function readDelays(variants: readonly Variant[]): Promise<Delay[][]> {
  const json = await runYosys({ folder: LIBRARY_FOLDER, files: [], top: 'probes' }, (_, output) =>
    [
      'read_verilog -specify -defer +/xilinx/cells_sim.v',
      'read_verilog <<END',
      'module probes;',
      ...variants.map(instantiation),
      'endmodule',
      'END',
      'hierarchy -check -top probes',
      'proc -noopt',
      // Outputs that are assigned to each other, as a DSP's P and PCOUT are, must stay separate nets.
      'insbuf',
      `write_json ${quoted(output)}`,
    ].join('\n'),
  );
  const { modules } = JSON.parse(json) as Netlist;
  return variants.map((_, index) => delaysOf(modules[modules.probes.cells[`probe${index}`].type]));
}
