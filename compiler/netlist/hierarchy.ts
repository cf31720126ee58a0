/** Sorts a deck's statements into subcircuits. */
import { readHeader } from '../spice/cards.js';
import { definitionsOn, splitCall } from '../spice/definitions.js';
import type { Definition, Scope } from '../spice/expressions/scope.js';
import { faultAt, placeOf, splitFields, type Field } from '../spice/fields.js';
import { MOST_FIELDS } from '../spice/limits.js';
import { placeIn, type LogicalLine } from '../spice/lines.js';
import type { Statement } from '../spice/statements.js';
import { formatPlace, InputError, type Reporter } from '../support/diagnostics.js';
import { nearNames } from '../support/near-names.js';
import { decide, directiveOf, nestConditionals } from './conditionals.js';
import { splitSpecialLine } from './elements/table.js';
import { findSubcircuit, type Subcircuit } from './subcircuit.js';

export interface Hierarchy {
  readonly top: Subcircuit;
  /** The other dot lines and the lines of `.control` blocks, wherever they stand. */
  readonly commands: readonly Statement[];
}

function emptySubcircuit(
  name: string,
  ports: string[],
  header?: LogicalLine,
  parent?: Subcircuit,
): Subcircuit {
  const tables = { subcircuits: new Map(), cards: new Map(), bins: new Map(), elements: new Map() };
  return { name, ports, header, parent, definitions: [], conditions: [], ...tables };
}

/** ngspice keeps the first of two cards or subcircuits. */
function keepFirst<Entry>(table: Map<string, Entry>, name: string, entry: Entry, warn: () => void): boolean {
  if (table.has(name)) warn();
  else table.set(name, entry);
  return table.get(name) === entry;
}

function openSubcircuit(line: LogicalLine, parent: Subcircuit | undefined): Subcircuit {
  const { words, definitions } = splitCall(line);
  if (words.length < 2) {
    throw new InputError('a subcircuit needs a name', {
      place: placeIn(line),
      hint: 'write .subckt NAME PORT...',
    });
  }
  const [name, ...ports] = words.slice(1).map(({ word }) => word);
  const subcircuit = emptySubcircuit(name, ports, line, parent);
  for (const definition of definitions) subcircuit.definitions.push(definition);
  return subcircuit;
}

/** LTspice's word for a passive without noise becomes ngspice's, in the same columns. */
function withoutNoiseless(line: LogicalLine): LogicalLine {
  if (!/^[rcl]/i.test(line.text) || !/\snoiseless/i.test(line.text)) return line;
  return { ...line, text: line.text.replace(/\snoiseless(?!\S)/i, (word) => ' noisy=0'.padEnd(word.length)) };
}

/** Returns the number of its fields. */
function addElement({ elements }: Subcircuit, written: LogicalLine): number {
  const line = withoutNoiseless(written);
  const fields = /^x/i.test(line.text)
    ? splitCall(line).words
    : (splitSpecialLine(line) ?? splitFields(line));
  const [head] = fields;
  if (!head || head.name || head.offset > 0) {
    throw new InputError('this line is neither an element nor a command', {
      place: placeIn(line),
      hint: 'start it with + to continue the line before, or with * for a comment',
    });
  }
  const earlier = elements.get(head.word);
  if (earlier) {
    const message = `${head.word} is defined again; the first is at ${formatPlace(placeOf(earlier[0]))}`;
    throw faultAt(head, message, 'rename or remove one of them');
  }
  // The head keeps the whole line, for an X line's definitions.
  fields[0] = { ...head, line };
  elements.set(head.word, fields);
  return fields.length;
}

