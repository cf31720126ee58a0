/** A solve that is mapped onto the chip, and the room and the loading that it takes. */
import type { SolveImages } from '../image/chip-format.js';
import type { MemoryImage } from '../image/memory-image.js';
import type { WholeChip } from '../machine/chip.js';
import type { LuPlan } from '../sparse/index.js';
import type { ChipProgram } from './compile.js';
import type { Places } from './places.js';

export interface SolveProgram {
  readonly plan: LuPlan;
  /** The program's machine, with a mesh and with lanes that hold this solve. */
  readonly machine: WholeChip;
  readonly images: SolveImages;
  /** Of all words, the system's too. */
  readonly places: Places;
}

/** The later solve, on a chip whose memories hold either. */
export function withRoomFor(earlier: SolveProgram, later: SolveProgram): SolveProgram {
  const [a, b] = [earlier.machine, later.machine];
  const mesh = {
    ...(a.mesh.instructionWords > b.mesh.instructionWords ? a : b).mesh,
    resultWords: Math.max(a.mesh.resultWords, b.mesh.resultWords),
    receivedWords: Math.max(a.mesh.receivedWords, b.mesh.receivedWords),
    inputWords: Math.max(a.mesh.inputWords, b.mesh.inputWords),
  };
  const laneMemories = {
    ...(a.laneMemories.termWords > b.laneMemories.termWords ? a : b).laneMemories,
    streams: a.laneMemories.streams || b.laneMemories.streams,
    weightWords: Math.max(a.laneMemories.weightWords, b.laneMemories.weightWords),
  };
  return { ...later, machine: { ...b, mesh, laneMemories } };
}

/** What goes through the load port, but for the mesh's own images. */
export function laneImagesOf({ commands, laneTasks, lanes }: SolveImages): MemoryImage[] {
  return [
    commands,
    laneTasks,
    ...lanes.flatMap(({ terms, weights, region }) => [terms, weights, ...(region ? [region] : [])]),
  ];
}

export interface CompiledDeck {
  readonly program: ChipProgram;
  /** With the pivots of the deck's first matrix. */
  readonly solve: SolveProgram | undefined;
}
