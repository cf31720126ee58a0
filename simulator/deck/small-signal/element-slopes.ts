/** The derivatives of the equations by the values of the linear elements, under ngspice's names. */
import type { Circuit } from '../../../compiler/circuit/circuit.js';
import { stampElements } from '../../../compiler/circuit/linear.js';
import type { Element, IndependentSource } from '../../../compiler/netlist/deck.js';
import { behaviourOf } from '../../../compiler/netlist/elements/table.js';
import { STEP, STEPS_AWAY, linearTerms, slopeOf, type Term } from './terms.js';

export interface Slope {
  readonly name: string;
  readonly terms: readonly Term[];
}

/** What follows the element's name, the value, and the element with another value. */
type Knob = readonly [suffix: string, value: number, turned: (value: number) => Element];

function knobsOf(
  element: Element,
  levelOf: (source: IndependentSource) => number,
  hasSignal: boolean,
): Knob[] {
  const copies: Knob = ['_m', element.multiplicity, (multiplicity) => ({ ...element, multiplicity })];
  if ('law' in element && element.law) return [];
  if ('gain' in element) return [['_gain', element.gain, (gain) => ({ ...element, gain })]];
  switch (element.kind) {
    case 'resistor':
    case 'capacitor':
    case 'inductor': {
      const { value, scaling: { factor, scale } = { factor: 1, scale: 1 } } = element;
      if (value === Infinity) return [];
      const acValue = 'acValue' in element ? element.acValue : undefined;
      const scaled = (by: number): Element => ({
        ...element,
        value: by * value,
        acValue: acValue && by * acValue,
      });
      const ac: Knob = ['_ac', (acValue ?? value) / factor, (own) => ({ ...element, acValue: own * factor })];
      return [
        ['', value / factor, (own) => ({ ...element, value: own * factor })],
        copies,
        ['_scale', scale, (own) => scaled(own / scale)],
        ...(hasSignal && element.kind === 'resistor' ? [ac] : []),
      ];
    }
    case 'voltageSource':
    case 'currentSource': {
      const { magnitude, phase } = element.ac ?? { magnitude: 0, phase: 0 };
      const ac: Knob = ['_acmag', magnitude, (own) => ({ ...element, ac: { magnitude: own, phase } })];
      return [
        ['', levelOf(element), (dc) => ({ ...element, dc })],
        ...(element.kind === 'currentSource' ? [copies] : []),
        ...(hasSignal ? [ac] : []),
      ];
    }
    case 'coupling':
      return [['', element.coefficient, (coefficient) => ({ ...element, coefficient })]];
    default:
      return [];
  }
}

/** `levels` are those of the circuit's sources at the operating point `x`. */
export function elementSlopes(
  { deck, unknowns, sources }: Circuit,
  x: Float64Array,
  levels: Float64Array,
  hasSignal: boolean,
): Slope[] {
  const levelByName = new Map(sources.map(({ element }, at) => [element.name, levels[at]]));
  const levelOf = ({ dc, name }: IndependentSource): number => dc ?? levelByName.get(name) ?? 0;
  const numbers = new Map(unknowns.map(({ name }, unknown) => [name, unknown]));
  const named = new Map(deck.elements.map((element) => [element.name, element]));
  const needs = (element: Element): Element[] =>
    behaviourOf(element)
      .references(element)
      .flatMap(({ name }) => named.get(name) ?? []);
  const readers = new Map<Element, Element[]>();
  for (const element of deck.elements)
    for (const read of needs(element)) if (!readers.get(read)?.push(element)) readers.set(read, [element]);

  return deck.elements.flatMap((element) => {
    // A mutual inductance follows its inductors, so they are stamped together.
    const circle = new Set([element, ...(readers.get(element) ?? [])]);
    for (const member of circle) for (const read of needs(member)) circle.add(read);
    const others = [...circle].slice(1);
    const termsWith = (own: Element): Term[] =>
      linearTerms(stampElements([own, ...others], ({ name }) => numbers.get(name) ?? NaN).linear, x, levelOf);
    return knobsOf(element, levelOf, hasSignal).map(([suffix, value, turned]) => {
      const step = STEP * (value || 1);
      const samples = STEPS_AWAY.map((count) => termsWith(turned(value + count * step)));
      return { name: element.name + suffix, terms: slopeOf(samples, step) };
    });
  });
}
