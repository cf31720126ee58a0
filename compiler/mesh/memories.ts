/** Completes a mesh for a program: sizes its memories, or holds the program against the sizes that were given. */
import { meshBlockRams } from '../area/mesh.js';
import { Store } from '../image/mesh-format.js';
import { MOST_MESH_INSTRUCTIONS, type MeshDescription } from '../machine/description.js';
import { MOST_MEMORY_WORDS } from '../machine/limits.js';
import { BLOCK_WORDS, MESH_DEFAULTS, defaultMeshClockMHz, type Mesh } from '../machine/mesh.js';
import type { Part } from '../machine/parts.js';
import { MachineShortfall } from '../machine/shortfall.js';
import type { Sequence } from './sequence.js';
import { allocateStorage, type Storage } from './storage.js';

/** The depth of the smallest LUT RAM. */
const LEAST_WORDS = 32;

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

export function fitsMemories(solution: Sequence, given: MeshDescription): boolean {
  if (DEPTHS.every((key) => given[key] === undefined)) return true;
  const needs = needsOf(solution, allocateStorage(solution));
  return DEPTHS.every((key) => needs[key] <= (given[key] ?? Infinity));
}

function usualDepth(words: number): number {
  if (words > BLOCK_WORDS) return BLOCK_WORDS * Math.ceil(words / BLOCK_WORDS);
  return Math.max(LEAST_WORDS, 2 ** Math.ceil(Math.log2(words)));
}

export function sizeMesh(solution: Sequence, storage: Storage, given: MeshDescription, part: Part): Mesh {
  const needs = needsOf(solution, storage);
  const fit = (key: Depth, most: number): number => {
    const depth = given[key];
    if (needs[key] <= (depth ?? most)) return depth ?? Math.min(most, usualDepth(needs[key]));
    throw new MachineShortfall(
      ['mesh', key],
      `the program needs ${needs[key]} words in a PE, and mesh.${key} allows ${depth ?? most}`,
      {
        hint: depth ? `raise mesh.${key} or leave it out, or use more PEs` : 'use more PEs',
      },
    );
  };
  const { hopLatency, queueWords } = solution.plan.mesh;
  const { columns = solution.plan.mesh.columns, rows = solution.plan.mesh.rows } = given;
  const mesh: Mesh = {
    columns,
    rows,
    hopLatency,
    queueWords,
    clockMHz: given.clockMHz ?? defaultMeshClockMHz(part),
    ports: given.ports ?? columns,
    resultWords: fit('resultWords', MOST_MEMORY_WORDS),
    receivedWords: fit('receivedWords', MOST_MEMORY_WORDS),
    inputWords: fit('inputWords', MOST_MEMORY_WORDS),
    instructionWords: Math.max(fit('instructionWords', MOST_MESH_INSTRUCTIONS), given.residentWords ?? 0),
    residentWords: BLOCK_WORDS,
    dramGBPerSecond: given.dramGBPerSecond ?? MESH_DEFAULTS.dramGBPerSecond,
  };
  return { ...mesh, residentWords: given.residentWords ?? residentWordsOn(part, mesh) };
}

/** Instructions get the block RAMs that the data leave, and at least a stream buffer. */
export function residentWordsOn(part: Part, mesh: Mesh): number {
  let residentWords = mesh.instructionWords;
  for (
    ;
    residentWords > BLOCK_WORDS;
    residentWords = BLOCK_WORDS * Math.ceil(residentWords / BLOCK_WORDS - 1)
  ) {
    const { data, instructions } = meshBlockRams({ ...mesh, residentWords });
    if (data + instructions <= part.blockRams) break;
  }
  return residentWords;
}
