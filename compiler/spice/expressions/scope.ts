/**
 * Parameters and functions, evaluated when first used, so that their order does not matter. As in ngspice, a
 * subcircuit sees the parameters of the instance that holds it, and `w={w}` reads the outer `w`.
 */
import { basename } from 'node:path';
import { InputError, type Place } from '../../support/diagnostics.js';
import { nearNames } from '../../support/near-names.js';
import { DEFAULT_DIALECT, withPlainNumbers, type Dialect } from '../dialect.js';
import { DEEPEST_EVALUATION, MOST_OPERATIONS } from '../limits.js';
import { loopText } from '../loop-text.js';
import { parseSpiceNumber } from '../numbers.js';
import type { Arithmetic } from './arithmetic.js';
import { conditionOf, dialectFunction } from './dialect-functions.js';
import { CHOICES, OPERATIONS } from './functions.js';
import { DEFAULT_SEED, randomFunction, seededDraws, type Draws } from './random.js';
import { parseExpression, type Expression } from './syntax.js';

export interface Definition {
  readonly name: string;
  readonly text: string;
  /** Absent for one that a flag gives. */
  readonly place?: Place;
  /** Present for a function. */
  readonly argumentNames?: readonly string[];
  /** Where its text is evaluated, if that is not the scope that holds it. */
  readonly scope?: Scope;
}

export interface Scope {
  /** A function's key is its name and `()`. */
  readonly definitions: ReadonlyMap<string, Definition>;
  readonly values: Map<string, number>;
  /** The parameters whose evaluation has begun and not ended, in the order in which each asked for the next. */
  readonly pending: Set<string>;
  readonly outer: Scope | undefined;
  /** Shared with the outer scopes, so that a line of a subcircuit is parsed once. */
  readonly parsed: Map<string, Expression>;
  readonly draws: Draws;
  /** Of the subcircuit instance, as `x1.x2.`, so that each has draws of its own. */
  readonly path: string;
  /** What tells a file from an earlier one of its name in another folder, so that each has draws of its own. */
  readonly fileMarks: ReadonlyMap<string, string> | undefined;
  readonly dialect: Dialect;
}

/** A later definition of a name replaces an earlier one. */
export function createScope(
  definitions: readonly Definition[] = [],
  outer?: Scope,
  path = outer?.path ?? '',
): Scope {
  return {
    definitions: new Map(definitions.map((each) => [each.name + (each.argumentNames ? '()' : ''), each])),
    values: new Map(),
    pending: new Set(),
    outer,
    parsed: outer?.parsed ?? new Map(),
    draws: outer?.draws ?? seededDraws(DEFAULT_SEED),
    path,
    fileMarks: outer?.fileMarks,
    dialect: outer?.dialect ?? DEFAULT_DIALECT,
  };
}

function ownerOf(key: string, scope: Scope | undefined): Scope | undefined {
  while (scope && !scope.values.has(key) && (!scope.definitions.has(key) || scope.pending.has(key))) {
    scope = scope.outer;
  }
  return scope;
}

export function hasParameter(scope: Scope, name: string): boolean {
  return ownerOf(name.toLowerCase(), scope) !== undefined;
}

export function functionNamed(scope: Scope, name: string): Definition | undefined {
  return ownerOf(`${name}()`, scope)?.definitions.get(`${name}()`);
}

function undefinedParameter(name: string, scope: Scope, place: Place | undefined): InputError {
  const known = new Set<string>();
  for (let each: Scope | undefined = scope; each; each = each.outer) {
    if (each.pending.has(name)) {
      const pending = [...each.pending];
      const loop = loopText(pending.slice(pending.indexOf(name)));
      return new InputError(`parameter ${name} depends on itself: ${loop}`, { place });
    }
    for (const key of each.definitions.keys()) known.add(key);
  }
  const near = nearNames(name, [...known]);
  return new InputError(`the expression uses '${name}', which is not a parameter`, {
    place,
    hint: near.length > 0 ? `did you mean ${near.join(', ')}?` : `define it with .param ${name}=VALUE`,
  });
}

export function undefinedFunction(name: string, place: Place | undefined): InputError {
  let hint = `define it with .func ${name}(x) {...}`;
  if (name === 'idt' || name === 'sdt') hint = 'to integrate, let a current source charge a capacitor of 1 F';
  if (name === 'v' || name === 'i')
    hint = 'only a B line, a VALUE or TABLE source, or the value of an R, C or L can depend on the circuit';
  return new InputError(`the expression calls '${name}', which is not a function`, { place, hint });
}

/** What one value has cost so far. */
interface Effort {
  operations: number;
  depth: number;
}

