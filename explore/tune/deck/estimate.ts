/** A chip's cycles and area without compiling it. They choose what to compile next, and are never reported. */
import { arrayArea } from '../../../compiler/area/array.js';
import { ULTRA_RAM, sumCells, type Cells } from '../../../compiler/area/cells.js';
import { bankCells, fabricCells, laneCells } from '../../../compiler/area/fabric.js';
import { meshArea } from '../../../compiler/area/mesh.js';
import { depthFor, mostOf, sumOf } from '../../../compiler/chip/depths.js';
import { LIVE_COPIES, meshReserve } from '../../../compiler/chip/fabric.js';
import type { JobSet } from '../../../compiler/chip/jobs.js';
import type { Pace } from '../../../compiler/chip/passes.js';
import type { Ram } from '../../../compiler/chip/room.js';
import { paceOf } from '../../../compiler/chip/tiles.js';
import { ARRAYS, type ArrayName, type WholeChip } from '../../../compiler/machine/chip.js';
import type { VliwArray } from '../../../compiler/machine/machine.js';
import { BLOCK_WORDS, MESH_DEFAULTS, meshPes } from '../../../compiler/machine/mesh.js';
import type { StepLoad } from './load.js';
import { BANK_SLACK, remembered, type ChipPlan } from './plan.js';
import type { Trial } from './trial.js';

export interface Estimate {
  readonly cycles: number;
  /** With the least RAM: all that can stream from DRAM does. */
  readonly cells: Cells;
}

/** The lanes' pipeline, and the start of a step. */
const STEP_CYCLES = 45;
/** A mesh PE's instructions for each operation, and what a cycle of hop adds to the critical path as the PEs double. */
const [MESH_INSTRUCTIONS, HOP_COST] = [1.5, 0.009];
/** What each level of a tree adds to the period, for each unit by which its Rent parameter is below a half. */
const CONGESTION = 0.1;

/** Work that overlaps takes as long as the longest, and somewhat longer if another comes close. */
function overlapped(...times: number[]): number {
  return sumOf(times, (time) => time ** 4) ** (1 / 4);
}

export class Estimator {
  private readonly paces = new Map<string, Pace>();
  private readonly units = new Map<string, Cells>();

  /** `known` is any compiled chip for the circuit. Depths and the LU graph's figures are scaled from it. */
  constructor(private readonly known: Trial) {}

  estimate(plan: ChipPlan): Estimate {
    const { part, dram, clockMHz } = this.known.whole;
    const { steps, pinnedWords, spillableWords } = plan.load;
    const logic = this.logicCells(plan);
    const ultraWords = Math.max(0, (part.ultraRams ?? 0) - logic.ultraRams) * ULTRA_RAM.depth;
    const neededWords = BANK_SLACK * pinnedWords + (plan.banks * BLOCK_WORDS) / 2;
    const spareWords = (part.blockRams - logic.blockRams) * BLOCK_WORDS + ultraWords - neededWords;

    // What each iteration uses and the RAM cannot hold comes from DRAM, an instruction taking about a word.
    // Every lane has one for each cycle of its step, busy or not.
    const stamping = mostOf(steps, (step) => (step.solves > 0 ? this.stepCycles(plan, step) : 0));
    const instructions = plan.design.lanes * stamping + MESH_INSTRUCTIONS * this.known.figures.operations;
    const streamedWords = Math.max(0, BANK_SLACK * spillableWords + instructions - Math.max(0, spareWords));
    const wordsPerCycle = (1000 * dram.gbPerSecond) / 8 / clockMHz;
    const dramCycles = (sumOf(steps, ({ solves }) => solves) * streamedWords) / wordsPerCycle;
    return {
      cycles: overlapped(this.busyCycles(plan), dramCycles),
      cells: sumCells([logic, { blockRams: Math.max(0, neededWords - ultraWords) / BLOCK_WORDS }]),
    };
  }

  private busyCycles(plan: ChipPlan): number {
    const { design, load, machine } = plan;
    const { operations, criticalPathCycles } = this.known.figures;
    const pes = design.meshes[0] * design.meshes[1];
    const hop = machine.mesh?.hopLatency ?? MESH_DEFAULTS.hopLatency;
    const path = criticalPathCycles * (1 + HOP_COST * hop * Math.log2(pes));
    return sumOf(load.steps, (step) => {
      const cycles = this.stepCycles(plan, step);
      // The mesh starts on the first words that are stamped.
      const left = Math.max(0, (MESH_INSTRUCTIONS * operations) / pes - cycles / 2);
      return step.visits * cycles + step.solves * Math.hypot(path, left);
    });
  }

