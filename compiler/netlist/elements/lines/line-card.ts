/** What O, Y, P and U lines share: nodes, then a card, then named values. */
import type { Card } from '../../../spice/cards.js';
import { faultAt, type Field } from '../../../spice/fields.js';
import { InputError } from '../../../support/diagnostics.js';
import { nodesOf, requireFields, type Instance } from '../../instance.js';
import { baseOf, type ElementBase } from '../common/base.js';
import { namedValues } from '../common/named-values.js';

export interface LineSyntax {
  readonly usage: string;
  readonly type: string;
  /** Absent for any even number from 4 up. */
  readonly nodeCount?: number;
  readonly onLine: readonly string[];
  readonly onCard: readonly string[];
}

export interface CardedLine {
  readonly base: ElementBase;
  readonly given: Partial<Record<string, number>>;
  readonly card: Card;
}

/** They steer the convolution by which SPICE3 solves an O line. */
const TUNING =
  /^(rel|abs|(no)?steplimit|nocontrol|(lin|quad|mixed)interp|compact(rel|abs)|trunc(nr|dontcut))$/;

export function cardFault(card: Card, name: string, message: string, hint?: string): InputError {
  const place = card.parameters.find((each) => each.name.toLowerCase() === name)?.place ?? card.place;
  return new InputError(message, { place, hint });
}

export function readCardedLine(syntax: LineSyntax, fields: readonly Field[], instance: Instance): CardedLine {
  const { usage, type, onLine, onCard } = syntax;
  const [head] = fields;
  const plain = fields.filter(({ name }) => !name).length - 2;
  const nodeCount = syntax.nodeCount ?? Math.max(4, plain + (plain % 2));
  requireFields(fields, nodeCount + 1, usage);
  const [model, ...rest] = fields.slice(nodeCount + 1);
  const { library, warn } = instance.reading;
  const card = library.cardNamed(model, instance, () => ({}));
  if (card.type !== type) {
    const message = `${head.word} cannot use ${model.word}, a card of type ${card.type}`;
    throw faultAt(model, message, `give it one of type ${type}`);
  }
  for (const { name, place } of card.parameters) {
    const key = name.toLowerCase();
    if (TUNING.test(key)) warn(`${key} tunes another way to solve a line; it is ignored`, place);
    else if (!onCard.includes(key)) warn(`a ${type} card has no parameter '${name}'; it is ignored`, place);
  }
  const accepted = [...onLine, 'm'];
  const given = namedValues(rest, instance, { accepted, owner: 'a transmission line', usage });
  const nodes = nodesOf(instance, fields.slice(1, nodeCount + 1));
  return { base: baseOf(head, instance, nodes, given.m), given, card };
}
