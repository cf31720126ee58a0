/** A control program in; the chip's machine, and the images that no pivots change, out. The rest follows in solve.ts. */
import { cellsBesideBanks } from '../area/fabric.js';
import { withDescribedSchedule, type MappingOptions } from '../array/options.js';
import { EXITS, type ControlProgram } from '../control/program.js';
import { STATE_WORD, SUCCESSOR_WORD, tableImage, type ChipImages } from '../image/chip-format.js';
import { ARRAYS, perArray, type ArrayName, type ChipMachine } from '../machine/chip.js';
import { checkMachineDescription, chipOf, type MachineDescription } from '../machine/description.js';
import type { Reporter } from '../support/diagnostics.js';
import { mapPasses, type ArrayTarget } from './array-unit.js';
import type { BackEnds } from './back-ends.js';
import { laneTrafficOf } from './banks.js';
import { depthsOf, sumOf } from './depths.js';
import { bankRoom, chooseLinkStages, dramOfChip, noteRetiredKeys, sizeFabric } from './fabric.js';
import { link } from './link.js';
import { splitLongSums } from './long-sums.js';
import { planPasses, unrollPass } from './passes.js';
import { placeWords, type Places } from './places.js';
import { encodePorts, encodeSpools, type MappedArray } from './port-tables.js';
import type { Ram } from './room.js';
import { planSpool } from './spools.js';
import { timeSteps, type TimedStep } from './step-times.js';
import { commandCount, planWork, type Work } from './steps.js';
import { planStorage } from './storage.js';
import { chooseArray, controllerDescription, paceOf } from './tiles.js';

/** `scheduler` and `unroll` apply to the device array. */
export interface ChipOptions extends MappingOptions {
  /** For a search that compiles many chips. */
  readonly backEnds?: BackEnds;
  readonly report?: Reporter;
}

export interface ChipProgram {
  readonly machine: ChipMachine;
  readonly images: ChipImages;
  /** What the images compute. The host and the kernel use it; the emulator never sees it. */
  readonly control: ControlProgram;
  /** What was fixed of the machine, which still holds for the mesh and the lanes. */
  readonly description: MachineDescription;
  /** But for the words in the mesh. */
  readonly places: Places;
  /** The rows of each tile's region of DRAM. */
  readonly regionRows: number;
  /** What the lanes must be fitted around, whatever the pivots. */
  readonly work: Work;
  readonly steps: readonly TimedStep[];
  /** For reports: the array's tasks that evaluate devices. Its others are control. */
  readonly deviceTasks: readonly number[];
}

/** What an array's PE is taken to need, until its schedules show it. */
const BLOCK_RAMS_PER_PE = 1.5;

