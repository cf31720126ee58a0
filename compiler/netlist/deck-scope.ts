/** The deck's own parameters, with the caller's overrides, seed and dialect. */
import { basename } from 'node:path';
import { DEFAULT_DIALECT, type Dialect } from '../spice/dialect.js';
import { DEFAULT_SEED, seededDraws } from '../spice/expressions/random.js';
import { createScope, evaluate, type Definition, type Scope } from '../spice/expressions/scope.js';
import { InputError } from '../support/diagnostics.js';
import { nearNames } from '../support/near-names.js';

export interface ParameterOverrides {
  /** Each replaces the value of a `.param` outside the subcircuits: a number, or an expression. */
  readonly parameters?: Readonly<Record<string, number | string>>;
  /** Of the random functions; 1 unless given. */
  readonly seed?: number;
  /** Whose reading holds where dialects differ. Unless given: LTspice's for a deck with `.backanno`, else ngspice's. */
  readonly compat?: Dialect;
}

function overridesOf({ parameters = {} }: ParameterOverrides): Definition[] {
  return Object.entries(parameters).map(([name, value]) => ({
    name: name.toLowerCase(),
    text: String(value),
  }));
}

function fileMarksOf(files: readonly string[]): Map<string, string> {
  const counts = new Map<string, number>();
  return new Map(
    files.map((file) => {
      const earlier = counts.get(basename(file)) ?? 0;
      counts.set(basename(file), earlier + 1);
      return [file, earlier > 0 ? `/${earlier}` : ''];
    }),
  );
}

/** `files` are the deck's, in the order in which they were read. */
export function deckScope(
  definitions: readonly Definition[],
  overrides: ParameterOverrides,
  files: readonly string[] = [],
): Scope {
  const draws = seededDraws(overrides.seed ?? DEFAULT_SEED);
  return {
    ...createScope([...definitions, ...overridesOf(overrides)]),
    draws,
    fileMarks: fileMarksOf(files),
    dialect: overrides.compat ?? DEFAULT_DIALECT,
  };
}

/** A misspelt name, or a faulty value that nothing uses, would otherwise change nothing and say nothing. */
export function checkOverrides(
  definitions: readonly Definition[],
  overrides: ParameterOverrides,
  scope: Scope,
): void {
  const names = definitions.filter(({ argumentNames }) => !argumentNames).map(({ name }) => name);
  for (const { name } of overridesOf(overrides)) {
    if (!names.includes(name)) {
      const near = nearNames(name, names);
      throw new InputError(`the deck has no .param ${name} to override`, {
        hint:
          near.length > 0
            ? `did you mean ${near.join(', ')}?`
            : 'only a .param outside the subcircuits can be overridden',
      });
    }
    evaluate(name, scope);
  }
}
