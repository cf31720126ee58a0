/** Completes a mesh for a program: sizes its memories, or holds the program against the sizes that were given. */
import { shareOf } from '../area/area.js';
import { meshMemoryCells } from '../area/mesh.js';
import { Store } from '../image/mesh-format.js';
import {
  MOST_MESH_INSTRUCTIONS,
  isOfFirstHardware,
  partOf,
  type MachineDescription,
} from '../machine/description.js';
import { completeDram } from '../machine/dram.js';
import { MOST_MEMORY_WORDS } from '../machine/limits.js';
import { BLOCK_WORDS, defaultMeshClockMHz, type Mesh, type UltraMemory } from '../machine/mesh.js';
import type { Part } from '../machine/parts.js';
import { MachineShortfall } from '../machine/shortfall.js';
import type { Sequence } from './sequence.js';
import { allocateStorage, type Storage } from './storage.js';

/** The depth of the smallest LUT RAM. */
const LEAST_WORDS = 32;
/** A memory no deeper than this takes two block RAMs, and would leave most of an UltraRAM empty. */
const SHALLOW_WORDS = 1024;

const DEPTHS = ['instructionWords', 'resultWords', 'receivedWords', 'inputWords'] as const;
type Depth = (typeof DEPTHS)[number];

function needsOf({ lengths }: Sequence, { words }: Storage): Record<Depth, number> {
  return {
    instructionWords: Math.max(...lengths),
    resultWords: words[Store.Results],
    receivedWords: words[Store.Received],
    inputWords: words[Store.Inputs],
  };
}

function limitOf(description: MachineDescription, key: Depth | 'residentWords'): number | undefined {
  return isOfFirstHardware(description) ? undefined : description.mesh?.[key];
}

export function fitsMemories(solution: Sequence, description: MachineDescription): boolean {
  if (DEPTHS.every((key) => limitOf(description, key) === undefined)) return true;
  const needs = needsOf(solution, allocateStorage(solution));
  return DEPTHS.every((key) => needs[key] <= (limitOf(description, key) ?? Infinity));
}

function usualDepth(words: number): number {
  if (words > BLOCK_WORDS) return BLOCK_WORDS * Math.ceil(words / BLOCK_WORDS);
  return Math.max(LEAST_WORDS, 2 ** Math.ceil(Math.log2(words)));
}

export function sizeMesh(solution: Sequence, storage: Storage, description: MachineDescription): Mesh {
  const { mesh: given = {} } = description;
  const part = partOf(description);
  const needs = needsOf(solution, storage);
  const fit = (key: Depth, most: number): number => {
    const limit = limitOf(description, key);
    const depth = given[key];
    if (depth !== undefined && needs[key] <= depth) return depth;
    if (needs[key] <= (limit ?? most)) return Math.min(most, usualDepth(needs[key]));
    throw new MachineShortfall(
      ['mesh', key],
      `the program needs ${needs[key]} words in a PE, and mesh.${key} allows ${limit ?? most}`,
      { hint: limit ? `raise mesh.${key} or leave it out, or use more PEs` : 'use more PEs' },
    );
  };
  const { hopLatency, queueWords } = solution.plan.mesh;
  const { columns = solution.plan.mesh.columns, rows = solution.plan.mesh.rows } = given;
  const clockMHz = given.clockMHz ?? defaultMeshClockMHz(part);
  const mesh: Mesh = {
    columns,
    rows,
    hopLatency,
    queueWords,
    clockMHz,
    ports: given.ports ?? columns,
    resultWords: fit('resultWords', MOST_MEMORY_WORDS),
    receivedWords: fit('receivedWords', MOST_MEMORY_WORDS),
    inputWords: fit('inputWords', MOST_MEMORY_WORDS),
    instructionWords: Math.max(fit('instructionWords', MOST_MESH_INSTRUCTIONS), given.residentWords ?? 0),
    residentWords: BLOCK_WORDS,
    ultraRam: [],
    dramGBPerSecond: completeDram(description, clockMHz).gbPerSecond,
  };
  const fitted = fitMemoriesOn(part, mesh, {
    ...given,
    residentWords: limitOf(description, 'residentWords'),
  });
  return { ...fitted, residentWords: Math.max(fitted.residentWords, given.residentWords ?? 0) };
}

/** Chooses `residentWords` and `ultraRam`, which change no image: first to fit, then to stream least, then to be small. */
export function fitMemoriesOn(
  part: Part,
  mesh: Mesh,
  given: { readonly residentWords?: number; readonly ultraRam?: Mesh['ultraRam'] } = {},
): Mesh {
  const choices = (given.ultraRam ? [given.ultraRam] : ultraChoices(part, mesh)).map((ultraRam) => {
    const residentWords = given.residentWords ?? residentWordsOn(part, { ...mesh, ultraRam });
    const choice = { ...mesh, ultraRam, residentWords };
    return { choice, share: memoryShare(part, choice) };
  });
  choices.sort(
    (a, b) =>
      Math.max(1, a.share) - Math.max(1, b.share) ||
      b.choice.residentWords - a.choice.residentWords ||
      a.share - b.share,
  );
  return choices[0].choice;
}

function ultraChoices({ ultraRams }: Part, mesh: Mesh): UltraMemory[][] {
  const either = (name: UltraMemory, words: number): UltraMemory[][] =>
    ultraRams && words > SHALLOW_WORDS ? [[], [name]] : [[]];
  return either('instructions', mesh.instructionWords).flatMap((first) =>
    either('inputs', mesh.inputWords).map((second) => [...first, ...second]),
  );
}

function memoryShare(part: Part, mesh: Mesh): number {
  return shareOf(part, { ...meshMemoryCells(mesh, part.family), luts: 0, flipFlops: 0 });
}

/** Instructions get the memory that the data leave. If that is no block RAM at all, they get the smallest LUT RAM. */
export function residentWordsOn(part: Part, mesh: Mesh): number {
  const wordsOf = (blocks: number): number =>
    Math.min(mesh.instructionWords, Math.max(LEAST_WORDS, blocks * BLOCK_WORDS));
  let [fitting, tooMany] = [0, Math.ceil(mesh.instructionWords / BLOCK_WORDS) + 1];
  // All of it is tried first, since that usually fits.
  for (let blocks = tooMany - 1; blocks > fitting; blocks = (fitting + tooMany) >> 1) {
    if (memoryShare(part, { ...mesh, residentWords: wordsOf(blocks) }) <= 1) fitting = blocks;
    else tooMany = blocks;
  }
  return wordsOf(fitting);
}
