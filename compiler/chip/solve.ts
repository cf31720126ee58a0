/** Chooses pivots, maps their LU graph onto the chip's mesh, and schedules the lanes, which feed the mesh and empty it. */
import { sumCells } from '../area/cells.js';
import { bankCells, laneMemoryCells } from '../area/fabric.js';
import { cellsBesideBanks } from '../area/fabric.js';
import { meshMemoryCells } from '../area/mesh.js';
import type { Vector } from '../control/program.js';
import { reserveSpools } from '../image/chip-dram.js';
import { COMMAND_WORD, laneWord, meshAddress, tableImage } from '../image/chip-format.js';
import type { MemoryImage } from '../image/memory-image.js';
import { placeStreams } from '../image/mesh-dram.js';
import { readHostWord } from '../image/mesh-format.js';
import { CHIP_DEFAULTS, firstNode, type WholeChip } from '../machine/chip.js';
import type { MeshDescription } from '../machine/description.js';
import { meshPes, type Mesh, type MeshShape } from '../machine/mesh.js';
import { mapToMesh, type Arrivals } from '../mesh/compile.js';
import { pesAsked } from '../mesh/search.js';
import { GraphTooLargeError, type LuPlan, type SparseMatrix } from '../sparse/index.js';
import { InputError } from '../support/diagnostics.js';
import { BACK_ENDS } from './back-ends.js';
import type { ChipOptions, ChipProgram } from './compile.js';
import { meshReserve } from './fabric.js';
import { encodeLanes, sizeLanes, weightsOf } from './lane-images.js';
import type { LaneSchedule } from './lane-schedule.js';
import type { Places } from './places.js';
import { ramLeft } from './room.js';
import type { SolveProgram } from './solve-program.js';
import { commandsOf, scheduleStep, stampingStep, systemArrivals } from './timetable.js';

export interface SolveOptions extends Pick<ChipOptions, 'seed' | 'onStep' | 'backEnds'> {
  /** The solve that this one replaces. Its ordering and the shape of its mesh are kept. */
  readonly earlier?: Pick<SolveProgram, 'plan' | 'machine'>;
  /** `MAX_LU_GRAPH_NODES` unless given. */
  readonly maxNodes?: number;
}

/** What a lane's instruction is taken to have, until the mesh's depths are known. */
const TERM_BITS = 54;

/** The LU graph that `compileSolve` would map. */
export function choosePivots(program: ChipProgram, matrix: SparseMatrix, options: SolveOptions = {}): LuPlan {
  const { earlier, seed, onStep, maxNodes } = options;
  const [{ latency }, pes] = [program.machine, pesAsked(meshDescription(program, earlier))];
  onStep?.('choosing pivots');
  const { analyze } = options.backEnds ?? BACK_ENDS;
  return withinLimit(() =>
    analyze(matrix, { latency, seed, pes, maxNodes, ordering: earlier?.plan.ordering }),
  );
}

