/**
 * Gives every token a word, and reuses words only where causality proves the old value dead, so that a program
 * is right under any timing.
 *
 * A result may take a word that its own PE has read for the last time. A packet may take a word whose last
 * reader the sender knows to have fired, because the sender has read a packet that the destination sent no
 * sooner. Each token is thus an interval of its PE's instructions, and a sweep colours the intervals optimally.
 */
import { groupBy } from '../array/groups.js';
import { constantOf, inputIndexOf } from '../graph/graph.js';
import { Op } from '../graph/operations.js';
import { Store } from '../image/mesh-format.js';
import { inOrderOfArrival } from './arrivals.js';
import { NONE } from './dataflow.js';
import { makerOf, type Plan } from './plan.js';
import type { Sequence } from './sequence.js';

/** Instructions are numbered through the whole mesh. Before each PE's first lies a slot for the start. */
export interface Programs {
  /** By PE: its start slot. One more entry ends the last program. */
  readonly first: Int32Array;
  /** By slot: the tokens that it makes. */
  readonly operation: Int32Array;
  readonly send: Int32Array;
}

export interface Storage extends Programs {
  /** By token: twice its word, plus its parity. Constants have none. */
  readonly address: Int32Array;
  /** By input: its word. By PE: how many inputs it holds. */
  readonly wordOfInput: Int32Array;
  readonly inputs: Int32Array;
  /** By PE: the word of each constant that it holds. */
  readonly constants: readonly Map<number | '-0', number>[];
  /** By `Store`: the most words that any PE needs. */
  readonly words: readonly number[];
}

/** A `Map` takes both zeros for one key. */
export function constantKey(value: number): number | '-0' {
  return Object.is(value, -0) ? '-0' : value;
}

function programsOf({ plan, lengths, madeBy }: Sequence): Programs {
  const first = new Int32Array(lengths.length + 1);
  lengths.forEach((length, pe) => (first[pe + 1] = first[pe] + 1 + length));
  const operation = new Int32Array(first[lengths.length]).fill(NONE);
  const send = operation.slice();
  for (let token = 0; token < plan.tokens; token++) {
    if (madeBy[token] === NONE) continue;
    (token < plan.flow.graph.size ? operation : send)[first[makerOf(plan, token)] + 1 + madeBy[token]] =
      token;
  }
  return { first, operation, send };
}

/** By token, in slots of its own PE: the last one known to have fired when it is made, and its last reader. */
function lifetimes({ plan, madeBy }: Sequence, programs: Programs): { from: Int32Array; to: Int32Array } {
  const { first, operation, send } = programs;
  const { peOf, reads, tokens } = plan;
  const { size: nodes, outputs } = plan.flow.graph;
  const from = new Int32Array(tokens).fill(NONE);
  const to = from.slice();
  for (let pe = 0; pe + 1 < first.length; pe++) {
    const known = first.slice();
    const read = (token: number, slot: number): void => {
      if (madeBy[token] === NONE) return;
      to[token] = slot;
      if (token < nodes) return;
      const sender = makerOf(plan, token);
      known[sender] = Math.max(known[sender], first[sender] + 1 + madeBy[token]);
    };
    for (let slot = first[pe] + 1; slot < first[pe + 1]; slot++) {
      const node = operation[slot];
      const packet = send[slot];
      if (node !== NONE) {
        read(reads[2 * node], slot);
        read(reads[2 * node + 1], slot);
        from[node] = slot;
      }
      if (packet !== NONE) {
        read(reads[2 * packet], slot);
        from[packet] = peOf[packet] === pe ? slot : known[peOf[packet]];
      }
    }
  }
  for (const { node } of outputs) to[node] = NONE;
  return { from, to };
}

/** A PE's inputs are numbered in order of arrival, so that one count tells which of them are there. */
function numberInputs({ peOfInput, offeredAt }: Plan, pes: number): Pick<Storage, 'wordOfInput' | 'inputs'> {
  const wordOfInput = new Int32Array(peOfInput.length).fill(NONE);
  const inputs = new Int32Array(pes);
  for (const input of offeredAt ? inOrderOfArrival(offeredAt) : peOfInput.keys())
    if (peOfInput[input] !== NONE) wordOfInput[input] = inputs[peOfInput[input]]++;
  return { wordOfInput, inputs };
}

export function allocateStorage(sequence: Sequence): Storage {
  const { flow, peOf, reads, tokens } = sequence.plan;
  const { graph } = flow;
  const programs = programsOf(sequence);
  const { first } = programs;
  const address = new Int32Array(tokens).fill(NONE);
  const { wordOfInput, inputs } = numberInputs(sequence.plan, sequence.lengths.length);

  const fixedWords = new Int32Array(sequence.lengths.length);
  const constants = Array.from(fixedWords, () => new Map<number | '-0', number>());
  const holdConstant = (pe: number, node: number): void => {
    if (node >= graph.size || graph.ops[node] !== Op.Const) return;
    const key = constantKey(constantOf(graph, node));
    if (!constants[pe].has(key)) constants[pe].set(key, fixedWords[pe]++);
  };
  for (const { node } of graph.outputs) holdConstant(0, node);
  for (let node = 0; node < graph.size; node++) {
    if (peOf[node] === NONE) continue;
    if (graph.ops[node] === Op.Input) address[node] = 2 * wordOfInput[inputIndexOf(graph, node)];
    else for (let slot = 2 * node; slot < 2 * node + 2; slot++) holdConstant(peOf[node], reads[slot]);
  }

  const { from, to } = lifetimes(sequence, programs);
  const born = groupBy(from, programs.send.length);
  const dead = groupBy(to, programs.send.length);
  const storeOf = (token: number): Store => (token < graph.size ? Store.Results : Store.Received);
  const words = [0, 0, Math.max(...inputs)];
  fixedWords.forEach((fixed, pe) => {
    const used = [0, fixed];
    const free: number[][] = [[], []];
    for (let slot = first[pe]; slot < first[pe + 1]; slot++) {
      for (let at = dead.first[slot]; at < dead.first[slot + 1]; at++) {
        // The word's next value takes the other parity.
        free[storeOf(dead.members[at])].push(address[dead.members[at]] ^ 1);
      }
      for (let at = born.first[slot]; at < born.first[slot + 1]; at++) {
        const store = storeOf(born.members[at]);
        address[born.members[at]] = free[store].pop() ?? 2 * used[store]++;
      }
    }
    used.forEach((count, store) => (words[store] = Math.max(words[store], count)));
  });
  return { ...programs, address, wordOfInput, inputs, constants, words };
}
