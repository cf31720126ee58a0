/** `chip_script` and `chip_contents` against the model of DRAM: the cycles that a reload takes. */
import { sumOf } from '../../compiler/chip/depths.js';
import type { SolveProgram } from '../../compiler/chip/solve-program.js';
import { LOADER, LOADER_CLIENT, spoolBeats } from '../../compiler/image/chip-dram.js';
import { blankImage, type MemoryImage } from '../../compiler/image/memory-image.js';
import type { ChipMachine } from '../../compiler/machine/chip.js';
import { BEAT_CREDIT, beatsOf, planDram } from '../../compiler/machine/dram.js';
import { usedSolveImages } from '../../compiler/program/used-words.js';
import { DramEmulator } from '../dram/dram.js';

/** The first value of a run waits for its check, and a script's end for that of its last value. */
const CHECK_CYCLES = 4;
const ENDING_CYCLES = 7;

/** A script names the map and the design. Then each image has a run for its memory, its address and its words. */
function runLengthsOf(images: readonly MemoryImage[]): number[] {
  return [1, 1, ...images.flatMap(({ limbs }) => [1, 1, limbs.length])];
}

/** What LOAD_CYCLES counts for a script that loads these images. The values do not matter to it. */
export function scriptCycles({ dram, clockMHz }: ChipMachine, images: readonly MemoryImage[]): number {
  const runs = runLengthsOf(images);
  const values = sumOf(runs, (length) => 1 + length);
  const plan = planDram(dram, clockMHz, { readers: [LOADER_CLIENT], writers: [] });
  const memory = new DramEmulator(plan, [blankImage('script', dram.bits, beatsOf(dram, 32, values))]);
  const reader = memory.reader(LOADER);
  reader.request(0, values);
  let [cycle, freeAt] = [0, 0];
  for (const length of runs) {
    for (let taken = 0; taken <= length; cycle++) {
      if (reader.valid && cycle >= freeAt) {
        reader.take();
        if (taken++ === 1) freeAt = cycle + 1 + CHECK_CYCLES;
      }
      memory.step();
    }
  }
  return cycle + ENDING_CYCLES;
}

/** The host writes the script, and `streamed` beats into each channel, at DRAM's bandwidth. Then the chip plays the script. */
export function reloadCycles(
  machine: ChipMachine,
  images: readonly MemoryImage[],
  streamed: readonly number[] = [0],
): number {
  const { dram, clockMHz } = machine;
  const { rate } = planDram(dram, clockMHz, { readers: [], writers: [] });
  const values = sumOf(runLengthsOf(images), (length) => 1 + length);
  const beats = Math.max(streamed[0] + beatsOf(dram, 32, values), ...streamed);
  return Math.ceil((beats * BEAT_CREDIT) / rate) + scriptCycles(machine, images);
}

/** `regionRows` is the program's. Its spools' regions stay as they are. */
export function solveReloadCycles(solve: SolveProgram, regionRows: number): number {
  const kept = spoolBeats(solve.machine, regionRows);
  const streamed = solve.images.dram.map(({ depth }, channel) => depth - kept[channel]);
  return reloadCycles(solve.machine, usedSolveImages(solve), streamed);
}
