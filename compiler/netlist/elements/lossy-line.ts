/** O and Y lines: lossy transmission lines. P lines: several that are coupled. */
import type { Card } from '../../spice/cards.js';
import { faultAt, type Field } from '../../spice/fields.js';
import { cardValue } from '../card-library.js';
import type { Instance } from '../instance.js';
import type { ElementBase } from './common/base.js';
import { noBranch, none, type ElementKind } from './kind.js';
import type { LineTotals } from './lines/chain.js';
import { isZero, stampLine } from './lines/division.js';
import { cardFault, readCardedLine, type LineSyntax } from './lines/line-card.js';
import { spareDiagonal, squareOf, type Square } from './lines/symmetric.js';
import { endsOf, pathsOf } from './lines/wiring.js';

export interface LossyLine extends ElementBase {
  readonly kind: 'lossyLine';
  readonly totals: LineTotals;
}

const LENGTHS = ['len', 'length'];
const NAMES = { onLine: LENGTHS, onCard: ['r', 'l', 'g', 'c', ...LENGTHS] };
const LETTERS: Readonly<Record<string, LineSyntax>> = {
  o: { ...NAMES, type: 'ltra', nodeCount: 4, usage: 'Oname NODE NODE NODE NODE MODEL [len=LENGTH]' },
  y: { ...NAMES, type: 'txl', nodeCount: 4, usage: 'Yname NODE NODE NODE NODE MODEL [len=LENGTH]' },
  p: { ...NAMES, type: 'cpl', usage: 'Pname NEAR... RETURN FAR... RETURN MODEL [len=LENGTH]' },
};
const ROUNDING = 1e-12;

/** A card lists the upper triangle, row by row. */
function matrixOn(card: Card, name: string, size: number, length: number): Square {
  const listed = card.parameters.filter((each) => each.name.toLowerCase() === name);
  const values = (card.type === 'cpl' ? listed : listed.slice(-1)).map(
    (each) => cardValue({ ...card, parameters: [each] }, name) ?? 0,
  );
  const needed = (size * (size + 1)) / 2;
  if (values.length > 0 && values.length !== needed) {
    const message = `${name} has ${values.length} values, and a line of ${size} conductors needs ${needed}`;
    throw cardFault(card, name, message, 'give the upper triangle of the matrix, row by row');
  }
  const matrix = squareOf(size, (row, column) => {
    const [low, high] = [Math.min(row, column), Math.max(row, column)];
    return length * (values[low * size - (low * (low + 1)) / 2 + high] ?? 0);
  });
  const isStorage = name === 'l' || name === 'c';
  const isPassive = isStorage
    ? spareDiagonal(matrix) > ROUNDING && matrix.every((row, at) => row[at] > 0)
    : spareDiagonal(matrix) > -ROUNDING;
  if (isPassive || isZero(matrix)) return matrix;
  const fault = size === 1 ? 'negative' : `not positive ${isStorage ? 'definite' : 'semidefinite'}`;
  throw cardFault(card, name, `${name} is ${fault}, which no passive line's is`);
}

/** Under either name, the last one holds, so that `altermod` may use the other. */
function lengthOn(card: Card): number | undefined {
  const names = card.parameters
    .map(({ name }) => name.toLowerCase())
    .filter((name) => LENGTHS.includes(name));
  const name = names.at(-1);
  if (name && card.type === 'cpl' && names.at(-2) === name)
    throw cardFault(card, name, `${name} takes one value`, 'all the conductors have the same length');
  return name === undefined ? undefined : cardValue(card, name);
}

function read(fields: readonly Field[], instance: Instance): LossyLine {
  const [head] = fields;
  const { base, given, card } = readCardedLine(LETTERS[head.word[0]], fields, instance);
  if (given.len !== undefined && given.length !== undefined)
    throw faultAt(head, `${head.word} has both len and length`, 'give one');
  const length = given.len ?? given.length ?? lengthOn(card) ?? NaN;
  if (!(length > 0 && length < Infinity))
    throw faultAt(head, `${head.word} needs a length above zero`, 'give len= on its card or its line');
  const size = base.nodes.length / 2 - 1;
  const [r, l, g, c] = ['r', 'l', 'g', 'c'].map((name) => matrixOn(card, name, size, length));
  return { kind: 'lossyLine', ...base, totals: { r, l, g, c } };
}

export const lossyLine: ElementKind<LossyLine> = {
  letters: Object.keys(LETTERS).join(''),
  read,
  branch: noBranch,
  dcPaths: (line) =>
    pathsOf(
      line,
      line.totals.g.map((row, at) => row[at] > 0),
    ),
  ties: endsOf,
  references: none,
  stamp: (line, equations) => stampLine(line, line.totals, equations),
};
