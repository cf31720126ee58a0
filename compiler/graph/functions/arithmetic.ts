/** What the lowered functions are written in. */
import type { NodeId } from '../graph.js';
import { Op } from '../operations.js';
import type { Simplifier } from '../simplifier.js';

export type UnaryFunction = (builder: Simplifier, x: NodeId) => NodeId;

type Unary = (a: NodeId) => NodeId;
type Binary = (a: NodeId, b: NodeId) => NodeId;

export interface Arithmetic
  extends
    Record<'sqrt' | 'exp' | 'log' | 'neg' | 'abs' | 'floor', Unary>,
    Record<'add' | 'sub' | 'mul' | 'div' | 'min' | 'max' | 'lt' | 'le' | 'eq', Binary> {
  readonly builder: Simplifier;
  readonly zero: NodeId;
  readonly one: NodeId;
  readonly k: (value: number) => NodeId;
  readonly select: (condition: NodeId, whenTrue: NodeId, whenFalse: NodeId) => NodeId;
  /** `magnitude`, negated where `sign` is negative. */
  readonly withSign: Binary;
  /** By Horner's rule; the constant term comes first. */
  readonly polynomial: (x: NodeId, coefficients: readonly number[]) => NodeId;
}

export function arithmeticOn(builder: Simplifier): Arithmetic {
  const unary =
    (op: Op): Unary =>
    (a) =>
      builder.emit(op, a);
  const binary =
    (op: Op): Binary =>
    (a, b) =>
      builder.emit(op, a, b);
  const [add, mul, lt, neg] = [binary(Op.Add), binary(Op.Mul), binary(Op.Lt), unary(Op.Neg)];
  const k = (value: number): NodeId => builder.constant(value);
  const select: Arithmetic['select'] = (condition, a, b) => builder.emit(Op.Select, condition, a, b);
  return {
    builder,
    zero: builder.zero,
    one: builder.one,
    k,
    add,
    mul,
    lt,
    neg,
    select,
    sub: binary(Op.Sub),
    div: binary(Op.Div),
    min: binary(Op.Min),
    max: binary(Op.Max),
    le: binary(Op.Le),
    eq: binary(Op.Eq),
    sqrt: unary(Op.Sqrt),
    exp: unary(Op.Exp),
    log: unary(Op.Log),
    abs: unary(Op.Abs),
    floor: unary(Op.Floor),
    withSign: (magnitude, sign) => select(lt(sign, builder.zero), neg(magnitude), magnitude),
    polynomial: (x, coefficients) => coefficients.map(k).reduceRight((sum, term) => add(mul(sum, x), term)),
  };
}

export interface UnaryDefinition {
  /** The value for a constant argument. */
  readonly fold: (x: number) => number;
  readonly lower: (arithmetic: Arithmetic, x: NodeId) => NodeId;
  /** The derivative, from the argument and the result. */
  readonly slope: (arithmetic: Arithmetic, x: NodeId, y: NodeId) => NodeId;
  /** Bounds on the result that its operations do not show. */
  readonly range?: readonly [number, number];
}

export function defineUnary({ fold, lower, slope, range }: UnaryDefinition): UnaryFunction {
  return (builder, x) => {
    const arithmetic = arithmeticOn(builder);
    // A constant is lowered too, so that it counts among the operations asked for.
    const y = lower(arithmetic, x);
    const value = builder.constantOf(x);
    if (value !== undefined) return builder.constant(fold(value));
    if (range) builder.ranges.assume(y, ...range);
    builder.defineDerivative(y, [{ argument: x, partial: () => slope(arithmetic, x, y) }]);
    return y;
  };
}

/** `1 / x`, but 0 at a pole: there a slope multiplies a zero derivative far more often than any other. */
export function reciprocalOrZero({ builder, div, select, one, zero }: Arithmetic, x: NodeId): NodeId {
  return builder.ranges.excludesZero(x) ? div(one, x) : select(x, div(one, x), zero);
}
