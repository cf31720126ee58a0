/** The models that ship in `models/`, and the SPICE type words and levels that mean each. */
import { readdirSync } from 'node:fs';
import type { Assignment } from '../spice/assignments.js';
import type { Card } from '../spice/cards.js';
import { InputError } from '../support/diagnostics.js';
import { packagePath } from '../support/package-files.js';

interface SpiceModel {
  readonly name: string;
  readonly types: readonly string[];
  readonly levels: readonly number[];
}

const MOSFET = ['nmos', 'pmos'];

/** Not all of them need be built in: the rest give a refusal its wording. */
const SPICE_MODELS: readonly SpiceModel[] = [
  { name: 'diode', types: ['d'], levels: [1, 3] },
  { name: 'bjt', types: ['npn', 'pnp', 'lpnp'], levels: [1] },
  { name: 'vbic', types: ['npn', 'pnp'], levels: [4, 9] },
  { name: 'jfet', types: ['njf', 'pjf'], levels: [1] },
  { name: 'mesfet', types: ['nmf', 'pmf'], levels: [1] },
  { name: 'mesa', types: ['nmf'], levels: [2, 3] },
  { name: 'hfet', types: ['nhfet'], levels: [5] },
  { name: 'vdmos', types: ['vdmos'], levels: [1] },
  { name: 'mos1', types: MOSFET, levels: [1] },
  { name: 'mos2', types: MOSFET, levels: [2] },
  { name: 'mos3', types: MOSFET, levels: [3] },
  { name: 'mos6', types: MOSFET, levels: [6] },
  { name: 'bsim3', types: MOSFET, levels: [7, 8, 49, 53] },
  { name: 'bsim4', types: MOSFET, levels: [14, 54] },
];

export function builtInModels(): string[] {
  const files = readdirSync(packagePath('models')).filter((file) => file.endsWith('.va'));
  return files.map((file) => file.slice(0, -'.va'.length)).sort();
}

export function builtInPath(name: string): string {
  return packagePath('models', `${name}.va`);
}

export function isLevel({ name }: Pick<Assignment, 'name'>): boolean {
  return name.toLowerCase() === 'level';
}

/** The built-in model that a card's type word and level mean. A refusal offers the user's own `modules`. */
export function builtInFor({ type = '', parameters, place }: Card, modules: readonly string[]): string {
  const level = parameters.findLast(isLevel);
  const ofType = SPICE_MODELS.filter(({ types }) => types.includes(type));
  const name = ofType.find(({ levels }) => levels.includes(Number(level?.value ?? 1)))?.name ?? type;
  if (builtInModels().includes(name)) return name;
  const levels = ofType.flatMap((model) => model.levels).join(', ');
  const advice =
    modules.length > 0
      ? `give a loaded module as the type of the card: ${modules.join(', ')}`
      : 'load a Verilog-A file with .hdl or --hdl, and give its module as the type of the card';
  throw new InputError(
    `there is no model for a card of type ${type}${level ? `, level ${level.text}` : ''}`,
    {
      place,
      hint: levels ? `the levels of ${type} are ${levels}; or ${advice}` : advice,
    },
  );
}

/** Refuses a card whose type word or level means another model than the built-in one. */
export function checkCardFits(model: string, card: Card): void {
  const own = SPICE_MODELS.find(({ name }) => name === model);
  if (!own) return;
  const level = card.parameters.findLast(isLevel);
  const type = card.type === undefined || card.type === model ? own.types[0] : card.type;
  const typeFits = own.types.includes(type);
  if (typeFits && (!level || own.levels.includes(Number(level.value)))) return;

  const meant = SPICE_MODELS.find(
    ({ types, levels }) => types.includes(type) && levels.includes(Number(level?.value ?? 1)),
  );
  const advice =
    meant && builtInModels().includes(meant.name)
      ? `use the model ${meant.name}`
      : `give the Verilog-A file of ${meant?.name ?? 'the model that the card is for'}`;
  throw new InputError(`this card (${type}${level ? `, level ${level.text}` : ''}) is not for ${model}`, {
    place: typeFits ? level?.place : card.place,
    hint: `${model} takes ${own.types.join(' or ')} cards of level ${own.levels.join(' or ')}; ${advice}`,
  });
}
