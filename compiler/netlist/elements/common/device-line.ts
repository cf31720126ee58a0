/** Reads a line of nodes, a model's name and parameters. */
import type { Assignment } from '../../../spice/assignments.js';
import { faultAt, looksLikeNumber, numberOf, placeOf, surplus, type Field } from '../../../spice/fields.js';
import type { BinSize } from '../../bins.js';
import { temperatureOn } from '../../card-dialects.js';
import type { BoundCard, DeckCard } from '../../card-library.js';
import { nodesOf, requireFields, type Instance } from '../../instance.js';
import { GROUND } from '../../nodes.js';
import { passOverParameter } from '../../unused.js';
import { baseOf, type ElementBase } from './base.js';

/** D, Q, J, M and N lines. A Q line without a substrate has ground there; an N line may leave out trailing ports. */
export interface DeviceInstance extends ElementBase {
  readonly kind: 'device';
  readonly card: DeckCard;
  /** Under the module's own names, each once, without `m`. Lengths are scaled, and `defl` and its kin applied. */
  readonly parameters: readonly Assignment[];
  /** In degrees Celsius, where the line gives `temp` or `dtemp`. */
  readonly temperature?: number;
  readonly off: boolean;
  /** The line's `ic=`: vd; vbe, vce; vds, vgs; or vds, vgs, vbs. */
  readonly initial?: readonly number[];
  /** The port that those are measured from, then the port of each. */
  readonly initialPorts?: readonly number[];
}

export interface DeviceSyntax {
  /** One that ends in `[AREA]` takes a plain value as the area. */
  readonly usage: string;
  readonly fewestNodes: number;
  /** The built-in models that it takes; any, when absent. */
  readonly builtIns?: RegExp;
  /** The port that is on ground where the line ends just before it. */
  readonly groundedPort?: number;
  /** As in the instance. Without them, `ic` is a parameter like any other. */
  readonly initialPorts?: readonly number[];
  /** Whether the word `thermal` turns self-heating on. */
  readonly takesThermal?: boolean;
  /** What its built-in model needs to have a node beyond the fewest. */
  readonly extraNodeMacro?: string;
  /** Whether the options `scale`, `defl` and its kin apply. */
  readonly hasMosSizes?: boolean;
}

/** The power of the `scale` option by which each parameter of an M line grows. */
const SCALE_POWERS = new Map(Object.entries({ l: 1, w: 1, pd: 1, ps: 1, sa: 1, sb: 1, sd: 1, ad: 2, as: 2 }));

