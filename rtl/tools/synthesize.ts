/** Maps a design to Xilinx primitives with Yosys's `synth_xilinx`, and reports its size and depth. */
import type { Design } from './design.js';
import { type LogicDepth, measureLogicDepth } from './logic-depth.js';
import { countCells, type Netlist } from './netlist.js';
import { countResources, type Resources } from './primitives.js';
import { runYosys } from './yosys.js';

export const FAMILIES = ['xc5v', 'xc6v', 'xc7', 'xcu', 'xcup'] as const;
export type Family = (typeof FAMILIES)[number];

export interface SynthesisOptions {
  readonly family: Family;
  /** Lets Yosys infer UltraRAM, which only `xcup` has. */
  readonly hasUltraRam?: boolean;
  /**
   * The modules that stay modules, or `all`; by default everything is flattened. A kept module is mapped once for
   * each set of parameters and counted once for each instance, so keeping the units makes a large array quick.
   */
  readonly keep?: readonly string[] | 'all';
  /** Values for parameters of the top module. */
  readonly parameters?: Readonly<Record<string, number | string>>;
  /** Inputs of the top module that are tied to a constant, such as `{ enable: 1 }`. */
  readonly tie?: Readonly<Record<string, number>>;
  /** Modules that are not mapped at all. Each instance stays one cell, of the module's type. */
  readonly blackBoxes?: readonly string[];
}

export interface SynthesisReport extends Resources {
  /** Yosys's name and version. */
  readonly tool: string;
  readonly family: Family;
  /** Primitives by type. */
  readonly cells: Readonly<Record<string, number>>;
  readonly depth: LogicDepth;
}

export const quoted = (path: string): string => (/[\s#;]/.test(path) ? `"${path}"` : path);

/** With parameters, module m is named $paramod\m\NAME=VALUE or $paramod$HASH\m. */
const selection = (name: string): string => `${name} $paramod?${name}?*=* $paramod$*\\\\${name}`;

/** Yosys reads no minus sign in a constant. */
const constant = (value: number | string): string =>
  typeof value === 'string' ? `"${value}"` : value < 0 ? `32'sd${value >>> 0}` : String(value);

function tyingCommands(top: string, tie: Readonly<Record<string, number>>): string[] {
  return Object.entries(tie).flatMap(([port, value]) => [
    `select -assert-count 1 ${top}/i:${port}`,
    'proc',
    `cd ${top}`,
    `delete -port ${port}`,
    `connect -nomap -nounset -set ${port} ${value}`,
    'cd',
  ]);
}

function readingCommands(
  files: readonly string[],
  top: string,
  { parameters = {} }: SynthesisOptions,
): string[] {
  return [
    ...files.map((file) => `read_verilog -sv -defer ${quoted(file)}`),
    ...Object.entries(parameters).map(
      ([name, value]) => `chparam -set ${name} ${constant(value)} $abstract\\${top}`,
    ),
  ];
}

function mappingCommands(
  files: readonly string[],
  top: string,
  options: SynthesisOptions,
  afterElaborating: readonly string[] = [],
): string[] {
  const { family, keep = [], tie = {}, blackBoxes = [] } = options;
  const flatten = keep === 'all' ? '' : ' -flatten';
  const ultraRam = options.hasUltraRam ? ' -uram' : '';
  const synthesize = `synth_xilinx -family ${family}${ultraRam} -top ${top}${flatten} -noiopad -noclkbuf`;
  const kept = keep === 'all' ? [] : keep;
  return [
    ...readingCommands(files, top, options),
    `${synthesize} -run :prepare`,
    ...afterElaborating,
    ...blackBoxes.flatMap((name) => [`blackbox ${selection(name)}`, `hierarchy -top ${top}`]),
    ...tyingCommands(top, tie),
    ...kept.map((name) => `setattr -mod -set keep_hierarchy 1 ${selection(name)}`),
    '# A register with this attribute of Vivado stays out of shift registers. Pass it on to its flip-flops.',
    'proc',
    'setattr -set shreg_extract "no" a:shreg_extract=no %ci1:+[Q]',
    `${synthesize} -run prepare:map_ffs`,
    '# Yosys drops the clock enable of shift registers that it finds among FDRE cells, so find them earlier.',
    'xilinx_srl -fixed -minlen 3 a:shreg_extract=no %n',
    `${synthesize} -nosrl -run map_ffs:`,
  ];
}

/** The script that `synthesize` runs, for `yosys -s` in the design's folder. It ends by printing the cell counts. */
export function synthesisScript(design: Pick<Design, 'files' | 'top'>, options: SynthesisOptions): string {
  return `${mappingCommands(design.files, design.top, options).join('\n')}\n`;
}

/** Gives the design's modules with their ports and parameters, and no contents. */
export async function elaborate(design: Design, options: SynthesisOptions): Promise<Netlist> {
  const json = await runYosys(design, (files, output) =>
    [
      ...readingCommands(files, design.top, options),
      `hierarchy -top ${design.top}`,
      'blackbox *',
      `write_json ${quoted(output)}`,
    ].join('\n'),
  );
  return JSON.parse(json) as Netlist;
}

/** `afterElaborating` are Yosys commands that change the design before it is mapped. */
export async function mapDesign(
  design: Design,
  options: SynthesisOptions,
  afterElaborating: readonly string[] = [],
): Promise<Netlist> {
  const json = await runYosys(design, (files, output) =>
    [
      ...mappingCommands(files, design.top, options, afterElaborating),
      'hierarchy -purge_lib',
      // Source positions are most of the file, and a large array would outgrow a string.
      'setattr -unset src -unset hdlname',
      `write_json ${quoted(output)}`,
    ].join('\n'),
  );
  return JSON.parse(json) as Netlist;
}

export async function synthesize(
  design: Design,
  options: Omit<SynthesisOptions, 'blackBoxes'>,
): Promise<SynthesisReport> {
  const netlist = await mapDesign(design, options);
  const top = netlist.modules[design.top];
  const cells = countCells(netlist, top);
  const depth = measureLogicDepth(netlist, top);
  return { tool: netlist.creator, family: options.family, ...countResources(cells), cells, depth };
}
