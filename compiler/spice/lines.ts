/** SPICE's logical lines: comments removed and continuations joined, with every character's place kept. */
import { InputError, type Place } from '../support/diagnostics.js';
import { LONGEST_STATEMENT, LONGEST_WORD, MOST_LINES } from './limits.js';

/** Where the text of a physical line begins in its logical line. It may go on through more, which start at its column. */
interface Segment {
  readonly offset: number;
  readonly line: number;
  readonly column: number;
}

export interface LogicalLine {
  readonly file: string;
  /** The physical lines' contents, joined by newlines. */
  readonly text: string;
  readonly segments: readonly Segment[];
}

/** Text that no file holds, whose faults are shown at `place`. */
export function lineAt({ file, line, column }: Place, text: string): LogicalLine {
  return { file, text, segments: [{ offset: 0, line, column }] };
}

export function placeIn(line: LogicalLine, offset = 0): Place {
  // A binary search, since a card may have thousands of continuations.
  let [low, high] = [0, line.segments.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (line.segments[middle].offset <= offset) low = middle;
    else high = middle - 1;
  }
  const segment = line.segments[low];
  let [start, further] = [segment.offset, 0];
  for (let at; (at = line.text.indexOf('\n', start)) >= 0 && at < offset; start = at + 1) further++;
  return { file: line.file, line: segment.line + further, column: segment.column + offset - start };
}

/** A `$` starts a comment only at the start of a word: node names may contain one, and PSpice's start with `$N_` or `$G_`. */
const QUOTE_OR_COMMENT = /"[^"]*"|'[^']*'|(;|(?<!\S)(?:\$(?![NGng]_\w)|\/\/))/g;
/** In a `.control` block, `$name` is a variable. */
const QUOTE_OR_SCRIPT_COMMENT = /"[^"]*"|'[^']*'|(;|(?<!\S)(?:\$(?!\S)|\/\/))/g;
const CONTROL_BORDER = /^\s*\.(?:(control)\b|endc)/i;
const COMMENT_MARK = /[;$/]/;

function withoutSpiceComment(physical: string, inControl: boolean): string {
  if (/^\s*[*#]/.test(physical)) return '';
  // Most lines have no comment, and matchAll copies its pattern for each.
  if (!COMMENT_MARK.test(physical)) return physical;
  for (const match of physical.matchAll(inControl ? QUOTE_OR_SCRIPT_COMMENT : QUOTE_OR_COMMENT)) {
    if (match[1]) return physical.slice(0, match.index);
  }
  return physical;
}

const TOO_LONG = `this statement is longer than ${LONGEST_STATEMENT} characters`;
const WORD = /[^\s,()={}'"*/+-]+/g;

function checkWords(content: string, file: string, line: number): void {
  for (const { 0: word, index } of content.matchAll(WORD)) {
    if (word.length <= LONGEST_WORD) continue;
    throw new InputError(`this word is longer than ${LONGEST_WORD} characters`, {
      place: { file, line, column: index + 1 },
    });
  }
}

/** A line's text that needs no closer look: it has no comment, no backslash, and no space at either end. */
const PLAIN = String.raw`(?!\s)(?:[^\n;$/\\]|/(?!/)){1,${LONGEST_WORD - 16}}(?<=\S)\n`;
/** Most of a process library is runs of continuations that start alike. `placeIn` walks a run, so they are short. */
const PLAIN_RUN = new RegExp(String.raw`(\+ {0,8})${PLAIN}(?:\1${PLAIN}){0,31}`, 'y');

/** A line continues the last one when it starts with `+`, or when that one ends with backslashes. */
export function splitLogicalLines(
  source: string,
  file: string,
  withoutComment: (physical: string, inControl: boolean) => string = withoutSpiceComment,
): LogicalLine[] {
  const lines: { file: string; text: string; segments: Segment[] }[] = [];
  let continuationPromised = false;
  let inControl = false;
  let count = 0;
  const refusal = (message: string, line: number): InputError =>
    new InputError(message, { place: { file, line, column: 1 } });
  for (let start = 0, line = 1; start < source.length; line++) {
    let current = lines.at(-1);
    PLAIN_RUN.lastIndex = start;
    const run = current && source[start] === '+' && PLAIN_RUN.exec(source);
    if (current && run) {
      const [text, lead] = run;
      const contents = text.slice(lead.length, -1).split(`\n${lead}`);
      const joined = contents.join('\n');
      // Near a limit, each line is taken by itself, so that the error names the right one.
      if (count + contents.length <= MOST_LINES && current.text.length + joined.length < LONGEST_STATEMENT) {
        current.segments.push({ offset: current.text.length + 1, line, column: lead.length + 1 });
        current.text += `\n${joined}`;
        continuationPromised = false;
        count += contents.length;
        line += contents.length - 1;
        start += text.length;
        continue;
      }
    }
    const newline = source.indexOf('\n', start);
    const physical = source.slice(start, newline < 0 ? undefined : newline);
    start += physical.length + 1;
    if (physical.length > LONGEST_STATEMENT) throw refusal(TOO_LONG, line);
    const content: string = physical && withoutComment(physical, inControl).trimEnd();
    if (!content) continue;
    const border = CONTROL_BORDER.exec(content);
    if (border) inControl = border[1] !== undefined;
    if (++count > MOST_LINES) throw refusal(`the file has more than ${MOST_LINES} lines`, line);
    if (content.length > LONGEST_WORD) checkWords(content, file, line);
    const lead = /^\s*\+?\s*/.exec(content)?.[0] ?? '';
    if (current && (continuationPromised || lead.includes('+'))) current.text += '\n';
    else lines.push((current = { file, text: '', segments: [] }));
    continuationPromised = content.endsWith('\\');
    current.segments.push({ offset: current.text.length, line, column: lead.length + 1 });
    current.text += (continuationPromised ? content.replace(/\\\\?$/, '') : content).slice(lead.length);
    if (current.text.length > LONGEST_STATEMENT) throw refusal(TOO_LONG, line);
  }
  return lines;
}
