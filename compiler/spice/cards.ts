/** Finds one model card in a file: a `.model` line of a card file, deck or library, or a bare parameter list. */
import { InputError, reportToStderr, type Place, type Reporter } from '../support/diagnostics.js';
import {
  parseAssignment,
  parseAssignments,
  splitAssignments,
  type Assignment,
  type WrittenAssignment,
} from './assignments.js';
import { definitionsOn, splitCall } from './definitions.js';
import { inherited, lineageOf } from './derived-cards.js';
import { createScope, type Scope } from './expressions/scope.js';
import { placeIn, type LogicalLine } from './lines.js';
import { readStatements, wordsOf, type Statement } from './statements.js';

export interface Card {
  /** Absent, like `type`, for a bare parameter file. */
  readonly name?: string;
  /** The word after the name, in lower case: `nmos`, `d`, or the name of a module. */
  readonly type?: string;
  readonly parameters: readonly Assignment[];
  readonly place: Place;
}

export interface CardChoice {
  /** A card's name, or `scope/name` for one inside a `.lib` section or a subcircuit. */
  readonly name?: string;
  readonly report?: Reporter;
}

/** A card whose parameters are not read yet, so that a fault in one card does not block the others. */
export interface CardHeader {
  readonly name: string;
  readonly qualifiedName: string;
  /** Empty where it is left to `base`. */
  readonly type: string;
  /** The card that it is a kind of, in lower case. */
  readonly base?: string;
  readonly line: LogicalLine;
  readonly scope: Statement['scope'];
  readonly parametersStart: number;
}

const HEADER = /^\.model\s+([^\s()=]+)\s+([^\s(),=]+)(?![^\s(),]|\s*=)/i;
const DERIVED_HEADER = /^\.model\s+([^\s()=]+)\s+ako:\s*([^\s(),=]+)(?:\s+([a-z]+)(?![^\s(),]|\s*=))?/i;
const STARTS_WITH_ASSIGNMENT = /^[\s(]*[A-Za-z_][\w.$]*\s*=/;
const MOST_NAMES_LISTED = 40;

export function readHeader({ line, scope }: Statement): CardHeader {
  const derived = DERIVED_HEADER.exec(line.text);
  const match = derived ?? HEADER.exec(line.text);
  if (!match) {
    throw new InputError('a card needs a name and a type before its parameters', {
      place: placeIn(line),
      hint: 'write .model NAME TYPE (name=value ...)',
    });
  }
  const [header, name] = match;
  const [type, base] = derived ? [derived[3] ?? '', derived[2].toLowerCase()] : [match[2]];
  const qualifiedName = [...scope, name].join('/');
  return { name, qualifiedName, type: type.toLowerCase(), base, line, scope, parametersStart: header.length };
}

/** Those of the last card, which derives from the others. */
export function assignmentsOf(
  lineage: readonly CardHeader[],
  report: Reporter,
): readonly WrittenAssignment[] {
  const hasLists = lineage[0].type === 'cpl';
  return inherited(
    lineage.map(({ line, parametersStart }) => splitAssignments(line, parametersStart, report, { hasLists })),
  );
}

function listNames(headers: readonly CardHeader[]): string {
  const names = headers.slice(0, MOST_NAMES_LISTED).map((card) => `${card.qualifiedName} (${card.type})`);
  const rest = headers.length - names.length;
  return names.join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

function chooseCard(headers: readonly CardHeader[], path: string, name: string | undefined): CardHeader {
  const wanted = name?.toLowerCase();
  const exact = headers.filter((card) => card.qualifiedName.toLowerCase() === wanted);
  const matches = exact.length
    ? exact
    : headers.filter((card) => !wanted || card.name.toLowerCase() === wanted);
  if (matches.length === 1) return matches[0];
  if (matches.length === 0) {
    throw new InputError(`${path} has no card named '${name}'`, { hint: `it has ${listNames(headers)}` });
  }
  if (matches.every((card) => card.qualifiedName.toLowerCase() === matches[0].qualifiedName.toLowerCase())) {
    const first = placeIn(matches[0].line);
    throw new InputError(
      `card ${matches[0].name} is defined again; the first is at ${first.file}:${first.line}`,
      {
        place: placeIn(matches[1].line),
        hint: 'rename or remove one of them',
      },
    );
  }
  throw new InputError(`${path} has ${matches.length} cards${name ? ` named '${name}'` : ''}`, {
    hint: `choose one with --card-name: ${listNames(matches)}`,
  });
}

function readParameterFile(statements: readonly Statement[], path: string, report: Reporter): Card {
  if (!statements.some(({ line }) => STARTS_WITH_ASSIGNMENT.test(line.text))) {
    throw new InputError(`${path} holds no model card`, {
      hint: 'expected a .model line, or lines of name=value',
    });
  }
  const parameters = statements.flatMap(({ line }) => parseAssignments(line, 0, report));
  return { parameters, place: placeIn(statements[0].line) };
}

/** Parameters whose `+` is missing would otherwise be dropped with the rest of the deck. */
function refuseDetachedParameters(statements: readonly Statement[], card: CardHeader): void {
  const next = statements[statements.findIndex(({ line }) => line === card.line) + 1];
  if (next && STARTS_WITH_ASSIGNMENT.test(next.line.text)) {
    throw new InputError(`these parameters are not part of card ${card.name}`, {
      place: placeIn(next.line),
      hint: 'start the line with + to continue the card',
    });
  }
}

/** The parameters that a card sees: those of the file and of the sections and subcircuits around it. */
function scopeOf(card: CardHeader, statements: readonly Statement[]): Scope {
  const definedAt = (depth: number): Statement[] =>
    statements.filter(
      ({ scope }) => scope.length === depth && scope.every((name, at) => name === card.scope[at]),
    );
  let scope = createScope(definedAt(0).flatMap(({ line, keyword }) => definitionsOn(line, keyword)));
  card.scope.forEach((name, depth) => {
    const header = definedAt(depth).find(
      ({ line, keyword }) => keyword === '.subckt' && wordsOf(line)[1] === name,
    );
    const inner = definedAt(depth + 1).flatMap(({ line, keyword }) => definitionsOn(line, keyword));
    scope = createScope([...(header ? splitCall(header.line).definitions : []), ...inner], scope);
  });
  return scope;
}

export function readCard(path: string, { name, report = reportToStderr }: CardChoice = {}): Card {
  const statements = readStatements(path, report);
  const headers = statements.filter(({ keyword }) => keyword === '.model').map(readHeader);
  if (headers.length === 0 && name !== undefined) {
    throw new InputError(`${path} has no .model line, so no card named '${name}'`);
  }
  if (headers.length === 0) return readParameterFile(statements, path, report);

  const card = chooseCard(headers, path, name);
  refuseDetachedParameters(statements, card);
  const others = statements.filter(({ keyword }) => !/^\.(model|end|param(eter)?s?|func)$/.test(keyword));
  if (others.length > 0) {
    const rest = others.length > 1 ? `this line and ${others.length - 1} more are` : 'this line is';
    const message = `only card ${card.name} is read; ${rest} not used`;
    report({ severity: 'note', message, place: placeIn(others[0].line) });
  }
  const lineage = lineageOf(card, (base) => headers.find((each) => each.name.toLowerCase() === base));
  const scope = scopeOf(card, statements);
  const parameters = assignmentsOf(lineage, report).map(({ name, written, place }) =>
    parseAssignment(name, written, place, scope),
  );
  return { name: card.name, type: lineage[0].type, parameters, place: placeIn(card.line) };
}