/** Fills `top`, and returns the commands. The `.if` blocks of the subcircuits inside it wait for an instance. */
function sortInto(
  top: Subcircuit,
  statements: readonly Statement[],
  report: Reporter,
  deckFile?: string,
): Statement[] {
  const commands: Statement[] = [];
  let current = top;
  let fieldCount = 0;
  const bodyStarts = new Map<Subcircuit, number>();
  const waiting = new Set<Statement>();
  for (const [index, statement] of statements.entries()) {
    if (waiting.has(statement)) continue;
    const { line, keyword } = statement;
    const again = (what: string) => (): void =>
      report({
        severity: 'warning',
        message: `${what} is defined again; the first is used`,
        place: placeIn(line),
      });
    if (statement.inControl) commands.push(statement);
    else if (current !== top && directiveOf(statement)) {
      for (const each of setAside(current, statements, bodyStarts.get(current) ?? index)) waiting.add(each);
    } else if (!keyword.startsWith('.')) {
      try {
        fieldCount += addElement(current, line);
      } catch (error) {
        if (!(error instanceof InputError) || current === top || line.file === deckFile) throw error;
        current.fault ??= error;
      }
      if (fieldCount > MOST_FIELDS)
        throw new InputError(`the deck has more than ${MOST_FIELDS} nodes and values`, {
          place: placeIn(line),
        });
    } else if (keyword === '.subckt') {
      const inner = openSubcircuit(line, current);
      keepFirst(current.subcircuits, inner.name, inner, again(`subcircuit ${inner.name}`));
      bodyStarts.set((current = inner), index + 1);
    } else if (keyword === '.ends') {
      if (!current.parent) throw new InputError('this .ends has no .subckt', { place: placeIn(line) });
      current = current.parent;
    } else if (keyword === '.model') {
      const header = readHeader(statement);
      const name = header.name.toLowerCase();
      const family = /^(.+)\.\d+$/.exec(name)?.[1];
      if (keepFirst(current.cards, name, header, again(`card ${name}`)) && family) {
        if (!current.bins.get(family)?.push(header)) current.bins.set(family, [header]);
      }
    } else if (keyword === '.ic' || keyword === '.nodeset') current.conditions.push(statement);
    else if (/^\.(param(eter)?s?|func)$/.test(keyword)) {
      for (const definition of definitionsOn(line, keyword)) current.definitions.push(definition);
    } else commands.push(statement);
  }
  if (current !== top && current.header) {
    throw new InputError(`subcircuit ${current.name} has no .ends`, { place: placeIn(current.header) });
  }
  return commands;
}

/** Keeps the body that starts at `start` for later, and returns the statements of its `.if` blocks. */
function setAside(subcircuit: Subcircuit, statements: readonly Statement[], start: number): Statement[] {
  const depth = statements[start].scope.length;
  const isEnd = ({ keyword, scope }: Statement): boolean => keyword === '.ends' && scope.length === depth;
  let end = start;
  while (end < statements.length && !isEnd(statements[end])) end++;
  const body = statements.slice(start, end);
  const parts = nestConditionals(body, depth);
  subcircuit.undecided = { parts, depth, forms: new Map() };
  const outside = new Set(parts);
  return body.filter((statement) => !outside.has(statement));
}

const READS_WAVEFORMS = /^\.?(meas|four|print$|save$)|^(let|if|while|dowhile)\b/;

/** The deck's own `.if` blocks must have been decided. */
export function buildHierarchy(
  statements: readonly Statement[],
  report: Reporter,
  deckFile: string,
): Hierarchy {
  const top = emptySubcircuit('', []);
  const commands = sortInto(top, statements, report, deckFile);
  top.outputs = commands.flatMap(({ keyword, line }) => (READS_WAVEFORMS.test(keyword) ? line : []));
  return { top, commands };
}

/** The subcircuit as one instance sees it, whose parameters `scopeOf` adds to the definitions that it is given. */
export function decidedSubcircuit(
  subcircuit: Subcircuit,
  scopeOf: (definitions: readonly Definition[]) => Scope,
  report: Reporter,
): Subcircuit {
  const { undecided, header, parent } = subcircuit;
  if (!undecided || !header) return subcircuit;
  const { parts, depth, forms } = undecided;
  const declared = splitCall(header).definitions;
  const { statements, key } = decide(parts, depth, (definitions) => scopeOf([...declared, ...definitions]));
  let form = forms.get(key);
  if (!form) {
    forms.set(key, (form = openSubcircuit(header, parent)));
    const command = sortInto(form, statements, report).find((statement) => !parts.includes(statement));
    if (command) {
      throw new InputError(
        `${command.keyword} concerns the whole deck, so it cannot stand in a subcircuit's .if`,
        {
          place: placeIn(command.line),
          hint: 'move it out of the subcircuit',
        },
      );
    }
  }
  return form;
}

/** The subcircuit that an X line in `holder` names. */
export function calledSubcircuit(fields: readonly Field[], holder: Subcircuit): Subcircuit {
  const last = fields[fields.length - 1];
  if (fields.length < 2)
    throw faultAt(last, `${last.word} names no subcircuit`, 'write Xname NODE... SUBCIRCUIT');
  const found = findSubcircuit(last.word, holder);
  if (found?.fault) throw found.fault;
  if (found) return found;
  const visible: Subcircuit[] = [];
  for (let each: Subcircuit | undefined = holder; each; each = each.parent) visible.push(each);
  const near = nearNames(
    last.word,
    visible.flatMap((each) => [...each.subcircuits.keys()]),
  );
  const hint =
    near.length > 0 ? `did you mean ${near.join(', ')}?` : 'define it with .subckt, or .include its file';
  throw faultAt(last, `unknown subcircuit '${last.word}'`, hint);
}
