/** What R, C and L lines share. */
import type { Card } from '../../../spice/cards.js';
import { hasParameter } from '../../../spice/expressions/scope.js';
import { faultAt, numberOf, placeOf, surplus, type Field } from '../../../spice/fields.js';
import { temperatureOn } from '../../card-dialects.js';
import { cardValue } from '../../card-library.js';
import { nodesOf, requireFields, type Instance } from '../../instance.js';
import { baseOf, type ElementBase } from './base.js';
import { namedValues } from './named-values.js';

/** `value` is that of one copy at the deck's temperature. A resistance is never zero, and may be infinite. */
export interface Passive extends ElementBase {
  readonly kind: 'resistor' | 'capacitor' | 'inductor';
  readonly value: number;
  /** A capacitor's voltage or an inductor's current (of one copy) at the start of a transient with `uic`. */
  readonly initial?: number;
  /** Present if either is not 1. `value` is the written one times `factor`, of which `scale` is a part. */
  readonly scaling?: { readonly factor: number; readonly scale: number };
  /** Absent for a resistor that has just thermal noise, at the deck's temperature. */
  readonly noise?: ResistorNoise;
}

export interface ResistorNoise {
  readonly isSilent?: boolean;
  /** In degrees Celsius. */
  readonly temperature?: number;
  /** One copy's current I has the density `coefficient · |I|^af / f^ef`. */
  readonly flicker?: { readonly coefficient: number; readonly af: number; readonly ef: number };
}

/** In metres, where neither the line nor the card gives one. */
export const DEFAULT_SIZE = 10e-6;

/** Other names for the parameters of a card. */
const ALIASES: Readonly<Partial<Record<string, string>>> = {
  dw: 'narrow',
  dlr: 'short',
  tc1r: 'tc1',
  tc2r: 'tc2',
  cox: 'cj',
  capsw: 'cjsw',
  w: 'defw',
  l: 'defl',
};

type Lookup = (name: string) => number | undefined;

interface PassiveSyntax {
  readonly kind: Passive['kind'];
  readonly owner: string;
  readonly usage: string;
  readonly accepted: readonly string[];
  /** The names of the value, on a line or a card. The first is also the type of its cards. */
  readonly valueNames: readonly string[];
  readonly cardNames: readonly string[];
  readonly ofGeometry?: (card: Lookup, length: number | undefined, width: number) => number | undefined;
  readonly noiseOf?: (card: Lookup, line: NoiseOnLine) => ResistorNoise | undefined;
}

interface NoiseOnLine extends Omit<ResistorNoise, 'flicker'> {
  /** Length and width, if the line gives either. */
  readonly size: readonly [number, number] | undefined;
}

const ON_LINES = ['m', 'noisy', 'scale', 'temp', 'dtemp', 'tc1', 'tc2'];
/** What a card adds to a value that comes from `l` and `w`. */
export const GEOMETRY = ['defw', 'defl', 'narrow', 'short'];

/** `onLine` and `onCard` are the names that it takes besides those that every passive takes. */
export function passiveSyntax(
  kind: Passive['kind'],
  own: Pick<PassiveSyntax, 'owner' | 'valueNames' | 'ofGeometry' | 'noiseOf'> &
    Record<'onLine' | 'onCard', readonly string[]>,
): PassiveSyntax {
  const { owner, valueNames, ofGeometry, noiseOf, onLine, onCard } = own;
  return {
    kind,
    owner,
    usage: `${valueNames[0].toUpperCase()}name NODE NODE VALUE [MODEL] [name=value ...]`,
    accepted: [...valueNames, ...ON_LINES, ...onLine],
    valueNames,
    cardNames: [...valueNames, 'tc1', 'tc2', 'tnom', 'scale', 't_abs', 't_rel_global', ...onCard],
    ofGeometry,
    noiseOf,
  };
}

