/** The `name=value` lists of model cards and parameter files. */
import { InputError, type Place, type Reporter } from '../support/diagnostics.js';
import { withPlainNumbers } from './dialect.js';
import { createScope, evaluate, hasParameter, type Scope } from './expressions/scope.js';
import { looksLikeNumber } from './fields.js';
import { LONGEST_EXPRESSION } from './limits.js';
import { placeIn, type LogicalLine } from './lines.js';
import { parseSpiceNumber, requireSpiceNumber } from './numbers.js';

export interface Assignment {
  readonly name: string;
  readonly value: number | string;
  /** The value as written, without quotes: a string parameter takes `3.30` as text. */
  readonly text: string;
  readonly place?: Place;
}

const SEPARATORS = /[\s,()]*/y;
const NAME = /[A-Za-z_][\w.$]*(?=[\s=,()]|$)/y;
const EQUALS = /\s*=\s*/y;
/** SPICE lets a space stand for the equals sign. */
const SPACE_BEFORE_NUMBER = /\s+(?=[-+]?\.?\d)/y;
/** A comma before a digit stays in the word, so that a decimal comma is seen and refused. */
const VALUE =
  /"[^"\n]*"|'[^']*'|\{(?:[^{}]|\{[^{}]*\})*\}|\((?:[^()=]|\([^()=]*\))*\)|(?:[^\s,()=]|,(?=\d))+/y;
/** PSpice applies one only in its `.mc` and `.wcase` analyses. */
const TOLERANCE = /(?:dev|lot)(?:\/\w+){0,2}(?:\s*=\s*[\d.]+%|\s+[\d.][\w.+-]*%?)/iy;
const STAR_COMMENT = /\*+(?![ \t]*[-+]?[\d.({*])[^\n]*/y;

/** The words that stand on a VDMOS or LTRA card with no value, and the assignments that they mean. */
const FLAGS = new Map([
  ['nchan', { name: 'type', written: '1' }],
  ['pchan', { name: 'type', written: '-1' }],
  ...'noiseless nocontrol steplimit nosteplimit lininterp quadinterp mixedinterp truncnr truncdontcut noprint'
    .split(' ')
    .map((name) => [name, { name, written: '1' }] as const),
]);

const DOTTED_VERSION = /^\d+(\.\d+){2,}$/;
const WORD = /^[A-Za-z_][\w.\-/]*$/;

/** Reads one value: a number or an expression; a quoted string, which may hold a number; a word; or a version such as 3.3.0. */
export function parseAssignment(
  name: string,
  written: string,
  place?: Place,
  scope = createScope(),
): Assignment {
  if (/^".*"$/.test(written)) {
    const text = written.slice(1, -1);
    return { name, value: parseSpiceNumber(text) ?? text, text, place };
  }
  const text = /^(\([^()]*\)|\{[^{}]*\}|'.*')$/s.test(written) ? written.slice(1, -1).trim() : written;
  const number = parseSpiceNumber(withPlainNumbers(text, scope.dialect));
  if (number !== undefined) return { name, value: number, text, place };
  const isVersion = DOTTED_VERSION.test(text) && /^ver/i.test(name);
  const isWord = WORD.test(text) && !/^[({]/.test(written) && !hasParameter(scope, text.split(/[-/]/)[0]);
  const isLabel = /^mfg$/i.test(name);
  if (isVersion || isWord || isLabel) return { name, value: text, text, place };
  const value = looksLikeNumber(text)
    ? requireSpiceNumber(text, `the value of ${name}`, place)
    : evaluate(written, scope, place);
  return { name, value, text: String(value), place };
}

export interface WrittenAssignment {
  readonly name: string;
  readonly written: string;
  readonly place: Place;
}

/**
 * Reads from `start` to the end of the line, or the first `most`. Commas and parentheses only separate, as in SPICE.
 * With `hasLists`, a name may have several values, and each is an assignment to it.
 */
export function splitAssignments(
  line: LogicalLine,
  start: number,
  report: Reporter,
  { most = Infinity, hasLists = false }: { most?: number; hasLists?: boolean } = {},
): WrittenAssignment[] {
  let offset = start;
  const take = (pattern: RegExp): string | undefined => {
    // The patterns would overflow their stack on a value of millions of characters.
    pattern.lastIndex = 0;
    const found = pattern.exec(line.text.slice(offset, offset + LONGEST_EXPRESSION + 1))?.[0];
    offset += found?.length ?? 0;
    return found;
  };

  const assignments: WrittenAssignment[] = [];
  for (take(SEPARATORS); offset < line.text.length && assignments.length < most; take(SEPARATORS)) {
    const place = placeIn(line, offset);
    const comment = take(STAR_COMMENT);
    if (comment) {
      const message = `'${comment}' is taken as a comment; inside a line, SPICE starts one with ; or $`;
      report({ severity: 'warning', message, place });
      continue;
    }
    if (take(TOLERANCE)) {
      report({
        severity: 'warning',
        message: 'DEV and LOT tolerances are not drawn; the nominal value is used',
        place,
      });
      continue;
    }
    const name = take(NAME);
    const last = assignments.at(-1);
    const further = !name && hasLists && last && take(VALUE);
    if (further) {
      assignments.push({ name: last.name, written: further, place });
      continue;
    }
    if (!name) {
      const found = take(/\S{1,40}/y);
      throw new InputError(`expected a parameter name, found '${found}'`, {
        place,
        hint: 'write name=value, with an expression in braces; a comment starts with ; or $',
      });
    }
    const equals = take(EQUALS) ?? take(SPACE_BEFORE_NUMBER);
    const flag = equals ? undefined : FLAGS.get(name.toLowerCase());
    if (flag) {
      assignments.push({ ...flag, place });
      continue;
    }
    const written = equals && take(VALUE);
    if (written && written.length > LONGEST_EXPRESSION) {
      throw new InputError(`the value of ${name} is longer than ${LONGEST_EXPRESSION} characters`, { place });
    }
    if (!written || take(EQUALS)) {
      throw new InputError(`parameter ${name} has no value`, {
        place,
        hint: `write ${name}=VALUE; a number and its scale or unit have no space between them`,
      });
    }
    assignments.push({ name, written, place });
  }
  return assignments;
}

export function parseAssignments(
  line: LogicalLine,
  start: number,
  report: Reporter,
  scope?: Scope,
): Assignment[] {
  return splitAssignments(line, start, report).map(({ name, written, place }) =>
    parseAssignment(name, written, place, scope),
  );
}
