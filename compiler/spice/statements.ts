/** The statements of a deck or library, with its included files in place and each one's scope. */
import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, type Reporter } from '../support/diagnostics.js';
import type { FileLinks } from '../support/file-links.js';
import { candidatePaths, findAlike, isFile } from '../support/named-file.js';
import { readIncludedText, readSourceText } from '../support/source-file.js';
import { isStandardLibrary, nameWithoutDrive, namesWholeFile } from './libraries.js';
import { DEEPEST_NESTING, LONGEST_WORD, MOST_ELEMENTS, MOST_FILE_BYTES, MOST_INCLUDES } from './limits.js';
import { placeIn, splitLogicalLines, type LogicalLine } from './lines.js';
import { loopText } from './loop-text.js';

export interface Statement {
  readonly line: LogicalLine;
  /** The first word, in lower case. */
  readonly keyword: string;
  /** The names of the `.lib` sections and subcircuits around it, outermost first. */
  readonly scope: readonly string[];
  /** Whether it stands between `.control` and `.endc`. */
  readonly inControl: boolean;
}

interface Reading {
  readonly statements: Statement[];
  /** The files and sections now open, outermost first, each as its line names it. */
  readonly open: Map<string, string>;
  /** A library is split once, however many of its sections are used. */
  readonly files: Map<string, LogicalLine[]>;
  /** A deck takes only the `.lib` sections that it names; a search for a card looks in all. */
  readonly takesAllSections: boolean;
  /** Those that `.lib FILE` has taken, with the scope that took each. */
  readonly libraries: Set<string>;
  readonly report: Reporter;
  readonly links: FileLinks | undefined;
  includeCount: number;
}

export function wordsOf(line: LogicalLine): string[] {
  return Array.from(
    line.text.matchAll(/"([^"]*)"|'([^']*)'|\S+/g),
    (match) => match[1] ?? match[2] ?? match[0],
  );
}

function linesOfSection(lines: LogicalLine[], section: string, caller: LogicalLine): LogicalLine[] {
  const opens = (line: LogicalLine): boolean =>
    /^\.lib\s/i.test(line.text) && wordsOf(line).slice(1).join(' ').toLowerCase() === section.toLowerCase();
  const start = lines.findIndex(opens);
  if (start < 0) throw new InputError(`the library has no section '${section}'`, { place: placeIn(caller) });
  const end = lines.findIndex((line, index) => index > start && /^\.endl\b/i.test(line.text));
  return lines.slice(start + 1, end < 0 ? undefined : end);
}

/** The file that a line names, which lies relative to the line's own. */
export function includedPath(
  line: LogicalLine,
  written: string,
  report: Reporter,
  links?: FileLinks,
): string {
  const link = { from: line.file, name: written };
  const path = links?.targetOf(link) ?? searchedPath(line, written, report);
  links?.record(link, path);
  return path;
}

function foundPath(line: LogicalLine, written: string, report: Reporter): string | undefined {
  const [path] = candidatePaths(written, [dirname(line.file)]);
  const found = isFile(path) ? path : findAlike([path], written, placeIn(line), report);
  const name = found === undefined ? nameWithoutDrive(written) : undefined;
  const beside = name && foundPath(line, name, report);
  if (beside)
    report({ severity: 'note', message: `there is no ${written}; using ${beside}`, place: placeIn(line) });
  return beside ?? found;
}

function searchedPath(line: LogicalLine, written: string, report: Reporter): string {
  const [path] = candidatePaths(written, [dirname(line.file)]);
  const found = foundPath(line, written, report);
  if (found !== undefined) return found;
  throw new InputError(`cannot find the included file '${written}'`, {
    place: placeIn(line),
    hint: `looked for ${path}`,
  });
}

