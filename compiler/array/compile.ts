/** The VLIW back end from end to end: a graph in, checked memory images out. */
import type { Graph } from '../graph/graph.js';
import {
  checkMachineDescription,
  chipOf,
  isOfFirstHardware,
  type MachineDescription,
} from '../machine/description.js';
import { MOST_UNROLL, SCHEDULERS } from '../machine/limits.js';
import { InputError } from '../support/diagnostics.js';
import { checkImages } from './check.js';
import { encode } from './encode.js';
import { legalize } from './loop-body.js';
import { Mapper, pesOf } from './mapper.js';
import { sizeMemories } from './memories.js';
import { withDescribedSchedule, type GraphMappingOptions } from './options.js';
import type { VliwProgram } from './program.js';
import { allocateStorage } from './storage.js';

export async function mapGraph(graph: Graph, options: GraphMappingOptions = {}): Promise<VliwProgram> {
  return graphMapper(graph, options)();
}

/** Maps one graph onto arrays of several sizes, which share the tiles that they have in common. */
export function graphMapper(
  source: Graph,
  asked: GraphMappingOptions = {},
): (pes?: number) => Promise<VliwProgram> {
  const options = withDescribedSchedule(asked);
  const { scheduler = 'modulo', unroll = 1 } = options;
  if (!SCHEDULERS.includes(scheduler))
    throw new InputError(`the scheduler must be one of ${SCHEDULERS.join(', ')}`);
  if (!Number.isInteger(unroll) || unroll < 1 || unroll > MOST_UNROLL) {
    throw new InputError(`the unroll must be a whole number from 1 to ${MOST_UNROLL}, not ${unroll}`);
  }
  const description = checkMachineDescription(options.machine ?? {});
  const chip = chipOf(description);
  const graph = legalize(source);
  const mapper = new Mapper(graph, description.array ?? {}, chip.latency, options);

  return async (size) => {
    const given =
      (size === undefined ? description : checkMachineDescription(withPes(description, size))).array ?? {};
    const pes = pesOf(given);
    const best = await mapper.best(pes);
    const { problem, routes, schedule, tiles } = best;
    // Memories are sized last, since only a schedule shows how long its values wait.
    const storage = allocateStorage(problem, routes, schedule);
    const memories = sizeMemories(
      problem.tile,
      schedule.period,
      storage,
      given,
      isOfFirstHardware(description),
    );
    const array = { tiles, ...problem.tile, ...memories };
    const machine = { ...chip, array };
    const images = encode({ ...best, storage }, array);
    checkImages(graph, machine, images);
    return { machine, images, graph, scheduler, pes };
  };
}

/** The same description at another size. If it fixes a tile's operators, the number of tiles changes. */
export function withPes(description: MachineDescription, pes: number): MachineDescription {
  const { array = {} } = description;
  return { ...description, array: { ...array, pes, tiles: array.operators ? undefined : array.tiles } };
}
