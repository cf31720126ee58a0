/** Forms one equation for each unknown, from the branches of a finished run. */
import type { NodeId } from '../../graph/graph.js';
import { Op } from '../../graph/operations.js';
import type { InputError } from '../../support/diagnostics.js';
import type { Unknown } from '../device.js';
import { isStepping } from './analog-operators.js';
import { ChargeSplitter } from './charges.js';
import { GROUND, type Branch } from './circuit.js';
import { BranchSlot, type Run } from './run.js';
import { withoutNegation, type Signed } from './sums.js';
import { isPotentialSource, type Topology } from './topology.js';
import type { Leaf } from './workspace.js';

/** `Σ currents + ddt(Σ charges) = 0` */
export interface Equation {
  readonly unknown: Unknown;
  readonly currents: Signed[];
  readonly charges: Signed[];
  /** Where this is false the model does not evaluate the charge, which may then be no number. */
  readonly chargeIsValid?: NodeId;
  /** It stands for an unsupported operator, and holds only if the unknown is always zero. */
  readonly refusal?: InputError;
  /** Its unknown is what the leaf `sent` was so many seconds ago. */
  readonly delay?: { readonly sent: NodeId; readonly seconds: NodeId };
  /** Its unknown is this source. */
  readonly noise?: Extract<Leaf, { kind: 'noise' }>;
}

/** A leaf's value, as one unknown minus another. Either may be absent. */
export interface Difference {
  readonly plus: Equation | undefined;
  readonly minus: Equation | undefined;
}

export interface System {
  /** The ports come first. */
  readonly equations: readonly Equation[];
  /** The leaves that the terms vary with. */
  readonly variables: ReadonlyMap<NodeId, Difference>;
}

export function formEquations(run: Run, topology: Topology): System {
  return new SystemBuilder(run, topology).build();
}

export function termsOf({ currents, charges }: Equation): NodeId[] {
  return [...currents, ...charges].map(({ node }) => node);
}

class SystemBuilder {
  private readonly equations: Equation[] = [];
  private readonly ofNet = new Map<number, Equation>();
  private readonly ofLeaf = new Map<NodeId, Equation>();
  private readonly splitter: ChargeSplitter;

  constructor(
    private readonly run: Run,
    private readonly topology: Topology,
  ) {
    this.splitter = new ChargeSplitter(run);
  }

  build(): System {
    const { run, topology } = this;
    const { nets, portCount } = run.program.circuit;
    nets.forEach(({ name, potential: access = 'potential' }, net) => {
      const representative = topology.representatives[net];
      if (net >= portCount && representative !== net) return;
      const equation = this.declare({ name, kind: net < portCount ? 'port' : 'node', access });
      this.ofNet.set(net, equation);
      // Only a port that nothing outside is connected to collapses, and it then follows the other net.
      if (representative !== net) this.add(equation, this.portOffset(net, representative));
    });
    for (const branch of topology.flowSources) this.stamp(branch, run.branchValue(branch, BranchSlot.Flow));
    for (const branch of topology.unknownFlows) this.addBranchUnknown(branch);

    for (;;) {
      const roots = [
        ...this.equations.flatMap((equation) => [
          ...termsOf(equation),
          equation.chargeIsValid ?? run.builder.one,
        ]),
        ...run.sideOutputs,
      ];
      const leaves = run.workspace.leavesUnder(roots, true);
      const count = this.equations.length;
      for (const [node, leaf] of leaves) if (!this.ofLeaf.has(node)) this.addLeafUnknown(node, leaf);
      if (this.equations.length === count)
        return { equations: this.equations, variables: this.variables(leaves) };
    }
  }

  private declare(
    unknown: Unknown,
    leaf?: NodeId,
    details?: Pick<Equation, 'chargeIsValid' | 'refusal' | 'delay' | 'noise'>,
  ): Equation {
    const equation = { unknown, currents: [], charges: [], ...details };
    this.equations.push(equation);
    if (leaf !== undefined) this.ofLeaf.set(leaf, equation);
    return equation;
  }

  private equationAt(net: number): Equation | undefined {
    return net === GROUND ? undefined : this.ofNet.get(this.topology.representatives[net]);
  }

  private portOffset(port: number, representative: number): NodeId {
    const { workspace, builder } = this.run;
    const own = workspace.ownPotential(port);
    this.ofLeaf.set(own, this.equations[port]);
    return builder.simplify(Op.Sub, own, workspace.potential(representative, GROUND));
  }