function include(reading: Reading, caller: Statement, written: string, section?: string): void {
  const place = placeIn(caller.line);
  const path = includedPath(caller.line, written, reading.report, reading.links);
  const key = `${realpathSync(path)}\n${section?.toLowerCase() ?? ''}`;
  if (reading.open.has(key)) {
    const loop = [...reading.open.values()].slice([...reading.open.keys()].indexOf(key));
    throw new InputError(`'${written}' includes itself: ${loopText(loop)}`, { place });
  }
  if (++reading.includeCount > MOST_INCLUDES) {
    throw new InputError(`more than ${MOST_INCLUDES} files are included`, { place });
  }
  if (reading.open.size >= DEEPEST_NESTING) {
    throw new InputError(`includes nest more than ${DEEPEST_NESTING} deep`, { place });
  }
  reading.open.set(key, section ? `${written} ${section}` : written);
  const lines =
    reading.files.get(path) ?? splitLogicalLines(readIncludedText(path, place, MOST_FILE_BYTES), path);
  reading.files.set(path, lines);
  collect(reading, section ? linesOfSection(lines, section, caller.line) : lines, caller.scope);
  reading.open.delete(key);
}

/** Some libraries have an `include` line without its dot, for a file that they lack. ngspice passes over it. */
function includeIfPresent(reading: Reading, caller: Statement): void {
  const { line } = caller;
  const [, written] = wordsOf(line);
  const [path] = candidatePaths(written, [dirname(line.file)]);
  if (reading.links?.targetOf({ from: line.file, name: written }) ?? isFile(path))
    return include(reading, caller, written);
  const message = `this line has no dot and there is no file '${written}', so it is left out, as in ngspice`;
  reading.report({ severity: 'warning', message, place: placeIn(line) });
}

/** Takes the file once, and of its lines only the definitions. */
function includeLibrary(reading: Reading, caller: Statement, written: string): void {
  const { statements, libraries, links, report } = reading;
  const { line, scope } = caller;
  const quiet = (): void => undefined;
  const isThere = links?.targetOf({ from: line.file, name: written }) ?? foundPath(line, written, quiet);
  if (!isThere && isStandardLibrary(written)) {
    const message = `LTspice's ${written} is not here; if a card of it is needed, copy the file beside the deck`;
    return report({ severity: 'note', message, place: placeIn(line) });
  }
  const key = [realpathSync(includedPath(line, written, quiet, links)), ...scope].join('\n');
  if (libraries.size === libraries.add(key).size) return;
  const start = statements.length;
  include(reading, caller, written);
  let isSaid = false;
  for (const statement of statements.splice(start)) {
    if (statement.keyword.startsWith('.') || statement.scope.length > scope.length)
      statements.push(statement);
    else if (!isSaid) {
      const message =
        "a .lib FILE gives only its definitions, so this line and the file's other elements are left out; .include takes them";
      report({ severity: 'warning', message, place: placeIn(statement.line) });
      isSaid = true;
    }
  }
}

/** Where the `.lib` section that opens at `start` closes. */
function endOfSection(lines: readonly LogicalLine[], start: number): number {
  for (let index = start + 1; index < lines.length; index++)
    if (keywordOf(lines[index]) === '.endl') return index;
  throw new InputError('this .lib has no .endl', {
    place: placeIn(lines[start]),
    hint: 'write .lib FILE SECTION, or .include FILE',
  });
}

/** A script without `.endc` ends with its file, unless a dot line shows that more of the deck follows. */
function endOfScript(lines: readonly LogicalLine[], start: number, report: Reporter): number {
  const rest = lines.slice(start + 1).map(keywordOf);
  if (rest.includes('.endc')) return start + 1 + rest.indexOf('.endc');
  const place = placeIn(lines[start]);
  const commands = rest.at(-1) === '.end' ? rest.slice(0, -1) : rest;
  if (commands.some((keyword) => keyword.startsWith('.')))
    throw new InputError('this .control has no .endc', { place });
  report({ severity: 'warning', message: 'this .control has no .endc, so it ends with its file', place });
  return start + 1 + commands.length;
}

function keywordOf({ text }: LogicalLine): string {
  return /^\S*/.exec(text)?.[0].toLowerCase().replace('.endcontrol', '.endc') ?? '';
}

