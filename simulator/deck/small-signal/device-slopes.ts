/** The derivatives of the devices' equations: by the parameters that their cards and lines give, and by the bias. */
import type { DeviceGroup } from '../../../compiler/circuit/circuit.js';
import { NO_UNKNOWN } from '../../../compiler/circuit/unknowns.js';
import { compileVariants } from '../../../compiler/circuit/variants.js';
import { parameterFinder } from '../../../compiler/models/settings.js';
import type { DeckCard, DeviceInstance } from '../../../compiler/netlist/deck.js';
import type { Assignment } from '../../../compiler/spice/assignments.js';
import { InputError } from '../../../compiler/support/diagnostics.js';
import type { Device } from '../../../compiler/veriloga/index.js';
import type { Host } from '../host.js';
import type { Regime } from './bias.js';
import type { Slope } from './element-slopes.js';
import { evaluateInstance, terminalsOf, valuesAt } from './instances.js';
import { STEP, STEPS_AWAY, deviceTerms, slopeOf, type Term } from './terms.js';

/** They choose among equations. */
const SELECTORS = ['level', 'version'];

interface Knob {
  readonly name: string;
  readonly value: number;
  readonly turned: (value: number) => DeviceInstance;
}

/** Those that are real and not zero: a zero often takes a part of the model away. */
function knobsOf(
  instance: DeviceInstance,
  cardWith: (card: DeckCard, name: string, value: number) => DeckCard,
): Knob[] {
  const { name: owner, card, parameters, multiplicity } = instance;
  const find = parameterFinder(card.model);
  const isKnob = ({ name, value }: Assignment): boolean =>
    typeof value === 'number' &&
    value !== 0 &&
    find(name)?.type === 'real' &&
    !SELECTORS.includes(name.toLowerCase());
  const onCard = new Map(card.card.parameters.map((each) => [find(each.name), each]));
  return [
    ...[...onCard.values()].filter(isKnob).map(({ name, value }) => ({
      name: `${owner}:${name.toLowerCase()}`,
      value: Number(value),
      turned: (own: number) => ({ ...instance, card: cardWith(card, name, own) }),
    })),
    ...parameters.filter(isKnob).map(({ name, value }) => ({
      name: `${owner}_${name.toLowerCase()}`,
      value: Number(value),
      turned: (own: number) => ({ ...instance, parameters: withValue(parameters, name, own) }),
    })),
    { name: `${owner}_m`, value: multiplicity, turned: (own) => ({ ...instance, multiplicity: own }) },
  ];
}

function withValue(list: readonly Assignment[], name: string, value: number): Assignment[] {
  return list.map((each) => (each.name === name ? { ...each, value, text: String(value) } : each));
}

type Trial = Knob & { readonly instance: number };

/**
 * The varied copies are compiled together, so what differs among them is an input of one set-up graph. The step
 * leads toward zero. If a range forbids that, the trials are halved until the culprit is alone, and it steps away.
 */
function slopesOf(
  host: Host,
  group: DeviceGroup,
  trials: readonly Trial[],
  regime: Regime,
  direction = -1,
): Slope[] {
  const steps = trials.map(({ value }) => direction * STEP * value);
  const copies = trials.map(({ value, turned }, at) =>
    STEPS_AWAY.map((count) => turned(value + count * steps[at])),
  );
  const compiled = new Map<DeviceInstance, readonly [Device, Float64Array]>();
  try {
    for (const { device, instances, setups } of compileVariants(
      host.simulation.circuit.deck,
      copies.flat(),
      () => undefined,
    ))
      instances.forEach((copy, at) => compiled.set(copy, [device, setups[at]]));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (trials.length > 1) {
      const half = trials.length >> 1;
      return [trials.slice(0, half), trials.slice(half)].flatMap((part) =>
        slopesOf(host, group, part, regime),
      );
    }
    if (direction < 0) return slopesOf(host, group, trials, regime, 1);
  }
  const namesOf = ({ unknowns }: Device): string => unknowns.map(({ name }) => name).join();
  const ownNames = namesOf(group.device);
  return trials.flatMap(({ name, instance }, at) => {
    const terminals = terminalsOf(group, instance);
    const values = valuesAt(host.rows.x, terminals);
    const samples = copies[at].flatMap((copy) => {
      const own = compiled.get(copy);
      if (!own || namesOf(own[0]) !== ownNames) return [];
      return [deviceTerms(evaluateInstance(...own, values, regime), terminals, regime !== 'dc')];
    });
    if (samples.length === STEPS_AWAY.length) return { name, terms: slopeOf(samples, steps[at]) };
    host.warn(
      `.sens leaves out ${name}: its model has other equations, or none, at the values beside it`,
      group.instances[instance].place,
    );
    return [];
  });
}

export async function deviceSlopes(host: Host, regime: Regime): Promise<Slope[]> {
  const { deck, groups } = host.simulation.circuit;
  const written = new Set(deck.elements.flatMap(({ kind, name }) => (kind === 'device' ? name : [])));
  const cards = new Map<DeckCard, Map<string, DeckCard>>();
  const cardWith = (original: DeckCard, name: string, value: number): DeckCard => {
    const [known, key] = [cards.get(original) ?? new Map<string, DeckCard>(), `${name}=${value}`];
    const { card } = original;
    const varied = known.get(key) ?? {
      ...original,
      card: { ...card, parameters: withValue(card.parameters, name, value) },
    };
    cards.set(original, known.set(key, varied));
    return varied;
  };
  const slopes: Slope[][] = [];
  for (const group of groups) {
    await host.breathe();
    const members = group.instances.filter(({ name }) => written.has(name));
    if (members.length > 0 && regime === 'ac' && group.device.delays) {
      host.warn(`.sens leaves out the parameters of ${members[0].name}, which has a delay`, members[0].place);
      continue;
    }
    const trials = group.instances.flatMap((each, instance) =>
      written.has(each.name) ? knobsOf(each, cardWith).map((knob) => ({ ...knob, instance })) : [],
    );
    slopes.push(slopesOf(host, group, trials, regime));
  }
  return slopes.flat();
}

/** How a small signal's equations change with each unknown of the operating point. */
export function biasSlopes({
  simulation: { circuit },
  rows: { x },
}: Host): { unknown: number; terms: Term[] }[] {
  return circuit.groups.flatMap((group) =>
    group.setups.flatMap((setup, instance) => {
      const terminals = terminalsOf(group, instance);
      const values = valuesAt(x, terminals);
      return terminals.flatMap((unknown = NO_UNKNOWN, local) => {
        if (unknown === NO_UNKNOWN) return [];
        const step =
          STEP * (circuit.unknowns[unknown].kind === 'voltage' ? 1 : Math.abs(values[local]) || STEP);
        const samples = STEPS_AWAY.map((count) => {
          const moved = values.with(local, values[local] + count * step);
          return deviceTerms(evaluateInstance(group.device, setup, moved, 'ac'), terminals, true);
        });
        return { unknown, terms: slopeOf(samples, step) };
      });
    }),
  );
}