export function compileSolve(
  program: ChipProgram,
  matrix: SparseMatrix,
  options: SolveOptions = {},
): SolveProgram {
  const { earlier, seed, onStep } = options;
  const { machine, description, control, steps } = program;
  const { part, latency, clockMHz, dram } = machine;
  const given = { ...meshDescription(program, earlier), clockMHz };
  const plan = choosePivots(program, matrix, options);

  // The lanes' instructions have the first claim on the RAM that the data leave, and the mesh's get the rest.
  const drafts = steps.map((step) => scheduleStep(program, step));
  const room = ramLeft(part, sumCells([cellsBesideBanks(machine), bankCells(machine)]));
  const draftLanes = sizeLanes(
    program,
    drafts,
    // A draft deals its terms to the lanes in another way, so its weights must not be held against a given depth.
    description.chip?.weightWords ? [] : weightsOf(program, drafts),
    TERM_BITS,
    ramLeft(room, meshReserve(description, control)),
  );
  const meshPart = { ...part, ...ramLeft(room, laneMemoryCells(machine, draftLanes, TERM_BITS)) };

  const places = { nodes: program.places.nodes.slice(), words: program.places.words.slice() };
  const portsOn = (shape: MeshShape): number => given.ports ?? Math.min(meshPes(shape), machine.chip.lanes);
  const stamping = stampingStep(program);
  let stamps: LaneSchedule | undefined;
  const arrivals: Arrivals = {
    expected: systemArrivals(program, stamping, stamping && scheduleStep(program, stamping)),
    settle(peOfInput, shape) {
      const ports = portsOn(shape);
      places.nodes.set(
        peOfInput.map((pe) => firstNode(machine, 'mesh') + (pe % ports)),
        control.solve.system.address,
      );
      stamps = stamping && scheduleStep(program, stamping, { ...places, ports });
      return systemArrivals(program, stamping, stamps);
    },
  };
  const { version } = description;
  const mapped = mapToMesh(plan.graph, {
    machine: { version, part: meshPart, latency, clockMHz, mesh: given, dram },
    arrivals,
    seed,
    onStep,
  });
  const mesh = { ...mapped.machine.mesh, ports: portsOn(mapped.machine.mesh) };
  placeInMesh(places, program, mesh, control.solve.system, mapped.images.inputs);
  placeInMesh(places, program, mesh, program.work.meshOutputs, mapped.images.outputs);

  const schedules = steps.map((step) =>
    step === stamping ? stamps : scheduleStep(program, step, { ...places, ports: mesh.ports }),
  );
  const weights = weightsOf(program, schedules);
  const { width } = laneWord({ ...machine, mesh, laneMemories: draftLanes });
  const laneMemories = sizeLanes(
    program,
    schedules,
    weights,
    width,
    ramLeft(room, meshMemoryCells(mesh, part.family)),
  );
  const whole: WholeChip = { ...machine, mesh, laneMemories };
  const { layout } = reserveSpools(machine, program.regionRows);
  const lanes = encodeLanes({ program, machine: whole, schedules, weights, places }, layout);
  const meshStreams = placeStreams(mesh, mapped.images, dram, layout);
  const commands = tableImage(
    'commands',
    COMMAND_WORD,
    machine.chip.tableWords,
    commandsOf(program, whole, schedules).flat(),
  );
  return {
    plan,
    machine: whole,
    places,
    images: { ...lanes, commands, mesh: mapped.images, meshStreams, dram: layout.images() },
  };
}

/** `table` is one of the mesh's host tables, with an entry for each word of the vector. */
function placeInMesh(
  { nodes, words }: Places,
  { machine }: ChipProgram,
  mesh: Mesh,
  { address }: Vector,
  table: MemoryImage,
): void {
  const [first, { fields }] = [firstNode(machine, 'mesh'), meshAddress({ mesh })];
  for (let index = 0; index < table.depth; index++) {
    const place = readHostWord(table, index);
    if (!place) throw new Error(`word ${index} of the mesh's ${table.name} has no place`);
    nodes[address + index] = first + (place.pe % mesh.ports);
    words[address + index] =
      place.word |
      (place.store << fields.store.offset) |
      (Math.floor(place.pe / mesh.ports) << fields.pe.offset);
  }
}

function meshDescription({ description }: ChipProgram, earlier: SolveOptions['earlier']): MeshDescription {
  const given = description.mesh ?? {};
  if (!earlier) return given.columns ? given : { pes: CHIP_DEFAULTS.meshPes, ...given };
  const { columns, rows, ports } = earlier.machine.mesh;
  return { ...given, pes: undefined, columns, rows, ports };
}

function withinLimit(plan: () => LuPlan): LuPlan {
  try {
    return plan();
  } catch (error) {
    if (!(error instanceof GraphTooLargeError)) throw error;
    throw new InputError(`this circuit is too large for the chip: ${error.message}`, {
      hint: 'use --engine cpu, which gives the waveforms without mapping the circuit',
    });
  }
}