function collect(reading: Reading, lines: readonly LogicalLine[], outerScope: readonly string[]): void {
  let scope = outerScope;
  let controlEnd = -1;
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index];
    const keyword = keywordOf(line);
    const statement = { line, keyword, scope, inControl: index < controlEnd };
    const operands = /^\.(inc|include|lib|subckt)$/.test(keyword) ? wordsOf(line).slice(1) : [];
    if (reading.statements.length > MOST_ELEMENTS) {
      throw new InputError(`the deck has more than ${MOST_ELEMENTS} statements`, { place: placeIn(line) });
    }
    if (index === controlEnd || (keyword === '.end' && reading.open.size > 0)) continue;
    if (statement.inControl) reading.statements.push(statement);
    else if (keyword === '.control') controlEnd = endOfScript(lines, index, reading.report);
    else if (keyword === '.include' || keyword === '.inc') include(reading, statement, operands.join(' '));
    else if (keyword === 'include' && wordsOf(line).length === 2) includeIfPresent(reading, statement);
    else if (keyword === '.lib' && namesWholeFile(lines, index, operands))
      includeLibrary(reading, statement, operands.join(' '));
    else if (keyword === '.lib' && operands.length > 1) include(reading, statement, operands[0], operands[1]);
    else if (keyword === '.lib' && reading.takesAllSections)
      scope = [...scope, ...operands].slice(-DEEPEST_NESTING);
    else if (keyword === '.lib') index = endOfSection(lines, index);
    else if (keyword === '.endl') scope = outerScope;
    else {
      reading.statements.push(statement);
      if (keyword === '.subckt') scope = [...scope, operands[0] ?? ''].slice(-DEEPEST_NESTING);
      else if (keyword === '.ends') scope = scope.slice(0, Math.max(outerScope.length, scope.length - 1));
    }
  }
}

function statementsOf(
  source: string,
  path: string,
  takesAllSections: boolean,
  report: Reporter,
  links?: FileLinks,
): Reading {
  const reading: Reading = {
    statements: [],
    open: new Map(),
    files: new Map(),
    takesAllSections,
    libraries: new Set(),
    report,
    links,
    includeCount: 0,
  };
  collect(reading, splitLogicalLines(source, path), []);
  return reading;
}

export function readStatements(path: string, report: Reporter): Statement[] {
  return statementsOf(readSourceText(path, MOST_FILE_BYTES), path, true, report).statements;
}

/** A dot line, an element with a value, or a numbered device with its nodes. */
const LOOKS_LIKE_STATEMENT =
  /^\s*(?:\.(?!title\b)[a-z]|[rclvi]\w*\s+\w+\s+\w+\s+(?:[-+]?[.\d{]|(?:dc|ac|pulse|sin|pwl)\b)|[defghjmnqx]\d+(?:\s+\w+){3,}\s*(?:$|=))/i;

/** A deck's first line is its title, whatever it holds. */
export function readDeckStatements(
  path: string,
  report: Reporter,
  links?: FileLinks,
): { title: string; statements: Statement[]; files: string[] } {
  const source = readSourceText(path, MOST_FILE_BYTES);
  const [first] = source.split('\n', 1);
  if (LOOKS_LIKE_STATEMENT.test(first.slice(0, LONGEST_WORD))) {
    const message = 'the first line is the title, so it is not part of the circuit; put a title above it';
    report({ severity: 'warning', message, place: { file: path, line: 1, column: 1 } });
  }
  const { statements: all, files } = statementsOf(source.slice(first.length), path, false, report, links);
  const isEnd = ({ keyword }: Statement): boolean => keyword === '.end';
  const end = all.findIndex(isEnd);
  const late = end < 0 ? undefined : all.slice(end).find((each) => !isEnd(each) && !each.inControl);
  if (late) {
    const message = 'the lines after .end are read too, as ngspice reads them';
    report({ severity: 'warning', message, place: placeIn(late.line) });
  }
  return {
    title: first.replace(/^\s*\.title\b/i, '').trim(),
    statements: all.filter((each) => !isEnd(each)),
    files: [path, ...files.keys()],
  };
}
