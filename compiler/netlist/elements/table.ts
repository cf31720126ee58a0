/** Every element kind. The rest of the reader, and the equations, know them only through this table. */
import type { Field } from '../../spice/fields.js';
import type { LogicalLine } from '../../spice/lines.js';
import { InputError } from '../../support/diagnostics.js';
import type { Instance } from '../instance.js';
import { behavioural } from './behavioural.js';
import { capacitor } from './capacitor.js';
import { cccs } from './cccs.js';
import { ccvs } from './ccvs.js';
import { coupling } from './coupling.js';
import { currentSource } from './current-source.js';
import { device, moduleCall } from './device.js';
import { idealDiode } from './ideal-diode.js';
import { inductor } from './inductor.js';
import type { Behaviour, LineForm } from './kind.js';
import { lossyLine } from './lossy-line.js';
import { rcLine } from './rc-line.js';
import { resistor } from './resistor.js';
import { controlledSwitch } from './switch.js';
import { transmissionLine } from './transmission-line.js';
import { varyingPassive } from './varying-passive.js';
import { vccs } from './vccs.js';
import { vcvs } from './vcvs.js';
import { voltageSource } from './voltage-source.js';

/** The key is the `kind` of the elements that the entry reads. One that reads another entry's kind may be just a `LineForm`. */
const KINDS = {
  resistor,
  capacitor,
  inductor,
  varyingPassive,
  coupling,
  voltageSource,
  currentSource,
  vcvs,
  vccs,
  cccs,
  ccvs,
  behavioural,
  switch: controlledSwitch,
  transmissionLine,
  lossyLine,
  rcLine,
  idealDiode,
  moduleCall,
  device,
};

export type Element = ReturnType<(typeof KINDS)[keyof typeof KINDS]['read']>;

type OfKind<Kind extends Element['kind']> = Element & { readonly kind: Kind };

/** This fails to compile if a line can be read as a kind that has no behaviour under its name. */
const BEHAVIOURS: { readonly [Kind in Element['kind']]: Behaviour<OfKind<Kind>> } = KINDS;

function behaviourOfKind<Kind extends Element['kind']>(kind: Kind): Behaviour<OfKind<Kind>> {
  return BEHAVIOURS[kind];
}

export function behaviourOf(element: Element): Behaviour<Element> {
  // In a deck, a behavioural source is a vcvs or a vccs that has a law.
  if ('law' in element && element.law) return behavioural as Behaviour<Element>;
  const { kind } = element;
  if (Object.hasOwn(BEHAVIOURS, kind)) return behaviourOfKind(kind);
  // A program may build a deck of its own.
  throw new InputError(`${element.name} is of the unknown kind '${kind}'`, { place: element.place });
}

export function branchOf(element: Element): ReturnType<Behaviour<Element>['branch']> {
  return behaviourOf(element).branch(element);
}

/** Each letter's forms, with the plain one last. */
export function formsByLetter<Read>(forms: readonly LineForm<Read>[]): Map<string, LineForm<Read>[]> {
  const table = new Map<string, LineForm<Read>[]>();
  for (const form of [...forms.filter(({ claims }) => claims), ...forms.filter(({ claims }) => !claims)]) {
    for (const letter of form.letters) {
      const earlier = table.get(letter) ?? [];
      if (earlier.some(({ claims }) => !claims))
        throw new Error(`two element kinds have the letter ${letter}`);
      table.set(letter, [...earlier, form]);
    }
  }
  return table;
}

const FORMS = formsByLetter<Element>(Object.values(KINDS));

/** Nothing for a line that is divided in the ordinary way. */
export function splitSpecialLine(line: LogicalLine): Field[] | undefined {
  for (const { split } of FORMS.get(line.text.charAt(0).toLowerCase()) ?? []) {
    const fields = split?.(line);
    if (fields) return fields;
  }
  return undefined;
}

/** Nothing if no kind takes the line. */
export function readElement(fields: readonly Field[], instance: Instance): Element | undefined {
  const form = FORMS.get(fields[0].word[0])?.find(({ claims }) => claims?.(fields, instance) ?? true);
  return form?.read(fields, instance);
}
