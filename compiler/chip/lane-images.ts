/** Sizes the lanes' memories for their schedules, and writes their instructions and weights, on chip or for DRAM. */
import { laneGroup } from '../image/chip-dram.js';
import {
  BEAT_WORD,
  LANE_TASK_WORD,
  laneWord,
  tableImage,
  type LaneImages,
  type SolveImages,
} from '../image/chip-format.js';
import type { DramLayout } from '../image/dram-image.js';
import { blankImage, imageOfValues, writeField, type MemoryImage } from '../image/memory-image.js';
import type { LaneMemories, WholeChip } from '../machine/chip.js';
import { isOfFirstHardware } from '../machine/description.js';
import { channelOf, itemsPerBeat } from '../machine/dram.js';
import type { ChipProgram } from './compile.js';
import { depthFor, depthsOf, mostOf, sumOf } from './depths.js';
import { CONSTANT } from './lane-jobs.js';
import { IDLE } from './lane-schedule.js';
import type { Places } from './places.js';
import { isUltraFor, mostWordsIn, wholeBlocks, type Ram } from './room.js';
import type { LaneSchedules } from './timetable.js';

/** By lane: the number of each weight. The first is −0, and a `Map` would take that for 0. */
export type Weights = readonly ReadonlyMap<number, number>[];

function numberOf(weights: ReadonlyMap<number, number>, weight: number): number | undefined {
  return Object.is(weight, -0) ? 0 : weights.get(weight);
}

export function weightsOf({ machine, steps }: ChipProgram, schedules: LaneSchedules): Weights {
  const { lanes } = machine.chip;
  const byLane = Array.from({ length: lanes }, () => new Map<number, number>());
  steps.forEach(({ jobs }, step) => {
    const { terms = [], rows = 0 } = schedules[step] ?? {};
    for (let at = 0; jobs && at < rows * lanes; at++) {
      const own = byLane[at % lanes];
      if (terms[at] !== IDLE && numberOf(own, jobs.weights[terms[at]]) === undefined)
        own.set(jobs.weights[terms[at]], own.size + 1);
    }
  });
  return byLane;
}

/** The steps that fit `words` on chip, the most used first, each with its first row. */
function residentSteps(
  { work }: ChipProgram,
  schedules: LaneSchedules,
  words: number,
): { firsts: Map<number, number>; rows: number } {
  const firsts = new Map<number, number>();
  let rows = 0;
  for (const step of [...schedules.keys()].sort((a, b) => work.weights[b] - work.weights[a])) {
    const own = schedules[step]?.rows ?? 0;
    if (rows + own <= words) firsts.set(step, (rows += own) - own);
  }
  return { firsts, rows };
}

/** Instructions are about `width` bits wide. They stream if they pass `room`, or the depth that the description gives. */
export function sizeLanes(
  program: ChipProgram,
  schedules: LaneSchedules,
  weights: Weights,
  width: number,
  room: Ram,
): LaneMemories {
  const { description, machine } = program;
  const given = description.chip ?? {};
  const fit = depthsOf(description);
  const memories = { count: machine.chip.lanes, width, isUltra: given.ultraTerms };
  const rows = sumOf(schedules, (schedule) => schedule?.rows ?? 0);
  const most = (isOfFirstHardware(description) ? undefined : given.termWords) ?? mostWordsIn(room, memories);
  const streams = given.streamsTerms ?? rows > most;
  const resident = streams ? residentSteps(program, schedules, most).rows : rows;
  const isUltra = isUltraFor(resident, room, memories);
  const termWords = fit('chip.termWords', resident, given.termWords);
  return {
    termWords: termWords === given.termWords ? termWords : wholeBlocks(depthFor(resident), isUltra),
    isUltra,
    streams,
    weightWords: fit('chip.weightWords', 1 + mostOf(weights, ({ size }) => size), given.weightWords),
  };
}

interface Encoding {
  readonly program: ChipProgram;
  readonly machine: WholeChip;
  readonly schedules: LaneSchedules;
  readonly weights: Weights;
  readonly places: Places;
}

export function encodeLanes(
  encoding: Encoding,
  layout: DramLayout,
): Pick<SolveImages, 'laneTasks' | 'lanes'> {
  const { program, machine, schedules, weights } = encoding;
  const { laneMemories, dram, chip } = machine;
  const { width } = laneWord(machine);
  const { firsts } = residentSteps(program, schedules, laneMemories.termWords);
  const perBeat = laneMemories.streams ? itemsPerBeat(dram, width) : 1;
  let beats = 0;
  const tasks = schedules.map((schedule, step) => {
    const [rows, first] = [schedule?.rows ?? 0, firsts.get(step)];
    if (first !== undefined) return { first, rows, streams: 0 };
    return { first: (beats += Math.ceil(rows / perBeat)) - Math.ceil(rows / perBeat), rows, streams: 1 };
  });
  const lanes = weights.map((own, lane): LaneImages => {
    const terms = blankImage(`lane${lane}_terms`, width, laneMemories.termWords);
    const streamed = blankImage(`lane${lane}_streamed`, width, beats * perBeat);
    tasks.forEach(({ first, streams }, step) =>
      writeTerms(encoding, step, lane, streams ? streamed : terms, streams ? first * perBeat : first),
    );
    const values = imageOfValues(
      `lane${lane}_weights`,
      Float64Array.from([-0, ...own.keys()]),
      laneMemories.weightWords,
    );
    if (!laneMemories.streams) return { terms, weights: values };
    const { address } = layout.place(channelOf(dram, laneGroup(machine, lane)), streamed);
    return {
      terms,
      weights: values,
      region: tableImage(`lane${lane}_region`, BEAT_WORD, 1, [{ beat: address }]),
    };
  });
  return { laneTasks: tableImage('lane_tasks', LANE_TASK_WORD, chip.tableWords, tasks), lanes };
}

function writeTerms(
  { program, machine, schedules, weights, places }: Encoding,
  step: number,
  lane: number,
  image: MemoryImage,
  firstRow: number,
): void {
  const [{ jobs }, schedule] = [program.steps[step], schedules[step]];
  if (!jobs || !schedule) return;
  const { fields } = laneWord(machine);
  for (let row = 0; row < schedule.rows; row++) {
    const term = schedule.terms[row * machine.chip.lanes + lane];
    if (term === IDLE) continue;
    const [at, job, source] = [firstRow + row, jobs.jobOf[term], jobs.sources[term]];
    writeField(image, at, fields.weight, numberOf(weights[lane], jobs.weights[term]) ?? 0);
    if (term === jobs.starts[job]) writeField(image, at, fields.first, 1);
    if (source !== CONSTANT) {
      writeField(image, at, fields.reads, 1);
      writeField(image, at, fields.sourceNode, places.nodes[source]);
      writeField(image, at, fields.sourceWord, places.words[source]);
    }
    if (term + 1 < jobs.starts[job + 1]) continue;
    writeField(image, at, fields.writes, 1);
    writeField(image, at, fields.targetNode, places.nodes[jobs.targets[job]]);
    writeField(image, at, fields.targetWord, places.words[jobs.targets[job]]);
  }
}
