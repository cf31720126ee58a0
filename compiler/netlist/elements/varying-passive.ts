/** R, C and L lines whose value depends on the circuit, as in `r={1k*(1+0.1*v(a,b))}`, or that give a charge or a flux. */
import { functionNamed, hasParameter, type Scope } from '../../spice/expressions/scope.js';
import { faultAt, placeOf, type Field } from '../../spice/fields.js';
import type { Instance } from '../instance.js';
import { LawBuilder, type LawStep } from '../law.js';
import { capacitor } from './capacitor.js';
import type { ElementBase } from './common/base.js';
import { expressionSplitter } from './common/expression-line.js';
import type { Passive } from './common/passive.js';
import { inductor } from './inductor.js';
import { betweenEnds, none, type Behaviour, type LineForm } from './kind.js';
import { resistor } from './resistor.js';

/** Its nodes are its two ends, then those that it senses. */
export interface VaryingPassive extends ElementBase {
  readonly kind: 'varyingPassive';
  readonly letter: 'r' | 'c' | 'l';
  /** The current through one resistor or capacitor, or the voltage across an inductor. */
  readonly flow: readonly LawStep[];
  /** Of one inductor, at the start of a transient with `uic`. */
  readonly initial?: number;
  /** What a resistor's line says of its noise, if anything. It has none. */
  readonly isNoisy?: boolean;
}

const PLAIN = { r: resistor, c: capacitor, l: inductor };
const VALUE_NAME = /^(?:r(?:r|res|resistance)|c(?:c|cap|capacitance|q)|l(?:l|ind|inductance|flux))$/;
/** The rest of a plain line's parameters have no meaning beside a formula, or none that we give them. */
const OTHER_NAMES = /^(?:m|scale|d?temp|tc[12e]?|[lw]|nois[ey])$/;
const NAME_OR_CALL = /(?<![\w.#$])([a-z_][\w.#$]*)\s*(\()?/gi;

const splitAtStored = expressionSplitter(String.raw`(q|flux)\s*=`);

const isStored = (name: string | undefined): boolean => name === 'q' || name === 'flux';

function readsCircuit(text: string, scope: Scope, seen = new Set<string>()): boolean {
  for (const [, word, isCall] of text.matchAll(NAME_OR_CALL)) {
    const name = word.toLowerCase();
    if (isCall ? name === 'v' || name === 'i' : name === 'time' && !hasParameter(scope, name)) return true;
    const defined = isCall && !seen.has(name) ? functionNamed(scope, name) : undefined;
    if (defined && readsCircuit(defined.text, scope, seen.add(name))) return true;
  }
  return false;
}

function formulaOf(fields: readonly Field[], { scope }: Instance): Field | undefined {
  const letter = fields[0].word[0];
  return fields.find(({ name, text, literal }, index) => {
    if (index < 3 || literal !== undefined) return false;
    const isValue = name ? VALUE_NAME.test(letter + name) : /^[{']/.test(text);
    return isValue && (isStored(name) || readsCircuit(text, scope));
  });
}

function read(fields: readonly Field[], instance: Instance): VaryingPassive | Passive {
  const [head, plus, minus] = fields;
  const letter = head.word[0] as VaryingPassive['letter'];
  const formula = formulaOf(fields, instance) ?? head;
  const givesStored = isStored(formula.name);
  const plainWith = (literal: number): Passive => {
    const text = String(literal);
    const value = { ...formula, name: givesStored ? letter : formula.name, text, word: text, literal };
    return PLAIN[letter].read(fields.with(fields.indexOf(formula), value), instance);
  };
  const law = new LawBuilder(instance, placeOf(formula));
  const across = law.voltage(plus.word, minus.word);
  const state = (): number => (letter === 'l' ? law.current(head.word) : across);
  // In a charge or a flux, LTspice calls the element's own voltage or current x.
  const own = new Map(givesStored && !hasParameter(instance.scope, 'x') ? [['x', state()]] : []);
  const written = law.expression(formula.text, own);
  // Libraries keep a voltage coefficient of zero in their formulas.
  const step = law.steps[written];
  if (step.kind === 'number' && !givesStored) return plainWith(step.value);

  const isTaken = (name: string): boolean => OTHER_NAMES.test(name) || (name === 'ic' && letter === 'l');
  const other = fields.find((field) => field.name && field !== formula && !isTaken(field.name));
  if (other) {
    const hint = other.name === 'ic' ? 'set the voltages of its nodes with .ic' : 'remove it';
    throw faultAt(other, `${other.name} cannot go with a value that depends on the circuit`, hint);
  }
  // With a value of 1, the plain line gives the factor of temperature and scale.
  const { name, nodes, multiplicity, place, value: factor, initial, noise } = plainWith(1);
  const value = law.call('*', law.number(factor), written);
  let result: number;
  if (letter === 'r') result = law.call('/', across, value);
  else if (givesStored) result = law.call('ddt', value);
  else result = law.call('*', value, law.call('ddt', state()));
  const flow = law.finish(result);
  const sensed = new Set(flow.flatMap((each) => (each.kind === 'voltage' ? each.node : [])));
  return {
    kind: 'varyingPassive',
    letter,
    name,
    nodes: [...nodes, ...sensed],
    multiplicity,
    place,
    flow,
    initial,
    ...(fields.some((field) => /^nois[ey]$/.test(field.name ?? '')) && { isNoisy: !noise?.isSilent }),
  };
}

export const varyingPassive: LineForm<VaryingPassive | Passive> & Behaviour<VaryingPassive> = {
  letters: 'rcl',
  split: (line) => (line.text.includes('=') ? splitAtStored(line) : undefined),
  claims: (fields, instance) => formulaOf(fields, instance) !== undefined,
  read,
  branch: ({ letter }) => (letter === 'l' ? { role: 'inductor' } : undefined),
  dcPaths: (element) => (element.letter === 'c' ? none() : betweenEnds(element)),
  ties: betweenEnds,
  references: ({ flow }) =>
    flow.flatMap((step) =>
      step.kind === 'current' ? { name: step.source, roles: ['voltage source', 'inductor'] } : [],
    ),
  stamp({ letter, name, nodes, multiplicity, flow, initial = 0 }, equations) {
    if (letter !== 'l') return equations.addLaw(nodes, flow, multiplicity);
    const own = equations.branch(name);
    equations.addLaw(own.current.toReversed(), flow, 1);
    equations.setStartingCurrent(own, multiplicity * initial);
  },
};
