/** Works a script's changes into elements as they are read, so that they meet the checks of any other line. */
import type { Field } from '../spice/fields.js';
import { lineAt } from '../spice/lines.js';
import { InputError, type Place } from '../support/diagnostics.js';
import { changesOf, type ChangeOf } from './change.js';
import { readWaveform, WAVEFORM_USAGE } from './elements/common/waveform.js';
import { readElement, type Element } from './elements/table.js';
import { elementName, type Instance } from './instance.js';

type Alteration = ChangeOf<'element'>;

/** By the element's letter. A line may give the value under any of these names. */
const VALUE_NAMES: Readonly<Partial<Record<string, readonly string[]>>> = {
  r: ['r', 'res', 'resistance'],
  c: ['c', 'cap', 'capacitance'],
  l: ['l', 'ind', 'inductance'],
  k: ['k', 'coefficient'],
  v: ['dc'],
  i: ['dc', 'c'],
  ...Object.fromEntries(['e', 'f', 'g', 'h'].map((letter) => [letter, ['gain']])),
};

function fieldAt(place: Place, name: string | undefined, text: string): Field {
  return { name, text, word: text, offset: 0, line: lineAt(place, text) };
}

function isOwnValue({ name, parameter }: Alteration): boolean {
  return parameter === undefined || (VALUE_NAMES[name[0]]?.includes(parameter) ?? false);
}

function soleValue({ name, parameter = 'the value', values, place }: Alteration): number {
  if (values.length === 1) return values[0];
  throw new InputError(`${parameter} of ${name} takes one number, not ${values.length}`, { place });
}

/** Whether the change has no `name=value` form on a line, so that it is made to the element once that is read. */
function isMadeLater(change: Alteration): boolean {
  const [letter] = change.name;
  return 'vi'.includes(letter) ? change.parameter !== 'm' : 'efgh'.includes(letter) && isOwnValue(change);
}

function withField(fields: readonly Field[], change: Alteration, instance: Instance): Field[] {
  const { name, parameter, place } = change;
  const named = (key: string): Field => fieldAt(place, key, String(soleValue(change)));
  if (parameter !== undefined && !isOwnValue(change)) {
    return [...fields.filter((field) => field.name !== parameter), named(parameter)];
  }
  const names = VALUE_NAMES[name[0]];
  if (!names)
    throw new InputError(`${name} has no single value to alter`, {
      place,
      hint: `write alter ${name} PARAMETER=VALUE`,
    });
  const firstNamed = fields.findIndex((field) => field.name);
  const isValue = (field: Field, index: number): boolean =>
    field.name
      ? names.includes(field.name)
      : index >= 3 &&
        (firstNamed < 0 || index < firstNamed) &&
        !instance.reading.library.has(field.word, instance);
  return [...fields.filter((field, index) => !isValue(field, index)), named(names[0])];
}

function withProperty(element: Element, change: Alteration): Element {
  const { name, parameter = '', values, place } = change;
  if ('gain' in element && !('law' in element && element.law)) return { ...element, gain: soleValue(change) };
  if (element.kind === 'voltageSource' || element.kind === 'currentSource') {
    const { magnitude, phase } = element.ac ?? { magnitude: 0, phase: 0 };
    const shape = parameter === 'sine' ? 'sin' : parameter;
    if (isOwnValue(change)) return { ...element, dc: soleValue(change) };
    if (shape === 'ac' && values.length === 2)
      return { ...element, ac: { magnitude: values[0], phase: values[1] } };
    if (shape === 'ac' || shape === 'acmag')
      return { ...element, ac: { magnitude: soleValue(change), phase } };
    if (shape === 'acphase') return { ...element, ac: { magnitude, phase: soleValue(change) } };
    if (WAVEFORM_USAGE.has(shape)) {
      // A PWL's `td` and `r` stand outside its list, so they stay, as in ngspice.
      const { delay, repeatFrom } = element.waveform?.kind === 'pwl' ? element.waveform : {};
      const waveform = readWaveform(fieldAt(place, undefined, shape), values, delay, repeatFrom);
      return { ...element, waveform };
    }
  }
  throw new InputError(`${parameter || 'the value'} of ${name} cannot be altered`, { place });
}

function alterationsOf([head]: readonly Field[], instance: Instance): Alteration[] {
  const { changes } = instance.reading;
  if (!changes?.length) return [];
  const name = elementName(instance, head.word);
  return changesOf(changes, 'element').filter((change) => change.name === name);
}

/** The values that changes give to those of the element's parameters. */
export function alteredValues(
  fields: readonly Field[],
  instance: Instance,
  parameters: readonly string[],
): [string, number][] {
  return alterationsOf(fields, instance).flatMap((change) =>
    change.parameter && parameters.includes(change.parameter) ? [[change.parameter, soleValue(change)]] : [],
  );
}

/** `readElement`, with the changes that name the element, but for those of the parameters that are `seenTo`. */
export function readAlteredElement(
  fields: readonly Field[],
  instance: Instance,
  seenTo: readonly string[] = [],
): Element | undefined {
  const own = alterationsOf(fields, instance).filter(({ parameter = '' }) => !seenTo.includes(parameter));
  if (own.length === 0) return readElement(fields, instance);
  const altered = own
    .filter((change) => !isMadeLater(change))
    .reduce((line, change) => withField(line, change, instance), fields);
  const element = readElement(altered, instance);
  return element && own.filter(isMadeLater).reduce(withProperty, element);
}
