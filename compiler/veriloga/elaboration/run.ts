/** One symbolic run of a module: what it is given, and all that it produces besides variables. */
import type { NodeId } from '../../graph/graph.js';
import { Op } from '../../graph/operations.js';
import type { Simplifier } from '../../graph/simplifier.js';
import { InputError, formatPlace, type Diagnostic, type Place } from '../../support/diagnostics.js';
import type { Alarm, DeviceOptions } from '../device.js';
import type { Call, Identifier } from '../syntax/ast.js';
import { GROUND, type Branch } from './circuit.js';
import { Persistence } from './persistence.js';
import type { Program, Variable } from './program.js';
import type { Settings } from './settings.js';
import { NO_READS, State, joinReads } from './state.js';
import { Workspace } from './workspace.js';

/** A module with its card. */
export interface Job {
  readonly program: Program;
  readonly settings: Settings;
  readonly options: DeviceOptions;
}

/** What earlier runs found out. */
export interface Plan {
  /** For each net, the one that it has collapsed into, or `GROUND`. */
  readonly representatives: readonly number[];
  /** The arms of conditions by which an instance parameter decides the topology. */
  readonly pinnedArms: ReadonlySet<object>;
  /** The `ddx` calls that reach an equation. */
  readonly usedDerivatives: ReadonlySet<Call>;
  /** The variables that keep their values from one point to the next. */
  readonly persistent: ReadonlySet<Variable>;
}

export interface PendingAlarm extends Pick<Alarm, 'kind' | 'message' | 'place'> {
  readonly node: NodeId;
}

/** A branch's state is three slots, merged like variables. Of its flow and its potential, one is zero. */
export const enum BranchSlot {
  Flow,
  Potential,
  IsPotential,
}
const SLOTS_PER_BRANCH = 3;

/** These end an endless or exploding model within seconds. */
export const MOST_STEPS = 1_000_000;
export const MOST_NODES = 500_000;

export class Run {
  readonly workspace: Workspace;
  readonly builder: Simplifier;
  readonly state: State;
  readonly program: Program;
  readonly persistence: Persistence;
  readonly alarms: PendingAlarm[] = [];
  /** As in a device. */
  readonly crossings: NodeId[] = [];
  readonly stepBounds: NodeId[] = [];
  /** What the densities of the noise sources are made of. */
  readonly noiseFigures: NodeId[] = [];
  /** The unset variables that conditions have read. One that a zero decides leaves no trace in any value. */
  readonly steeringNames = new Set<string>();
  /** The arms that should have been pinned. */
  readonly armsToPin = new Set<object>();
  /** The branches whose flow was read. */
  readonly probes = new Set<Branch>();
  /** For each `ddt` leaf, the condition under which the model evaluates it. */
  readonly evaluatedWhen = new Map<NodeId, NodeId>();
  readonly droppedPrints = new Set<Place>();
  /** The values of the instance parameters on the card, by position. */
  readonly instanceValues: number[] = [];
  multiplicity: NodeId;
  /** The reads of unset variables behind the statement being run. */
  unsetReads: readonly Identifier[] = NO_READS;
  /** The innermost loop being run, which takes the blame for too much work. */
  loop: Place | undefined;
  /** How many statements have run. */
  steps = 0;
  private readonly messages = new Map<string, Diagnostic>();
  private readonly strings = [''];

  constructor(
    readonly job: Job,
    readonly plan: Plan,
    builder: Simplifier,
  ) {
    this.program = job.program;
    this.builder = builder;
    this.workspace = new Workspace(builder);
    const { variables, circuit } = job.program;
    this.state = new State(this.workspace, variables.length + SLOTS_PER_BRANCH * circuit.branches.length);
    this.persistence = new Persistence(this.workspace, this.state, job.program.globals, plan.persistent);
    this.multiplicity = builder.one;
  }

  get diagnostics(): Diagnostic[] {
    return [...this.messages.values()];
  }

