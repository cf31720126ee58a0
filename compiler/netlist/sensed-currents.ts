/**
 * PSpice and LTspice let an expression or an output read the current of any element with two ends. One whose current is no unknown
 * gets a source of 0 V in series.
 */
import type { Field } from '../spice/fields.js';
import type { Subcircuit } from './subcircuit.js';

const CURRENT = /(?<![\w.#$])i(?:r|i|m|p|db)?\s*\(\s*([^\s(),]+)\s*\)/gi;

const sensed = new WeakMap<Subcircuit, ReadonlySet<string>>();

function lacksCurrent([{ word }, , , form]: readonly Field[]): boolean {
  return word[0] === 'b' ? form?.name !== 'v' : 'rcdifgsw'.includes(word[0]);
}

function sensedIn({ elements, definitions, outputs = [] }: Subcircuit): Set<string> {
  const lines = [...elements.values()].map(([head]) => head.line);
  const names = [...lines, ...definitions, ...outputs].flatMap(({ text }) =>
    text.includes('(') ? Array.from(text.matchAll(CURRENT), ([, name]) => name.toLowerCase()) : [],
  );
  return new Set(names.filter((name) => elements.has(name) && lacksCurrent(elements.get(name) ?? [])));
}

export const ammeterName = (element: string): string => `v#${element}`;

/** The source in series with the element of that name, if it needs one. */
export function ammeterOf(name: string, subcircuit: Subcircuit): string | undefined {
  let names = sensed.get(subcircuit);
  if (!names) sensed.set(subcircuit, (names = sensedIn(subcircuit)));
  return names.has(name) ? ammeterName(name) : undefined;
}