export async function compileChip(source: ControlProgram, options: ChipOptions = {}): Promise<ChipProgram> {
  const description = checkMachineDescription(options.machine ?? {});
  noteRetiredKeys(description, options.report);
  const common = chipOf(description);
  const given = { array: description.array ?? {}, controller: controllerDescription(description.controller) };
  const work = planWork(splitLongSums(source), given);
  const traffic = laneTrafficOf(work);
  const linkStages = chooseLinkStages(description);

  // A tile is chosen before its passes, since their best grouping depends on its pace.
  const targetOf = async (unit: ArrayName): Promise<ArrayTarget> => {
    const jobs = work.sets.filter((set) => set.unit === unit).map((set) => set.jobs);
    const logic = await chooseArray(unit, jobs, given[unit], common.latency);
    const asked = unit === 'array' ? description.chip?.banks : undefined;
    const banks = asked
      ? Math.max(1, Math.floor(asked / logic.tiles))
      : Math.max(logic.inputPorts, logic.outputPorts);
    const own =
      unit === 'array'
        ? withDescribedSchedule(options)
        : { ...options, scheduler: undefined, unroll: undefined };
    return { ...own, unit, logic, banks, latency: common.latency, pace: paceOf(logic, common.latency) };
  };
  const targets = { array: await targetOf('array'), controller: await targetOf('controller') };
  const mapArray = async (target: ArrayTarget, mostWords?: number): Promise<MappedArray> => {
    const { unit, pace } = target;
    const sets = work.sets.filter((set) => set.unit === unit);
    const planned = new Map(
      sets.map((set) => [set, planPasses(set.jobs, pace).map((pass) => unrollPass(pass, pace, target))]),
    );
    const storage = planStorage(work, traffic, planned, target, mostWords);
    const passes = await mapPasses(storage, target);
    return { storage, passes, spools: passes.map((pass) => planSpool(pass, storage, linkStages)) };
  };
  const controller = await mapArray(targets.controller);

  // The banks get the RAM that the rest leaves. Only the schedules show how much that is, and they depend on the banks.
  const pes = sumOf(ARRAYS, (unit) => targets[unit].logic.tiles * targets[unit].logic.operators.length);
  for (let spent: Partial<Ram> = { blockRams: BLOCK_RAMS_PER_PE * pes }, isGuess = true; ; isGuess = false) {
    const room = bankRoom(description, work, targets.array, spent);
    const mapped = { array: await mapArray(targets.array, room.mostWords), controller };
    const linked = perArray((unit) =>
      link(
        unit,
        targets[unit].logic,
        mapped[unit].passes.map(({ program }) => program),
        given[unit],
        depthsOf(description),
      ),
    );
    const machine: ChipMachine = {
      ...common,
      array: linked.array.array,
      controller: linked.controller.array,
      chip: sizeFabric({ description, work, targets, mapped, room, linkStages }),
      dram: dramOfChip(description, common.clockMHz),
    };
    spent = cellsBesideBanks(machine);
    const { mostWords } = bankRoom(description, work, targets.array, spent);
    if (isGuess && mostWords < room.mostWords && mapped.array.storage.words > mostWords) continue;
    const images = perArray((unit) => ({
      ...encodePorts(machine, unit, mapped[unit], work.homes),
      library: linked[unit].images(machine.chip.tableWords),
    }));
    return {
      machine,
      images: {
        ...encodeStates(work, mapped, machine.chip.tableWords),
        ...images,
        ...(machine.chip.spool.columns > 0 && { spool: encodeSpools(machine, mapped.array) }),
      },
      control: work.control,
      description,
      places: placeWords(
        work,
        machine,
        perArray((unit) => mapped[unit].storage),
      ),
      regionRows: mapped.array.storage.regionRows,
      work,
      steps: timeSteps(
        work,
        machine,
        perArray((unit) => mapped[unit].passes),
      ),
      deviceTasks: mapped.array.passes.flatMap(({ set }, task) => (set.role === 'device' ? task : [])),
    };
  }
}

function encodeStates(
  work: Work,
  mapped: Readonly<Record<ArrayName, MappedArray>>,
  depth: number,
): Pick<ChipImages, 'states' | 'successors'> {
  const { states } = work.control;
  const passes = ARRAYS.flatMap((unit) => mapped[unit].passes);
  const counts = work.calls.map((calls) => commandCount(work, calls, passes));
  const stateWords = counts.map((commands, state) => ({
    firstCommand: sumOf(counts.slice(0, state), (count) => count),
    commands,
    firstSuccessor: sumOf(states.slice(0, state), ({ successors }) => successors.length),
  }));
  const successors = states
    .flatMap((state) => state.successors)
    .map((name) => {
      const exit = EXITS.findIndex((each) => each === name);
      return exit < 0
        ? { target: states.findIndex((state) => state.name === name), exits: 0 }
        : { target: exit, exits: 1 };
    });
  return {
    states: tableImage('states', STATE_WORD, depth, stateWords),
    successors: tableImage('successors', SUCCESSOR_WORD, depth, successors),
  };
}
