/** The slow steps of compiling a chip, and a version of them for a search, which meets each many times. */
import { createHash } from 'node:crypto';
import { mapGraph } from '../array/compile.js';
import type { VliwProgram } from '../array/program.js';
import type { Graph } from '../graph/graph.js';
import { analyze, type LuPlan } from '../sparse/index.js';

export interface BackEnds {
  readonly mapGraph: typeof mapGraph;
  readonly analyze: typeof analyze;
}

export const BACK_ENDS: BackEnds = { mapGraph, analyze };

/** They give what `BACK_ENDS` give, and do each piece of work once. */
export function rememberingBackEnds(): BackEnds {
  const schedules = new Map<string, Promise<VliwProgram>>();
  const plans = new Map<string, LuPlan>();
  return {
    async mapGraph(graph, options = {}) {
      const { array = {}, ...rest } = options.machine ?? {};
      // A tile's schedule is the same however many tiles run it.
      const isOneTile = array.operators !== undefined && array.pes === undefined;
      const machine = { ...rest, array: isOneTile ? { ...array, tiles: 1 } : array };
      const key = digest(contentsOf(graph), { ...options, machine });
      const program = await once(schedules, key, () => mapGraph(graph, { ...options, machine }));
      if (!isOneTile) return program;
      const tiles = array.tiles ?? 1;
      const tiled = { ...program.machine, array: { ...program.machine.array, tiles } };
      return { ...program, machine: tiled, pes: tiles * program.pes };
    },
    analyze(matrix, options) {
      const key = digest([matrix.columnStarts, matrix.rows, matrix.values ?? new Float64Array(0)], options);
      return once(plans, key, () => analyze(matrix, options));
    },
  };
}

/** Keeps only the schedules. A run's solves may be many, and the time that they take is one of its figures. */
export function withFreshSolves({ mapGraph }: BackEnds = rememberingBackEnds()): BackEnds {
  return { ...BACK_ENDS, mapGraph };
}

function once<Value>(known: Map<string, Value>, key: string, make: () => Value): Value {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

function contentsOf({ ops, operands, constants, inputs, outputs }: Graph): NodeJS.TypedArray[] {
  return [
    ops,
    operands,
    constants,
    Int32Array.of(inputs.length),
    Int32Array.from(outputs, ({ node }) => node),
  ];
}

function digest(arrays: readonly NodeJS.TypedArray[], settings: unknown): string {
  const hash = createHash('sha256').update(JSON.stringify([arrays.map(({ length }) => length), settings]));
  for (const array of arrays) hash.update(array);
  return hash.digest('base64');
}
