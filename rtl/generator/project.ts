/** What every exported folder has, whatever the design: sources, file lists and synthesis scripts. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { MemoryImage } from '../../compiler/image/memory-image.js';
import type { MachineDescription } from '../../compiler/machine/description.js';
import type { Machine } from '../../compiler/machine/machine.js';
import type { Part } from '../../compiler/machine/parts.js';
import { jsonText, writeFolder } from '../../compiler/support/output-files.js';
import { LIBRARY_FOLDER, libraryFiles, libraryHas, type Design } from '../tools/design.js';
import { synthesisScript, type Family, type SynthesisOptions } from '../tools/synthesize.js';
import { ARITHMETIC_MODULES, type TimingOptions } from '../tools/timing.js';
import { memoryFiles } from './loading.js';
import { instantiated, printModule, type Module } from './verilog.js';

/** Marks a folder as one that an export wrote, and carries the folder's format version. */
const EXPORT_MANIFEST = 'export.json';
const EXPORT_FORMAT = { format: 'spicesq-rtl', version: 1 } as const;

export const BENCH_MODULE = 'spicesq_tb';

export interface ExportedDesign {
  readonly design: Design;
  /** The design inside its test bench. */
  readonly bench: Design;
  readonly synthesis: SynthesisOptions;
  readonly timing: TimingOptions;
}

export interface Project {
  /** The generated modules, the top one last. */
  readonly modules: readonly Module[];
  readonly bench: Module;
  /** Library modules that synthesis maps once, however often they are used. */
  readonly keep: readonly string[];
  /** The top module's clock port, `clk` unless given. */
  readonly clock?: string;
}

/** What a folder holds beside its Verilog and scripts. */
export interface ProjectContents {
  readonly kind: string;
  readonly readme: string;
  readonly description: MachineDescription;
  /** In the order of their numbers on the load port. */
  readonly memories: readonly MemoryImage[];
  /** Those numbers, where they do not simply count from 0. */
  readonly numbers?: readonly number[];
  /** The test bench's vectors and any other files, as path and text. */
  readonly files: readonly (readonly [string, string])[];
}

const FAMILY_PREFIXES: readonly (readonly [RegExp, Family])[] = [
  [/^xc5v/, 'xc5v'],
  [/^xc6v/, 'xc6v'],
  [/^xc([kvz]u\d+p|u\d+)/, 'xcup'],
  [/^xc[kv]u/, 'xcu'],
];

function sources(
  folder: string,
  modules: readonly Module[],
  taken: ReadonlyMap<string, string>,
): [string, string][] {
  const library = libraryFiles(instantiated(modules).filter(libraryHas)).filter(
    (name) => !taken.has(`src/${name}`),
  );
  return [
    ...library.map((name): [string, string] => [
      `${folder}/${name}`,
      readFileSync(join(LIBRARY_FOLDER, name), 'utf8'),
    ]),
    ...modules.map((module): [string, string] => [`${folder}/${module.name}.v`, printModule(module)]),
  ];
}

function familyOf({ family, name }: Part): Family {
  return family ?? FAMILY_PREFIXES.find(([pattern]) => pattern.test(name))?.[1] ?? 'xc7';
}

/** Sets `part` for a run that names none. */
function defaultDevice(part: Part): string {
  if (['xc5v', 'xc6v'].includes(familyOf(part)))
    return `# Vivado knows no Virtex-5 or Virtex-6, so the default is a part of the 7 series.\n  set part xc7v2000tflg1925-2`;
  return part.device
    ? `set part ${part.device}`
    : 'error "the part states no device: give one after -tclargs"';
}

function vivadoScript(files: readonly string[], top: string, part: Part): string {
  return `# Run in this folder: vivado -mode batch -source synth.tcl -tclargs PART
if {$argc > 0} {
  set part [lindex $argv 0]
} else {
  ${defaultDevice(part)}
}
${files.map((file) => `read_verilog -sv ${file}`).join('\n')}
read_xdc clock.xdc
synth_design -top ${top} -part $part -mode out_of_context
opt_design
place_design
route_design
report_utilization -file utilization.rpt
report_timing_summary -file timing.rpt
`;
}

/** No delay depends on a memory's contents. Without them all PEs of a kind are one module, which is mapped once. */
function timingOptions({ modules, keep }: Project): TimingOptions {
  const used = modules.flatMap(({ items }) =>
    items.flatMap((item) => (item.kind === 'instance' ? item.module : [])),
  );
  const repeated = used.filter((name, index) => used.indexOf(name) !== index);
  const preloads = modules.at(-1)?.parameters?.PRELOAD !== undefined;
  return {
    keep: [...new Set([...keep, ...repeated, ...ARITHMETIC_MODULES])],
    parameters: preloads ? { PRELOAD: 0 } : {},
  };
}

function projectFiles(
  project: Project,
  { part, clockMHz }: Pick<Machine, 'part' | 'clockMHz'>,
  folder: string,
): ExportedDesign & { files: Map<string, string> } {
  const synthesizable = new Map(sources('src', project.modules, new Map()));
  const benches = new Map(sources('tb', [project.bench], synthesizable));
  const design = {
    folder,
    files: [...synthesizable.keys()],
    top: project.modules[project.modules.length - 1].name,
  };
  const bench = { folder, files: [...design.files, ...benches.keys()], top: project.bench.name };
  const synthesis = { family: familyOf(part), keep: project.keep };
  const period = (1000 / clockMHz).toFixed(3);
  const files = new Map([
    ...synthesizable,
    ...benches,
    ['files.f', `${design.files.join('\n')}\n`],
    ['tb.f', `${bench.files.join('\n')}\n`],
    ['synth.ys', synthesisScript(design, synthesis)],
    ['synth.tcl', vivadoScript(design.files, design.top, part)],
    ['clock.xdc', `create_clock -name clk -period ${period} [get_ports ${project.clock ?? 'clk'}]\n`],
  ]);
  return { design, bench, synthesis, timing: timingOptions(project), files };
}

export function writeProject(
  project: Project,
  chip: Pick<Machine, 'part' | 'clockMHz'>,
  contents: ProjectContents,
  folder: string,
): ExportedDesign {
  const { files, ...exported } = projectFiles(project, chip, folder);
  const { kind } = contents;
  const all = new Map([
    [
      EXPORT_MANIFEST,
      jsonText({ ...EXPORT_FORMAT, kind, top: exported.design.top, bench: exported.bench.top }),
    ],
    ['README.md', contents.readme],
    ['machine.json', jsonText(contents.description)],
    ...files,
    ...memoryFiles(contents.memories, contents.numbers),
    ...contents.files,
  ]);
  writeFolder(folder, all, EXPORT_MANIFEST);
  return exported;
}
