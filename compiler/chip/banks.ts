/**
 * Deals an array's vectors out to its banks. A vector has the same bank and base in every tile. A bank has one read
 * and one write in a tick, so the vectors that a pass or a step uses together should lie apart.
 */
import type { Vector } from '../control/program.js';
import type { ArrayName } from '../machine/chip.js';
import { mostOf } from './depths.js';
import type { JobSet } from './jobs.js';
import type { TilePass } from './passes.js';
import { sumsOf, type Work } from './steps.js';
import type { ArrayLogic } from './tiles.js';

export const DIRECTIONS = ['inputs', 'outputs'] as const;
export type Direction = (typeof DIRECTIONS)[number];

export interface Column {
  readonly bank: number;
  readonly base: number;
}

export interface BankLayout {
  readonly columns: ReadonlyMap<Vector, Column>;
  /** Of the fullest bank. */
  readonly words: number;
}

export interface BankTarget {
  readonly unit: ArrayName;
  readonly logic: ArrayLogic;
  /** Of each tile. */
  readonly banks: number;
}

export function portsOf(logic: ArrayLogic, direction: Direction): number {
  return direction === 'inputs' ? logic.inputPorts : logic.outputPorts;
}

/** By step and direction: the words of each vector that the lanes read or write. */
export type LaneTraffic = readonly Readonly<Record<Direction, ReadonlyMap<Vector, number>>>[];

export function laneTrafficOf({ control, sets, steps, words }: Work): LaneTraffic {
  const vectors = [...control.vectors, ...sets.flatMap(({ scratch }) => scratch)];
  const owners = new Int32Array(words).fill(vectors.length);
  vectors.forEach(({ address, length }, index) => owners.fill(index, address, address + length));
  return steps.map((step) => {
    const reads = new Int32Array(vectors.length + 1);
    for (const { sources } of sumsOf(step))
      for (let term = 0; term < sources.length; term++) reads[owners[sources[term]]]++;
    return {
      inputs: new Map(vectors.flatMap((vector, index) => (reads[index] > 0 ? [[vector, reads[index]]] : []))),
      outputs: new Map(sumsOf(step).map(({ target }) => [target, target.length])),
    };
  });
}

/** Things that compete: the ports in a pass, the banks in a step, or the banks for room. A bank counts modulo their number. */
interface Contest {
  readonly weight: number;
  readonly loads: Float64Array;
}

interface Claim {
  readonly contest: Contest;
  readonly amount: number;
}

/** What a row in the fuller bank costs, beside a tick at the busier port. */
const ROOM_WEIGHT = 0.5;
const ROUNDS = 3;

/** `lasting` are the program's vectors that these banks hold. Any other of a pass is a scalar, or comes by the spool. */
export function layOutBanks(
  work: Work,
  traffic: LaneTraffic,
  passes: ReadonlyMap<JobSet, readonly TilePass[]>,
  lasting: readonly Vector[],
  { unit, logic, banks }: BankTarget,
): BankLayout {
  const rowsOf = ({ length }: Vector): number => Math.ceil(length / logic.tiles);
  const sets = work.sets.filter((set) => set.unit === unit);
  const room = { weight: ROOM_WEIGHT, loads: new Float64Array(banks) };
  const claims = new Map<Vector, Claim[]>([
    ...lasting.map((vector): [Vector, Claim[]] => [vector, [{ contest: room, amount: rowsOf(vector) }]]),
    ...sets.flatMap(({ scratch }) => scratch.map((vector): [Vector, Claim[]] => [vector, []])),
  ]);

  work.steps.forEach(({ set }, step) => {
    const contestOf = (size: number): Contest => ({
      weight: work.weights[step],
      loads: new Float64Array(size),
    });
    for (const direction of DIRECTIONS) {
      const ofStep = contestOf(banks);
      for (const [vector, words] of traffic[step][direction])
        claims.get(vector)?.push({ contest: ofStep, amount: words / logic.tiles });
      for (const { members, iterations } of (set?.unit === unit && passes.get(set)) || []) {
        const ofPass = contestOf(portsOf(logic, direction));
        for (const { job, copies } of members) {
          for (const { kind, vector } of job[direction]) {
            const amount = iterations * (kind === 'register' ? 1 : copies);
            claims.get(vector)?.push({ contest: ofPass, amount }, { contest: ofStep, amount });
            if (!claims.has(vector))
              ofPass.loads[work.homes.scalars.has(vector) ? 0 : ofPass.loads.length - 1] += amount;
          }
        }
      }
    }
  });

  const bankOf = chooseBanks(claims, banks);
  const columns = new Map<Vector, Column>();
  const stack = (vectors: readonly Vector[], ends: number[]): number[] => {
    for (const vector of vectors) {
      const bank = bankOf.get(vector) ?? 0;
      columns.set(vector, { bank, base: ends[bank] });
      ends[bank] += rowsOf(vector);
    }
    return ends;
  };
  const ends = stack(lasting, new Array<number>(banks).fill(0));
  return {
    columns,
    words: Math.max(
      ...ends,
      mostOf(sets, ({ scratch }) => Math.max(...stack(scratch, [...ends]))),
    ),
  };
}

/** Lowers the weighted squares of the loads, a vector at a time, the heaviest first. */
function chooseBanks(claims: ReadonlyMap<Vector, readonly Claim[]>, banks: number): Map<Vector, number> {
  const costIn = (own: readonly Claim[], bank: number): number =>
    own.reduce(
      (sum, { contest: { weight, loads }, amount }) => sum + weight * amount * loads[bank % loads.length],
      0,
    );
  const book = (own: readonly Claim[], bank: number, sign: number): void =>
    own.forEach(({ contest: { loads }, amount }) => (loads[bank % loads.length] += sign * amount));
  const heft = (own: readonly Claim[]): number =>
    own.reduce((sum, { contest, amount }) => sum + contest.weight * amount, 0);
  const order = [...claims].sort(([, a], [, b]) => heft(b) - heft(a));
  const bankOf = new Map<Vector, number>();
  for (let round = 0; round < ROUNDS; round++) {
    for (const [vector, own] of order) {
      let best = bankOf.get(vector) ?? 0;
      if (round > 0) book(own, best, -1);
      for (let bank = 0; bank < banks; bank++) if (costIn(own, bank) < costIn(own, best)) best = bank;
      book(own, best, 1);
      bankOf.set(vector, best);
    }
  }
  return bankOf;
}
