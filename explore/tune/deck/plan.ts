/** From a design to its machine description, with the operators that the run's work calls for. */
import { pesOf } from '../../../compiler/array/mapper.js';
import { provision } from '../../../compiler/array/provision.js';
import { sumOf } from '../../../compiler/chip/depths.js';
import { chooseLinkStages } from '../../../compiler/chip/fabric.js';
import { splitLongSums } from '../../../compiler/chip/long-sums.js';
import { planWork, type Work } from '../../../compiler/chip/steps.js';
import { chooseArray, controllerDescription, type ArrayLogic } from '../../../compiler/chip/tiles.js';
import { countOperations, perKind, totalOperations } from '../../../compiler/graph/graph.js';
import type { ArrayName } from '../../../compiler/machine/chip.js';
import {
  chipOf,
  type ArrayDescription,
  type MachineDescription,
} from '../../../compiler/machine/description.js';
import { streamPortLimits } from '../../../compiler/machine/fat-tree.js';
import { MOST_PES, MOST_TILE_PES } from '../../../compiler/machine/limits.js';
import { BLOCK_WORDS } from '../../../compiler/machine/mesh.js';
import { loadOf, type Load } from './load.js';
import type { Sample } from './sample.js';
import type { Design } from './space.js';

export interface ChipPlan extends Readonly<Record<ArrayName, ArrayLogic>> {
  readonly design: Design;
  readonly machine: MachineDescription;
  readonly load: Load;
  /** Of all tiles of the device array. */
  readonly banks: number;
}

/** Units of one depth, so that sharing a PE pads neither. */
const PAIRS = [
  ['divide', 'sqrt'],
  ['exp', 'log'],
] as const;

/** Every wire keeps a register of its own. */
const SHORT_TREE = { switchLatency: 1, wireLatency: 1 };
const ROUTER_CYCLES = 2;
/** Vectors do not fill their banks evenly. */
export const BANK_SLACK = 1.1;

export function remembered<Value>(known: Map<string, Value>, key: unknown[], make: () => Value): Value {
  const name = key.join();
  if (!known.has(name)) known.set(name, make());
  return known.get(name) as Value;
}

export class Planner {
  private readonly loads = new Map<string, Load>();
  private readonly tiles = new Map<string, Promise<ArrayLogic>>();

  constructor(
    private readonly sample: Sample,
    private readonly given: MachineDescription,
  ) {}

  /** Nothing if the design cannot be built. */
  async plan(design: Design): Promise<ChipPlan | undefined> {
    const { given } = this;
    const { tiles, rents: rent, controllerPes, hasShortLinks, inputPorts, outputPorts } = design;
    const size = design.tilePes ?? Math.min(MOST_TILE_PES, Math.floor(pesOf(given.array ?? {}) / tiles));
    const limits = streamPortLimits(size, rent);
    const passes = (key: keyof typeof limits): boolean =>
      (design[key] ?? given.array?.[key] ?? 0) > limits[key];
    if (passes('inputPorts') || passes('outputPorts') || size * tiles > MOST_PES) return undefined;

    const lends = size * tiles >= controllerPes;
    const load = remembered(this.loads, [lends], () => loadOf(this.workOf(lends), this.sample.visits));
    const tileOf = (unit: ArrayName, pes: number, fixed: ArrayDescription): Promise<ArrayLogic> =>
      remembered(this.tiles, [unit, lends, pes, design.mixes, fixed.rent], async () => {
        const operators =
          fixed.operators ?? (fixed.pes ? undefined : await mixOf(load, unit, pes, design.mixes));
        const phases = load.work.sets.filter((set) => set.unit === unit).map(({ jobs }) => jobs);
        return chooseArray(unit, phases, { ...fixed, operators }, chipOf(given).latency);
      });
    const tree = { ...(hasShortLinks && SHORT_TREE), ...given.array, pes: undefined, rent };
    const tile = await tileOf('array', size, { ...tree, tiles: 1 });
    const array = { ...tile, tiles, ...(inputPorts && { inputPorts }), ...(outputPorts && { outputPorts }) };
    const usual = controllerDescription(given.controller);
    const isUsual = pesOf(usual) === controllerPes;
    const controller = await tileOf(
      'controller',
      controllerPes,
      isUsual ? usual : { ...usual, operators: undefined },
    );

    const ports = Math.max(array.inputPorts, array.outputPorts);
    const banks =
      tiles * Math.max(1, Math.floor((design.banks ?? tiles * ports * design.banksPerPort) / tiles));
    const words = design.spill && BANK_SLACK * (load.pinnedWords + (1 - design.spill) * load.spillableWords);
    const [columns, rows] = design.meshes;
    const isMeshFixed = given.mesh?.pes ?? given.mesh?.columns;
    const named = ({ operators }: ArrayLogic): string[] => operators.map((units) => units.join('+'));
    const machine: MachineDescription = {
      ...given,
      array: { ...tree, ...array, operators: named(array), ...(given.array?.pes && { pes: size * tiles }) },
      controller: isUsual ? usual : { ...usual, operators: named(controller) },
      mesh: {
        ...(hasShortLinks && { hopLatency: ROUTER_CYCLES + Math.max(1, chooseLinkStages(given)) }),
        ...given.mesh,
        ...(!isMeshFixed && { columns, rows }),
      },
      chip: {
        ...given.chip,
        lanes: design.lanes,
        banks: design.banks ?? banks,
        ...(words && { memoryWords: banks * BLOCK_WORDS * Math.ceil(words / banks / BLOCK_WORDS) }),
      },
      ...(design.unrolls && { schedule: { ...given.schedule, unroll: design.unrolls } }),
    };
    return { design, machine, load, array, controller, banks };
  }

  /** A device array that is no smaller than the controller takes the long control streams. */
  private workOf(lends: boolean): Work {
    const array = { operators: this.given.array?.operators, pes: Number(lends) };
    return planWork(splitLongSums(this.sample.source), { array, controller: { pes: 1 } });
  }
}

async function mixOf(
  { steps }: Load,
  unit: ArrayName,
  size: number,
  mix: Design['mixes'],
): Promise<string[]> {
  // A state that never ran is compiled all the same, so its kinds count for a little. So does logic, for copies.
  const jobs = steps.flatMap(({ set, visits }) =>
    (set?.unit === unit ? set.jobs : []).map(({ graph, count }) => ({
      times: count * Math.max(1, visits),
      operations: countOperations(graph),
    })),
  );
  const counts = perKind(
    (kind) => Number(kind === 'logic') + sumOf(jobs, ({ times, operations }) => times * operations[kind]),
  );
  const share = totalOperations(counts) / size;
  const pairs = PAIRS.filter(
    ([a, b]) => mix === 'shared' && counts[a] > 0 && counts[b] > 0 && counts[a] + counts[b] <= share,
  );
  for (const [a, b] of pairs) [counts[a], counts[b]] = [counts[a] + counts[b], 0];
  return (await provision(counts, size)).map((units) =>
    units.flatMap((kind) => pairs.find(([first]) => first === kind) ?? [kind]).join('+'),
  );
}
