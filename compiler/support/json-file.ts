/** Reads a user's JSON against a schema, and points at the place of whatever is wrong. */
import * as jsonc from 'jsonc-parser';
import type { z } from 'zod';
import { InputError, type Place } from './diagnostics.js';
import { readSourceText } from './source-file.js';

export const MOST_JSON_BYTES = 16 * 2 ** 20;
export const DEEPEST_JSON = 100;

function placeAt(file: string, text: string, offset: number): Place {
  const lines = text.slice(0, offset).split('\n');
  return { file, line: lines.length, column: lines[lines.length - 1].length + 1 };
}

function describeIssue(issue: z.core.$ZodIssue): string {
  return issue.path.length > 0 ? `${issue.path.join('.')}: ${issue.message}` : issue.message;
}

/** A number out of range says more than that the value has none of several forms. */
function innermost(issue: z.core.$ZodIssue): z.core.$ZodIssue {
  if (issue.code !== 'invalid_union') return issue;
  const [inner, other] = issue.errors.flat().filter(({ code }) => code === 'too_big' || code === 'too_small');
  return inner && !other ? { ...inner, path: [...issue.path, ...inner.path] } : issue;
}

/** For a value that came from a program, not from a file. */
export function validate<Value>(schema: z.ZodType<Value>, value: unknown, what: string): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new InputError(`${what}: ${describeIssue(innermost(result.error.issues[0]))}`);
}

/** The parser recurses, also past a fault, where a closing bracket of the wrong kind closes nothing. */
function checkDepth(file: string, text: string, what: string): void {
  const scanner = jsonc.createScanner(text, true);
  const closers: string[] = [];
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const character = text[scanner.getTokenOffset()];
    if (character === closers.at(-1)) closers.pop();
    else if ('[{'.includes(character) && closers.push(character === '[' ? ']' : '}') > DEEPEST_JSON) {
      throw new InputError(`${what} is nested too deeply: the limit is ${DEEPEST_JSON}`, {
        place: placeAt(file, text, scanner.getTokenOffset()),
      });
    }
  }
}

function parseTree(file: string, text: string, what: string): jsonc.Node {
  checkDepth(file, text, what);
  const errors: jsonc.ParseError[] = [];
  const tree = jsonc.parseTree(text, errors, { allowTrailingComma: true });
  if (tree && errors.length === 0) return tree;
  const [{ error, offset }] = errors;
  const cause = jsonc.printParseErrorCode(error).replace(/\B[A-Z]/g, ' $&');
  throw new InputError(`${what} is not valid JSON: ${cause.toLowerCase()}`, {
    place: placeAt(file, text, offset),
    hint: /^\d,\d/.test(text.slice(offset - 2)) ? 'write a decimal point, not a comma' : undefined,
  });
}

/** JSON keeps the last of two equal keys, which would drop the first in silence. */
function repeatedKey(tree: jsonc.Node): jsonc.Node | undefined {
  for (const pending = [tree]; pending.length > 0;) {
    const { type, children = [] } = pending.pop() ?? tree;
    const seen = new Set<unknown>();
    for (const child of children) {
      const key = type === 'object' ? child.children?.[0] : undefined;
      if (key && seen.has(key.value)) return key;
      seen.add(key?.value);
      pending.push(child);
    }
  }
  return undefined;
}

/** Comments and trailing commas are allowed. */
export function readJsonFile<Value>(schema: z.ZodType<Value>, file: string, what: string): Value {
  const text = readSourceText(file, MOST_JSON_BYTES);
  const tree = parseTree(file, text, what);
  const repeated = repeatedKey(tree);
  if (repeated) {
    throw new InputError(`${what} sets "${repeated.value}" twice`, {
      place: placeAt(file, text, repeated.offset),
    });
  }
  const result = schema.safeParse(jsonc.getNodeValue(tree));
  if (result.success) return result.data;
  const issue = innermost(result.error.issues[0]);
  const path = [...issue.path, ...(issue.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [])];
  const node = jsonc.findNodeAtLocation(tree, path as jsonc.JSONPath) ?? tree;
  throw new InputError(`${what}: ${describeIssue(issue)}`, { place: placeAt(file, text, node.offset) });
}

/** Where a file that has been read before sets this key, if it does. */
export function placeOfKey(file: string, key: readonly string[]): Place | undefined {
  const text = readSourceText(file);
  const node = jsonc.findNodeAtLocation(parseTree(file, text, file), [...key]);
  return node && placeAt(file, text, node.offset);
}
