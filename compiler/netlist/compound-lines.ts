/** Lines that stand for several elements: a part with its parasitics or an ammeter, a port, and a K line with many inductors. */
import { faultAt, numberOf, type Field } from '../spice/fields.js';
import { alteredValues, readAlteredElement } from './altered-lines.js';
import type { Element } from './deck.js';
import type { Passive } from './elements/common/passive.js';
import { isPortLine } from './elements/common/source.js';
import { elementName, nodeNamed, requireFields, type Instance } from './instance.js';
import type { NodeIndex } from './nodes.js';
import { ammeterOf } from './sensed-currents.js';
import type { Subcircuit } from './subcircuit.js';

/** Those that each letter takes. */
const PARASITICS: Readonly<Partial<Record<string, readonly string[]>>> = {
  c: ['rser', 'lser', 'rlshunt', 'rpar', 'cpar'],
  l: ['rser', 'rpar', 'cpar'],
  v: ['rser', 'rpar', 'cpar'],
  i: ['rpar', 'cpar'],
  b: ['rser', 'rpar', 'cpar'],
};
const KIND_BY_LETTER: Readonly<Record<string, Passive['kind']>> = {
  r: 'resistor',
  c: 'capacitor',
  l: 'inductor',
};

/** What LTspice puts in series with an inductor that gives no `Rser` and is not coupled. */
const WINDING_OHMS = 1e-3;

const namedOnKLines = new WeakMap<Subcircuit, ReadonlySet<string>>();

function isCoupled(name: string, subcircuit: Subcircuit): boolean {
  let names = namedOnKLines.get(subcircuit);
  if (!names) {
    const lines = [...subcircuit.elements.values()].filter(([head]) => head.word[0] === 'k');
    namedOnKLines.set(subcircuit, (names = new Set(lines.flat().map(({ word }) => word))));
  }
  return names.has(name);
}

const renamed = (field: Field, word: string): Field => ({ ...field, text: word, word });

/** Nothing for a line with none. A value of zero means that the part is absent. */
function parasiticsOn(fields: readonly Field[], instance: Instance): Map<string, number> | undefined {
  const { word } = fields[0];
  const taken = PARASITICS[word[0]];
  if (!taken) return undefined;
  let values: Map<string, number> | undefined;
  if (word[0] === 'l' && instance.scope.dialect === 'ltspice' && !isCoupled(word, instance.subcircuit))
    values = new Map([['rser', WINDING_OHMS]]);
  const { windingResistance } = instance.reading.settings;
  if (word[0] === 'l' && windingResistance) values = new Map([['rser', windingResistance]]);
  for (const field of fields) {
    const { name } = field;
    if (name && taken.includes(name))
      (values ??= new Map()).set(name, numberOf(field, instance.scope, `the value of ${name}`));
  }
  for (const [name, value] of alteredValues(fields, instance, taken)) (values ??= new Map()).set(name, value);
  return values;
}

/** From the first node come the ammeter, `Rser`, `Lser` with `RLshunt` across it, and the part. `Rpar` and `Cpar` span them all. */
function withParasitics(
  fields: readonly Field[],
  values: ReadonlyMap<string, number>,
  ammeter: string | undefined,
  instance: Instance,
): Element[] {
  const [head, plus, minus] = fields;
  requireFields(fields, 2, `${head.word[0].toUpperCase()}name NODE NODE VALUE [name=value ...]`);
  const entry = ammeter ? renamed(plus, `${head.word}#in`) : plus;
  const [outer, first, last] = [plus, entry, minus].map(({ word }) => nodeNamed(instance, word));
  const spans = new Map<string, readonly NodeIndex[]>();
  let [end, from] = [entry, first];
  for (const name of ['rser', 'lser'].filter((each) => values.get(each))) {
    end = renamed(plus, `${head.word}#${name}`);
    spans.set(name, [from, (from = nodeNamed(instance, end.word))]);
  }
  const rest = fields.with(1, end).filter(({ name }) => !name || !values.has(name));
  const part = readAlteredElement(rest, instance, [...values.keys()]);
  if (!part) throw faultAt(head, `cannot read ${head.word}`);

  const { multiplicity, place } = part;
  const isSilent = fields.some(
    (field) => field.name === 'noisy' && numberOf(field, instance.scope, 'the value of noisy') === 0,
  );
  const noise = isSilent && { noise: { isSilent } };
  const across: Partial<Record<string, readonly NodeIndex[]>> = {
    ...Object.fromEntries(spans),
    rlshunt: spans.get('lser'),
    rpar: [first, last],
    cpar: [first, last],
  };
  const parasitics = [...values].flatMap(([name, value]): Passive[] => {
    const nodes = across[name];
    if (!nodes || value === 0) return [];
    const kind = KIND_BY_LETTER[name[0]];
    return [{ kind, name: `${part.name}#${name}`, nodes, multiplicity, place, value, ...noise }];
  });
  if (!ammeter) return [part, ...parasitics];
  const name = elementName(instance, ammeter);
  return [
    part,
    ...parasitics,
    { kind: 'voltageSource', name, nodes: [outer, first], multiplicity: instance.multiplicity, place, dc: 0 },
  ];
}

/** A port of `.sp` is a source behind its impedance, in every analysis. */
function withPortImpedance(fields: readonly Field[], instance: Instance): Element[] {
  const [head, plus] = fields;
  const inner = renamed(plus, `${head.word}#res`);
  const outer = nodeNamed(instance, plus.word);
  const source = readAlteredElement(fields.with(1, inner), instance);
  if (source?.kind !== 'voltageSource' || !source.port) throw faultAt(head, `cannot read ${head.word}`);
  const { name, multiplicity, place, port } = source;
  const [nodes, noise] = [[outer, source.nodes[0]], { isSilent: true }];
  return [
    source,
    { kind: 'resistor', name: `${name}#res`, nodes, multiplicity, place, value: port.ohms, noise },
  ];
}

/** One K line for each pair. */
function pairedCouplings([head, ...rest]: readonly Field[], instance: Instance): Element[] {
  const [inductors, coefficient] = [rest.slice(0, -1), rest[rest.length - 1]];
  return inductors.flatMap((first, at) =>
    inductors.slice(at + 1).flatMap((second) => {
      const name = renamed(head, `${head.word}#${first.word}#${second.word}`);
      return readAlteredElement([name, first, second, coefficient], instance) ?? [];
    }),
  );
}

/** Nothing for a line that is one element. */
export function readCompound(fields: readonly Field[], instance: Instance): Element[] | undefined {
  if (fields[0].word[0] === 'k' && fields.length > 4 && fields[3].word[0] === 'l')
    return pairedCouplings(fields, instance);
  if (isPortLine(fields)) return withPortImpedance(fields, instance);
  const values = parasiticsOn(fields, instance);
  const ammeter = ammeterOf(fields[0].word, instance.subcircuit);
  return values || ammeter ? withParasitics(fields, values ?? new Map(), ammeter, instance) : undefined;
}
