/** Maps passes onto one of the two arrays, and lists when each of its ports moves which rows. */
import type { MappingOptions } from '../array/options.js';
import type { VliwProgram } from '../array/program.js';
import type { Vector } from '../control/program.js';
import { readSequence, readStreamWord } from '../image/array-decode.js';
import { Reach } from '../image/chip-format.js';
import type { MachineDescription } from '../machine/description.js';
import type { Scheduler } from '../machine/limits.js';
import { BACK_ENDS, type BackEnds } from './back-ends.js';
import { DIRECTIONS, portsOf, type BankTarget, type Direction } from './banks.js';
import { mostOf } from './depths.js';
import type { JobSet } from './jobs.js';
import { periodOf } from './link.js';
import { graphOfPass, lateInputs, type Binding, type PassGraph } from './pass-graph.js';
import type { Pace, TilePass } from './passes.js';
import type { Storage } from './storage.js';

export interface ArrayTarget extends BankTarget, Omit<MappingOptions, 'machine'> {
  readonly pace: Pace;
  readonly latency: MachineDescription['latency'];
  readonly backEnds?: BackEnds;
}

/** In its slot, from period `lag` on, a port moves `rows` rows of a vector, one in each period. */
export interface Access extends Binding {
  readonly direction: Direction;
  readonly port: number;
  readonly slot: number;
  readonly lag: number;
  readonly reach: number;
  readonly firstRow: number;
  readonly rows: number;
}

export interface MappedPass {
  readonly set: JobSet;
  readonly program: VliwProgram;
  readonly iterations: number;
  readonly period: number;
  readonly accesses: readonly Access[];
  /** The slots that it steps through. */
  readonly ticks: number;
}

/** A schedule with no overlap needs an instruction for each cycle, so it must save at least this share. */
const LEAST_LIST_GAIN = 0.1;

/** Task n of the array runs pass n. */
export async function mapPasses(storage: Storage, target: ArrayTarget): Promise<MappedPass[]> {
  const mapped: MappedPass[] = [];
  for (const [set, passes] of storage.passes) {
    for (const pass of passes) {
      target.onStep?.(`scheduling ${pass.members.map(({ job }) => job.name).join(', ')}`);
      const mapBy = async (scheduler: Scheduler): Promise<MappedPass> => {
        const { program, ...bindings } = await mapInOrder(pass, storage, target, scheduler);
        return { set, ...timedPass(pass, program, accessesOf(pass, program, bindings, storage, target)) };
      };
      const overlapped = await mapBy(target.scheduler ?? 'modulo');
      const straight =
        target.unit === 'controller' && pass.iterations === 1 ? await mapBy('list') : overlapped;
      mapped.push(straight.ticks < (1 - LEAST_LIST_GAIN) * overlapped.ticks ? straight : overlapped);
    }
  }
  return mapped;
}

export function isSpooled({ accesses }: Pick<MappedPass, 'accesses'>): boolean {
  return accesses.some(({ reach }) => reach === Reach.Spool);
}

/** A spool counts periods, so a pass that uses one ends with a whole period. */
function timedPass(
  { iterations }: TilePass,
  program: VliwProgram,
  accesses: readonly Access[],
): Omit<MappedPass, 'set'> {
  const period = periodOf(program);
  const ticks = mostOf(accesses, ({ lag, rows, slot }) => (lag + rows - 1) * period + slot + 1);
  return {
    program,
    iterations,
    period,
    accesses,
    ticks: isSpooled({ accesses }) ? period * Math.ceil(ticks / period) : ticks,
  };
}

function wayTo(vector: Vector, ports: number, { columns, spooled }: Storage): Pick<Access, 'port' | 'reach'> {
  const bank = columns.get(vector)?.bank;
  if (bank !== undefined) return { port: bank % ports, reach: Reach.FirstBank + Math.floor(bank / ports) };
  return spooled.has(vector) ? { port: ports - 1, reach: Reach.Spool } : { port: 0, reach: Reach.Scalars };
}

/** Maps again, with more orderings, until no word is written before it is read. */
async function mapInOrder(
  pass: TilePass,
  storage: Storage,
  { logic, latency, seed, backEnds = BACK_ENDS }: ArrayTarget,
  scheduler: Scheduler,
): Promise<PassGraph & { program: VliwProgram }> {
  const array = { ...logic, operators: logic.operators.map((units) => units.join('+')) };
  for (let ordered = new Set<number>(); ;) {
    const merged = graphOfPass(pass, ordered);
    const [inputs, outputs] = DIRECTIONS.map((direction) =>
      Int32Array.from(
        merged[direction],
        ({ vector }) => wayTo(vector, portsOf(logic, direction), storage).port,
      ),
    );
    const options = { machine: { latency, array }, scheduler, unroll: 1, seed, pins: { inputs, outputs } };
    const program = await backEnds.mapGraph(merged.graph, options);
    const late = lateInputs(program.images, merged.overwrites);
    if (late.length === 0) return { ...merged, program };
    if (late.some((input) => ordered.has(input))) throw new Error('an ordered input is read too late');
    ordered = new Set([...ordered, ...late]);
  }
}

function accessesOf(
  { iterations, tiles }: TilePass,
  { images }: VliwProgram,
  bindings: Pick<PassGraph, Direction>,
  storage: Storage,
  { logic }: ArrayTarget,
): Access[] {
  const slots = [...new Array<undefined>(readSequence(images).period).keys()];
  return DIRECTIONS.flatMap((direction) =>
    images[direction].flatMap((table) =>
      slots.flatMap((slot): Access[] => {
        const word = readStreamWord(table, slot);
        if (!word) return [];
        const binding = bindings[direction][word.index];
        const way = wayTo(binding.vector, portsOf(logic, direction), storage);
        // Every copy and job of the pass may share a register's input.
        const isShared = direction === 'inputs' && way.reach === Reach.Scalars;
        const firstRow = isShared ? 0 : binding.copy * iterations;
        const left = Math.ceil(binding.count / tiles) - firstRow;
        const rows = isShared || way.reach === Reach.Spool ? iterations : Math.min(iterations, left);
        return [{ ...binding, ...way, direction, slot, lag: word.lag, firstRow, rows }];
      }),
    ),
  );
}
