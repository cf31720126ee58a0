/** A tile of one size before scheduling: its operators, ports and unroll, and the best period possible. */
import {
  countOperations,
  perKind,
  totalOperations,
  type Graph,
  type OperationCounts,
} from '../graph/graph.js';
import { ARRAY_DEFAULTS, type ArrayDescription } from '../machine/description.js';
import { streamPortLimits } from '../machine/fat-tree.js';
import type { Scheduler } from '../machine/limits.js';
import type { TileLogic } from '../machine/machine.js';
import { usedInputs } from './loop-body.js';
import type { PinnedPorts } from './options.js';
import { issueBound, type Operators } from './provision.js';

const THESIS_UNROLL = 8;
/** `modulo` unrolls until a whole period wastes at most this share, and is long enough to route in. */
const ROUNDING_LOSS = 0.01;
const LEAST_PERIOD = 48;
/** It unrolls no further than this many operations, since compile time grows with them. */
const OPERATION_BUDGET = 16_000;
/** Stream ports are added so that they are at most this busy; inputs may have to enter twice. */
const PORT_LOAD = { inputPorts: 0.7, outputPorts: 0.9 };

/** What one device asks of the array. */
export interface Demand {
  readonly operations: OperationCounts;
  readonly inputs: number;
  readonly outputs: number;
}

export function demandOf(body: Graph): Demand {
  return { operations: countOperations(body), inputs: usedInputs(body).length, outputs: body.outputs.length };
}

export function busiestPortWords(body: Graph, { inputs, outputs }: PinnedPorts): number {
  const busiest = (ports: readonly number[]): number => {
    const words: number[] = [];
    return ports.reduce((most, port) => Math.max(most, (words[port] = (words[port] ?? 0) + 1)), 0);
  };
  return Math.max(busiest(usedInputs(body).map((input) => inputs[input])), busiest([...outputs]));
}

export interface Plan {
  readonly tile: TileLogic;
  readonly unroll: number;
  /** No schedule of this plan has a shorter period. */
  readonly leastPeriod: number;
}

/** Undefined if a tile of this size cannot take the stream ports that the description asks for. */
export function planTile(
  demand: Demand,
  operators: Operators,
  array: ArrayDescription,
  scheduler: Scheduler,
  givenUnroll: number | undefined,
): Plan | undefined {
  const { rent = ARRAY_DEFAULTS.rent } = array;
  const limits = streamPortLimits(operators.length, rent);
  const issueCycles = Math.max(issueBound(demand.operations, operators), 1 / LEAST_PERIOD);
  const ports = (key: keyof typeof limits, words: number): number =>
    array[key] ?? Math.min(limits[key], Math.max(1, Math.ceil(words / (PORT_LOAD[key] * issueCycles))));
  const tile: TileLogic = {
    operators,
    rent,
    switchLatency: array.switchLatency ?? ARRAY_DEFAULTS.switchLatency,
    wireLatency: array.wireLatency ?? ARRAY_DEFAULTS.wireLatency,
    inputPorts: ports('inputPorts', demand.inputs),
    outputPorts: ports('outputPorts', demand.outputs),
  };
  if (tile.inputPorts > limits.inputPorts || tile.outputPorts > limits.outputPorts) return undefined;

  const exactPeriod = (unroll: number): number =>
    Math.max(
      issueBound(
        perKind((kind) => unroll * demand.operations[kind]),
        operators,
      ),
      (unroll * demand.inputs) / tile.inputPorts,
      (unroll * demand.outputs) / tile.outputPorts,
    );
  const defaults = {
    list: () => THESIS_UNROLL,
    graphstep: () => 1,
    modulo: () => chooseUnroll(exactPeriod(1), totalOperations(demand.operations), array.instructionWords),
  };
  const unroll = givenUnroll ?? defaults[scheduler]();
  return { tile, unroll, leastPeriod: Math.max(1, Math.ceil(exactPeriod(unroll))) };
}

function chooseUnroll(cycles: number, operations: number, instructionWords = Infinity): number {
  const loss = (unroll: number): number => Math.ceil(unroll * cycles - 1e-9) / (unroll * cycles) - 1;
  let best = 1;
  for (let unroll = 2; operations > 0 && unroll * operations <= OPERATION_BUDGET; unroll++) {
    const isLongEnough = best * cycles >= LEAST_PERIOD;
    // Leave room for a period that routing has to lengthen.
    if ((isLongEnough && loss(best) <= ROUNDING_LOSS) || 1.2 * unroll * cycles > instructionWords) break;
    if (!isLongEnough || loss(unroll) < loss(best)) best = unroll;
  }
  return best;
}