  /** All that the branches have gathered. */
  get contributions(): NodeId[] {
    const slots = [BranchSlot.Flow, BranchSlot.Potential, BranchSlot.IsPotential];
    return this.program.circuit.branches.flatMap((branch) =>
      slots.map((slot) => this.branchValue(branch, slot)),
    );
  }

  /** What the model tells the simulator. */
  get requests(): NodeId[] {
    return [
      ...this.alarms.map(({ node }) => node),
      ...this.crossings,
      ...this.stepBounds,
      ...this.noiseFigures,
    ];
  }

  /** The outputs that are no part of an equation. */
  get sideOutputs(): NodeId[] {
    return [...this.requests, ...this.persistence.kept.map(({ next }) => next)];
  }

  /** The reads of unset variables behind the contributions and the states. */
  get unsetResults(): readonly Identifier[] {
    const slots = this.program.circuit.branches.flatMap((branch) =>
      [BranchSlot.Flow, BranchSlot.Potential].map((slot) => this.slotOf(branch, slot)),
    );
    return [...slots, ...this.persistence.kept.flatMap(({ variable }) => variable?.slot ?? [])].reduce(
      (all, slot) => joinReads(all, this.state.read(slot).unsetReads),
      NO_READS,
    );
  }

  /** Call it when a condition has been evaluated. */
  noteSteering(): void {
    for (const { name } of this.unsetReads) this.steeringNames.add(name);
  }

  slotOf(branch: Branch, slot: BranchSlot): number {
    return this.program.variables.length + SLOTS_PER_BRANCH * branch.index + slot;
  }

  branchValue(branch: Branch, slot: BranchSlot): NodeId {
    return this.state.read(this.slotOf(branch, slot)).node;
  }

  potentialAcross({ positive, negative }: Pick<Branch, 'positive' | 'negative'>): NodeId {
    const merged = (net: number): number => (net === GROUND ? GROUND : this.plan.representatives[net]);
    return this.workspace.potential(merged(positive), merged(negative));
  }

  /** A string is the constant that numbers it, so it is compared and selected like any value. */
  stringNode(text: string): NodeId {
    if (!this.strings.includes(text)) this.strings.push(text);
    return this.builder.constant(this.strings.indexOf(text));
  }

  stringOf(number: number): string {
    return this.strings[number];
  }

  noteUnsetReads(reads: readonly Identifier[]): void {
    if (reads.length > 0) this.unsetReads = joinReads(this.unsetReads, reads);
  }

  /** Reports each text once for each place. */
  say(severity: Diagnostic['severity'], message: string, place: Place | undefined): void {
    this.messages.set(`${place && formatPlace(place)} ${message}`, { severity, message, place });
  }

  /** Raises an alarm where the current statement runs and `condition` holds. If that is always, it stops. */
  alarm(condition: NodeId, alarm: Omit<PendingAlarm, 'node'>, hint?: string): void {
    const node = this.builder.simplify(Op.And, this.state.path(), condition);
    const known = this.workspace.known(node);
    if (known === undefined) this.alarms.push({ ...alarm, node });
    else if (known !== 0) throw new InputError(alarm.message, { place: alarm.place, hint });
  }

  /** A value that stops the compile if it reaches an equation. */
  refused(site: { readonly place: Place }, message: string, hint?: string): NodeId {
    const error = new InputError(message, { place: site.place, hint });
    return this.workspace.leaf(site, { kind: 'refused', error });
  }

  countStep(place: Place): void {
    if (++this.steps <= MOST_STEPS && this.builder.size <= MOST_NODES) return;
    const limit = this.steps > MOST_STEPS ? `${MOST_STEPS} steps` : `${MOST_NODES} operations`;
    throw new InputError(`${this.loop ? 'this loop' : 'the model'} has not ended after ${limit}`, {
      place: this.loop ?? place,
      hint:
        this.loop && 'check its condition; loops that depend on bias and are nested need a lower loop bound',
    });
  }
}