  private add(equation: Equation | undefined, value: NodeId, negated = false): void {
    const { builder } = this.run;
    const { current, charge } = this.splitter.split(value);
    if (builder.constantOf(current) !== 0)
      equation?.currents.push(withoutNegation(builder, { node: current, negated }));
    if (builder.constantOf(charge) !== 0)
      equation?.charges.push(withoutNegation(builder, { node: charge, negated }));
  }

  /** Flows, and so branch unknowns, are those of one copy; only the nodes see all the copies. */
  private ofAllCopies(flow: NodeId): NodeId {
    const { builder, multiplicity } = this.run;
    return multiplicity === builder.one ? flow : builder.emit(Op.Mul, multiplicity, flow);
  }

  private stamp(branch: Branch, flow: NodeId): void {
    const [from, to] = [this.equationAt(branch.positive), this.equationAt(branch.negative)];
    if (from === to) return;
    const total = this.ofAllCopies(flow);
    this.add(from, total);
    this.add(to, total, true);
  }

  private addBranchUnknown(branch: Branch): void {
    const { run } = this;
    const flow = run.workspace.flow(branch);
    const access = branch.flowAccess;
    const equation = this.declare({ name: `${access}(${branch.name})`, kind: 'branch', access }, flow);
    this.stamp(branch, flow);
    this.add(
      equation,
      run.builder.simplify(Op.Select, isPotentialSource(run, branch), run.potentialAcross(branch), flow),
    );
    this.add(equation, run.branchValue(branch, BranchSlot.Potential), true);
    this.add(equation, run.branchValue(branch, BranchSlot.Flow), true);
  }

  private addLeafUnknown(node: NodeId, leaf: Leaf): void {
    const { run } = this;
    if (leaf.kind === 'portFlow') {
      const { name, flow: access = 'flow' } = run.program.circuit.nets[leaf.port];
      const equation = this.declare({ name: `${access}(<${name}>)`, kind: 'branch', access }, node);
      this.add(equation, this.ofAllCopies(node), true);
      if (this.topology.representatives[leaf.port] !== leaf.port) return;
      equation.currents.push(...this.equations[leaf.port].currents);
      equation.charges.push(...this.equations[leaf.port].charges);
    } else if (leaf.kind === 'noise') {
      this.add(this.declare(this.implicitUnknown('noise'), node, { noise: leaf }), node);
    } else if (leaf.kind === 'delay') {
      const unknown = this.implicitUnknown('absdelay');
      this.add(
        this.declare(unknown, node, { refusal: leaf.error }),
        run.builder.simplify(Op.Sub, node, leaf.operand),
      );
    } else if (leaf.kind === 'delayed') {
      const { builder } = run;
      const delay = { sent: leaf.operand, seconds: leaf.seconds };
      const undelayed = builder.simplify(Op.Select, isStepping(run), builder.zero, delay.sent);
      const equation = this.declare(this.implicitUnknown('absdelay'), node, { delay });
      this.add(equation, builder.simplify(Op.Sub, node, undelayed));
    } else if (leaf.kind === 'ddt' || leaf.kind === 'idt') {
      const unknown = this.implicitUnknown(leaf.kind);
      const equation = this.declare(unknown, node, { chargeIsValid: run.evaluatedWhen.get(node) });
      const [rate, amount] = leaf.kind === 'ddt' ? [node, leaf.operand] : [leaf.operand, node];
      equation.charges.push({ node: amount, negated: false });
      if (leaf.kind === 'ddt') equation.currents.push({ node: rate, negated: true });
      else if (leaf.kind === 'idt' && leaf.startsAtZero) {
        const isStatic = run.persistence.signal('static');
        // With this sign the equation of an operating point decays, and does not look unstable.
        const held = run.builder.simplify(Op.Neg, amount);
        this.add(equation, run.builder.simplify(Op.Select, isStatic, held, rate), true);
      } else this.add(equation, rate, true);
    }
  }

  private implicitUnknown(access: string): Unknown {
    const count = this.equations.filter(({ unknown }) => unknown.kind === 'implicit').length;
    return { name: `${access}#${count + 1}`, kind: 'implicit', access };
  }

  private variables(leaves: ReadonlyMap<NodeId, Leaf>): Map<NodeId, Difference> {
    const variables = new Map<NodeId, Difference>();
    for (const [node, leaf] of leaves) {
      const own = this.ofLeaf.get(node);
      if (own) variables.set(node, { plus: own, minus: undefined });
      else if (leaf.kind === 'potential') {
        variables.set(node, { plus: this.equationAt(leaf.positive), minus: this.equationAt(leaf.negative) });
      }
    }
    return variables;
  }
}
