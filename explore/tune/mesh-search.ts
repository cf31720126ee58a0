/**
 * Climbs through the mesh's shapes from the smallest. Each reason to stop that holds on a larger part holds
 * on a smaller one too, so the larger part climbs at least as far.
 */
import { areaOn, type Area } from '../../compiler/area/area.js';
import { meshArea } from '../../compiler/area/mesh.js';
import { programLength } from '../../compiler/image/mesh-format.js';
import { chipOf, type MachineDescription, type MeshDescription } from '../../compiler/machine/description.js';
import { defaultMeshClockMHz, meshPes, type MeshShape } from '../../compiler/machine/mesh.js';
import type { Part } from '../../compiler/machine/parts.js';
import { MachineShortfall } from '../../compiler/machine/shortfall.js';
import { mapToMesh } from '../../compiler/mesh/compile.js';
import { dataflowOf } from '../../compiler/mesh/dataflow.js';
import {
  boundCycles,
  planMatrix,
  type MatrixOptions,
  type MatrixProgram,
} from '../../compiler/program/matrix-program.js';
import type { MatrixFile } from '../../compiler/sparse/formats/index.js';
import { fastestOf, nothingFits, type Fitted } from './budgets.js';
import { fitMesh, predictedSeconds, variantsOf } from './mesh-fit.js';
import { LARGE_GRAPH, leastMeshArea, thinned } from './mesh-space.js';
import type { TuneProgress } from './result.js';

export interface MeshSearchOptions extends Pick<MatrixOptions, 'graph' | 'placement' | 'seed' | 'name'> {
  readonly description: MachineDescription;
  readonly onProgress?: TuneProgress;
}

/**
 * The mapper leaves PEs idle where they do not help. A larger mesh may still gain by its other ordering, until
 * issue is a small part of the time, or the mesh is so wide that its hops undo the gain.
 */
const SATURATED = { busyShare: 0.7, issueOverPath: 1 / 8, pes: 64 };
/** Data memories grow with the mesh, but for rounding. This far past the part, no larger mesh will fit. */
const OVERGROWN = 1.1;
/** Nor will one be faster once DRAM makes a run this many times as long: it leaves the program less room. */
const DRAM_BOUND = 7;

export class MeshSearch {
  private readonly programs: MatrixProgram[] = [];
  private readonly turnedDown: Area[] = [];
  private refusal: MachineShortfall | undefined;
  compiled = 0;

  constructor(
    private readonly matrix: MatrixFile,
    private readonly shapes: readonly MeshShape[],
    private readonly options: MeshSearchOptions,
  ) {}

  compileAll(): void {
    for (const [index, shape] of this.shapes.entries()) {
      this.options.onProgress?.(index, this.shapes.length, `mapping ${shape.columns}×${shape.rows} PEs`);
      this.compile(shape, Infinity);
    }
  }

  climb(usable: Part): void {
    const { description, onProgress } = this.options;
    const { mesh: given = {} } = description;
    const chip = chipOf(description);
    const cyclesPerSecond = 1e6 * (given.clockMHz ?? defaultMeshClockMHz(chip.part));
    onProgress?.(0, 1, 'ordering and pivoting');
    const { graph } = planMatrix(this.matrix, this.optionsFor(this.shapes[0]));
    const { operations } = dataflowOf(graph, chip.latency);

    // A wide mesh may hold a small graph's inputs in LUT RAM, so block RAM ends the climb of a large one only,
    // and only where they cannot go to UltraRAM.
    const inputs = operations >= LARGE_GRAPH && !chip.part.ultraRams ? graph.inputs.length : 0;
    const shapes: MeshShape[] = [];
    for (const shape of thinned(this.shapes, operations)) {
      const area = leastMeshArea(chip, given, shape, inputs);
      if (areaOn(usable, area).exceeds.length > 0) {
        this.turnedDown.push(area);
        break;
      }
      shapes.push(shape);
    }

    let best: Fitted<MatrixProgram> | undefined;
    for (const [index, shape] of shapes.entries()) {
      onProgress?.(index, shapes.length, `mapping ${shape.columns}×${shape.rows} PEs`);
      const program = this.compile(shape, (best?.seconds ?? Infinity) * cyclesPerSecond);
      if (!program) continue;
      const fitted = fitMesh(program, given, usable);
      best = fastestOf([best, fitted]);
      if (isSaturated(program)) break;
      if (operations >= LARGE_GRAPH && isShortOfMemory(program, given, chip.part)) break;
    }
  }

  fitAll(budget: Part): (Fitted<MatrixProgram> | undefined)[] {
    return this.programs.map((program) => fitMesh(program, this.options.description.mesh ?? {}, budget));
  }

  /** Why no machine was found. */
  failure(subject: string, usable: Part): Error {
    if (this.refusal && this.programs.length === 0) return this.refusal;
    const mapped = this.programs.flatMap((program) =>
      variantsOf(program, this.options.description.mesh ?? {}, program.machine.part)
        .slice(-1)
        .map((mesh) => meshArea({ ...program.machine, mesh })),
    );
    return nothingFits(subject, mapped.length > 0 ? mapped : this.turnedDown, usable);
  }

  private optionsFor(shape: MeshShape): MatrixOptions {
    const { description, graph, placement, seed } = this.options;
    const mesh = { ...description.mesh, ...shape, pes: undefined };
    return { machine: { ...description, mesh }, graph, placement, seed };
  }

  /** The ordering suits the shape, so the bound on cycles is known only after it. */
  private compile(shape: MeshShape, cyclesToBeat: number): MatrixProgram | undefined {
    const { matrix } = this;
    const options = this.optionsFor(shape);
    const { graph, kind, figures } = planMatrix(matrix, options);
    const flow = dataflowOf(graph, chipOf(this.options.description).latency);
    if (boundCycles({ ...flow, pes: meshPes(shape) }) > cyclesToBeat) return undefined;
    this.compiled++;
    try {
      const program = {
        ...mapToMesh(graph, options),
        name: this.options.name ?? 'matrix',
        matrix,
        kind,
        figures,
      };
      this.programs.push(program);
      return program;
    } catch (error) {
      if (!(error instanceof MachineShortfall)) throw error;
      this.refusal = error;
      return undefined;
    }
  }
}

function isSaturated({ images, operations, criticalPathCycles, pes }: MatrixProgram): boolean {
  const busy = images.pes.filter((pe) => programLength(pe) > 0).length;
  const isOrderingSettled = operations / pes <= SATURATED.issueOverPath * criticalPathCycles;
  return busy <= SATURATED.busyShare * pes && (isOrderingSettled || pes >= SATURATED.pes);
}

/** By memory alone, so that what holds on one part holds on every smaller one. */
function isShortOfMemory(program: MatrixProgram, given: MeshDescription, part: Part): boolean {
  const roomy = { ...part, luts: Infinity, flipFlops: Infinity, dsps: Infinity };
  const fitted = fitMesh(program, given, {
    ...roomy,
    blockRams: OVERGROWN * part.blockRams,
    ultraRams: OVERGROWN * (part.ultraRams ?? 0),
  });
  const { mesh } = program.machine;
  const secondsOnChip = predictedSeconds(program, { ...mesh, residentWords: mesh.instructionWords });
  return (fitted?.seconds ?? Infinity) > DRAM_BOUND * secondsOnChip;
}
