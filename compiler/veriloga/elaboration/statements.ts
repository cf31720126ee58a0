/** Runs a module's analog blocks symbolically: conditions become selects and loops are unrolled. */
import type { NodeId } from '../../graph/graph.js';
import { Op } from '../../graph/operations.js';
import { InputError, type Place } from '../../support/diagnostics.js';
import type * as Ast from '../syntax/ast.js';
import { runEvent } from './events.js';
import { Evaluator } from './expressions.js';
import { isOnlyNoise } from './noise.js';
import { BranchSlot, type Run } from './run.js';
import { NO_READS, joinReads, type Arm } from './state.js';
import { runTask } from './tasks.js';

export const DEFAULT_LOOP_BOUND = 10;

/** Far above a loop over fingers or segments. */
export const MOST_TRIPS = 100_000;
export const MOST_UNDECIDED_TRIPS = 10_000;

type Alternative = Ast.IfArm | Ast.CaseArm | Ast.EventStatement;

export function runModule(run: Run): void {
  new Executor(run).runModule();
}

class Executor {
  private readonly evaluator: Evaluator;

  constructor(private readonly run: Run) {
    this.evaluator = new Evaluator(run, (statement) => this.execute(statement));
  }

  runModule(): void {
    const { run } = this;
    this.evaluator.initializeModule();
    const blocks = run.program.module.items.filter((item) => item.kind === 'analog');
    for (const { body } of blocks.filter(({ initial }) => initial))
      run.persistence.initially(() => this.execute(body));
    for (const { body } of blocks.filter(({ initial }) => !initial)) this.execute(body);
    run.persistence.finish([...run.contributions, ...run.requests]);
  }

  private execute(statement: Ast.Statement): void {
    const { run, evaluator } = this;
    run.countStep(statement.place);
    run.unsetReads = NO_READS;
    switch (statement.kind) {
      case 'block':
        for (const each of statement.statements) this.execute(each);
        return;
      case 'assignment': {
        const variable = run.program.variableOf(statement.target);
        return evaluator.assign(variable, evaluator.valueAs(statement.value, variable.type));
      }
      case 'contribution':
        return this.contribute(statement);
      case 'if':
        return this.choose(
          statement.arms,
          ({ condition }) => evaluator.value(condition),
          statement.otherwise,
        );
      case 'case': {
        const subject = evaluator.value(statement.subject);
        const matches = ({ labels }: Ast.CaseArm): NodeId =>
          labels
            .map((label) => run.builder.emit(Op.Eq, subject, evaluator.value(label)))
            .reduce((a, b) => run.builder.emit(Op.Or, a, b));
        return this.choose(statement.arms, matches, statement.otherwise);
      }
      case 'for':
        this.execute(statement.start);
        return this.loop(statement.place, () => evaluator.value(statement.condition), [
          statement.body,
          statement.step,
        ]);
      case 'while':
        return this.loop(statement.place, () => evaluator.value(statement.condition), [statement.body]);
      case 'repeat': {
        const count = evaluator.valueAs(statement.count, 'integer');
        const remains = (trips: number): NodeId =>
          run.builder.emit(Op.Lt, run.builder.constant(trips), count);
        return this.loop(statement.place, remains, [statement.body]);
      }
      case 'event':
        return runEvent(run, statement, evaluator.value, (condition) =>
          this.choose([statement], () => condition, undefined),
        );
      case 'task':
        return runTask(run, statement, evaluator.value);
    }
  }

  /** Runs the first arm whose condition holds. */
  private choose<Choice extends Alternative>(
    choices: readonly Choice[],
    conditionOf: (choice: Choice) => NodeId,
    otherwise: Ast.Statement | undefined,
  ): void {
    const { run } = this;
    const { state, workspace } = run;
    const undecided: { choice: Choice; condition: NodeId; taken: Arm; reads: typeof NO_READS }[] = [];
    let last = otherwise;
    let reads = run.unsetReads;
    for (const choice of choices) {
      run.unsetReads = reads;
      const condition = conditionOf(choice);
      reads = run.unsetReads;
      run.noteSteering();
      const decided = state.decide(condition) ?? this.pin(choice, condition);
      if (decided === false) continue;
      if (decided) {
        last = choice.body;
        break;
      }
      state.enter(condition, true);
      this.execute(choice.body);
      undecided.push({ choice, condition, taken: state.leave(), reads });
      state.enter(condition, false);
    }
    if (last) this.execute(last);
    for (const { choice, condition, taken, reads } of undecided.reverse()) {
      const rest = state.leave();
      const changesTopology = taken.contributesPotential || rest.contributesPotential;
      if (changesTopology && !workspace.dependsOnBias(condition)) run.armsToPin.add(choice);
      state.merge(condition, taken, rest, reads);
    }
  }

  /** All instances of a device share its unknowns, so the card's values decide the topology for them all. */
  private pin(choice: Alternative, condition: NodeId): boolean | undefined {
    const { run } = this;
    const onCard = run.plan.pinnedArms.has(choice) ? run.workspace.cardValue(condition) : undefined;
    if (onCard === undefined) return undefined;
    run.alarm(onCard === 0 ? condition : run.builder.simplify(Op.Not, condition), {
      kind: 'structure',
      message: `this condition decides the model's nodes, and an instance's ${this.instanceNames(condition)} would decide it differently from the card`,
      place: choice.place,
    });
    return onCard !== 0;
  }

