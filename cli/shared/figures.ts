/** Figures that read the same in every report. */
import { RESOURCE_NOUNS, resourcesOf, type Area, type ThesisArea } from '../../compiler/area/area.js';
import type { Cells } from '../../compiler/area/cells.js';
import { formatNumber, percent, plural } from '../../compiler/support/readable-numbers.js';

export { percent, plural };

export function describeArea(area: Area): string {
  const amountsOf = (cells: Cells, resources: readonly (keyof Cells)[]): string[] =>
    resources.map((resource) => plural(cells[resource], RESOURCE_NOUNS[resource]));
  const verdict =
    area.exceeds.length === 0
      ? `fits ${area.part}`
      : `does not fit ${area.part}, which has ${new Intl.ListFormat('en-GB').format(amountsOf(area.available, area.exceeds))}`;
  const amounts = amountsOf(area, resourcesOf(area));
  return `${amounts.join(', ')}; ${verdict} (modelled)`;
}

export function describeThesisArea({ slices, dsps }: ThesisArea): string {
  return `${plural(slices, 'slice')}, ${plural(dsps, 'DSP')} (assumed: the thesis's table, without memories)`;
}

export function describeSpeedup(speedup: number): string {
  return speedup >= 1
    ? `${speedup.toPrecision(3)}x`
    : `${speedup.toPrecision(3)}x (${speedup > 0.01 ? (1 / speedup).toPrecision(3) : formatNumber(Number((1 / speedup).toPrecision(3)))}x slower)`;
}

export function describeFit(area: Area): string {
  const shortfalls = area.exceeds.map(
    (resource) =>
      `${resource} (${formatNumber(area[resource])} of ${formatNumber(area.available[resource])})`,
  );
  return shortfalls.length === 0 ? 'yes' : `no: ${shortfalls.join(', ')}`;
}

export const NOT_CHECKED = 'no values were checked: the file holds only a pattern';