  private stepCycles(plan: ChipPlan, { set, solves, terms, bankWords, longestTarget }: StepLoad): number {
    const { design, load, banks, array } = plan;
    const intoMesh =
      solves > 0 ? load.work.control.solve.system.length / design.meshes[0] / design.meshes[1] : 0;
    const lanes = [terms / design.lanes, bankWords / banks, longestTarget / array.tiles, intoMesh];
    return overlapped(set ? this.setCycles(plan, set) : 0, ...lanes) + (terms > 0 ? STEP_CYCLES : 0);
  }

  private setCycles(plan: ChipPlan, { unit, jobs }: JobSet): number {
    const logic = plan[unit];
    const { operators, tiles, inputPorts, outputPorts, rent } = logic;
    const pace = remembered(this.paces, [unit, operators], () =>
      paceOf({ ...logic, inputPorts: Infinity, outputPorts: Infinity }, this.known.whole.latency),
    );
    const congestion = 1 + CONGESTION * Math.log2(operators.length) * Math.max(0, 0.5 - rent);
    const issue = sumOf(jobs, ({ graph, count }) => {
      const ports = [graph.inputs.length / inputPorts, graph.outputs.length / outputPorts];
      return Math.ceil(count / tiles) * overlapped(congestion * pace.issueCycles(graph), ...ports);
    });
    return issue + mostOf(jobs, ({ graph }) => pace.fillCycles(graph));
  }

  /** All but the memories of the banks, and the instructions of the lanes and the mesh. */
  private logicCells(plan: ChipPlan): Cells {
    const known = this.known.whole;
    const { design, banks } = plan;
    const [columns, rows] = design.meshes;
    const mesh = {
      ...known.mesh,
      ...plan.machine.mesh,
      columns,
      rows,
      ports: Math.min(columns * rows, design.lanes),
    };
    const ofArray = { ...known.chip.banks.array, count: banks / plan.array.tiles, words: BLOCK_WORDS };
    const machine: WholeChip = {
      ...known,
      array: this.withDepths(plan, 'array'),
      controller: this.withDepths(plan, 'controller'),
      mesh,
      chip: { ...known.chip, lanes: design.lanes, banks: { ...known.chip.banks, array: ofArray } },
    };
    const tileCells = (unit: ArrayName): Cells =>
      remembered(this.units, [unit, plan[unit].operators, plan[unit].rent], () =>
        arrayArea({ ...machine, array: { ...machine[unit], tiles: 1 } }),
      );
    return sumCells([
      ...ARRAYS.map((unit) => sumCells([tileCells(unit)], plan[unit].tiles)),
      remembered(this.units, [columns, rows], () => ({
        ...meshArea(machine, true),
        ...this.meshRam(plan),
      })),
      fabricCells(machine),
      laneCells(machine),
      { luts: bankCells(machine).luts, blockRams: 2 * design.lanes },
    ]);
  }

  /** Where the LU fills in much, its live values pass the compiler's guess. The fullest PE sizes all, so they spread poorly. */
  private meshRam({ machine, load, design }: ChipPlan): Ram {
    const { mesh } = this.known.whole;
    const reserve = meshReserve(machine, load.work.control);
    const pes = design.meshes[0] * design.meshes[1];
    const blocks = (mesh.resultWords + mesh.receivedWords) / BLOCK_WORDS - 1;
    const live = LIVE_COPIES * blocks * Math.sqrt(pes * meshPes(mesh));
    return { ...reserve, blockRams: Math.max(reserve.blockRams, live) };
  }

  private withDepths(plan: ChipPlan, unit: ArrayName): VliwArray {
    const [known, { operators }] = [this.known.whole[unit], plan[unit]];
    const alike = (depths: readonly number[]): number[] =>
      operators.map((_, pe) => depths[pe % depths.length]);
    return {
      ...plan[unit],
      instructionWords: depthFor((known.instructionWords * known.operators.length) / operators.length),
      operandWords: alike(known.operandWords),
      resultWords: alike(known.resultWords),
      flagWords: operators.map((units) => (units.includes('logic') ? Math.max(...known.flagWords) : 0)),
    };
  }
}
