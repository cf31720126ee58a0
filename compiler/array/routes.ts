/**
 * The ways that each delivery can go, as the resources it takes and when.
 *
 * A resource is a wire of the tree, busy in the cycle that its switch selects it, or a memory's write port.
 * Switches hold nothing back, so a departure time and a lane fix the whole route.
 */
import { PLANES } from '../machine/fat-tree.js';
import { BANKS } from '../machine/machine.js';
import { ROOT, type Problem, type Schedule, DIRECT } from './problem.js';

export interface Path {
  readonly lane: number;
  /** The wires after the send or input port, in order, and the cycles from the departure to each. */
  readonly wires: readonly number[];
  readonly offsets: readonly number[];
}

export interface Route {
  /** The wire of the send or input port, busy in the departure cycle. */
  readonly port: number;
  /** The write port at the target, busy on arrival; -1 for an output. */
  readonly writePort: number;
  /** Cycles from the departure to the write, or to the output port's handshake. */
  readonly flight: number;
  readonly paths: readonly Path[];
}

export function resourceCount({ tree, tile }: Problem): number {
  return tree.wireCount + tile.operators.length * BANKS.length;
}

/** The route of each delivery. */
export function findRoutes(problem: Problem): Route[] {
  const { tree, tile, peOf, inputPortOf, outputPortOf } = problem;
  const between = new Map<number, Pick<Route, 'flight' | 'paths'>>();
  return problem.deliveries.map(({ value, target, bank }) => {
    const source = peOf[value];
    const port = source === ROOT ? tree.inputWire(inputPortOf[value]) : tree.sendWire(source);
    const key = port * (tile.operators.length + 1) + target + 1;
    const ways = between.get(key) ?? findWays(problem, source, inputPortOf[value], target);
    between.set(key, ways);
    const writePort = target === ROOT ? -1 : tree.wireCount + target * BANKS.length + bank;
    const paths = target === ROOT && outputPortOf ? [ways.paths[outputPortOf[bank]]] : ways.paths;
    return { port, writePort, flight: ways.flight, paths };
  });
}

function findWays(
  { tree, tile }: Problem,
  source: number,
  inputPort: number,
  target: number,
): Pick<Route, 'flight' | 'paths'> {
  // A PE can write its own send register back to its memories.
  if (source === target) return { flight: 1, paths: [{ lane: 0, wires: [], offsets: [] }] };
  const hop = tile.switchLatency + tile.wireLatency;
  const start = source === ROOT ? 0 : 1 + tile.wireLatency;
  const turn = source === ROOT || target === ROOT ? tree.levels : 32 - Math.clz32(source ^ target);
  const laneCount = source === ROOT ? PLANES : target === ROOT ? tile.outputPorts : tree.lanes(turn - 1);
  const paths = Array.from({ length: laneCount }, (_, index): Path => {
    const lane = source === ROOT ? inputPort * PLANES + index : index;
    const wires: number[] = [];
    if (source !== ROOT)
      for (let level = 1; level < turn; level++) wires.push(tree.up(level, source >> level, lane));
    if (target === ROOT) wires.push(tree.outputWire(lane));
    else for (let level = turn - 1; level >= 0; level--) wires.push(tree.down(level, target >> level, lane));
    return { lane, wires, offsets: wires.map((_, step) => start + step * hop) };
  });
  // An output waits one cycle in its port's register.
  return { flight: start + paths[0].wires.length * hop + (target === ROOT ? 1 : 0), paths };
}

export function pathOn(route: Route, lane: number): Path {
  return route.paths[lane - route.paths[0].lane];
}

/** The cycle in which a delivery is written, or offered at its output port. */
export function arrivalOf(routes: readonly Route[], schedule: Schedule, delivery: number): number {
  return schedule.departure[delivery] + (schedule.lane[delivery] === DIRECT ? 0 : routes[delivery].flight);
}

export function lastArrival(routes: readonly Route[], schedule: Schedule): number {
  return routes.reduce((last, _, delivery) => Math.max(last, arrivalOf(routes, schedule, delivery)), 0);
}
