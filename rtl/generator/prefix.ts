/** Puts a prefix on an export's names, so that several exports can share a project. */
import { InputError } from '../../compiler/support/diagnostics.js';

export interface PrefixOption {
  /** Goes before the name of every Verilog module and its file, and of every C macro and function. None unless given. */
  readonly prefix?: string;
}

export function requirePrefix(prefix: string): string {
  if (/^([A-Za-z]\w{0,31})?$/.test(prefix)) return prefix;
  throw new InputError(`the prefix ${JSON.stringify(prefix)} cannot start the name of a Verilog module`, {
    hint: 'use a letter and up to 31 more letters, digits or underscores, such as left_',
  });
}

/** Renames modules where they are declared or instantiated, and leaves a signal of the same name alone. */
export function prefixVerilog(code: string, modules: ReadonlySet<string>, prefix: string): string {
  return code.replace(/(?<=^module )\w+|\b\w+(?=\s*#\s*\(|\s+\w+\s*[([])/gm, (name) =>
    modules.has(name) ? prefix + name : name,
  );
}

/** In C, in a README and in paths, our names start with spicesq_. Verilator puts a V before a program's. */
export function prefixOwnNames(text: string, prefix: string): string {
  return text
    .replace(/(?<=\bV?)spicesq_/g, (start) => prefix + start)
    .replace(/\bSPICESQ_/g, (start) => prefix.toUpperCase() + start);
}
