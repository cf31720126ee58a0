/** Merges a card, its type word and the user's overrides into the settings that elaboration takes. */
import type { Card } from '../spice/cards.js';
import { InputError, type Reporter } from '../support/diagnostics.js';
import { nearNames } from '../support/near-names.js';
import { MULTIPLICITY } from '../veriloga/elaboration/settings.js';
import type { ParameterDescription, ParameterSetting } from '../veriloga/index.js';
import { checkCardFits, isLevel } from './built-in.js';
import type { Model } from './model.js';
import { polaritySettings, setsPolarity } from './polarity.js';

/** `text` is the value as it was written, for a parameter that is a string. */
export type Setting = ParameterSetting & { readonly text?: string };

type Parameter = Pick<ParameterDescription, 'name' | 'type'>;

export type ParameterFinder = (name: string) => Parameter | undefined;

const finders = new WeakMap<Model, ParameterFinder>();

/** The module's own names and aliases, and `m` for the multiplicity where the module has no such parameter. */
export function parameterFinder(model: Model): ParameterFinder {
  const find = finders.get(model) ?? newFinder(model);
  finders.set(model, find);
  return find;
}

function newFinder({ description, module }: Model): ParameterFinder {
  const multiplicity: Parameter = { name: MULTIPLICITY, type: 'real' };
  const multiplicityAliases = module.items.flatMap((item) =>
    item.kind === 'alias' && item.target.name === MULTIPLICITY ? [item.name] : [],
  );
  const entries = [...description.parameters, { ...multiplicity, aliases: multiplicityAliases }].flatMap(
    (parameter) => [parameter.name, ...parameter.aliases].map((name) => [name, parameter] as const),
  );
  const exact = new Map(entries);
  const folded = new Map(entries.toReversed().map(([name, parameter]) => [name.toLowerCase(), parameter]));
  return (name) =>
    exact.get(name) ?? folded.get(name.toLowerCase()) ?? (/^m$/i.test(name) ? multiplicity : undefined);
}

export function unknownParameter(
  { description }: Model,
  { name, place }: Omit<Setting, 'value'>,
): InputError {
  const names = description.parameters.flatMap((parameter) => [parameter.name, ...parameter.aliases]);
  const near = nearNames(name, names);
  const listing =
    names.length > 0 && names.length <= 60 ? `its parameters are ${names.join(', ')}` : undefined;
  return new InputError(`${description.name} has no parameter '${name}'`, {
    place,
    hint: near.length > 0 ? `did you mean ${near.join(', ')}?` : listing,
  });
}

function typed(parameter: Parameter, { value, text, place }: Setting): ParameterSetting {
  const { name } = parameter;
  if (parameter.type === 'string') return { name, value: text ?? String(value), place };
  if (typeof value === 'number') return { name, value, place };
  // Models that take their version as a number write 3.2.4 as 3.24.
  const version = /^(\d+)\.(\d+(?:\.\d+)*)$/.exec(value);
  if (version) return { name, value: Number(`${version[1]}.${version[2].replaceAll('.', '')}`), place };
  throw new InputError(`parameter ${name} takes a number, not '${value}'`, { place });
}

/** No SPICE card counts devices: its `m` is a diode's or a JFET's grading coefficient, and else unknown. */
function cardParameter({ builtIn }: Model, name: string, find: ParameterFinder): Parameter | undefined {
  const parameter = find(name);
  if (!builtIn || parameter?.name !== MULTIPLICITY) return parameter;
  return builtIn === 'jfet' ? find('mj') : undefined;
}

function cardSettings(model: Model, card: Card, find: ParameterFinder, report: Reporter): ParameterSetting[] {
  const settings = new Map<string, ParameterSetting>();
  for (const assignment of card.parameters) {
    const { name, place, text } = assignment;
    const parameter = cardParameter(model, name, find);
    if (model.builtIn && isLevel(assignment) && !parameter) continue;
    // Vendors label their cards with type=zener and the like; a built-in model's polarity is a number.
    if (model.builtIn && parameter?.name === 'type' && typeof assignment.value === 'string') {
      report({ severity: 'warning', message: `${name}=${text} is a label; it is ignored`, place });
      continue;
    }
    if (!parameter) {
      const message = `${model.description.name} has no parameter '${name}'; it is ignored`;
      report({ severity: 'warning', message, place });
      continue;
    }
    if (parameter.name === MULTIPLICITY) {
      // On a diode's card, m is the grading coefficient.
      report({
        severity: 'warning',
        message: `'${name}' is taken as the number of devices in parallel`,
        place,
      });
    }
    const setting = typed(parameter, assignment);
    const earlier = settings.get(parameter.name);
    if (earlier && earlier.value !== setting.value) {
      report({
        severity: 'warning',
        message: `'${name}' is set again: ${text} replaces ${earlier.value}`,
        place,
      });
    }
    settings.set(parameter.name, setting);
  }
  return [...settings.values()];
}

/** A name that the model lacks is a warning on a card, which may serve several simulators, and else an error. */
export function resolveSettings(
  model: Model,
  card: Card | undefined,
  overrides: readonly Setting[],
  report: Reporter,
): ParameterSetting[] {
  const find = parameterFinder(model);
  if (card && model.builtIn) checkCardFits(model.builtIn, card);
  const settings = card ? cardSettings(model, card, find, report) : [];
  for (const override of overrides) {
    const parameter = find(override.name);
    if (!parameter) throw unknownParameter(model, override);
    settings.push(typed(parameter, override));
  }
  if (!card?.type || settings.some(({ name }) => setsPolarity(name))) return settings;
  return [...polaritySettings(model.module, card.type, card.place, report), ...settings];
}
