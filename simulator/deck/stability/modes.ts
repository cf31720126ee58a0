/** Searches a range of natural frequencies for the modes that grow. It may miss one, but each that it gives is confirmed. */
import { NumericLu, guardOf, judgeGuard, type LuFactors } from '../../../compiler/sparse/index.js';
import { Random } from '../../../compiler/support/random.js';
import { modulus, type Complex } from '../../solver/complex.js';
import { plusMultiple, type Linearization } from '../linearize.js';
import { estimateFrequencies } from './arnoldi.js';
import { confirmGrowth, factorsOf, type Mode } from './confirm.js';

export interface Search {
  /** The range of |s|. */
  readonly slowest: number;
  readonly fastest: number;
  /** How many modes are enough. */
  readonly most: number;
  /** Asks for real modes only, and for none within this factor of another. */
  readonly realSpacing?: number;
}

/** A shift serves for frequencies within this factor of it, or within the second if its estimates are complete. */
const [REACH, COMPLETE_REACH] = [10, 1e3];
/** An estimate that is not exact is followed up even if it decays, by less than this share of its frequency. */
const SLACK = 1e-3;
/** Frequencies that differ by less than this share count as one. */
const SAME = 1e-2;
/** A shift on a frequency makes the matrix singular, and round values of parts give round frequencies. */
const UNROUND = Math.PI / 3.2;
const MOST_FALSE_LEADS = 2;
/** The seed is fixed, so that a deck always tips the same way. */
export const SEED = 1;

export function isReal({ re, im }: Complex): boolean {
  return Math.abs(im) < SAME * Math.abs(re);
}

export function findGrowingModes(
  pencil: Linearization,
  { slowest, fastest, most, realSpacing }: Search,
): Mode[] {
  const { conductances, capacitances } = pencil;
  const { size, columnStarts, values } = capacitances;
  const storing: number[] = [];
  for (let column = 0; column < size; column++) {
    let at = columnStarts[column];
    while (at < columnStarts[column + 1] && values[at] === 0) at++;
    if (at < columnStarts[column + 1]) storing.push(column);
  }
  const random = new Random(SEED);
  const start = new Float64Array(size).map(() => random.between(-1, 1));
  const modes: Mode[] = [];
  const isApart = (s: Complex, other: Complex): boolean =>
    realSpacing
      ? Math.max(s.re / other.re, other.re / s.re) > realSpacing
      : Math.hypot(s.re - other.re, Math.abs(s.im) - Math.abs(other.im)) > SAME * modulus(s);
  const isWanted = (s: Complex): boolean =>
    modulus(s) >= slowest &&
    modulus(s) <= fastest &&
    (!realSpacing || isReal(s)) &&
    modes.every(({ frequency }) => isApart(s, frequency));

  let structure: LuFactors | undefined;
  for (let covered = slowest * UNROUND; covered < fastest && storing.length > 0;) {
    const shift = covered * REACH;
    const matrix = plusMultiple(conductances, shift, capacitances);
    let factors = structure && new NumericLu(structure).refactor(matrix.values);
    if (!structure || !factors || judgeGuard(guardOf(structure, matrix.values, factors.pivots)) !== 'sound') {
      structure = factorsOf(matrix);
      factors = structure && new NumericLu(structure).refactor(matrix.values);
    }
    const estimates = factors && estimateFrequencies(factors, capacitances, shift, storing, start);
    covered = shift * (estimates?.isComplete ? COMPLETE_REACH : REACH);
    const growthOf = (s: Complex): number => s.re / modulus(s) + (estimates?.isComplete ? 0 : SLACK);
    // The ranges overlap, so that no mode slips between two.
    const leads = (estimates?.frequencies ?? [])
      .filter((s) => growthOf(s) > 0 && (s.im > 0 || isReal(s)))
      .filter((s) => modulus(s) < 3 * covered && 3 * REACH * modulus(s) > shift)
      .sort((a, b) => growthOf(b) - growthOf(a));
    let falseLeads = 0;
    for (const lead of leads) {
      if (!isWanted(lead)) continue;
      const mode = confirmGrowth(pencil, isReal(lead) ? { re: lead.re, im: 0 } : lead, start);
      if (mode && isWanted(mode.frequency)) modes.push(mode);
      else if (++falseLeads === MOST_FALSE_LEADS) break;
      if (modes.length === most) return modes;
    }
  }
  return modes;
}
