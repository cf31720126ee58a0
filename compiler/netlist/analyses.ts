/** Reads the line of an analysis. */
import { warnOfDecimalCommas } from '../spice/decimal-commas.js';
import { hasParameter, type Scope } from '../spice/expressions/scope.js';
import { faultAt, numberOf, placeOf, splitFields, surplus, type Field } from '../spice/fields.js';
import { MOST_SWEEP_POINTS, MOST_TIME_STEPS } from '../spice/limits.js';
import type { LogicalLine } from '../spice/lines.js';
import type { Warn } from '../support/diagnostics.js';
import { USAGE, limitAnalysis } from './analysis-kinds.js';
import type { Analysis, DcSweep, Element } from './deck.js';
import { ABSOLUTE_ZERO } from './options.js';
import type { OutputNames } from './outputs.js';
import { readSmallSignal } from './small-signal-lines.js';

/** For LTspice's `.tran STOP` and `.tran 0 STOP`. */
const STEPS_UNLESS_GIVEN = 1000;

function targetOf(field: Field, elements: ReadonlyMap<string, Element>, scope: Scope): DcSweep['target'] {
  const { word } = field;
  const kind = elements.get(word)?.kind;
  if (kind === 'voltageSource' || kind === 'currentSource') return undefined;
  if (kind === 'resistor') return 'resistor';
  if (word === 'temp' || word === 'temper') return 'temperature';
  if (hasParameter(scope, word)) return 'parameter';
  const cause = kind ? 'cannot be swept' : 'is not in the circuit';
  throw faultAt(
    field,
    `${word} ${cause}`,
    '.dc sweeps a voltage or current source, a resistor, a .param or temp',
  );
}

function readSweep(
  fields: readonly Field[],
  [start, stop, step]: number[],
  elements: ReadonlyMap<string, Element>,
  scope: Scope,
): DcSweep {
  const source = fields[0].word;
  const target = targetOf(fields[0], elements, scope);
  if (step === 0 || (stop - start) * step < 0) {
    throw faultAt(fields[3], `a step of ${step} does not lead from ${start} to ${stop}`);
  }
  if (target === 'temperature' && Math.min(start, stop) <= ABSOLUTE_ZERO)
    throw faultAt(fields[0], `a temperature must be above ${ABSOLUTE_ZERO}`);
  return { source, ...(target && { target }), start, stop, step };
}

export function readAnalysis(
  kind: Analysis['kind'],
  line: LogicalLine,
  scope: Scope,
  names: OutputNames,
  warn: Warn,
): Analysis {
  if (kind !== 'op' && kind !== 'dc' && kind !== 'tran')
    return readSmallSignal(kind, line, scope, names, warn);
  const [head, ...written] = splitFields(line);
  const fields = written.filter(({ word }) =>
    kind === 'dc' ? word !== 'param' : kind !== 'tran' || word !== 'uic',
  );
  const [fewest, most] = { op: [0, 0], dc: [fields.length > 4 ? 8 : 4, 8], tran: [1, 4] }[kind];
  warnOfDecimalCommas(kind === 'tran' ? fields : fields.slice(1), warn);
  const stray = fields.find(({ name }, index) => name || index >= most);
  if (stray) throw surplus(stray, USAGE[kind]);
  if (fields.length < fewest)
    throw faultAt(head, `this ${kind} analysis lacks a value`, `write ${USAGE[kind]}`);
  const numbers = (from: number, to?: number): number[] =>
    fields.slice(from, to).map((field) => numberOf(field, scope, `a value of .${kind}`));
  const require = (holds: boolean, index: number, message: string): void => {
    if (!holds) throw faultAt(fields[index], message, `write ${USAGE[kind]}`);
  };
  const place = placeOf(head);

  if (kind === 'op') return { kind, place };
  if (kind === 'dc') {
    const starts = fields.length > 4 ? [0, 4] : [0];
    const sweeps = starts.map((at) =>
      readSweep(fields.slice(at), numbers(at + 1, at + 4), names.elements, scope),
    );
    require(sweeps[0].source !== sweeps[1]?.source, 4, `${sweeps[0].source} is swept twice`);
    const counts = sweeps.map(({ start, stop, step }) => Math.floor((stop - start) / step) + 1);
    limitAnalysis(head, counts[0] * (counts[1] ?? 1), MOST_SWEEP_POINTS, 'points');
    return { kind, place, sweeps };
  }
  const [given, stop, start = 0, maxStep = 0] = fields.length === 1 ? [0, ...numbers(0)] : numbers(0);
  require(given >= 0, 0, 'the time step must be above zero, or zero for a default');
  require(stop > 0, Math.min(1, fields.length - 1), 'the stop time must be above zero');
  const step = given || Math.min(maxStep || Infinity, (stop - start) / STEPS_UNLESS_GIVEN);
  require(start >= 0 && start < stop, 2, 'the start time must lie from zero to before the stop time');
  require(maxStep >= 0, 3, 'the largest step cannot be negative');
  limitAnalysis(head, stop / (maxStep || step), MOST_TIME_STEPS, 'steps');
  return {
    kind,
    place,
    step,
    stop,
    start,
    maxStep: maxStep || undefined,
    uic: fields.length < written.length,
  };
}
