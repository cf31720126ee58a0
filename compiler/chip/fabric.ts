/** Chooses and sizes what a description leaves open of the banks, spools, lanes and links. */
import { ULTRA_RAM, sumCells } from '../area/cells.js';
import type { ControlProgram } from '../control/program.js';
import { SPOOL_TABLE_RATIO } from '../image/chip-format.js';
import {
  ARRAYS,
  CHIP_DEFAULTS,
  CHUNK_ROWS,
  type ArrayName,
  type Fabric,
  type Spool,
} from '../machine/chip.js';
import {
  DRAM_QUEUE_BEATS,
  isOfFirstHardware,
  partOf,
  type MachineDescription,
} from '../machine/description.js';
import { completeDram, type DramSystem } from '../machine/dram.js';
import { BLOCK_WORDS } from '../machine/mesh.js';
import { pesAsked } from '../mesh/search.js';
import type { Reporter } from '../support/diagnostics.js';
import type { BankTarget } from './banks.js';
import { depthFor, depthsOf, mostOf, powerOfTwoFrom, sumOf } from './depths.js';
import type { MappedArray } from './port-tables.js';
import { isUltraFor, mostWordsIn, ramLeft, wholeBlocks, type Memories, type Ram } from './room.js';
import type { SpoolPlan } from './spools.js';
import { commandCount, sumsOf, type Work } from './steps.js';

const MOST_CHOSEN_LANES = 16;
/** Another lane is worth its area if it saves about this many cycles. */
const TERMS_PER_LANE = 128;
/** Guesses, for the RAM that is kept for the mesh and the lanes. The fullest PE sizes every PE's inputs. */
const [INPUT_IMBALANCE, BLOCK_RAMS_PER_MESH_PE, BLOCK_RAMS_PER_LANE] = [1.1, 2, 2];
/** The results and the received words that the mesh keeps at once, for each input. It has three copies of both. */
const LIVE_SHARES = [0.36, 0.14];
export const LIVE_COPIES = 3;

export function chooseLanes({ steps }: Work): number {
  const terms = mostOf(steps, (step) => sumOf(sumsOf(step), ({ sources }) => sources.length));
  return Math.min(MOST_CHOSEN_LANES, Math.max(1, Math.ceil(Math.sqrt(terms / TERMS_PER_LANE))));
}

/** A wire that crosses from one die to the next needs a register at each end. */
export function chooseLinkStages(description: MachineDescription): number {
  return description.chip?.linkStages ?? ((partOf(description).dies ?? 1) > 1 ? 2 : 1);
}

/** The chip's only queues are those of its DRAM clients, so `chip.queueWords` stands for their depth. */
export function dramOfChip(description: MachineDescription, clockMHz: number): DramSystem {
  const words = description.chip?.queueWords;
  const queueBeats =
    words && (DRAM_QUEUE_BEATS.find((beats) => beats >= words) ?? Math.max(...DRAM_QUEUE_BEATS));
  return completeDram({ ...description, dram: { queueBeats, ...description.dram } }, clockMHz);
}

export function noteRetiredKeys(description: MachineDescription, report: Reporter | undefined): void {
  const { listWords = {}, strideWords = {} } = description.chip ?? {};
  const lists = Object.keys(listWords).filter((unit) => unit !== 'output');
  const keys = [
    ...lists.map((unit) => `listWords.${unit}`),
    ...Object.keys(strideWords).map((unit) => `strideWords.${unit}`),
  ];
  if (keys.length === 0 || (description.version !== undefined && !isOfFirstHardware(description))) return;
  report?.({
    severity: 'note',
    message: `the chip has no address lists, so chip.${keys.join(', chip.')} size nothing; they are reported as the depths of the tables that do that work`,
  });
}

export interface BankRoom {
  readonly ram: Ram;
  readonly memories: Memories;
  /** What passes this depth goes to DRAM. */
  readonly mostWords: number;
}

