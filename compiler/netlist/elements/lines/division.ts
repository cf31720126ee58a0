/** Divides a uniform line, of one conductor or several, into modes and sections. */
import { InputError } from '../../../support/diagnostics.js';
import type { ElementBase } from '../common/base.js';
import type { Equations } from '../kind.js';
import { stampChain, type LineTotals, type Section } from './chain.js';
import { lumpedSection } from './lumped-section.js';
import { eigenOf, inBasis, product, spareDiagonal, squareOf, type Square } from './symmetric.js';
import { waveSection, type Mode } from './wave-section.js';

/** A line that carries no wave has sections that shrink by this ratio, and each serves its own band of frequencies. */
const DIFFUSION = { sections: 7, ratio: 4, order: 10 };
/** Of a wave's height: the most that one lump of the loss which couples the modes may reflect. */
const LUMP_REFLECTION = 0.002;
const MOST_LUMPS = 500;
/** A mode needs about a quarter as many poles as its loss. */
const MOST_LOSS = 4000;
/** Less is rounding. */
const LEAST_LOSS = 1e-12;

export const isZero = (matrix: Square): boolean => matrix.flat().every((value) => value === 0);

function diffusionSections(totals: LineTotals): Section[] {
  const lengths = Array.from({ length: DIFFUSION.sections }, (_, at) => DIFFUSION.ratio ** -at);
  const whole = lengths.reduce((sum, length) => sum + length);
  return lengths.map((length) => lumpedSection(totals, length / whole, DIFFUSION.order));
}

/** The modes of the line without its losses: the eigenvectors of C·L, each with 1 as its greatest current. */
function modesOf({ l, c }: LineTotals): { shapes: Square; delays: number[] } {
  const size = l.length;
  const charge = eigenOf(c);
  const root = squareOf(size, (row, at) => charge.vectors[row][at] * Math.sqrt(charge.values[at]));
  const { values, vectors } = eigenOf(inBasis(l, root));
  const currents = product(root, vectors);
  const peaks = values.map((_, mode) => Math.max(...currents.map((row) => Math.abs(row[mode]))));
  return {
    shapes: squareOf(size, (row, mode) => currents[row][mode] / peaks[mode]),
    delays: values.map(Math.sqrt),
  };
}

/** What each mode can take as its own, and the rest. That stays semidefinite, so that a lump of it gives no energy. */
function splitLoss(loss: Square): { own: number[]; shared: Square } {
  const share = Math.max(spareDiagonal(loss), 0);
  const own = loss.map((row, at) => share * row[at]);
  return { own, shared: squareOf(own.length, (row, at) => loss[row][at] - (row === at ? own[at] : 0)) };
}

function waveSections(line: ElementBase, totals: LineTotals, shapes: Square, delays: number[]): Section[] {
  const size = shapes.length;
  const henries = inBasis(totals.l, shapes).map((row, at) => row[at]);
  const ohms = henries.map((each, at) => each / delays[at]);
  const voltageShapes = product(totals.l, shapes).map((row) => row.map((flux, at) => flux / henries[at]));
  const [series, shunt] = [inBasis(totals.r, shapes), inBasis(totals.g, voltageShapes)].map(splitLoss);
  const coupling = Math.max(
    ...ohms.map((each, at) => series.shared[at][at] / each + shunt.shared[at][at] * each),
  );
  const count = Math.max(1, Math.ceil(coupling / 2 / LUMP_REFLECTION));
  const modes = ohms.map((each, at): Mode => ({
    ohms: each,
    seconds: delays[at] / count,
    seriesLoss: series.own[at] / each / count,
    shuntLoss: (shunt.own[at] * each) / count,
  }));
  if (count > MOST_LUMPS || modes.some((mode) => !(mode.seriesLoss + mode.shuntLoss < MOST_LOSS / count))) {
    throw new InputError(`${line.name} has too much loss to be solved by its waves`, {
      place: line.place,
      hint: 'if its inductance does not matter, set l to 0; or divide it into shorter lines',
    });
  }
  const waves = waveSection(modes);
  if (coupling < LEAST_LOSS) return [waves];
  const none = squareOf(size, () => 0);
  const lump = (share: number): Section =>
    lumpedSection({ r: series.shared, l: none, g: shunt.shared, c: none }, share / count, 1);
  return [
    lump(1 / 2),
    ...Array.from({ length: count }, (_, at) => [waves, lump(at === count - 1 ? 1 / 2 : 1)]).flat(),
  ];
}

/** Each of `l` and `c` is positive definite or zero. */
export function stampLine(line: ElementBase, totals: LineTotals, equations: Equations): void {
  if (isZero(totals.l) || isZero(totals.c)) {
    const conductors = squareOf(totals.l.length, (row, column) => Number(row === column));
    return stampChain(line, conductors, diffusionSections(totals), equations);
  }
  const { shapes, delays } = modesOf(totals);
  stampChain(line, shapes, waveSections(line, totals, shapes, delays), equations);
}
