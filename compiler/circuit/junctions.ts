/**
 * Finds a device's junctions, which Newton's method has to approach in short steps, with no help from the model.
 *
 * A candidate is an argument of exp that is linear in one voltage difference, on some side of the selects before it.
 * It is a junction if the device's current really grows with it exponentially, up to many amperes.
 */
import { GraphBuilder } from '../graph/builder.js';
import { arityOf, constantOf, inputIndexOf, opOf, operandOf, type Graph } from '../graph/graph.js';
import { interpret } from '../graph/interpret.js';
import { Op } from '../graph/operations.js';
import { Rewriter } from '../graph/passes/rewrite.js';
import type { Device } from '../veriloga/index.js';
import { biasInputs } from '../veriloga/moments.js';

/** Its exponent is `slope · (x[moved] − x[fixed]) + offset`, counted from where about a milliampere flows. */
export interface Junction {
  /** The unknown that limiting moves. */
  readonly moved: number;
  readonly fixed: number;
  readonly slope: number;
  readonly offset: number;
}

/** A coefficient for each unknown, then the constant. */
type Form = readonly number[];

const MOST_FORMS = 12;
/** In 1/V. An exponential that is slower does no harm. */
const LEAST_SLOPE = 5;
/** In 1/V. A divisor that changes by less is taken at rest. */
const STEADY_SHARE = 0.01;
const PROBE_STEP = 4;
const PROBE_COUNT = 30;
/** An ideal junction grows 55 times in a step, and one in high injection 7 times. */
const LEAST_GROWTH = 5;
const [HARMFUL_CURRENT, SAFE_CURRENT] = [10, 1e-3];

/** The parts of a device's graph that the search needs, which are the same for all of its cards. */
const parts = new WeakMap<Device, { readonly exponents: readonly number[]; currents?: Currents }>();

export function findJunctions(device: Device, setup: Float64Array): Junction[] {
  const own = parts.get(device) ?? { exponents: nodesOfExponents(device.graph), currents: undefined };
  parts.set(device, own);
  const size = device.unknowns.length;
  const inputs = biasInputs(device, setup);
  const found: Junction[] = [];
  for (const form of exponentForms(device.graph, own.exponents, inputs, size)) {
    const ends = form
      .slice(0, size)
      .flatMap((coefficient, unknown) => (Math.abs(coefficient) > 1e-9 ? [unknown] : []));
    if (ends.length !== 2) continue;
    const [moved, fixed] = form[ends[0]] > 0 ? ends : ends.toReversed();
    const slope = form[moved];
    if (slope < LEAST_SLOPE || Math.abs(slope + form[fixed]) > 1e-9 * slope) continue;
    // Of several exponentials across one junction, the steepest comes first and stands for all.
    if (found.some((other) => other.moved === moved && other.fixed === fixed)) continue;
    const candidate = { moved, fixed, slope, offset: form[size] };
    const critical = criticalExponent((own.currents ??= currentsOf(device)), inputs, candidate);
    if (critical !== undefined) found.push({ ...candidate, offset: form[size] - critical });
  }
  return orient(found);
}

const FOLLOWED = [Op.Add, Op.Sub, Op.Mul, Op.Div, Op.Neg, Op.Abs, Op.Min, Op.Max, Op.Select];

/** Each exp, and all that its argument may be a linear form of, in the graph's order. */
function nodesOfExponents(graph: Graph): number[] {
  const isNeeded = new Uint8Array(graph.size);
  const nodes: number[] = [];
  for (let node = graph.size - 1; node >= 0; node--) {
    const op = opOf(graph, node);
    if (!isNeeded[node] && op !== Op.Exp) continue;
    nodes.push(node);
    if (op !== Op.Exp && !FOLLOWED.includes(op)) continue;
    for (let position = op === Op.Select ? 1 : 0; position < arityOf(graph, node); position++)
      isNeeded[operandOf(graph, node, position)] = 1;
  }
  return nodes.reverse();
}

