/** Leaves room in the memories of the mesh and the lanes for later choices of pivots. */
import { MOST_MEMORY_WORDS } from '../machine/limits.js';
import { chipArea } from './area.js';
import type { ChipProgram } from './compile.js';
import { depthFor } from './depths.js';
import type { SolveProgram } from './solve-program.js';

/** Other options or sources choose other pivots, which a built chip must still hold. */
const HEADROOM = 1.25;

/** Deepens the memories that the description leaves open. Nothing if the part then lacks RAM. */
export function withHeadroom(program: ChipProgram, solve: SolveProgram): SolveProgram | undefined {
  const { mesh: ofMesh = {}, chip: ofChip = {} } = program.description;
  const { mesh, laneMemories } = solve.machine;
  const deepen = (words: number, given: number | undefined): number =>
    Math.max(words, given ?? Math.min(MOST_MEMORY_WORDS, depthFor(Math.ceil(HEADROOM * words))));
  const instructionWords = deepen(mesh.instructionWords, ofMesh.instructionWords);
  const isResident = ofMesh.residentWords === undefined && mesh.residentWords === mesh.instructionWords;
  const machine = {
    ...solve.machine,
    mesh: {
      ...mesh,
      instructionWords,
      residentWords: isResident ? instructionWords : mesh.residentWords,
      resultWords: deepen(mesh.resultWords, ofMesh.resultWords),
      receivedWords: deepen(mesh.receivedWords, ofMesh.receivedWords),
      inputWords: deepen(mesh.inputWords, ofMesh.inputWords),
    },
    laneMemories: {
      ...laneMemories,
      termWords: laneMemories.streams
        ? laneMemories.termWords
        : deepen(laneMemories.termWords, ofChip.termWords),
      weightWords: deepen(laneMemories.weightWords, ofChip.weightWords),
    },
  };
  const roomy = { ...solve, machine };
  return chipArea(program, roomy).total.exceeds.some((resource) => resource.endsWith('Rams'))
    ? undefined
    : roomy;
}
