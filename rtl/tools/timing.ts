/** The timing check: maps a design for the 7 series, and adds up Yosys's Artix-7 cell delays. Wires cost nothing. */
import { OPERATOR_UNITS } from '../../compiler/machine/units.js';
import { alikeModules } from './alike-modules.js';
import { readDelayModel } from './cell-delays.js';
import { type Design, libraryDesign } from './design.js';
import { countCells } from './netlist.js';
import { type FanOut, PathWalker, type Step } from './path-walker.js';
import { countResources, type Resources } from './primitives.js';
import { elaborate, mapDesign, type SynthesisOptions } from './synthesize.js';

/** As `blackBoxes`, they leave the fabric of a chip. */
export const ARITHMETIC_MODULES: readonly string[] = Object.values(OPERATOR_UNITS).map(
  ({ module }) => module,
);

const REPORTED = 10;

export interface TimingOptions extends Omit<SynthesisOptions, 'family'> {
  /** How many paths and fan-outs to report; 10 unless given. */
  readonly count?: number;
}

export interface TimedCell {
  /** The primitive, and at a path's end its pin too. `input` and `output` are ports of the top module. */
  readonly cell: string;
  /** The net that it drives, or the register at the end. Empty where synthesis left no name. */
  readonly name: string;
  /** Since the clock edge. The last cell's includes its setup time. */
  readonly arrivalNs: number;
}

export interface TimedPath {
  readonly ns: number;
  readonly from: string;
  readonly to: string;
  readonly cells: readonly TimedCell[];
}

export interface TimingReport {
  /** Yosys's name and version. */
  readonly tool: string;
  readonly longestPathNs: number;
  /** The longest first, and only one for each register and its copies. */
  readonly paths: readonly TimedPath[];
  readonly fanOuts: readonly FanOut[];
  /** The modules that were left out. */
  readonly blackBoxes: readonly string[];
  /** Of the netlist that was timed. */
  readonly resources: Resources;
}

function timedPath(steps: readonly Step[]): TimedPath {
  const cells = steps.map(({ cell, name, total }) => ({ cell, name, arrivalNs: total / 1000 }));
  const last = cells[cells.length - 1];
  return { ns: last.arrivalNs, from: cells[0].name, to: last.name, cells };
}

/** The design's inputs are taken to come from flip-flops, and its outputs to go to flip-flops. */
export async function timeDesign(design: Design, options: TimingOptions = {}): Promise<TimingReport> {
  const { count = REPORTED, blackBoxes = [] } = options;
  const synthesis: SynthesisOptions = { ...options, family: 'xc7' };
  const alike = options.keep ? alikeModules(await elaborate(design, synthesis)) : [];
  const netlist = await mapDesign(design, synthesis, [
    ...alike.map(([name, earlier]) => `chtype -map ${name} ${earlier}`),
    `hierarchy -top ${design.top}`,
    // The 7 series has no UltraRAM, so such a memory is timed as block RAM.
    'setattr -set ram_style "block" a:ram_style=ultra a:ram_style=huge',
  ]);
  const top = netlist.modules[design.top];
  const walker = new PathWalker(netlist, top, await readDelayModel(netlist, blackBoxes));
  const paths = walker.longestPaths(count).map(timedPath);
  return {
    tool: netlist.creator,
    longestPathNs: paths.at(0)?.ns ?? 0,
    paths,
    fanOuts: walker.largestFanOuts(count),
    blackBoxes,
    resources: countResources(countCells(netlist, top)),
  };
}

/** Times one module of `rtl/verilog`. */
export async function timeModule(module: string, options: TimingOptions = {}): Promise<TimingReport> {
  return timeDesign(libraryDesign(module), options);
}