function passiveCard(
  field: Field,
  instance: Instance,
  { valueNames, cardNames, owner }: PassiveSyntax,
): Card {
  const card = instance.reading.library.cardNamed(field, instance, () => ({}));
  if (!valueNames.includes(card.type ?? '')) {
    throw faultAt(
      field,
      `${field.word} is a card of type ${card.type}, and ${owner} needs type ${valueNames[0]}`,
    );
  }
  const parameters = card.parameters.flatMap((parameter) => {
    const { name, place } = parameter;
    const known = [name.toLowerCase(), ALIASES[name.toLowerCase()] ?? ''].find((each) =>
      cardNames.includes(each),
    );
    if (!known) instance.reading.warn(`${owner}'s card has no parameter '${name}'; it is ignored`, place);
    return known ? { ...parameter, name: known } : [];
  });
  return { ...card, parameters };
}

function firstOf(names: readonly string[], lookup: Lookup): number | undefined {
  return names.map(lookup).find((value) => value !== undefined);
}

export function readPassive(syntax: PassiveSyntax, fields: readonly Field[], instance: Instance): Passive {
  const [head] = fields;
  const { scope, reading } = instance;
  requireFields(fields, 2, syntax.usage);
  let [written, card, next]: [number?, Card?, number?] = [];
  for (next = 3; next < fields.length && !fields[next].name; next++) {
    const field = fields[next];
    const isWord = /^[a-z_][\w.]*$/.test(field.word) && !hasParameter(scope, field.word);
    const isCard = reading.library.has(field.word, instance) || (isWord && written === undefined);
    if (isCard && !card) card = passiveCard(field, instance, syntax);
    else if (written === undefined) written = numberOf(field, scope, `the value of ${head.word}`);
    else if (isWord && !card) card = passiveCard(field, instance, syntax);
    else throw surplus(field, syntax.usage);
  }
  const given = namedValues(fields.slice(next), instance, syntax);
  const onCard: Lookup = (name) => card && cardValue(card, name);
  const { settings } = reading;
  const width = given.w === undefined ? (onCard('defw') ?? DEFAULT_SIZE) : given.w * settings.scale;
  const length = given.l === undefined ? onCard('defl') : given.l * settings.scale;
  const own =
    written ??
    firstOf(syntax.valueNames, (name) => given[name]) ??
    syntax.ofGeometry?.(onCard, length, width) ??
    firstOf(syntax.valueNames, onCard);
  const nominal = own === undefined ? onCard('scale') : own * (onCard('scale') ?? 1);
  if (nominal === undefined) throw faultAt(head, `${head.word} has no value`, `write ${syntax.usage}`);

  const ambient = (card && temperatureOn(card, settings.temperature)) ?? settings.temperature;
  const temperature = given.temp ?? ambient + (given.dtemp ?? 0);
  const rise = temperature - (onCard('tnom') ?? settings.options.tnom);
  const drift = (given.tc1 ?? onCard('tc1') ?? 0) * rise + (given.tc2 ?? onCard('tc2') ?? 0) * rise ** 2;
  const exponential = given.tce ?? onCard('tce');
  const { scale = 1 } = given;
  const thermal = exponential === undefined ? 1 + drift : 1.01 ** (exponential * rise);
  const value = nominal * thermal * scale;
  const isOpen = syntax.kind === 'resistor' && own === Infinity && value === Infinity;
  if (isOpen)
    reading.warn(`narrowing leaves ${head.word} no width, so it is open, as in ngspice`, placeOf(head));
  else if (!Number.isFinite(value)) throw faultAt(head, `the value of ${head.word} is not finite`);
  const nodes = nodesOf(instance, fields.slice(1, 3));
  const { name, multiplicity, place } = baseOf(head, instance, nodes, given.m);
  const element = { kind: syntax.kind, name, nodes, multiplicity, place, value, initial: given.ic };
  const factor = thermal * scale * (onCard('scale') ?? 1);
  const scaling = factor !== 1 || scale !== 1 ? { factor, scale } : undefined;
  const isSized = given.l !== undefined || given.w !== undefined;
  const noise = syntax.noiseOf?.(onCard, {
    isSilent: (given.noisy ?? given.noise) === 0,
    temperature: temperature === settings.temperature ? undefined : temperature,
    size: isSized ? [length ?? DEFAULT_SIZE, width] : undefined,
  });
  return scaling || noise ? { ...element, ...(scaling && { scaling }), ...(noise && { noise }) } : element;
}
