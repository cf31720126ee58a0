/** Counts what a run's control would ask of a processor beside the engines: operations, words and hand-overs. */
import { hasWork, operationsIn } from '../../compiler/chip/jobs.js';
import {
  operatorsOf,
  type ControlProgram,
  type Operator,
  type State,
  type Vector,
} from '../../compiler/control/program.js';

/** Each figure is a state's own, times its visits, over all states. */
export interface ControlWork {
  /** Of the control streams and the decisions. */
  readonly operations: number;
  /** The decisions' part of them. */
  readonly decisionOperations: number;
  /** With a copy of the memory on each side: the words that one side writes and the other ever reads. */
  readonly wordsToControl: number;
  readonly wordsToEngines: number;
  /** How often control starts the engines, and waits for them. */
  readonly roundTrips: number;
}

type Side = 'control' | 'engines';
type Span = Pick<Vector, 'address' | 'length'>;

function sideOf(operator: Operator): Side {
  return operator.kind === 'stream' && operator.role === 'control' ? 'control' : 'engines';
}

function writesOf(operator: Operator): Span[] {
  if (operator.kind === 'sum') return [operator.target];
  if (operator.kind === 'solve') return [operator.solution, operator.guard];
  return operator.outputs.map(({ kind, vector }) => ({
    ...vector,
    length: kind === 'max' ? 1 : operator.count,
  }));
}

function readsOf(operator: Operator): (Span | Int32Array)[] {
  if (operator.kind === 'sum') return [operator.sources];
  if (operator.kind === 'solve') return [operator.system];
  const raised = operator.outputs.filter(({ kind }) => kind === 'max').map(({ vector }) => vector);
  const inputs = operator.inputs.map((input) =>
    input.kind === 'gather'
      ? input.addresses
      : { ...input.vector, length: input.kind === 'register' ? 1 : operator.count },
  );
  return [...inputs, ...raised];
}

/** For each side, 1 at every word that it reads in any state. Emitted points go to control's side. */
function wordsRead(program: ControlProgram): Record<Side, Uint8Array> {
  const { length } = program.image;
  const read = { control: new Uint8Array(length), engines: new Uint8Array(length) };
  const mark = (side: Side, words: Span | Int32Array): void => {
    if (words instanceof Int32Array) for (const address of words) read[side][address] = 1;
    else read[side].fill(1, words.address, words.address + words.length);
  };
  for (const operator of operatorsOf(program).filter(hasWork))
    for (const words of readsOf(operator)) mark(sideOf(operator), words);
  for (const { decision } of program.states)
    for (const words of decision?.inputs ?? []) mark('control', words);
  mark('control', program.probes);
  return read;
}

/** A state starts and ends with control. In a phase that has work for both, the side in charge goes first. */
function roundTripsOf({ phases }: State): number {
  let inCharge: Side = 'control';
  let trips = 0;
  for (const phase of phases) {
    const other: Side = inCharge === 'control' ? 'engines' : 'control';
    if (!phase.some((operator) => hasWork(operator) && sideOf(operator) === other)) continue;
    inCharge = other;
    if (other === 'engines') trips++;
  }
  return trips;
}

export function countControlWork(program: ControlProgram, visits: ArrayLike<number>): ControlWork {
  const read = wordsRead(program);
  const readBy = (side: Side, spans: readonly Span[]): number =>
    spans.reduce(
      (sum, { address, length }) =>
        read[side].subarray(address, address + length).reduce((a, b) => a + b, sum),
      0,
    );
  const work = { operations: 0, decisionOperations: 0, wordsToControl: 0, wordsToEngines: 0, roundTrips: 0 };
  program.states.forEach((state, index) => {
    const times = visits[index];
    work.roundTrips += times * roundTripsOf(state);
    for (const operator of state.phases.flat().filter(hasWork)) {
      if (operator.kind === 'stream' && operator.role === 'control') {
        work.operations += times * operator.count * operationsIn(operator.graph);
        work.wordsToEngines += times * readBy('engines', writesOf(operator));
      } else work.wordsToControl += times * readBy('control', writesOf(operator));
    }
    if (!state.decision) return;
    const operations = times * operationsIn(state.decision.graph);
    work.operations += operations;
    work.decisionOperations += operations;
    work.wordsToEngines += times * readBy('engines', state.decision.outputs);
  });
  return work;
}
