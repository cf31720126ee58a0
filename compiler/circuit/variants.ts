/** Compiles as few devices as will serve a deck's instances. */
import { interpret } from '../graph/interpret.js';
import { isInOwnModel, placeOnCard } from '../models/blame.js';
import { bindModel } from '../models/load.js';
import type { Setting } from '../models/settings.js';
import type { Deck, DeckCard, DeviceInstance } from '../netlist/deck.js';
import { InputError, formatPlace, withoutRepeats, type Reporter } from '../support/diagnostics.js';
import { MULTIPLICITY } from '../veriloga/elaboration/settings.js';
import type { Alarm, Device } from '../veriloga/index.js';
import { kindredCards, type CardSettings } from './kindred-cards.js';

export interface Variant {
  readonly device: Device;
  readonly instances: readonly DeviceInstance[];
  /** The outputs of the set-up graph for each instance. Instances with equal parameters share an array. */
  readonly setups: readonly Float64Array[];
}

export function compileVariants(deck: Deck, devices: readonly DeviceInstance[], report: Reporter): Variant[] {
  const families = new Map<string, DeviceInstance[]>();
  const once = withoutRepeats(report);
  const cards = kindredCards(new Set(devices.map(({ card }) => card)), once);
  for (const element of devices) {
    // A model may ask which parameters were given, so instances share a device only if they give the same ones.
    const given = element.parameters.map(({ name, value }) =>
      typeof value === 'number' ? name : `${name}=${value}`,
    );
    const key = [
      cards.get(element.card)?.kin,
      element.temperature,
      element.nodes.length,
      ...given.sort(),
    ].join();
    const family = families.get(key);
    if (family) family.push(element);
    else families.set(key, [element]);
  }
  return [...families.values()].flatMap((family) => compileFamily(deck, family, cards, once));
}

export function alarmText(alarm: Alarm, instance: DeviceInstance): string {
  const { card } = instance.card;
  const place = isInOwnModel(alarm.place)
    ? placeOnCard(alarm.message, card.parameters, card.place)
    : alarm.place;
  return `${instance.name}: ${alarm.message} (${formatPlace(place ?? card.place)})`;
}

type Cards = ReadonlyMap<DeckCard, CardSettings>;

function settingsOf({ parameters, multiplicity, place }: DeviceInstance): Setting[] {
  return [...parameters, { name: MULTIPLICITY, value: multiplicity, place }];
}

/** The first instance's settings of the parameters in which the family's cards differ, and which no line overrides. */
function differingOnCards(family: readonly DeviceInstance[], cards: Cards): Setting[] {
  const [own, ...others] = Array.from(
    new Set(family.map(({ card }) => card)),
    (card) => cards.get(card)?.settings,
  );
  const onLine = new Set(settingsOf(family[0]).map(({ name }) => name));
  return [...(own?.values() ?? [])].filter(
    ({ name, value }) => !onLine.has(name) && others.some((other) => other?.get(name)?.value !== value),
  );
}

function valueOf(instance: DeviceInstance, name: string): number | string | undefined {
  if (name === MULTIPLICITY) return instance.multiplicity;
  return instance.parameters.find((parameter) => parameter.name === name)?.value;
}

/** The first instance decides the structure. Those that need another are compiled again, by themselves. */
function compileFamily(
  deck: Deck,
  family: readonly DeviceInstance[],
  cards: Cards,
  report: Reporter,
): Variant[] {
  const [first] = family;
  const parameters = settingsOf(first);
  const varying = parameters
    .filter(({ name, value }) => family.some((instance) => valueOf(instance, name) !== value))
    .map(({ name }) => name);
  const ofCards = differingOnCards(family, cards);
  const { gmin, tnom, reltol, abstol, vntol } = deck.options;
  // An M line's sizes are scaled already, and a user's model that asked for the option would scale them again.
  const sizes = first.card.model.builtIn ? { scale: deck.scale } : undefined;
  const device = bindModel(first.card.model, {
    card: first.card.card,
    parameters: [
      ...ofCards,
      ...parameters.filter(
        ({ name, value }) => name !== MULTIPLICITY || value !== 1 || varying.includes(name),
      ),
    ],
    instanceParameters: [...varying, ...ofCards.map(({ name }) => name)],
    temperature: first.temperature ?? deck.temperature,
    connectedPorts: first.nodes.length,
    keepsHistory: true,
    withNoise: deck.withNoise,
    loopBound: deck.loopBound,
    simulatorParameters: { gmin, tnom, reltol, abstol, vntol, ...sizes },
    report,
  });

  const known = new Map<string, Float64Array | undefined>();
  const [instances, others]: DeviceInstance[][] = [[], []];
  const setups: Float64Array[] = [];
  for (const instance of family) {
    const values = varying.map((name) => Number(valueOf(instance, name)));
    const card = cards.get(instance.card);
    const key = `${card?.number} ${values.join()}`;
    if (!known.has(key)) {
      const onCard = ofCards.map(({ name }) => Number(card?.settings.get(name)?.value));
      try {
        known.set(key, runSetup(device, [...values, ...onCard], instance));
      } catch (error) {
        // Compiled by itself, a faulty card is refused at its own line.
        if (ofCards.length > 0) compileFamily(deck, [instance], cards, report);
        throw error;
      }
    }
    const setup = known.get(key);
    (setup ? instances : others).push(instance);
    if (setup) setups.push(setup);
  }
  if (instances.length === 0) {
    if (varying.length + ofCards.length === 0)
      throw new Error(`${device.name} needs another structure for its own parameters`);
    return [[first], family.slice(1)].flatMap((part) => compileFamily(deck, part, cards, report));
  }
  return [
    { device, instances, setups },
    ...(others.length > 0 ? compileFamily(deck, others, cards, report) : []),
  ];
}

/** Nothing if the instance needs another structure, in which case its other alarms mean nothing either. */
function runSetup(
  device: Device,
  values: readonly number[],
  instance: DeviceInstance,
): Float64Array | undefined {
  const outputs = interpret(device.setup, values);
  const fired = device.alarms.filter(({ graph, output }) => graph === 'setup' && outputs[output] !== 0);
  if (fired.some(({ kind }) => kind === 'structure')) return undefined;
  if (fired.length > 0) throw new InputError(alarmText(fired[0], instance), { place: instance.place });
  return outputs;
}
