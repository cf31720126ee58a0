/** R lines. */
import type { Field } from '../../spice/fields.js';
import type { Instance } from '../instance.js';
import { DEFAULT_SIZE, GEOMETRY, passiveSyntax, readPassive, type Passive } from './common/passive.js';
import { betweenEnds, noBranch, none, type ElementKind } from './kind.js';

/** What ngspice puts in place of a resistance of zero. */
const SHORT_OHMS = 1e-3;

const SYNTAX = passiveSyntax('resistor', {
  owner: 'a resistor',
  valueNames: ['r', 'res', 'resistance'],
  onLine: ['l', 'w', 'tce', 'noise'],
  onCard: ['rsh', 'tce', 'kf', 'af', 'ef', 'lf', 'wf', ...GEOMETRY],
  ofGeometry(card, length = DEFAULT_SIZE, width) {
    const squares = (length - 2 * (card('short') ?? 0)) / (width - 2 * (card('narrow') ?? 0));
    return (card('rsh') ?? 0) * squares || undefined;
  },
  noiseOf(card, { isSilent, temperature, size }) {
    const kf = card('kf');
    if (isSilent) return { isSilent };
    if (!kf) return temperature === undefined ? undefined : { temperature };
    const area = size
      ? (size[0] - 2 * (card('short') ?? 0)) ** (card('lf') ?? 1) *
        (size[1] - 2 * (card('narrow') ?? 0)) ** (card('wf') ?? 1)
      : 1;
    return { temperature, flicker: { coefficient: kf / area, af: card('af') ?? 1, ef: card('ef') ?? 1 } };
  },
});

export interface Resistor extends Passive {
  /** Takes the place of `value` in the analyses over frequency. */
  readonly acValue?: number;
}

function readResistance(fields: readonly Field[], instance: Instance): Passive {
  const element = readPassive(SYNTAX, fields, instance);
  if (element.value !== 0) return element;
  instance.reading.warn('a resistance of zero is taken as 1 milliohm', element.place);
  return { ...element, value: SHORT_OHMS };
}

const unlessOpen = (element: Resistor): number[][] =>
  element.value === Infinity ? [] : betweenEnds(element);

export const resistor: ElementKind<Resistor> = {
  letters: 'r',
  read(fields, instance) {
    const ac = fields.findLast(({ name }) => name === 'ac');
    if (!ac) return readResistance(fields, instance);
    const others = fields.filter(({ name }) => name !== 'ac');
    const element = readResistance(others, instance);
    // The line is read again with that value for its own, since temperature and scale apply to both.
    const isPlainValue = ({ name, word }: Field, at: number): boolean =>
      at > 2 && !name && !others[at - 1].name && !instance.reading.library.has(word, instance);
    const line = others.filter((field, at) => !isPlainValue(field, at));
    return { ...element, acValue: readResistance([...line, { ...ac, name: 'r' }], instance).value };
  },
  branch: noBranch,
  dcPaths: unlessOpen,
  ties: unlessOpen,
  references: none,
  stamp({ nodes, multiplicity, value, acValue }, equations) {
    equations.addConductance(nodes, nodes, multiplicity / value);
    if (acValue) equations.addAcConductance(nodes, multiplicity / acValue - multiplicity / value);
  },
};
