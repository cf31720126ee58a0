/**
 * Gives each stream operator to an array, and each vector a home. An array reaches only its own banks, row by row, and
 * the scalars. So the lanes copy any other word that an operator reads to a scratch vector, and any that it writes from one.
 */
import { pesOf } from '../array/mapper.js';
import { kindsUsed } from '../array/provision.js';
import type { MemoryLayout } from '../control/layout.js';
import {
  operatorsOf,
  type ControlProgram,
  type Decision,
  type Operator,
  type StreamOperator,
  type SumOperator,
  type Vector,
} from '../control/program.js';
import { countOperations, totalOperations, type Graph } from '../graph/graph.js';
import { SCALARS, type ArrayName } from '../machine/chip.js';
import { expandOperators, type ArrayDescription } from '../machine/description.js';

export interface Operand {
  readonly kind: 'register' | 'stream' | 'max';
  readonly vector: Vector;
}

/** A stream operator or a decision, as an array's ports see it. */
export interface Job {
  readonly name: string;
  readonly count: number;
  readonly graph: Graph;
  readonly operations: number;
  readonly inputs: readonly Operand[];
  readonly outputs: readonly Operand[];
}

/** Jobs that may run at once on one array, and what the lanes do for them. */
export interface JobSet {
  readonly unit: ArrayName;
  readonly role: StreamOperator['role'];
  readonly jobs: readonly Job[];
  readonly gathers: readonly SumOperator[];
  readonly scatters: readonly SumOperator[];
  /** They last only while the set runs. */
  readonly scratch: readonly Vector[];
}

/** From about this many operations, the array's rate makes up for its longer fill. */
const LEAST_LENT_OPERATIONS = 4000;

/** The chip runs no task for the others. */
export function hasWork(operator: Operator): boolean {
  return operator.kind !== 'stream' || (operator.count > 0 && operator.outputs.length > 0);
}

export function addressesOf({ address, length }: Vector): Int32Array {
  return new Int32Array(length).map((_, word) => address + word);
}

/** A sum of one term with a weight of 1 changes no bit. */
export function copyInto(target: Vector, sources: Int32Array): SumOperator {
  const starts = new Int32Array(target.length + 1).map((_, word) => word);
  return {
    kind: 'sum',
    name: target.name,
    target,
    starts,
    sources,
    weights: new Float64Array(target.length).fill(1),
  };
}

export class Homes {
  /** The word of each vector that lies among the scalars. */
  readonly scalars = new Map<Vector, number>();
  private readonly ofStream = new Map<StreamOperator, ArrayName>();
  private readonly ofVector = new Map<Vector, ArrayName>();
  private readonly branch: Vector;
  private readonly system: Vector;

  /** `layout` goes on after the program's memory, and takes the scratch vectors. */
  constructor(
    program: ControlProgram,
    given: Readonly<Record<ArrayName, ArrayDescription>>,
    private readonly layout: MemoryLayout,
  ) {
    const streams = operatorsOf(program)
      .filter((operator) => operator.kind === 'stream')
      .filter(hasWork);
    this.branch = layout.vector('branch', 1);
    this.system = program.solve.system;
    this.placeScalars(program, streams);
    const lent = new Set(streams.filter((stream) => isWorthLending(stream, given)).flatMap(streamedVectors));
    for (const stream of streams) {
      const joins = streamedVectors(stream).some((vector) => lent.has(vector)) && canRun(given.array, stream);
      const unit = stream.role === 'device' || joins ? 'array' : 'controller';
      this.ofStream.set(stream, unit);
      for (const vector of streamedVectors(stream))
        if (this.ofVector.get(vector) !== 'array') this.ofVector.set(vector, unit);
    }
  }

  arrayOf(stream: StreamOperator): ArrayName {
    return this.ofStream.get(stream) ?? 'controller';
  }

  /** Whose banks hold a vector of the program. The mesh holds the system. */
  homeOf(vector: Vector): ArrayName | 'scalars' | 'mesh' {
    if (vector === this.system) return 'mesh';
    return this.scalars.has(vector) ? 'scalars' : (this.ofVector.get(vector) ?? 'array');
  }