/** The least that the mesh is taken to need, before there are pivots. */
export function meshReserve(description: MachineDescription, { solve }: ControlProgram): Ram {
  const { mesh } = description;
  const pes = pesAsked({ pes: mesh?.columns ? undefined : CHIP_DEFAULTS.meshPes, ...mesh });
  const inputs = (INPUT_IMBALANCE * solve.system.length) / pes;
  const isUltra = Boolean(partOf(description).ultraRams) && inputs > 2 * BLOCK_WORDS;
  const live = LIVE_COPIES * sumOf(LIVE_SHARES, (share) => Math.ceil((share * inputs) / BLOCK_WORDS));
  return {
    blockRams: pes * (BLOCK_RAMS_PER_MESH_PE + live + (isUltra ? 0 : Math.ceil(inputs / BLOCK_WORDS))),
    ultraRams: isUltra ? pes * Math.ceil(inputs / ULTRA_RAM.depth) : 0,
  };
}

/** `spent` is the RAM of the arrays and the fabric's own tables. */
export function bankRoom(
  description: MachineDescription,
  work: Work,
  { logic, banks }: BankTarget,
  spent: Partial<Ram>,
): BankRoom {
  const { chip = {} } = description;
  const ofLanes = { blockRams: BLOCK_RAMS_PER_LANE * (chip.lanes ?? chooseLanes(work)) };
  const ram = ramLeft(
    partOf(description),
    sumCells([spent, ofLanes, meshReserve(description, work.control)]),
  );
  const memories = { count: banks * logic.tiles, width: 64, isUltra: chip.ultraBanks };
  const limit =
    chip.memoryWords && !isOfFirstHardware(description)
      ? Math.ceil(chip.memoryWords / memories.count)
      : undefined;
  return {
    ram,
    memories,
    mostWords: chip.spoolColumns === 0 ? Infinity : (limit ?? mostWordsIn(ram, memories)),
  };
}

interface Needs {
  readonly description: MachineDescription;
  readonly work: Work;
  readonly targets: Readonly<Record<ArrayName, BankTarget>>;
  readonly mapped: Readonly<Record<ArrayName, MappedArray>>;
  readonly room: BankRoom;
  readonly linkStages: number;
}

export function sizeFabric({ description, work, targets, mapped, room, linkStages }: Needs): Fabric {
  const given = description.chip ?? {};
  const fit = depthsOf(description);
  const { count } = room.memories;
  const needed = mapped.array.storage.words;
  const isUltra = isUltraFor(needed, room.ram, room.memories);
  const asked = Math.ceil((given.memoryWords ?? 0) / count);
  if (needed > asked) fit('chip.memoryWords', count * needed, given.memoryWords);
  const words = asked >= Math.max(needed, 1) ? asked : wholeBlocks(depthFor(needed), isUltra);
  const passes = ARRAYS.flatMap((unit) => mapped[unit].passes);
  const tables = Math.max(
    sumOf(work.calls, (calls) => commandCount(work, calls, passes)),
    sumOf(work.control.states, ({ successors }) => successors.length),
  );
  return {
    banks: {
      array: { count: targets.array.banks, words, isUltra },
      controller: {
        count: targets.controller.banks,
        words: fit('chip.controllerWords', mapped.controller.storage.words, given.controllerWords),
        isUltra: false,
      },
    },
    spool: sizeSpool(description, mapped.array.spools),
    lanes: given.lanes ?? chooseLanes(work),
    linkStages,
    tableWords: fit('chip.tableWords', tables, given.tableWords),
    pointWords: fit('chip.listWords.output', work.point.length, given.listWords?.output),
    ...(given.batches !== undefined && { batches: given.batches }),
  };
}

/** Rings that the description leaves open have room for one more chunk than they must, to keep DRAM busy. */
function sizeSpool(description: MachineDescription, plans: readonly SpoolPlan[]): Spool {
  const { spoolColumns, spoolRows } = description.chip ?? {};
  const fit = (key: string, needed: number, given: number | undefined, chosen: number): number =>
    given === undefined ? chosen : depthsOf(description)(key, needed, given);
  const columns = Math.max(
    mostOf(plans, ({ inputs, outputs }) => Math.max(inputs.length, outputs.length)),
    Math.ceil(sumOf(plans, ({ inputs, outputs }) => inputs.length + outputs.length) / SPOOL_TABLE_RATIO),
  );
  const rows = mostOf(plans, ({ leastRows }) => leastRows);
  return {
    columns: fit('chip.spoolColumns', columns, spoolColumns, columns),
    rows: fit('chip.spoolRows', rows, spoolRows, powerOfTwoFrom(Math.max(rows, CHUNK_ROWS) + CHUNK_ROWS)),
  };
}
