/** The mesh back end from end to end: a graph in, checked memory images out. */
import type { Graph } from '../graph/graph.js';
import type { MeshImages } from '../image/mesh-format.js';
import {
  checkMachineDescription,
  chipOf,
  type MachineDescription,
  type MeshDescription,
} from '../machine/description.js';
import type { MeshMachine } from '../machine/mesh.js';
import { InputError } from '../support/diagnostics.js';
import { requireCycles, type Arrivals } from './arrivals.js';
import { checkMeshImages } from './check.js';
import { dataflowOf } from './dataflow.js';
import { encode } from './encode.js';
import { fitsMemories, sizeMesh } from './memories.js';
import { numberOn, tailsOf } from './plan.js';
import { PLACEMENTS, fastestSequence, pesAsked, type Placement } from './search.js';
import { sequence, type Sequence } from './sequence.js';
import { allocateStorage } from './storage.js';

export { PLACEMENTS, type Arrivals, type Placement };

export interface MeshOptions {
  /** What is fixed of the machine; the compiler chooses the rest. */
  readonly machine?: MachineDescription;
  /** `local` unless given. */
  readonly placement?: Placement;
  readonly seed?: number;
  /** For a mesh within a chip, whose inputs are written while it runs. */
  readonly arrivals?: Arrivals;
  /** Told what is being worked on, before each long step. */
  readonly onStep?: (step: string) => void;
}

/** A graph mapped onto a mesh. The images have passed the checker. */
export interface MeshProgram {
  readonly machine: MeshMachine;
  readonly images: MeshImages;
  /** What the images compute. The kernel runs it; the emulator and the RTL never see it. */
  readonly graph: Graph;
  readonly placement: Placement;
  /** The PEs asked for. The machine has fewer if the rest would not make it faster. */
  readonly pes: number;
  /** The operations that some output needs. */
  readonly operations: number;
  readonly packets: number;
  /** The longest chain of unit latencies, with no memory or network in between. */
  readonly criticalPathCycles: number;
  /** What the mapper expects the emulator to count, if any inputs that arrive do so as settled. */
  readonly predictedCycles: number;
}

/** The same placement, ordered for the cycles in which its inputs will really come. */
function settled({ plan }: Sequence, arrivals: Arrivals, given: MeshDescription): Sequence {
  const { columns = plan.mesh.columns, rows = plan.mesh.rows } = given;
  const shape = { columns, rows };
  const offeredAt = arrivals.settle(
    plan.peOfInput.map((pe) => numberOn(shape, plan, pe)),
    shape,
  );
  requireCycles(offeredAt, plan.peOfInput.length);
  return sequence({ ...plan, offeredAt }, tailsOf(plan));
}

export function mapToMesh(graph: Graph, options: MeshOptions = {}): MeshProgram {
  const { placement = 'local', seed = 1, arrivals, onStep } = options;
  if (!PLACEMENTS.includes(placement))
    throw new InputError(`the placement must be one of ${PLACEMENTS.join(', ')}`);
  const description = checkMachineDescription(options.machine ?? {});
  const chip = chipOf(description);
  const given = description.mesh ?? {};
  if (arrivals) requireCycles(arrivals.expected, graph.inputs.length);
  const flow = dataflowOf(graph, chip.latency, arrivals?.expected);
  const fastest = fastestSequence(flow, given, {
    placement,
    seed,
    onStep,
    fits: (solution) => fitsMemories(solution, description),
  });
  const best = arrivals ? settled(fastest, arrivals, given) : fastest;

  onStep?.('writing the images');
  // Memories are sized last, since only the order shows how long values wait.
  const storage = allocateStorage(best);
  const { plan } = best;
  const machine = {
    ...chip,
    mesh: sizeMesh(best, storage, description),
    ...(description.dram && { dram: description.dram }),
  };
  const images = encode(plan, storage, machine.mesh);

  onStep?.('checking the images');
  checkMeshImages(graph, machine.mesh, images, plan.offeredAt);
  return {
    machine,
    images,
    graph,
    placement,
    pes: pesAsked(given),
    operations: flow.operations,
    packets: plan.tokens - graph.size,
    criticalPathCycles: flow.criticalPathCycles,
    predictedCycles: best.cycles,
  };
}