/** The steepest come first. */
function exponentForms(graph: Graph, nodes: readonly number[], inputs: Float64Array, size: number): Form[] {
  const constant = (value: number): Form => [...new Array<number>(size).fill(0), value];
  const isConstant = (form: Form): boolean => form.every((value, at) => at === size || value === 0);
  // A self-heating device divides by its temperature, which an unknown moves by a small share only.
  const isSteady = (form: Form): boolean =>
    form.every((value, at) => at === size || Math.abs(value) <= STEADY_SHARE * Math.abs(form[size]));
  const scaled = (form: Form, factor: number): Form => form.map((value) => value * factor);
  const forms = new Array<Form[]>(graph.size);
  const exponents: Form[] = [];
  for (const node of nodes) {
    const op = opOf(graph, node);
    const of = (position: number): Form[] => forms[operandOf(graph, node, position)];
    const pairs = (combine: (a: Form, b: Form) => Form | undefined): Form[] =>
      of(0)
        .flatMap((a) => of(1).map((b) => combine(a, b)))
        .filter((form) => form !== undefined);
    let options: Form[] = [];
    if (op === Op.Const) options = [constant(constantOf(graph, node))];
    else if (op === Op.Input) {
      const input = inputIndexOf(graph, node);
      options = [input < size ? constant(0).with(input, 1) : constant(inputs[input])];
    } else if (op === Op.Add) options = pairs((a, b) => a.map((value, at) => value + b[at]));
    else if (op === Op.Sub) options = pairs((a, b) => a.map((value, at) => value - b[at]));
    else if (op === Op.Mul) {
      options = pairs((a, b) =>
        isConstant(a) ? scaled(b, a[size]) : isConstant(b) ? scaled(a, b[size]) : undefined,
      );
    } else if (op === Op.Div) options = pairs((a, b) => (isSteady(b) ? scaled(a, 1 / b[size]) : undefined));
    else if (op === Op.Neg) options = of(0).map((form) => scaled(form, -1));
    else if (op === Op.Abs) options = of(0).flatMap((form) => [form, scaled(form, -1)]);
    else if (op === Op.Min || op === Op.Max) options = [...of(0), ...of(1)];
    else if (op === Op.Select) options = [...of(1), ...of(2)];
    else if (op === Op.Exp) exponents.push(...of(0));
    if (options.length > 1) options = [...new Map(options.map((form) => [form.join(), form])).values()];
    forms[node] = options.slice(0, MOST_FORMS);
  }
  const steepness = (form: Form): number => Math.max(...form.slice(0, size));
  return exponents.filter((form) => form.every(Number.isFinite)).sort((a, b) => steepness(b) - steepness(a));
}

/** The part of a device that gives its currents: each output is that of one of `rows`. */
interface Currents {
  readonly graph: Graph;
  readonly rows: readonly number[];
}

function currentsOf({ graph, currents }: Device): Currents {
  const terms = currents.filter((term) => term.graph === 'bias');
  const outputs = terms.map(({ output }) => graph.outputs[output]);
  return {
    graph: new Rewriter({ ...graph, outputs }, new GraphBuilder()).run(),
    rows: terms.map(({ row }) => row),
  };
}

/** The exponent at which `SAFE_CURRENT` flows, if the current goes on growing to `HARMFUL_CURRENT`. */
function criticalExponent(
  { graph, rows }: Currents,
  inputs: Float64Array,
  junction: Junction,
): number | undefined {
  const { moved, fixed, slope, offset } = junction;
  // Each probe evaluates all currents, so none is made before it is needed.
  const [byMoved, byFixed] = [moved, fixed].map((end) => {
    const sign = end === moved ? 1 : -1;
    const probes: Float64Array[] = [];
    const outputsAt = (probe: number): Float64Array =>
      (probes[probe] ??= interpret(graph, inputs.with(end, (sign * (probe * PROBE_STEP - offset)) / slope)));
    return (row: number): number => {
      const output = rows.indexOf(row);
      return output < 0 ? Infinity : criticalOf((probe) => outputsAt(probe)[output]);
    };
  });
  // Moving one end also biases the other junctions there, so each end must drive the current at the opposite one.
  if (!(byMoved(fixed) < Infinity && byFixed(moved) < Infinity)) return undefined;
  return Math.min(byMoved(moved), byMoved(fixed), byFixed(moved), byFixed(fixed));
}

function criticalOf(currentAt: (probe: number) => number): number {
  for (let probe = 2; probe < PROBE_COUNT; probe++) {
    const [rise, lastRise] = [probe, probe - 1].map((at) => Math.abs(currentAt(at) - currentAt(at - 1)));
    if (!(rise > HARMFUL_CURRENT && rise > LEAST_GROWTH * lastRise)) continue;
    const rate = Math.min(Math.log(rise / lastRise) / PROBE_STEP, 1);
    return Math.max(probe * PROBE_STEP - Math.log(rise / SAFE_CURRENT) / rate, 2);
  }
  return Infinity;
}

/** Orders the junctions outward from the busiest unknown, so that limiting one leaves the earlier ones as they are. */
function orient(junctions: readonly Junction[]): Junction[] {
  const touches = ({ moved, fixed }: Junction, unknown: number): boolean =>
    moved === unknown || fixed === unknown;
  const degree = (unknown: number): number =>
    junctions.filter((junction) => touches(junction, unknown)).length;
  const ends = junctions.flatMap(({ moved, fixed }) => [fixed, moved]).sort((a, b) => degree(b) - degree(a));
  const left = new Set(junctions);
  const ordered: Junction[] = [];
  for (const root of ends) {
    const reached = [root];
    for (const unknown of reached) {
      for (const junction of left) {
        if (!touches(junction, unknown)) continue;
        left.delete(junction);
        const { moved, fixed, slope } = junction;
        ordered.push(
          fixed === unknown ? junction : { ...junction, moved: fixed, fixed: moved, slope: -slope },
        );
        reached.push(fixed === unknown ? moved : fixed);
      }
    }
  }
  return ordered;
}
