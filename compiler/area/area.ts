/** A design's area, and whether it fits its part. */
import type { OperatorKind } from '../graph/operations.js';
import type { Part } from '../machine/parts.js';
import { OPERATOR_UNITS } from '../machine/units.js';
import { memoryCells, sumCells, type Cells } from './cells.js';

/** An estimate from a model of our own RTL, calibrated on Yosys's counts. It decides `fits`. */
export interface Area extends Cells {
  readonly model: 'rtl';
  readonly part: string;
  /** All that the part has. */
  readonly available: Cells;
  /** The resources of which the part has too few. */
  readonly exceeds: readonly (keyof Cells)[];
}

/** By Table 3.7 of the thesis: assumed figures, for vendor cores without subnormals, and without memories. */
export interface ThesisArea {
  readonly model: 'thesis';
  readonly slices: number;
  readonly dsps: number;
}

export const RESOURCES = ['luts', 'flipFlops', 'dsps', 'blockRams', 'ultraRams'] as const;

export const RESOURCE_NOUNS: Readonly<Record<keyof Cells, string>> = {
  luts: 'LUT',
  flipFlops: 'flip-flop',
  dsps: 'DSP',
  blockRams: 'block RAM',
  ultraRams: 'UltraRAM',
};

/** Those that a report shows: UltraRAM only if the part has some, or the design takes some. */
export function resourcesOf(area: Area): (keyof Cells)[] {
  return RESOURCES.filter((key) => key !== 'ultraRams' || area.available[key] > 0 || area[key] > 0);
}

export function areaOn(part: Pick<Part, 'name' | keyof Cells>, used: Cells): Area {
  const available = sumCells([part]);
  const exceeds = RESOURCES.filter((resource) => used[resource] > available[resource]);
  return {
    model: 'rtl',
    part: part.name,
    ...used,
    luts: Math.round(used.luts),
    flipFlops: Math.round(used.flipFlops),
    available,
    exceeds,
  };
}

/** The largest share that a design takes of any of its part's resources. Above 1, it does not fit. */
export function shareOf(part: Partial<Cells>, used: Cells): number {
  return Math.max(
    ...RESOURCES.map((resource) => (used[resource] > 0 ? used[resource] / (part[resource] ?? 0) : 0)),
  );
}

export function partShare(area: Area): number {
  return shareOf(area.available, area);
}

export function thesisArea(units: readonly OperatorKind[], otherSlices: number): ThesisArea {
  return {
    model: 'thesis',
    slices: units.reduce((sum, kind) => sum + OPERATOR_UNITS[kind].thesis.slices, otherSlices),
    dsps: units.reduce((sum, kind) => sum + OPERATOR_UNITS[kind].thesis.dsps, 0),
  };
}

export function blockRamsFor(width: number, depth: number): number {
  return memoryCells(width, depth).blockRams;
}
