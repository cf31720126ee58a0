/** What V and I lines share. */
import { warnOfDecimalCommas } from '../../../spice/decimal-commas.js';
import { faultAt, numberOf, placeOf, surplus, type Field } from '../../../spice/fields.js';
import { nodesOf, requireFields, type Instance } from '../../instance.js';
import { passOverParameter } from '../../unused.js';
import { baseOf, type ElementBase } from './base.js';
import { addUpTimes, withLtspiceZeros } from './ltspice-waveforms.js';
import { namedValues } from './named-values.js';
import { readWaveform, WAVEFORM_USAGE, type Waveform } from './waveform.js';

export interface IndependentSource extends ElementBase {
  readonly kind: 'voltageSource' | 'currentSource';
  /** For `.op`, `.dc` and `.ac`. Absent only with a waveform, whose value at time zero then serves. */
  readonly dc?: number;
  /** The phase is in degrees. */
  readonly ac?: { readonly magnitude: number; readonly phase: number };
  readonly waveform?: Waveform;
  /** Of a port of `.sp`. Its impedance is a resistor of its own. */
  readonly port?: { readonly number: number; readonly ohms: number };
}

const UNUSED_PARTS = ['distof1', 'distof2'];
const UNSUPPORTED_PARTS = ['am', 'trnoise', 'trrandom', 'external'];
const PORT_PARTS = ['portnum', 'z0', 'pwr', 'freq'];
const PART_NAMES = new Set(['dc', 'ac', ...WAVEFORM_USAGE.keys(), ...UNUSED_PARTS, ...UNSUPPORTED_PARTS]);

/** A keyword and the values after it. */
interface Part {
  readonly keyword: Field;
  readonly values: Field[];
}

/** Values before any keyword belong to `dc`. The waveform is under `waveform`. */
function splitParts(
  fields: readonly Field[],
  usage: string,
  isPort: boolean,
): { parts: Map<string, Part>; named: Field[] } {
  const parts = new Map<string, Part>();
  const named: Field[] = [];
  const open = (keyword: Field): Part => {
    const key = WAVEFORM_USAGE.has(keyword.word) ? 'waveform' : keyword.word;
    if (UNSUPPORTED_PARTS.includes(key)) {
      throw faultAt(
        keyword,
        `the source function ${key} is not supported`,
        'use PULSE, SIN, PWL, EXP or SFFM',
      );
    }
    // In `v1 a b 0 dc 5` the later value holds.
    if (parts.has(key) && key !== 'dc') throw surplus(keyword, usage);
    const part = { keyword, values: [] };
    parts.set(key, part);
    return part;
  };
  const isPortPart = (word = ''): boolean => isPort && PORT_PARTS.includes(word);
  let current: Part | undefined;
  for (const field of fields) {
    if (field.name && (field.name === 'dc' || field.name === 'ac' || isPortPart(field.name)))
      (current = open({ ...field, word: field.name })).values.push(field);
    else if (field.name) named.push(field);
    else if (PART_NAMES.has(field.word) || isPortPart(field.word)) current = open(field);
    else (current ??= open({ ...field, word: 'dc' })).values.push(field);
  }
  return { parts, named };
}

export function isPortLine(fields: readonly Field[]): boolean {
  return (
    fields[0].word[0] === 'v' && fields.some(({ name, word }, at) => at > 2 && (name ?? word) === 'portnum')
  );
}

/** With `pwr` or `freq`, a port sends a cosine, with ngspice's amplitude. */
function readPort(
  head: Field,
  valueOf: (key: string) => number | undefined,
): Pick<IndependentSource, 'port' | 'waveform'> {
  const [number = NaN, ohms = 50, watts, hertz] = PORT_PARTS.map(valueOf);
  if (!Number.isInteger(number) || number < 1)
    throw faultAt(head, 'portnum must be a whole number above zero');
  if (![ohms, watts, hertz].every((value = 1) => value > 0))
    throw faultAt(head, 'z0, pwr and freq must be above zero');
  const port = { number, ohms };
  if (watts === undefined && hertz === undefined) return { port };
  const [amplitude, frequency] = [Math.sqrt(4 * ohms * (watts ?? 1e-3)), hertz ?? 1e9];
  return {
    port,
    waveform: { kind: 'sin', offset: 0, amplitude, frequency, delay: 0, damping: 0, phase: 90 },
  };
}

export function readSource(
  kind: IndependentSource['kind'],
  fields: readonly Field[],
  instance: Instance,
): IndependentSource {
  const [head] = fields;
  const usage = `${head.word[0].toUpperCase()}name NODE NODE [[DC] VALUE] [AC MAGNITUDE [PHASE]] [FUNCTION(...)]`;
  requireFields(fields, 2, usage);
  const { parts, named } = splitParts(fields.slice(3), usage, isPortLine(fields));
  const numbers = (key: string, most = Infinity): number[] | undefined =>
    parts.get(key)?.values.map((field, index) => {
      if (index >= most) throw surplus(field, usage);
      return numberOf(field, instance.scope, `a value of ${head.word}`);
    });
  for (const [key, { keyword, values }] of parts) {
    if (PORT_PARTS.includes(key) && values.length === 0)
      throw faultAt(keyword, `${key} has no value`, `write ${key} VALUE`);
    if (UNUSED_PARTS.includes(key)) passOverParameter(keyword, 'a source', [], instance.reading.warn);
    else if (key !== 'dc') warnOfDecimalCommas(values, instance.reading.warn, keyword.word === 'pwl');
  }

  const shape = parts.get('waveform')?.keyword;
  const accepted = shape?.word === 'pwl' ? ['m', 'td', 'r'] : ['m'];
  const given = namedValues(named, instance, { accepted, owner: 'a source', usage });
  const [values, { dialect }] = [numbers('waveform') ?? [], instance.scope];
  if (dialect === 'ltspice' && shape?.word === 'pwl') addUpTimes(values, parts.get('waveform')?.values ?? []);
  let waveform = shape && readWaveform(shape, values, given.td, given.r);
  if (dialect === 'ltspice' && waveform?.kind === 'pulse') waveform = withLtspiceZeros(waveform, values[5]);
  const [dc, ac, place] = [numbers('dc', 1)?.at(0), numbers('ac', 2), placeOf(head)];
  const asPort = parts.has('portnum') ? readPort(head, (key) => numbers(key, 1)?.at(0)) : undefined;
  if (asPort?.waveform && shape) throw faultAt(shape, 'a port with pwr or freq takes no other waveform');
  if (dc === undefined && !ac && !waveform && !asPort)
    instance.reading.warn('a source with no value is taken as 0', place);
  return {
    kind,
    ...baseOf(head, instance, nodesOf(instance, fields.slice(1, 3)), given.m),
    dc: waveform ? dc : (dc ?? 0),
    ac: ac && { magnitude: ac[0] ?? 1, phase: ac[1] ?? 0 },
    waveform,
    ...asPort,
  };
}
