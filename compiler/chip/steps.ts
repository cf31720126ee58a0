/**
 * Cuts each state into steps. In a step one array runs a set of jobs, while the lanes bring their words and sum their
 * results, all to one timetable. Steps follow each other, and states that do the same work share one.
 */
import { MemoryLayout } from '../control/layout.js';
import type { ControlProgram, State, SumOperator, Vector } from '../control/program.js';
import type { ArrayName } from '../machine/chip.js';
import type { ArrayDescription } from '../machine/description.js';
import { sumOf } from './depths.js';
import { Homes, addressesOf, copyInto, hasWork, type JobSet } from './jobs.js';

export interface Step {
  /** In the program's order. A sum waits only for the words that it reads, and a job only for those that it reads. */
  readonly before: readonly SumOperator[];
  readonly set?: JobSet;
  readonly after: readonly SumOperator[];
}

/** A step's place in a state. */
export interface Call {
  readonly step: number;
  /** The mesh starts with the step, and takes the system as the lanes write it. */
  readonly startsMesh: boolean;
  readonly awaitsMesh: boolean;
  readonly emits: boolean;
}

export interface Work {
  readonly control: ControlProgram;
  readonly homes: Homes;
  readonly sets: readonly JobSet[];
  readonly steps: readonly Step[];
  /** By state. */
  readonly calls: readonly (readonly Call[])[];
  /** By step: about how often it runs for each time point. It guides choices, and is in no figure. */
  readonly weights: readonly number[];
  /** Scratch vectors, the outgoing point and the mesh's outputs have addresses after the program's own. */
  readonly words: number;
  readonly point: Vector;
  readonly meshOutputs: Vector;
}

/** Devices go last, so that the stamps join their step. */
const KINDS_OF_SET = [
  ['array', 'control'],
  ['controller', 'control'],
  ['array', 'device'],
] as const;

interface Draft extends Partial<Omit<Call, 'step'>> {
  before: SumOperator[];
  set?: JobSet;
  after: SumOperator[];
  startsMesh?: boolean;
}

export function planWork(
  control: ControlProgram,
  given: Readonly<Record<ArrayName, ArrayDescription>>,
): Work {
  const layout = MemoryLayout.extending(control);
  const homes = new Homes(control, given, layout);
  const { system, solution, guard } = control.solve;
  const point = layout.vector('point', control.probes.length);
  const meshOutputs = layout.vector('meshOutputs', solution.length + guard.length);
  const emitting = copyInto(point, control.probes);
  const draining = [
    copyInto(guard, addressesOf(meshOutputs).subarray(solution.length)),
    copyInto(solution, addressesOf(meshOutputs).subarray(0, solution.length)),
  ];
  const [sets, steps] = [new Shared<JobSet>(), new Shared<Step>()];

  const calls = control.states.map(({ name, emits, phases, decision }) => {
    const drafts = new Drafts(system);
    if (emits) drafts.open({ before: [emitting], emits });
    for (const phase of phases) {
      for (const operator of phase)
        if (operator.kind === 'sum' && operator.target.length > 0) drafts.addSum(operator);
      const working = phase.filter((operator) => operator.kind === 'stream').filter(hasWork);
      for (const [unit, role] of KINDS_OF_SET) {
        const streams = working.filter((stream) => stream.role === role && homes.arrayOf(stream) === unit);
        if (streams.length > 0) drafts.addSet(sets.of(streams, () => homes.setOfStreams(streams)));
      }
      if (phase.some(({ kind }) => kind === 'solve')) drafts.addSolve(draining);
    }
    if (decision)
      drafts.addSet(sets.of([decision], () => homes.setOfDecision(`the decision of ${name}`, decision)));
    return drafts.all.map(
      ({ before, set, after, startsMesh = false, awaitsMesh = false, emits: sends = false }): Call => {
        const step = steps.of([...before, set, ...after], () => ({ before, set, after }));
        return { step: steps.all.indexOf(step), startsMesh, awaitsMesh, emits: sends };
      },
    );
  });
  const weights = steps.all.map(() => 0);
  expectedVisits(control.states).forEach((visits, state) =>
    calls[state].forEach(({ step }) => (weights[step] += visits)),
  );
  return {
    control,
    homes,
    sets: sets.all,
    steps: steps.all,
    calls,
    weights,
    words: layout.length,
    point,
    meshOutputs,
  };
}