/** The last plain field that names a card, since a node may be named like one. */
function modelPosition(
  fields: readonly Field[],
  instance: Instance,
  { fewestNodes, usage }: DeviceSyntax,
): number {
  requireFields(fields, fewestNodes + 1, usage);
  const firstNamed = fields.findIndex(({ name }) => name);
  const plain = fields.slice(0, firstNamed < 0 ? undefined : firstNamed);
  const { library } = instance.reading;
  const found = plain.findLastIndex(({ word }, index) => index > fewestNodes && library.has(word, instance));
  if (found >= 0) return found;
  const likely = plain.findLastIndex(
    ({ word }) => word !== 'off' && !looksLikeNumber(word) && !/^[{']/.test(word),
  );
  return Math.max(likely, fewestNodes + 1);
}

interface LineValues {
  readonly named: Map<string, Field>;
  readonly initial: Field[];
  readonly off: boolean;
}

/** Where in the list of `ic=` each voltage stands that a line may also give by a name of its own. */
const INITIAL_POSITIONS = new Map(Object.entries({ icvds: 0, icvbe: 0, icvgs: 1, icvce: 1, icvbs: 2 }));

function moveNamedInitials(named: Map<string, Field>, initial: Field[]): void {
  for (const [name, position] of INITIAL_POSITIONS) {
    const field = named.get(name);
    if (!field) continue;
    if (position > initial.length) {
      throw faultAt(field, `${name} needs the voltages that come before it in ic=`, 'give them too');
    }
    initial[position] = field;
    named.delete(name);
  }
}

function splitValues(
  fields: readonly Field[],
  { usage, initialPorts = [], takesThermal }: DeviceSyntax,
): LineValues {
  const named = new Map<string, Field>();
  const initial: Field[] = [];
  let off = false;
  fields.forEach((field, index) => {
    if (field.name === 'ic' && initialPorts.length > 0) initial.push(field);
    else if (field.name) named.set(field.name, field);
    else if (field.word === 'off') off = true;
    else if (field.word === 'thermal' && takesThermal)
      named.set('thermal', { ...field, name: 'thermal', text: '1', word: '1' });
    else if (index > 0 && initial.at(-1) === fields[index - 1]) initial.push(field);
    else if (usage.endsWith('[AREA]') && named.size === 0) named.set('area', { ...field, name: 'area' });
    else throw surplus(field, usage);
  });
  if (initialPorts.length > 0) moveNamedInitials(named, initial);
  const extra = initial.at(initialPorts.length - 1);
  if (extra) throw faultAt(extra, `this device has no voltage left for the value '${extra.text}' of ic`);
  return { named, initial, off };
}

function checkFit(
  fields: readonly Field[],
  position: number,
  { model }: BoundCard,
  syntax: DeviceSyntax,
): void {
  const [head] = fields;
  const { name, ports } = model.description;
  if (model.builtIn && syntax.builtIns?.test(model.builtIn) === false) {
    throw faultAt(fields[position], `${head.word} cannot use ${fields[position].word}, a card for ${name}`);
  }
  if (position - 1 > ports.length) {
    const message = `${head.word} has ${position - 1} nodes, and ${name} has ${ports.length}`;
    throw faultAt(head, message, `its ports are: ${ports.join(' ')}`);
  }
}

/** PSpice writes a substrate's name in square brackets, to tell it from a card's. */
function unbracketed(field: Field, { scope }: Instance): Field {
  return scope.dialect === 'ngspice' ? field : { ...field, word: field.word.replace(/^\[(.+)\]$/, '$1') };
}

export function readDevice(
  syntax: DeviceSyntax,
  fields: readonly Field[],
  instance: Instance,
): DeviceInstance {
  const [head] = fields;
  const { library, settings } = instance.reading;
  const position = modelPosition(fields, instance, syntax);
  const { named, initial, off } = splitValues(fields.slice(position + 1), syntax);
  const place = placeOf(head);

  const defaults = syntax.hasMosSizes ? settings.mosDefaults : undefined;
  const valueOf = (name: string): number | undefined => {
    const field = named.get(name);
    if (!field) return defaults?.get(name);
    const value = numberOf(field, instance.scope, `the value of ${name}`);
    return syntax.hasMosSizes ? value * settings.scale ** (SCALE_POWERS.get(name) ?? 0) : value;
  };
  const sizeOf = (): BinSize => {
    const byFinger = (valueOf('wnflag') ?? settings.wnflag) !== 0;
    return { length: valueOf('l'), width: valueOf('w'), fingers: byFinger ? valueOf('nf') : 1 };
  };
  const written = library.cardNamed(fields[position], instance, sizeOf);
  const card = library.bind(written, position - 1 > syntax.fewestNodes ? syntax.extraNodeMacro : undefined);
  checkFit(fields, position, card, syntax);

  const inSeries = instance.scope.dialect === 'ltspice' && head.word[0] === 'd' && named.get('n');
  if (inSeries && valueOf('n') !== 1)
    throw faultAt(inSeries, 'n, the number of diodes in series, is not supported', 'write a line for each');
  // Its sizes then choose the bin, even if the model has no use for them.
  const isBinned = /\.\d+$/.test(written.name ?? '');
  const parameters = new Map<string, Assignment>();
  for (const key of defaults?.size ? new Set([...defaults.keys(), ...named.keys()]) : named.keys()) {
    if (key === 'm' || key === 'temp' || key === 'dtemp' || key === 'wnflag') continue;
    if (key === 'n' && inSeries) continue;
    const [field, parameter] = [named.get(key), card.find(key)];
    if (parameter) {
      const text = field?.text.replace(/^"(.*)"$/, '$1') ?? '';
      const value = parameter.type === 'string' ? text : (valueOf(key) ?? 0);
      parameters.set(parameter.name, {
        name: parameter.name,
        value,
        text,
        place: field ? placeOf(field) : place,
      });
    } else if (field && !(isBinned && (key === 'l' || key === 'w'))) {
      const { name: owner, parameters: known } = card.model.description;
      passOverParameter(
        field,
        owner,
        known.map(({ name }) => name.toLowerCase()),
        instance.reading.warn,
      );
    }
  }
  const nodes = nodesOf(
    instance,
    fields
      .slice(1, position)
      .map((field, port) => (port === syntax.groundedPort ? unbracketed(field, instance) : field)),
  );
  if (nodes.length === syntax.groundedPort && card.model.description.ports.length > nodes.length)
    nodes.push(GROUND);
  const rise = valueOf('dtemp');
  const ambient = card.model.builtIn ? temperatureOn(written, settings.temperature) : undefined;
  const { name, multiplicity } = baseOf(head, instance, nodes, valueOf('m'));
  return {
    kind: 'device',
    name,
    nodes,
    multiplicity,
    place,
    card,
    parameters: [...parameters.values()],
    temperature: valueOf('temp') ?? (rise === undefined ? ambient : (ambient ?? settings.temperature) + rise),
    off,
    initialPorts: syntax.initialPorts,
    initial: initial.length > 0 ? initial.map((field) => numberOf(field, instance.scope, 'ic')) : undefined,
  };
}
