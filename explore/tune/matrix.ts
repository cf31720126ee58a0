/** Finds the mesh that factors and solves a matrix soonest within a part. See docs/internals/tuner.md. */
import { partShare } from '../../compiler/area/area.js';
import { partOf } from '../../compiler/machine/description.js';
import {
  meshDescriptionOf,
  reportMatrixProgram,
  type MatrixOptions,
} from '../../compiler/program/matrix-program.js';
import type { MatrixFile } from '../../compiler/sparse/formats/index.js';
import { emulateOn, matrixInputs, speedupsOver, timeKluGraph } from '../../emulator/mesh/emulate-matrix.js';
import type { MatrixSweepPoint } from '../sweep/result.js';
import { frontWithin, usablePart, type LutShareOption } from './budgets.js';
import { MeshSearch } from './mesh-search.js';
import { meshShapes, type MeshSpace } from './mesh-space.js';
import type { TunePoint, TuneProgress, TuneResult } from './result.js';

/** The part is `machine.part`. What `machine` fixes is not searched, and `pes` is the most PEs. */
export interface MatrixTuneOptions extends Omit<MatrixOptions, 'onStep'>, LutShareOption {
  readonly space?: MeshSpace;
  /** Compiles every candidate of the space, with no bound or shortcut. It suits a small `space` only. */
  readonly exhaustive?: boolean;
  readonly onProgress?: TuneProgress;
}

export type MatrixTunePoint = TunePoint & MatrixSweepPoint;
export type MatrixTuning = TuneResult<MatrixTunePoint>;

export function tuneMatrix(matrix: MatrixFile, options: MatrixTuneOptions = {}): MatrixTuning {
  const { space, exhaustive, onProgress } = options;
  const description = meshDescriptionOf(options);
  const part = partOf(description);
  const usable = usablePart(part, options);
  const inputs = matrixInputs(matrix);
  const shapes = meshShapes(description.mesh ?? {}, space);
  const search = new MeshSearch(matrix, shapes, { ...options, description });
  if (exhaustive) search.compileAll();
  else search.climb(usable);

  const fitted = frontWithin(usable, (budget) => search.fitAll(budget));
  if (fitted.length === 0) throw search.failure(`mesh for ${options.name ?? 'the matrix'}`, usable);
  onProgress?.(0, fitted.length, 'timing the kernel');
  const rivalSeconds = options.graph === 'klu' ? Infinity : timeKluGraph(matrix, inputs);
  const runs = fitted.map(({ program }, index) => {
    onProgress?.(index, fitted.length, `emulating ${program.pes} PEs`);
    const run = emulateOn(program, inputs, rivalSeconds, {});
    return { ...reportMatrixProgram(program), ...run, solution: undefined };
  });

  // All points share one baseline: the kernel's best time on any of the graphs.
  const cpuSeconds = Math.min(...runs.map((run) => run.cpuSeconds));
  const front = runs.map((run): MatrixTunePoint => {
    const streaming = run.loadCycles > 0 ? ', streaming' : '';
    return {
      label: `mesh of ${run.columns} x ${run.rows} PEs${streaming}`,
      ...run,
      ...speedupsOver(cpuSeconds, run, run.clockMHz),
      partShare: partShare(run.area),
      basis: 'emulated',
    };
  });
  const counts = { candidates: shapes.length, compiled: search.compiled, emulated: front.length };
  return { ...front[front.length - 1], part: part.name, front, search: counts };
}
