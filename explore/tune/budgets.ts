/** Holds machines against a part, and against shares of it. */
import { RESOURCES, RESOURCE_NOUNS, areaOn, partShare, type Area } from '../../compiler/area/area.js';
import type { Part } from '../../compiler/machine/parts.js';
import { InputError } from '../../compiler/support/diagnostics.js';
import { paretoFront } from './front.js';

/** A compiled program on the largest machine that a budget allows it, before any run. */
export interface Fitted<Program> {
  readonly program: Program;
  readonly partShare: number;
  /** The objective, as predicted: DRAM and transfers are in it. */
  readonly seconds: number;
}

export interface LutShareOption {
  /** The share of the part's LUTs that the machine may take; 0.75 unless given. */
  readonly lutShare?: number;
}

/** A fuller part is hard to route, and the user's own logic needs room too. */
const DEFAULT_LUT_SHARE = 0.75;

/** The largest budget of a search. A machine's own description and area keep the whole part. */
export function usablePart(part: Part, { lutShare = DEFAULT_LUT_SHARE }: LutShareOption): Part {
  if (lutShare > 0 && lutShare <= 1) return { ...part, luts: Math.floor(lutShare * part.luts) };
  throw new InputError(`lutShare must be above 0 and at most 1, not ${lutShare}`);
}

/** The front has at most one machine for each, since all of them are emulated. */
const BUDGET_SHARES = [1, 3 / 4, 1 / 2, 3 / 8, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 1 / 64];

export function budgetsOf(part: Part): Part[] {
  return BUDGET_SHARES.map((share) => ({
    ...part,
    ...Object.fromEntries(RESOURCES.map((resource) => [resource, share * (part[resource] ?? 0)])),
  }));
}

/** The smallest on a tie. */
export function fastestOf<Program>(
  choices: readonly (Fitted<Program> | undefined)[],
): Fitted<Program> | undefined {
  return paretoFront(choices.filter((choice) => choice !== undefined)).at(-1);
}

/** The fastest machine within each budget, from the smallest to the winner. */
export function frontWithin<Program>(
  part: Part,
  fitAll: (budget: Part) => (Fitted<Program> | undefined)[],
): Fitted<Program>[] {
  return paretoFront(budgetsOf(part).flatMap((budget) => fastestOf(fitAll(budget)) ?? []));
}

/** `areas` are those of the machines that were turned down, or lower bounds on them, each on the whole part. */
export function nothingFits(subject: string, areas: readonly Area[], usable: Part): InputError {
  const nearest = areas
    .map((area) => areaOn(usable, area))
    .reduce((a, b) => (partShare(b) < partShare(a) ? b : a));
  const count = (amount: number): string => amount.toLocaleString('en-US');
  const whole = areas[0].available;
  const isCut = (resource: keyof typeof whole): boolean => nearest.available[resource] < whole[resource];
  const needs = nearest.exceeds.map(
    (resource) =>
      `at least ${count(nearest[resource])} ${RESOURCE_NOUNS[resource]}s, where the part has ${count(whole[resource])}` +
      (isCut(resource) ? ` and the tuner may use ${count(nearest.available[resource])}` : ''),
  );
  return new InputError(`no ${subject} fits the ${nearest.part}: the nearest needs ${needs.join(', and ')}`, {
    hint: `give a larger part with --fpga, ${nearest.exceeds.some(isCut) ? 'raise --lut-share, ' : ''}or fix less of the machine`,
  });
}

/** Refuses an empty list, or a value outside the range, in a search space that a caller gave. */
export function requireRange(
  key: string,
  values: readonly number[] | undefined,
  { least, most, whole }: { readonly least: number; readonly most: number; readonly whole: boolean },
): void {
  const isValid = (value: number): boolean =>
    value >= least && value <= most && (!whole || Number.isInteger(value));
  if (!values || (values.length > 0 && values.every(isValid))) return;
  throw new InputError(`space.${key} must list ${whole ? 'whole ' : ''}numbers from ${least} to ${most}`);
}