interface Site {
  readonly scope: Scope;
  readonly place: Place | undefined;
  readonly effort: Effort;
  /** What is being evaluated: a parameter's name or a place on a line, then the calls that led here. */
  readonly subject: string;
}

/** Without the file's folder, so that a deck keeps its draws when it moves. */
function subjectAt(place: Place | undefined, { fileMarks }: Scope): string {
  return place
    ? `${basename(place.file)}${fileMarks?.get(place.file) ?? ''}:${place.line}:${place.column}`
    : '';
}

function parameterValue(name: string, { scope, place, effort }: Site): number {
  const owner = ownerOf(name, scope);
  if (!owner && name === 'pi') return Math.PI;
  if (!owner && name === 'temp' && hasParameter(scope, 'temper')) return evaluate('temper', scope, place);
  if (!owner) throw undefinedParameter(name, scope, place);
  const definition = owner.definitions.get(name);
  if (definition && !owner.values.has(name)) {
    owner.pending.add(name);
    try {
      owner.values.set(
        name,
        textValue(definition.text, {
          scope: definition.scope ?? owner,
          place: definition.place,
          effort,
          subject: name,
        }),
      );
    } finally {
      owner.pending.delete(name);
    }
  }
  return owner.values.get(name) ?? NaN;
}

function arithmeticAt({ place }: Site): Arithmetic {
  return {
    number: (value) => value,
    call: (name, ...operands) => OPERATIONS.get(name)?.(...operands) ?? NaN,
    constantAt: (value) => value,
    refusal: (message, hint) => new InputError(message, { place, hint }),
  };
}

function callValue({ name, operands, offset }: Expression & { kind: 'call' }, site: Site): number {
  const defined = functionNamed(site.scope, name);
  const operation = OPERATIONS.get(name);
  const random = defined ? undefined : randomFunction(name, operands.length);
  const { dialect } = site.scope;
  const [ownCount, formula] = dialectFunction(name, operands.length, dialect) ?? [];
  const count = random
    ? random.length - 1
    : (defined?.argumentNames?.length ?? ownCount ?? (CHOICES.includes(name) ? 3 : operation?.length));
  if (count === undefined) throw undefinedFunction(name, site.place);
  if (operands.length !== count) {
    const message = `${name} takes ${count} argument${count === 1 ? '' : 's'}, not ${operands.length}`;
    throw new InputError(message, { place: site.place });
  }
  if (defined) {
    const scope = createScope([], site.scope);
    defined.argumentNames?.forEach((each, index) => scope.values.set(each, valueOf(operands[index], site)));
    return textValue(defined.text, {
      ...site,
      scope,
      place: defined.place,
      subject: `${site.subject}/${offset}`,
    });
  }
  if (random) {
    const { draws, path } = site.scope;
    return random(draws(`${path}${site.subject}/${offset}`), ...operands.map((each) => valueOf(each, site)));
  }
  if (formula) return formula(arithmeticAt(site), ...operands.map((each) => valueOf(each, site)));
  const first = valueOf(operands[0], site);
  if (!operation)
    return valueOf(operands[conditionOf(arithmeticAt(site), first, dialect) !== 0 ? 1 : 2], site);
  return count === 1 ? operation(first) : operation(first, valueOf(operands[1], site));
}

function valueOf(expression: Expression, site: Site): number {
  if (expression.kind === 'number') return expression.value;
  const { effort, place } = site;
  if (++effort.depth > DEEPEST_EVALUATION || ++effort.operations > MOST_OPERATIONS) {
    const limit = `${DEEPEST_EVALUATION} levels or ${MOST_OPERATIONS} operations`;
    throw new InputError(`the expression takes more than ${limit}`, {
      place,
      hint: 'look for a function that calls itself',
    });
  }
  const value =
    expression.kind === 'name' ? parameterValue(expression.name, site) : callValue(expression, site);
  effort.depth--;
  return value;
}

function textValue(text: string, site: Site): number {
  const { parsed, dialect } = site.scope;
  let expression = parsed.get(text);
  if (!expression) {
    const value = parseSpiceNumber(withPlainNumbers(text, dialect));
    expression =
      value === undefined ? parseExpression(text, site.place, text, dialect) : { kind: 'number', value };
    parsed.set(text, expression);
  }
  const value = valueOf(expression, site);
  if (Number.isFinite(value)) return value;
  throw new InputError(`the expression ${text} gives ${value}, not a finite number`, { place: site.place });
}

/** `text` is a number or an expression, bare or in braces or single quotes. */
export function evaluate(text: string, scope: Scope, place?: Place): number {
  return textValue(text, {
    scope,
    place,
    effort: { operations: 0, depth: 0 },
    subject: subjectAt(place, scope),
  });
}
