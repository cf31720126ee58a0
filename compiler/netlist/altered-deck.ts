/** Reads a deck again with changes. Each change takes effect or is an error. */
import { parameterFinder } from '../models/settings.js';
import { definitionsOn, splitCall } from '../spice/definitions.js';
import { DEFAULT_SEED, seededDraws } from '../spice/expressions/random.js';
import { lineAt } from '../spice/lines.js';
import type { Statement } from '../spice/statements.js';
import { formatPlace, InputError, type Place, type Reporter } from '../support/diagnostics.js';
import type { FileLinks } from '../support/file-links.js';
import { nearNames } from '../support/near-names.js';
import { changesOf, namesCard, type Change, type ChangeOf, type DeckOrigin } from './change.js';
import type { Deck } from './deck.js';
import { deckFromText } from './read-deck.js';

function missing(
  what: string,
  { name, place }: { name: string; place: Place },
  known: readonly string[],
): InputError {
  const near = nearNames(name, known);
  return new InputError(`there is no ${what} ${name} to alter`, {
    place,
    hint: near.length > 0 ? `did you mean ${near.join(', ')}?` : undefined,
  });
}

function checkParameter(change: ChangeOf<'parameter'>, statements: readonly Statement[]): void {
  const { subcircuit } = change;
  const names = statements
    .flatMap(({ line, keyword, scope, inControl }) => {
      if (keyword === '.subckt' && subcircuit) {
        const { words, definitions } = splitCall(line);
        return words[1]?.word === subcircuit ? definitions : [];
      }
      return !inControl && scope.at(-1)?.toLowerCase() === subcircuit ? definitionsOn(line, keyword) : [];
    })
    .map(({ name }) => name);
  if (!names.includes(change.name))
    throw missing(subcircuit ? `${subcircuit} parameter` : '.param', change, names);
}

/** The last definition of a name holds, so a subcircuit's new value goes just before its end. */
function alteredStatements(statements: readonly Statement[], changes: readonly Change[]): Statement[] {
  const inner = changesOf(changes, 'parameter').filter(({ subcircuit }) => subcircuit);
  const definitionsBefore = (end: Statement): Statement[] =>
    inner
      .filter(({ subcircuit }) => end.scope.at(-1)?.toLowerCase() === subcircuit)
      .map(({ name, value, place }) => ({
        ...end,
        keyword: '.param',
        line: lineAt(place, `.param ${name}=${value}`),
      }));
  return [
    ...statements.flatMap((each) => (each.keyword === '.ends' ? [...definitionsBefore(each), each] : each)),
    ...changesOf(changes, 'options').map(({ line }) => ({
      line,
      keyword: '.options',
      scope: [],
      inControl: false,
    })),
  ];
}

function alteredOptions({ options }: DeckOrigin, changes: readonly Change[]): DeckOrigin['options'] {
  const outer = changesOf(changes, 'parameter').filter(({ subcircuit }) => !subcircuit);
  const { seed = DEFAULT_SEED } = options;
  const draw = changesOf(changes, 'draw').at(-1);
  return {
    ...options,
    parameters: {
      ...options.parameters,
      ...Object.fromEntries(outer.map(({ name, value }) => [name, value])),
    },
    temperature: changesOf(changes, 'temperature').at(-1)?.value ?? options.temperature,
    seed: draw ? Math.floor(Number.MAX_SAFE_INTEGER * seededDraws(seed)(`reset ${draw.value}`)[0]) : seed,
  };
}

function linksOf({ links }: DeckOrigin): FileLinks | undefined {
  return (
    links && {
      targetOf: ({ from, name, root }) =>
        links.find((link) => link.from === from && link.name === name && link.root === root)?.to,
      record: () => undefined,
    }
  );
}

function checkEffects(
  { elements, cards }: Deck,
  statements: readonly Statement[],
  changes: readonly Change[],
): void {
  for (const change of changesOf(changes, 'element'))
    if (!elements.some(({ name }) => name === change.name))
      throw missing(
        'element',
        change,
        elements.map(({ name }) => name),
      );
  for (const change of changesOf(changes, 'card')) {
    const names = statements.flatMap(({ keyword, line }) =>
      keyword === '.model'
        ? line.text
            .toLowerCase()
            .split(/[\s(]+/, 2)
            .slice(1)
        : [],
    );
    if (!names.some((name) => namesCard(change, name))) throw missing('model', change, names);
    const { parameter, name, place } = change;
    if (
      parameter !== 'level' &&
      cards.some(({ card, model }) => namesCard(change, card.name) && !parameterFinder(model)(parameter))
    )
      throw new InputError(`the model ${name} has no parameter '${parameter}'`, { place });
  }
}

export function alteredDeck(deck: Deck, changes: readonly Change[], report: Reporter): Deck {
  const { origin } = deck;
  if (changes.length === 0) return deck;
  if (!origin)
    throw new InputError('only a deck that readDeck has read can be altered', { place: changes[0].place });
  const { statements } = origin.text;
  for (const change of changesOf(changes, 'parameter')) checkParameter(change, statements);
  const strict = new Set(
    changes.flatMap(({ kind, place }) => (kind === 'element' || kind === 'card' ? [formatPlace(place)] : [])),
  );
  const known = new Set(origin.messages);
  const altered = deckFromText(
    { ...origin.text, statements: alteredStatements(statements, changes) },
    { ...alteredOptions(origin, changes), links: linksOf(origin), changes, parsed: origin.parsed },
    (diagnostic) => {
      const { message, place } = diagnostic;
      if (place && strict.has(formatPlace(place)))
        throw new InputError(message.replace(/; it is ignored$/, ''), { place });
      if (!known.has(message)) report(diagnostic);
    },
  );
  checkEffects(altered, statements, changes);
  return { ...altered, saves: deck.saves, loopBound: deck.loopBound };
}
