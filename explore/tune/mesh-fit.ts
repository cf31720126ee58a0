/** Fits a mapped mesh to a budget by what changes no image: resident instructions, UltraRAM and host ports. */
import { partShare } from '../../compiler/area/area.js';
import { meshArea } from '../../compiler/area/mesh.js';
import { meshDramPlan, streamedInstructions } from '../../compiler/image/mesh-dram.js';
import { meshFormat, programLength } from '../../compiler/image/mesh-format.js';
import type { MeshDescription } from '../../compiler/machine/description.js';
import { BEAT_CREDIT, beatsOf, channelOf } from '../../compiler/machine/dram.js';
import type { Mesh } from '../../compiler/machine/mesh.js';
import type { Part } from '../../compiler/machine/parts.js';
import { fitMemoriesOn } from '../../compiler/mesh/memories.js';
import type { MatrixProgram } from '../../compiler/program/matrix-program.js';
import { transferCyclesOf } from '../../emulator/mesh/host.js';
import { fastestOf, type Fitted } from './budgets.js';

/** Its memories fitted to the budget, for each number of ports, from the most to the fewest. */
export function variantsOf(
  { machine: { mesh } }: MatrixProgram,
  given: MeshDescription,
  budget: Part,
): Mesh[] {
  const fitted = fitMemoriesOn(budget, mesh, given);
  const ports = given.ports === undefined ? [...new Set([mesh.columns, 1])] : [given.ports];
  return ports.map((count) => ({ ...fitted, ports: count }));
}

/**
 * For ranking only, since the tuner emulates what it reports. A program runs from its own memory first, and then no
 * faster than the busiest channel brings the rest.
 */
function rankedCycles({ machine, images, predictedCycles }: MatrixProgram, mesh: Mesh): number {
  const { dram, rate } = meshDramPlan({ ...machine, mesh });
  const { width } = meshFormat(mesh);
  const beats = new Float64Array(dram.channels);
  streamedInstructions(mesh, images).forEach(
    (count, pe) => (beats[channelOf(dram, pe)] += beatsOf(dram, width, count)),
  );
  const longest = Math.max(...images.pes.map(programLength));
  const streaming = Math.min(mesh.residentWords, longest) + (Math.max(...beats) * BEAT_CREDIT) / rate;
  return Math.max(predictedCycles, streaming);
}

/** The run, with any stream from DRAM, and the host's transfers. */
export function predictedSeconds(program: MatrixProgram, mesh: Mesh): number {
  const { inputs, outputs } = program.images;
  const transfers = transferCyclesOf(mesh, inputs) + transferCyclesOf(mesh, outputs);
  return (rankedCycles(program, mesh) + transfers) / (mesh.clockMHz * 1e6);
}

export function fitMesh(
  mapped: MatrixProgram,
  given: MeshDescription,
  budget: Part,
): Fitted<MatrixProgram> | undefined {
  const meshes = variantsOf(mapped, given, budget).filter(
    (mesh) => meshArea({ ...mapped.machine, mesh, part: budget }).exceeds.length === 0,
  );
  return fastestOf(
    meshes.map((mesh) => {
      const machine = { ...mapped.machine, mesh };
      const seconds = predictedSeconds(mapped, mesh);
      return { program: { ...mapped, machine }, partShare: partShare(meshArea(machine)), seconds };
    }),
  );
}