  private instanceNames(node: NodeId): string {
    const leaves = [...this.run.workspace.leavesUnder([node]).values()];
    const names = this.run.job.settings.instanceParameters;
    return leaves.flatMap((leaf) => (leaf.kind === 'instance' ? [names[leaf.position]] : [])).join(', ');
  }

  /** Unrolls into nested conditions, so that a counter stays a constant in each trip. */
  private loop(place: Place, conditionAt: (trips: number) => NodeId, body: readonly Ast.Statement[]): void {
    const { run } = this;
    const { state, workspace, builder } = run;
    const bound = run.job.options.loopBound ?? DEFAULT_LOOP_BOUND;
    const outerLoop = run.loop;
    const undecided: NodeId[] = [];
    let biasTrips = 0;
    let lastTripIsSetup = true;
    run.loop = place;
    for (let trips = 0; ; trips++) {
      const condition = conditionAt(trips);
      run.noteSteering();
      const decided = state.decide(condition);
      if (decided === false) break;
      if (trips >= MOST_TRIPS || undecided.length >= MOST_UNDECIDED_TRIPS) {
        throw new InputError(`this loop has not ended after ${trips} trips`, {
          place,
          hint: 'check its condition',
        });
      }
      // A condition that is assumed, not known, has not changed since an earlier trip.
      if (workspace.known(condition) === undefined) {
        const onCard = workspace.cardValue(condition);
        if (onCard === undefined && biasTrips++ >= bound) {
          const message = `this loop did not end within the loop bound of ${bound} trips`;
          run.alarm(condition, { kind: 'loop', message, place });
          break;
        }
        // Trips beyond the card's serve other instances, and are worth having while only the set-up graph pays.
        const isSpare = onCard === 0 || workspace.cardValue(state.path()) === 0;
        if (onCard !== undefined && isSpare && (undecided.length >= bound || !lastTripIsSetup)) {
          const message = `an instance's ${this.instanceNames(condition)} would take this loop beyond its ${trips} compiled trips`;
          run.alarm(condition, { kind: 'structure', message, place });
          break;
        }
        undecided.push(condition);
        state.enter(condition, true);
      }
      const firstNode = builder.size;
      for (const statement of body) this.execute(statement);
      lastTripIsSetup &&= workspace.isSetupSince(firstNode);
    }
    for (const condition of undecided.reverse()) state.merge(condition, state.leave(), undefined);
    run.loop = outerLoop;
  }

  /** A contribution of one kind discards what the branch has gathered of the other. */
  private contribute({ target, value, place }: Ast.Contribution): void {
    const { run, evaluator } = this;
    const { builder, state } = run;
    const access = run.program.accessOf(target);
    if (!access || access.kind === 'portFlow')
      throw new Error('the target of a contribution was not resolved');
    const { branch, reversed } = access;
    const isPotential = access.kind === 'potential';
    evaluator.sawNoise = false;
    const amount = evaluator.value(value);
    const wasPotential = run.branchValue(branch, BranchSlot.IsPotential);
    if (!isPotential && evaluator.sawNoise && isOnlyNoise(run, amount))
      return this.addNoise(run.slotOf(branch, BranchSlot.Flow), wasPotential, amount, reversed);
    if (!isPotential && state.unconditional && wasPotential === builder.one) {
      run.say('warning', `this flow replaces the potential contributed to (${branch.name}) before it`, place);
    }

    const kept = run.slotOf(branch, isPotential ? BranchSlot.Potential : BranchSlot.Flow);
    const discarded = run.slotOf(branch, isPotential ? BranchSlot.Flow : BranchSlot.Potential);
    const before = state.read(kept);
    const node =
      before.node === builder.zero && !reversed
        ? amount
        : builder.emit(reversed ? Op.Sub : Op.Add, before.node, amount);
    state.write(kept, { node, unsetReads: joinReads(before.unsetReads, run.unsetReads) });
    if (state.read(discarded).node !== builder.zero)
      state.write(discarded, { node: builder.zero, unsetReads: NO_READS });
    const kind = isPotential ? builder.one : builder.zero;
    if (wasPotential !== kind)
      state.write(run.slotOf(branch, BranchSlot.IsPotential), { node: kind, unsetReads: NO_READS });
    state.arm.contributesPotential ||= isPotential;
  }

  /** A flow that is only noise discards nothing. Beside a potential, it has no effect. */
  private addNoise(slot: number, isPotential: NodeId, amount: NodeId, reversed: boolean): void {
    const { builder, state, workspace, unsetReads } = this.run;
    if (workspace.known(amount) === 0 || workspace.known(isPotential) === 1) return;
    const before = state.read(slot);
    const flow = builder.emit(Op.Select, isPotential, builder.zero, amount);
    const node = builder.emit(reversed ? Op.Sub : Op.Add, before.node, flow);
    state.write(slot, { node, unsetReads: joinReads(before.unsetReads, unsetReads) });
  }
}
