/** What every exported folder has, whatever the design: sources, file lists and synthesis scripts. */
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { MemoryImage } from '../../compiler/image/memory-image.js';
import type { MachineDescription } from '../../compiler/machine/description.js';
import type { Machine } from '../../compiler/machine/machine.js';
import type { Part } from '../../compiler/machine/parts.js';
import { jsonText, writeFolder, type FileContent } from '../../compiler/support/output-files.js';
import { LIBRARY_FOLDER, libraryFiles, libraryHas, type Design } from '../tools/design.js';
import { synthesisScript, type Family, type SynthesisOptions } from '../tools/synthesize.js';
import { ARITHMETIC_MODULES, type TimingOptions } from '../tools/timing.js';
import { memoryFiles } from './loading.js';
import { prefixOwnNames, prefixVerilog, requirePrefix } from './prefix.js';
import { instantiated, printModule, type Module } from './verilog.js';
import { vivadoScript } from './vivado.js';

/** Marks a folder as one that an export wrote, and carries the folder's format version. */
const EXPORT_MANIFEST = 'export.json';
const EXPORT_FORMAT = { format: 'spicesq-rtl', version: 2 } as const;

const TIMESCALE = '`timescale 1ns / 1ps\n';

export const BENCH_MODULE = 'spicesq_tb';

export interface ExportedDesign {
  readonly design: Design;
  /** The design inside its test bench. */
  readonly bench: Design;
  readonly synthesis: SynthesisOptions;
  readonly timing: TimingOptions;
  /** Every module's name above has it. */
  readonly prefix: string;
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
  /** The test bench's vectors and any other files, as path and contents. */
  readonly files: readonly (readonly [string, FileContent])[];
}

const FAMILY_PREFIXES: readonly (readonly [RegExp, Family])[] = [
  [/^xc5v/, 'xc5v'],
  [/^xc6v/, 'xc6v'],
  [/^xc([kvz]u\d+p|u\d+)/, 'xcup'],
  [/^xc[kv]u/, 'xcu'],
];

/** By name, the code of these modules and of the library's that they need. */
function sources(modules: readonly Module[]): Map<string, string> {
  const library = libraryFiles(instantiated(modules).filter(libraryHas));
  return new Map([
    ...library.map(
      (file) => [basename(file, '.v'), readFileSync(join(LIBRARY_FOLDER, file), 'utf8')] as const,
    ),
    ...modules.map((module) => [module.name, printModule(module)] as const),
  ]);
}

/** The files of the design and those of its bench alone, as path and text. */
function verilogFiles(
  project: Project,
  prefix: string,
): Record<'synthesizable' | 'benches', Map<string, string>> {
  const design = sources(project.modules);
  const bench = [...sources([project.bench])].filter(([name]) => !design.has(name));
  const names = new Set([...design, ...bench].map(([name]) => name));
  const filesIn = (folder: string, modules: readonly [string, string][]): Map<string, string> =>
    new Map(
      modules.map(([name, code]) => [
        `${folder}/${prefix}${name}.v`,
        TIMESCALE + prefixVerilog(code, names, prefix),
      ]),
    );
  return { synthesizable: filesIn('src', [...design]), benches: filesIn('tb', bench) };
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

/** No delay depends on a memory's contents. Without them all PEs of a kind are one module, which is mapped once. */
function timingOptions({ modules, keep }: Project, prefix: string): TimingOptions {
  const used = modules.flatMap(({ items }) =>
    items.flatMap((item) => (item.kind === 'instance' ? item.module : [])),
  );
  const repeated = used.filter((name, index) => used.indexOf(name) !== index);
  const preloads = modules.at(-1)?.parameters?.PRELOAD !== undefined;
  return {
    keep: [...new Set([...keep, ...repeated, ...ARITHMETIC_MODULES])].map((name) => prefix + name),
    parameters: preloads ? { PRELOAD: 0 } : {},
  };
}

function projectFiles(
  project: Project,
  { part, clockMHz }: Pick<Machine, 'part' | 'clockMHz'>,
  folder: string,
  prefix: string,
): ExportedDesign & { files: Map<string, string> } {
  const { synthesizable, benches } = verilogFiles(project, prefix);
  const design = {
    folder,
    files: [...synthesizable.keys()],
    top: prefix + project.modules[project.modules.length - 1].name,
  };
  const bench = { folder, files: [...design.files, ...benches.keys()], top: prefix + project.bench.name };
  const synthesis = {
    family: familyOf(part),
    hasUltraRam: (part.ultraRams ?? 0) > 0,
    keep: project.keep.map((name) => prefix + name),
  };
  const period = (1000 / clockMHz).toFixed(3);
  const files = new Map([
    ...synthesizable,
    ...benches,
    ['files.f', `${design.files.join('\n')}\n`],
    ['tb.f', `${bench.files.join('\n')}\n`],
    ['synth.ys', synthesisScript(design, synthesis)],
    ['synth.tcl', vivadoScript(design.files, design.top, defaultDevice(part))],
    ['clock.xdc', `create_clock -name clk -period ${period} [get_ports ${project.clock ?? 'clk'}]\n`],
  ]);
  return { design, bench, synthesis, timing: timingOptions(project, prefix), prefix, files };
}

export function writeProject(
  project: Project,
  chip: Pick<Machine, 'part' | 'clockMHz'>,
  contents: ProjectContents,
  folder: string,
  prefix = '',
): ExportedDesign {
  const { files, ...exported } = projectFiles(project, chip, folder, requirePrefix(prefix));
  const { kind } = contents;
  const all = new Map<string, FileContent>([
    [
      EXPORT_MANIFEST,
      jsonText({ ...EXPORT_FORMAT, kind, prefix, top: exported.design.top, bench: exported.bench.top }),
    ],
    ['README.md', prefixOwnNames(contents.readme, prefix)],
    ['machine.json', jsonText(contents.description)],
    ...files,
    ...memoryFiles(contents.memories, contents.numbers),
    ...contents.files.map(([path, text]) =>
      typeof text === 'string' && /\.[ch]$/.test(path)
        ? ([prefixOwnNames(path, prefix), prefixOwnNames(text, prefix)] as const)
        : ([path, text] as const),
    ),
  ]);
  writeFolder(folder, all, EXPORT_MANIFEST);
  return exported;
}
