/**
 * Places each operation on a PE that has its unit, with no PE over `period` operations.
 *
 * Each kind's operations are first dealt out in graph order, which keeps an expression near its
 * derivatives. Simulated annealing then moves operations toward their neighbours to cut traffic.
 */
import { countOperations, opOf, type Graph } from '../graph/graph.js';
import { OPERATIONS, OPERATOR_KINDS } from '../graph/operations.js';
import type { FatTree } from '../machine/fat-tree.js';
import type { Random } from '../support/random.js';
import { groupBy } from './groups.js';
import { kindsUsed, pesWith, type Operators } from './provision.js';
import { Traffic } from './traffic.js';

const MOVES_PER_OPERATION = 250;
const MOST_MOVES = 2_500_000;
const [FIRST_TEMPERATURE, LAST_TEMPERATURE] = [1.2, 0.15];
const TEMPERATURE_STEPS = 40;

export interface Placement {
  /** The PE of each operation; -1 for inputs and constants. */
  readonly peOf: Int32Array;
  /** The fewest cycles in which the fullest link can carry its traffic. */
  readonly linkCycles: number;
}

export function place(
  graph: Graph,
  operators: Operators,
  tree: FatTree,
  period: number,
  random: Random,
): Placement {
  const kindOf = Int8Array.from({ length: graph.size }, (_, node) => {
    const { kind } = OPERATIONS[opOf(graph, node)];
    return kind ? OPERATOR_KINDS.indexOf(kind) : -1;
  });
  const hosts = OPERATOR_KINDS.map((kind) => pesWith(operators, [kind]));
  const peOf = dealOut(graph, kindOf, hosts, operators.length, period);
  const traffic = new Traffic(graph, tree, peOf, period);
  anneal(traffic, kindOf, hosts, operators.length, period, random);
  return { peOf, linkCycles: Math.ceil(traffic.peakLinkLoad() * period - 1e-9) };
}

/** Fills the emptiest hosts of each kind, starting with the kinds that have the least choice. */
function dealOut(
  graph: Graph,
  kindOf: Int8Array,
  hosts: number[][],
  pes: number,
  period: number,
): Int32Array {
  const counts = countOperations(graph);
  const load = new Int32Array(pes);
  const shares = hosts.map(() => new Int32Array(pes));
  const kinds = kindsUsed(counts).map((kind) => OPERATOR_KINDS.indexOf(kind));
  for (const kind of kinds.sort((a, b) => hosts[a].length - hosts[b].length)) {
    for (let left = counts[OPERATOR_KINDS[kind]]; left > 0; left--) {
      const emptiest = hosts[kind].reduce((a, b) => (load[b] < load[a] ? b : a));
      load[emptiest]++;
      shares[kind][emptiest]++;
    }
  }

  /** Passes one operation on, through full PEs if need be, to a PE that has room: an augmenting path. */
  const relieve = (from: number, visited: Set<number>): boolean =>
    kinds.some((kind) => {
      if (shares[kind][from] === 0) return false;
      const to = hosts[kind].find(
        (pe) => !visited.has(pe) && (load[pe] < period || relieve(pe, visited.add(pe))),
      );
      if (to === undefined) return false;
      shares[kind][from]--;
      load[from]--;
      shares[kind][to]++;
      load[to]++;
      return true;
    });
  // Where two kinds share only some of their PEs, the first may have taken room that the second needs.
  for (let pe = 0; pe < pes; pe++) {
    while (load[pe] > period)
      if (!relieve(pe, new Set([pe]))) throw new Error(`the operations do not fit a period of ${period}`);
  }

  const nextPe = new Int32Array(hosts.length);
  return Int32Array.from(kindOf, (kind) => {
    if (kind < 0) return -1;
    while (shares[kind][nextPe[kind]] === 0) nextPe[kind]++;
    shares[kind][nextPe[kind]]--;
    return nextPe[kind];
  });
}

function anneal(
  traffic: Traffic,
  kindOf: Int8Array,
  hosts: number[][],
  pes: number,
  period: number,
  random: Random,
): void {
  const { peOf, reads } = traffic;
  const movable = Int32Array.from(peOf.keys()).filter(
    (node) => peOf[node] >= 0 && hosts[kindOf[node]].length > 1,
  );
  if (movable.length === 0) return;
  const readers = groupBy(reads, peOf.length);
  const nearest = hosts.map((own) =>
    Array.from({ length: pes }, (_, pe) => own.toSorted((a, b) => (a ^ pe) - (b ^ pe))),
  );
  const canHost = hosts.map((own) => Uint8Array.from({ length: pes }, (_, pe) => Number(own.includes(pe))));
  const residents: number[][] = Array.from({ length: pes }, () => []);
  const seat = Int32Array.from(peOf, (pe, node) => (pe < 0 ? -1 : residents[pe].push(node) - 1));

  /** The PE of an operand, of a reader, or of another reader of an operand. */
  const neighbourPe = (node: number): number => {
    const operand = reads[3 * node + random.below(3)];
    if (operand >= 0 && peOf[operand] >= 0 && random.below(2) === 0) return peOf[operand];
    const value = operand >= 0 ? operand : node;
    const count = readers.first[value + 1] - readers.first[value];
    if (count === 0) return random.below(pes);
    return peOf[(readers.members[readers.first[value] + random.below(count)] / 3) | 0];
  };

  const tryMove = (node: number, temperature: number): void => {
    const choices = nearest[kindOf[node]][neighbourPe(node)];
    const from = peOf[node];
    const to = choices[Math.min(Math.clz32(random.uint32()) >> 1, choices.length - 1)];
    if (to === from) return;
    const allowed = -temperature * Math.log(1 - random.fraction());
    let change = traffic.move(node, to);
    if (residents[to].length < period && change <= allowed) {
      const last = residents[from][residents[from].length - 1];
      residents[from][(seat[last] = seat[node])] = last;
      residents[from].pop();
      seat[node] = residents[to].push(node) - 1;
      return;
    }
    // The PE is full, so another operation must make room; that seldom repays a bad first half.
    const other = residents[to][random.below(residents[to].length)];
    if (change <= allowed && canHost[kindOf[other]][from]) {
      change += traffic.move(other, from);
      if (change <= allowed) {
        [residents[from][seat[node]], residents[to][seat[other]]] = [other, node];
        [seat[node], seat[other]] = [seat[other], seat[node]];
        return;
      }
      traffic.move(other, to);
    }
    traffic.move(node, from);
  };

  const moves = Math.min(MOVES_PER_OPERATION * movable.length, MOST_MOVES);
  let next = 0;
  for (let step = 0; step < TEMPERATURE_STEPS; step++) {
    const temperature =
      FIRST_TEMPERATURE * (LAST_TEMPERATURE / FIRST_TEMPERATURE) ** (step / (TEMPERATURE_STEPS - 1));
    for (let move = 0; move < moves / TEMPERATURE_STEPS; move++)
      tryMove(movable[next++ % movable.length], temperature);
  }
}
