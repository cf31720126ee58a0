/** Finds modules that are the same hardware under different names, so that each is mapped only once. */
import type { Module, Netlist } from './netlist.js';

/** They name the files that `PRELOAD` reads, and differ from one PE to the next. */
const IMAGE_PARAMETERS = ['IMAGE', 'IMAGES'];

function identityOf(name: string, { parameter_default_values: values = {} }: Module): string {
  const isPreloaded = values.PRELOAD?.includes('1') ?? true;
  if (isPreloaded || !name.startsWith('$paramod')) return name;
  const hardware = Object.entries(values).filter(([parameter]) => !IMAGE_PARAMETERS.includes(parameter));
  return JSON.stringify([name.split('\\')[1], hardware]);
}

/** Pairs of a module and an earlier one that differs from it only in images that neither preloads. */
export function alikeModules({ modules }: Netlist): [string, string][] {
  const first = new Map<string, string>();
  return Object.entries(modules).flatMap(([name, module]): [string, string][] => {
    const identity = identityOf(name, module);
    const earlier = first.get(identity);
    if (earlier === undefined) first.set(identity, name);
    return earlier === undefined ? [] : [[name, earlier]];
  });
}
