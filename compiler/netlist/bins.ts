/** Chooses among the bins of a model by their limits alone, since a library's bins hold megabytes that no device needs. */
import { splitAssignments, type WrittenAssignment } from '../spice/assignments.js';
import type { CardHeader } from '../spice/cards.js';
import { evaluate, type Scope } from '../spice/expressions/scope.js';
import { faultAt, type Field } from '../spice/fields.js';
import type { LogicalLine } from '../spice/lines.js';

export const BIN_LIMITS: readonly string[] = ['lmin', 'lmax', 'wmin', 'wmax'];

/** In metres. */
export interface BinSize {
  readonly length?: number;
  readonly width?: number;
  /** What the width is divided by. */
  readonly fingers?: number;
}

/** Covers the rounding of a scaled size. */
const BORDER_SLACK = 1e-9;
const LIMIT_NAME = /\b[lw]m(?:in|ax)\b/gi;
/** What may put a name inside an expression or a comment. */
const ENCLOSER = /[{'"*]/;

const limitsByLine = new WeakMap<LogicalLine, readonly WrittenAssignment[]>();

function findLimits({ line, parametersStart }: CardHeader): WrittenAssignment[] {
  const { text } = line;
  // The chosen bin is read again, and warns then.
  const split = (start: number, most?: number): WrittenAssignment[] =>
    splitAssignments(line, start, () => undefined, { most });
  const starts = Array.from(text.matchAll(LIMIT_NAME), ({ index }) => index);
  const isPlain = (start: number): boolean =>
    start > parametersStart &&
    /^[\s,(]\w+\s*=(?!=)/.test(text.slice(start - 1)) &&
    !ENCLOSER.test(text.slice(text.lastIndexOf('\n', start) + 1, start));
  return starts.every(isPlain) ? starts.flatMap((start) => split(start, 1)) : split(parametersStart);
}

function limitOf(header: CardHeader, name: string, scope: Scope): number | undefined {
  const limits = limitsByLine.get(header.line) ?? findLimits(header);
  limitsByLine.set(header.line, limits);
  const limit = limits.findLast((each) => each.name.toLowerCase() === name);
  return limit && evaluate(limit.written, scope, limit.place);
}

/** As in ngspice, a size on the border of two bins goes to the one written first. `field` names the model. */
export function chooseBin(
  bins: readonly CardHeader[],
  scope: Scope,
  field: Field,
  { length, width: wholeWidth, fingers = 1 }: BinSize,
): CardHeader {
  if (length === undefined || wholeWidth === undefined) {
    throw faultAt(field, `${field.word} has bins, so the line must give l and w`);
  }
  const width = wholeWidth / fingers;
  const within = (bin: CardHeader, name: string, size: number): boolean =>
    size >= (limitOf(bin, `${name}min`, scope) ?? 0) * (1 - BORDER_SLACK) &&
    size <= (limitOf(bin, `${name}max`, scope) ?? Infinity) * (1 + BORDER_SLACK);
  const bin = bins.find((each) => within(each, 'l', length) && within(each, 'w', width));
  if (bin) return bin;
  const size = `l=${Number(length.toPrecision(6))} and w=${Number(width.toPrecision(6))}`;
  throw faultAt(
    field,
    `no bin of ${field.word} holds ${size}`,
    'check lmin, lmax, wmin, wmax and .options scale',
  );
}
