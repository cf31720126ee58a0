/** What the tools work on, and the library of Verilog modules that designs draw from. */
import { existsSync, readFileSync } from 'node:fs';
import { InputError } from '../../compiler/support/diagnostics.js';
import { packagePath } from '../../compiler/support/package-files.js';

export interface Design {
  /** Tools run here, so `files` and the paths in `$readmemh` are relative to it. */
  readonly folder: string;
  readonly files: readonly string[];
  readonly top: string;
}

export const LIBRARY_FOLDER = packagePath('rtl', 'verilog');

const libraryPath = (module: string): string => packagePath('rtl', 'verilog', `${module}.v`);

export function libraryHas(module: string): boolean {
  return existsSync(libraryPath(module));
}

/** The names of the library files that hold these modules and all that they instantiate, sorted. */
export function libraryFiles(modules: readonly string[]): string[] {
  const needed = new Set(modules);
  for (const module of needed) {
    const code = readFileSync(libraryPath(module), 'utf8').replace(/\/\/.*|\/\*[^]*?\*\//g, '');
    for (const [, name] of code.matchAll(/\b(\w+)(?=\s*#\s*\(|\s+\w+\s*[([])/g)) {
      if (libraryHas(name)) needed.add(name);
    }
  }
  return [...needed].sort().map((module) => `${module}.v`);
}

/** One library module as a design of its own. */
export function libraryDesign(top: string): Design {
  if (!libraryHas(top))
    throw new InputError(`there is no Verilog module "${top}"`, {
      hint: `name a file of ${LIBRARY_FOLDER}, without .v`,
    });
  return { folder: LIBRARY_FOLDER, files: libraryFiles([top]), top };
}