  setOfStreams(streams: readonly StreamOperator[]): JobSet {
    const unit = this.arrayOf(streams[0]);
    const [gathers, scatters]: SumOperator[][] = [[], []];
    const scratch: Vector[] = [];
    const fresh = (name: string, length: number): Vector =>
      scratch[scratch.push(this.layout.vector(name, length)) - 1];
    const standIns = new Map<Vector, Vector>();
    const near = (vector: Vector): Vector => {
      if (!['scalars', unit].includes(this.homeOf(vector)) && !standIns.has(vector))
        standIns.set(vector, fresh(`${vector.name}.copy`, vector.length));
      return standIns.get(vector) ?? vector;
    };
    const jobs = streams.map(({ name, count, graph, inputs, outputs }): Job => {
      const reads = inputs.map((input, index): Operand => {
        const vector =
          input.kind === 'gather' ? fresh(`${name}.${graph.inputs[index]}`, count) : near(input.vector);
        if (input.kind === 'gather') gathers.push(copyInto(vector, input.addresses));
        else if (vector !== input.vector && !gathers.some(({ target }) => target === vector))
          gathers.push(copyInto(vector, addressesOf(input.vector)));
        return { kind: input.kind === 'register' ? 'register' : 'stream', vector };
      });
      const writes = outputs.map(({ kind, vector }): Operand => {
        if (near(vector) !== vector) scatters.push(copyInto(vector, addressesOf(near(vector))));
        return { kind, vector: near(vector) };
      });
      return { name, count, graph, operations: operationsIn(graph), inputs: reads, outputs: writes };
    });
    return { unit, role: streams[0].role, jobs, gathers, scatters, scratch };
  }

  setOfDecision(name: string, { graph, inputs, outputs }: Decision): JobSet {
    const registers = (vectors: readonly Vector[]): Operand[] =>
      vectors.map((vector) => ({ kind: 'register', vector }));
    const job = {
      name,
      count: 1,
      graph,
      operations: operationsIn(graph),
      inputs: registers(inputs),
      outputs: registers([...outputs, this.branch]),
    };
    return { unit: 'controller', role: 'control', jobs: [job], gathers: [], scatters: [], scratch: [] };
  }

  private placeScalars({ states }: ControlProgram, streams: readonly StreamOperator[]): void {
    const operands = streams.flatMap(({ inputs, outputs }) => [...inputs, ...outputs]);
    const ofKind = (kind: 'register' | 'max'): Vector[] =>
      operands.flatMap((operand) => (operand.kind === kind ? operand.vector : []));
    const findings = [...new Set(ofKind('max'))];
    const decided = states.flatMap(({ decision }) =>
      decision ? [...decision.inputs, ...decision.outputs] : [],
    );
    const others = [...new Set([this.branch, ...ofKind('register'), ...decided])].filter(
      (each) => !findings.includes(each),
    );
    if (findings.length > SCALARS.findings || SCALARS.branch + others.length > SCALARS.words)
      throw new RangeError('the control program has more registers than the chip');
    findings.forEach((vector, word) => this.scalars.set(vector, word));
    others.forEach((vector, word) => this.scalars.set(vector, SCALARS.branch + word));
  }
}

export function operationsIn(graph: Graph): number {
  return totalOperations(countOperations(graph));
}

function streamedVectors({ inputs, outputs }: StreamOperator): Vector[] {
  return [...inputs, ...outputs].flatMap((operand) => (operand.kind === 'stream' ? operand.vector : []));
}

function canRun({ operators }: ArrayDescription, { graph }: StreamOperator): boolean {
  const units = operators && expandOperators(operators).flat();
  return (
    !units || [...kindsUsed(countOperations(graph)), 'logic' as const].every((kind) => units.includes(kind))
  );
}

/** The device array is idle between evaluations, so it takes the long control streams, and those that share their vectors. */
function isWorthLending(
  stream: StreamOperator,
  given: Readonly<Record<ArrayName, ArrayDescription>>,
): boolean {
  const isLong = stream.count * operationsIn(stream.graph) >= LEAST_LENT_OPERATIONS;
  return (
    stream.role === 'control' &&
    isLong &&
    canRun(given.array, stream) &&
    pesOf(given.array) >= pesOf(given.controller)
  );
}
