/** U lines: a distributed RC line as a ladder whose lumps grow geometrically from each end to the middle. */
import { faultAt, type Field } from '../../spice/fields.js';
import { cardValue, type DeckCard } from '../card-library.js';
import type { Instance } from '../instance.js';
import type { NodeIndex } from '../nodes.js';
import type { ElementBase } from './common/base.js';
import type { Passive } from './common/passive.js';
import { noBranch, none, type ElementKind, type Equations } from './kind.js';
import { cardFault, readCardedLine } from './lines/line-card.js';

export interface RcLine extends ElementBase {
  readonly kind: 'rcLine';
  readonly ohms: number;
  readonly farads: number;
  /** The resistors in each half, and the ratio of each to the one before. */
  readonly lumps: number;
  readonly ratio: number;
  /** The junction of the whole line, where one stands in for the capacitance. */
  readonly junction?: DeckCard;
}

const DEFAULTS = { k: 1.5, fmax: 1e9, rperl: 1000, cperl: 1e-12, isperl: 0, rsperl: 0 };
const SYNTAX = {
  usage: 'Uname NODE NODE COMMON MODEL l=LENGTH [n=LUMPS]',
  type: 'urc',
  nodeCount: 3,
  onLine: ['l', 'n'],
  onCard: Object.keys(DEFAULTS),
};
const FEWEST_LUMPS = 3;
const MOST_LUMPS = 1000;

function read(fields: readonly Field[], instance: Instance): RcLine {
  const [head] = fields;
  const { base, given, card } = readCardedLine(SYNTAX, fields, instance);
  const [ratio, fmax, rperl, cperl, isperl, rsperl] = Object.entries(DEFAULTS).map(([name, otherwise]) => {
    const value = cardValue(card, name) ?? otherwise;
    const mayBeZero = name === 'cperl' || otherwise === 0;
    if (value > 0 || (value === 0 && mayBeZero)) return value;
    throw cardFault(card, name, `${name} must be ${mayBeZero ? 'zero or more' : 'above zero'}, not ${value}`);
  });
  const { l: length = NaN } = given;
  if (!(length > 0)) throw faultAt(head, `${head.word} needs a length above zero`, `write ${SYNTAX.usage}`);
  const [ohms, farads] = [rperl * length, cperl * length];
  if (given.n === undefined && ratio <= 1)
    throw cardFault(card, 'k', `k must be above 1, unless ${head.word} gives its lumps with n=`);
  const span = 2 * Math.PI * fmax * ohms * farads * (1 - 1 / ratio) ** 2;
  const lumps = given.n ?? Math.max(FEWEST_LUMPS, Math.floor(Math.log(span) / Math.log(ratio)));
  if (!Number.isInteger(lumps) || lumps < 1 || lumps > MOST_LUMPS || ratio ** lumps === Infinity)
    throw faultAt(head, `${head.word} cannot have ${lumps} lumps`, `give a whole n from 1 to ${MOST_LUMPS}`);
  const line = { kind: 'rcLine', ...base, ohms, farads, lumps, ratio } as const;
  if (isperl === 0) return line;
  // As in ngspice, the smallest lump has the resistance `rsperl · l · n`.
  const rs = rsperl * length * lumps * sharesOf(2 * lumps - 1, ratio)[0];
  const parameters = Object.entries({ is: isperl * length, cjo: farads, rs }).map(([name, value]) => ({
    name,
    value,
    text: String(value),
    place: card.place,
  }));
  const { model, card: diode } = instance.reading.library.bind({ ...card, type: 'd', parameters });
  return { ...line, junction: { model, card: diode } };
}

/** Parts of a whole, which grow from both ends. */
function sharesOf(count: number, ratio: number): number[] {
  const sizes = Array.from({ length: count }, (_, at) => ratio ** Math.min(at, count - 1 - at));
  const whole = sizes.reduce((sum, size) => sum + size);
  return sizes.map((size) => size / whole);
}

/** From the near end to the far one. `tapAt` gives each inner node, counted from 1. */
export function ladderResistors(line: RcLine, tapAt: (tap: number) => NodeIndex): Passive[] {
  const { name, place, multiplicity, ohms, lumps, ratio } = line;
  const [near, far] = line.nodes;
  const path = [near, ...Array.from({ length: 2 * lumps - 1 }, (_, at) => tapAt(at + 1)), far];
  return sharesOf(2 * lumps, ratio).map((share, at) => ({
    kind: 'resistor',
    name,
    place,
    multiplicity,
    nodes: path.slice(at, at + 2),
    value: share * ohms,
  }));
}

function stamp(line: RcLine, equations: Equations): void {
  const { name, place, multiplicity, farads, lumps, ratio, junction } = line;
  const common = line.nodes[2];
  const taps = sharesOf(2 * lumps - 1, ratio).map((share, at) => {
    const [node] = equations.addUnknown(String(at + 1), 'voltage');
    const nodes = [node, common];
    const copies = multiplicity * share;
    if (!junction) equations.addCapacitance(nodes, nodes, copies * farads);
    else {
      const diode = { name: `${name}#${at + 1}`, nodes, multiplicity: copies, place, card: junction };
      equations.addDevice({ kind: 'device', ...diode, parameters: [], off: false });
    }
    return node;
  });
  for (const { nodes, value } of ladderResistors(line, (tap) => taps[tap - 1]))
    equations.addConductance(nodes, nodes, multiplicity / value);
}

export const rcLine: ElementKind<RcLine> = {
  letters: 'u',
  read,
  branch: noBranch,
  dcPaths: ({ nodes, junction }) => [junction ? nodes : nodes.slice(0, 2)],
  ties: ({ nodes }) => [nodes],
  references: none,
  stamp,
};
