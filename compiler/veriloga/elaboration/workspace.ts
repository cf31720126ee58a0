/**
 * The graph under construction, with what each node depends on. Each input is a `Leaf`: something that the
 * model reads, whose part in the equations is settled once the whole analog block has run.
 */

import type { NodeId } from '../../graph/graph.js';
import { OPERATIONS, Op, applyOperation } from '../../graph/operations.js';
import type { Simplifier } from '../../graph/simplifier.js';
import type { InputError } from '../../support/diagnostics.js';
import type { Signal } from '../device.js';
import type { Call } from '../syntax/ast.js';
import { GROUND, type Branch } from './circuit.js';

export type Leaf =
  | { readonly kind: 'instance'; readonly position: number; readonly cardValue: number }
  | { readonly kind: 'potential'; readonly positive: number; readonly negative: number }
  | { readonly kind: 'flow'; readonly branch: Branch }
  | { readonly kind: 'portFlow'; readonly port: number }
  | { readonly kind: 'signal'; readonly signal: Signal }
  | { readonly kind: 'state' }
  | { readonly kind: 'ddt'; readonly operand: NodeId }
  // At an operating point it is either 0, or whatever makes its operand 0.
  | { readonly kind: 'idt'; readonly operand: NodeId; readonly startsAtZero?: boolean }
  // What is sent into a delay. With an error it is unsupported, unless nothing drives it: noise networks delay their noise.
  | { readonly kind: 'delay'; readonly operand: NodeId; readonly error?: InputError }
  // What comes out, where the operand is the leaf above.
  | { readonly kind: 'delayed'; readonly operand: NodeId; readonly seconds: NodeId }
  // The density is that of all the copies' mean, at 1 Hz.
  | { readonly kind: 'noise'; readonly name: string; readonly density: NodeId; readonly exponent: NodeId }
  // Models take many derivatives only to report them, so one is formed only after it proves to be used.
  | { readonly kind: 'ddx'; readonly call: Call }
  // Unsupported, which matters only if it reaches an equation.
  | { readonly kind: 'refused'; readonly error: InputError };

/** Each level includes the bits of those before it. */
export const enum Dependence {
  Card = 0,
  Instance = 1,
  Bias = 3,
  TimeDerivative = 7,
}

export class Workspace {
  readonly leaves = new Map<NodeId, Leaf>();
  readonly zero: NodeId;
  readonly one: NodeId;
  private readonly leavesByKey = new Map<unknown, NodeId>();
  private readonly dependences: Dependence[] = [];
  private readonly cardValues: number[] = [];

  constructor(readonly builder: Simplifier) {
    this.zero = builder.zero;
    this.one = builder.one;
  }

  /** The input for `leaf`; equal keys give the same one. */
  leaf(key: unknown, leaf: Leaf, name: string = leaf.kind): NodeId {
    let node = this.leavesByKey.get(key);
    if (node === undefined) {
      node = this.builder.input(name);
      this.leavesByKey.set(key, node);
      this.leaves.set(node, leaf);
    }
    return node;
  }

  /** The potential between two nets. Both directions share one leaf. */
  potential(positive: number, negative: number): NodeId {
    if (positive === negative) return this.zero;
    const isReversed = positive === GROUND || (negative !== GROUND && negative < positive);
    if (isReversed) return this.builder.simplify(Op.Neg, this.potential(negative, positive));
    return this.leaf(`potential ${positive} ${negative}`, { kind: 'potential', positive, negative });
  }

  /** The unknown of a port itself, which differs from what the model reads once the port has collapsed. */
  ownPotential(port: number): NodeId {
    return this.leaf(`own ${port}`, { kind: 'potential', positive: port, negative: GROUND });
  }

  flow(branch: Branch): NodeId {
    return this.leaf(branch, { kind: 'flow', branch });
  }

  dependence(node: NodeId): Dependence {
    while (this.dependences.length <= node) this.analyse(this.dependences.length as NodeId);
    return this.dependences[node];
  }

  dependsOnBias(node: NodeId): boolean {
    return this.dependence(node) >= Dependence.Bias;
  }

  /** Whether no node from `first` on depends on bias. */
  isSetupSince(first: number): boolean {
    for (let node = first as NodeId; node < this.builder.size; node++)
      if (this.dependsOnBias(node)) return false;
    return true;
  }

  /** The value, if the card alone fixes it. */
  known(node: NodeId): number | undefined {
    return this.builder.constantOf(node);
  }

  /** The value for an instance that has the card's values, unless it depends on bias. */
  cardValue(node: NodeId): number | undefined {
    return this.dependsOnBias(node) ? undefined : this.cardValues[node];
  }

  /** The leaves that `roots` depend on, through the operands of leaves too unless `direct`. */
  leavesUnder(roots: Iterable<NodeId>, direct = false): Map<NodeId, Leaf> {
    const { builder } = this;
    const live = new Uint8Array(builder.size);
    const found: [NodeId, Leaf][] = [];
    for (const root of roots) live[root] = 1;
    for (let node = (builder.size - 1) as NodeId; node >= 0; node--) {
      if (!live[node]) continue;
      const { arity } = OPERATIONS[builder.opOf(node)];
      for (let position = 0; position < arity; position++) live[builder.operandOf(node, position)] = 1;
      const leaf = arity === 0 ? this.leaves.get(node) : undefined;
      if (leaf) found.push([node, leaf]);
      if (leaf && 'operand' in leaf && !direct) live[leaf.operand] = 1;
    }
    return new Map(found.reverse());
  }

  private analyse(node: NodeId): void {
    const { builder, dependences, cardValues } = this;
    const op = builder.opOf(node);
    let dependence = Dependence.Card;
    let value = NaN;
    if (op === Op.Const) value = builder.constantOf(node) ?? NaN;
    else if (op === Op.Input) {
      const leaf = this.leaves.get(node);
      dependence = leaf?.kind === 'ddt' ? Dependence.TimeDerivative : Dependence.Bias;
      if (leaf?.kind === 'instance') [dependence, value] = [Dependence.Instance, leaf.cardValue];
    } else {
      // A slot past the arity reads node 0, a constant.
      const a = builder.operandOf(node, 0);
      const b = Math.max(builder.operandOf(node, 1), 0);
      const c = Math.max(builder.operandOf(node, 2), 0);
      dependence = dependences[a] | dependences[b] | dependences[c];
      if (dependence < Dependence.Bias)
        value = applyOperation(op, cardValues[a], cardValues[b], cardValues[c]);
    }
    dependences.push(dependence);
    cardValues.push(value);
  }
}
