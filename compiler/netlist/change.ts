/** A change that a script or a sweep makes to a deck, and what the deck keeps so that it can be read again with it. */
import type { ParsedSource } from '../models/cache.js';
import type { Model } from '../models/model.js';
import type { Assignment } from '../spice/assignments.js';
import type { LogicalLine } from '../spice/lines.js';
import type { Statement } from '../spice/statements.js';
import type { Place } from '../support/diagnostics.js';
import type { FileLink } from '../support/file-links.js';
import type { ParameterOverrides } from './deck-scope.js';
import type { SettingOverrides } from './options.js';

export type Change = { readonly place: Place } &
  /** Without a parameter, the element's own value. Only a waveform takes several values. */
  (
    | {
        readonly kind: 'element';
        readonly name: string;
        readonly parameter?: string;
        readonly values: readonly number[];
      }
    | { readonly kind: 'card'; readonly name: string; readonly parameter: string; readonly value: number }
    | {
        readonly kind: 'parameter';
        readonly name: string;
        readonly value: number | string;
        readonly subcircuit?: string;
      }
    /** The line is read as `.options`. */
    | { readonly kind: 'options'; readonly line: LogicalLine }
    | { readonly kind: 'temperature'; readonly value: number }
    /** The random functions are drawn anew. Each value gives other draws. */
    | { readonly kind: 'draw'; readonly value: string }
  );

export type ChangeOf<Kind extends Change['kind']> = Extract<Change, { kind: Kind }>;

export function changesOf<Kind extends Change['kind']>(
  changes: readonly Change[],
  kind: Kind,
): ChangeOf<Kind>[] {
  return changes.filter((change): change is ChangeOf<Kind> => change.kind === kind);
}

/** Drops what the new change replaces, so that a loop does not pile changes up. */
export function withChange(changes: readonly Change[], change: Change): Change[] {
  const keyOf = (each: Change): string =>
    JSON.stringify({
      ...each,
      place: 0,
      value: 0,
      values: 0,
      line: 'line' in each && each.line.text,
    });
  const key = keyOf(change);
  return [...changes.filter((each) => keyOf(each) !== key), change];
}

/** The Verilog-A that a deck has read, so that its altered circuits need no file. */
export interface ParsedModels {
  /** Each with the name by which the deck or its caller asked for it. */
  readonly files: (ParsedSource & { readonly written: string })[];
  readonly builtIns: Map<string, Model>;
}

export interface DeckOrigin {
  readonly text: {
    readonly title: string;
    readonly statements: readonly Statement[];
    readonly files: readonly string[];
  };
  /** All that `readDeck` was given but its functions. */
  readonly options: SettingOverrides & ParameterOverrides;
  /** Where the caller's `links` led. */
  readonly links?: readonly (FileLink & { readonly to: string })[];
  readonly parsed: ParsedModels;
  /** The warnings that have been given. */
  readonly messages: readonly string[];
}

/** A family of bins is changed by its name without a number. */
export function namesCard({ name }: ChangeOf<'card'>, card = ''): boolean {
  return [card, card.replace(/\.\d+$/, '')].some((each) => each.toLowerCase() === name);
}

export function withCardChanges(
  card: string,
  parameters: readonly Assignment[],
  changes: readonly Change[] = [],
): readonly Assignment[] {
  return changesOf(changes, 'card')
    .filter((change) => namesCard(change, card))
    .reduce(
      (list, { parameter, value, place }) => [
        ...list.filter(({ name }) => name.toLowerCase() !== parameter),
        { name: parameter, value, text: String(value), place },
      ],
      parameters,
    );
}