export function sumsOf({ before, after }: Step): SumOperator[] {
  return [...before, ...after];
}

/** One value for each list of members. */
class Shared<Value> {
  readonly all: Value[] = [];
  private readonly members: (readonly unknown[])[] = [];

  of(members: readonly unknown[], make: () => Value): Value {
    const isSame = (other: readonly unknown[]): boolean =>
      other.length === members.length && other.every((member, at) => member === members[at]);
    const known = this.members.findIndex(isSame);
    if (known >= 0) return this.all[known];
    this.members.push(members);
    return this.all[this.all.push(make()) - 1];
  }
}

/** A state's steps so far. Work joins the last, unless it would change a word that is in use there. */
class Drafts {
  readonly all: Draft[] = [];

  constructor(private readonly system: Vector) {}

  open(draft: Partial<Draft> = {}): Draft {
    return this.all[this.all.push({ before: [], after: [], ...draft }) - 1];
  }

  /** Sums join no set but the devices, so that every state stamps in the same step. */
  addSum(sum: SumOperator): void {
    const last = this.lastUnlessItUses([sum.target], [sum]);
    const draft = last && last.set?.role !== 'control' ? last : this.open();
    draft[draft.set ? 'after' : 'before'].push(sum);
  }

  addSet(set: JobSet): void {
    const written = [
      ...set.jobs.flatMap(({ outputs }) => outputs.map(({ vector }) => vector)),
      ...set.scatters.map(({ target }) => target),
    ];
    const last = this.lastUnlessItUses(written, set.gathers);
    const draft = last && !last.set ? last : this.open();
    draft.set = set;
    draft.before.push(...set.gathers);
    draft.after.push(...set.scatters);
  }

  addSolve(draining: readonly SumOperator[]): void {
    const stamping = this.all.findLast((draft) => this.stamps(draft));
    if (!stamping) throw new RangeError('a state must stamp the system that it solves');
    stamping.startsMesh = true;
    this.open({ before: [...draining], awaitsMesh: true });
  }

  private stamps(draft: Draft): boolean {
    return sumsOf(draft).some(({ target }) => target === this.system);
  }

  /** The mesh gives no word back in the step that writes it. */
  private lastUnlessItUses(written: readonly Vector[], readers: readonly SumOperator[]): Draft | undefined {
    const last = this.all.at(-1);
    if (!last || (this.stamps(last) && readers.some((sum) => reads(sum, this.system)))) return undefined;
    const operands = last.set?.jobs.flatMap(({ inputs, outputs }) => [...inputs, ...outputs]) ?? [];
    const isUsed = (vector: Vector): boolean =>
      operands.some((operand) => operand.vector === vector) ||
      sumsOf(last).some((sum) => sum.target === vector || reads(sum, vector));
    return written.some(isUsed) ? undefined : last;
  }
}

function reads({ sources }: SumOperator, { address, length }: Vector): boolean {
  for (let term = 0; term < sources.length; term++)
    if (sources[term] >= address && sources[term] < address + length) return true;
  return false;
}

/** A state that no point leads to serves operating points, and one that follows itself is an iteration. */
function expectedVisits(states: readonly State[]): number[] {
  const [RARE, ITERATED] = [0.02, 2];
  const reached = new Set(states.filter(({ emits }) => emits).map(({ name }) => name));
  for (const name of reached)
    states.find((state) => state.name === name)?.successors.forEach((next) => reached.add(next));
  return states.map(
    ({ name, successors }) => (reached.has(name) ? 1 : RARE) * (successors.includes(name) ? ITERATED : 1),
  );
}

/** One to start the mesh, the lanes, each pass and the output, where a step has them. */
export function commandCount(
  { steps }: Work,
  calls: readonly Call[],
  passes: readonly { readonly set: JobSet }[],
): number {
  return sumOf(calls, ({ step, startsMesh, emits }) => {
    const own = passes.filter(({ set }) => set === steps[step].set);
    return Number(startsMesh) + Number(sumsOf(steps[step]).length > 0) + own.length + Number(emits);
  });
}
