/** The pages of a deck: compiled, run on the chip, or run on the CPU alone. */
import { reportChip, type ChipReport } from '../../../compiler/chip/report.js';
import type { CompiledDeck } from '../../../compiler/chip/solve-program.js';
import type { Deck } from '../../../compiler/netlist/deck.js';
import { formatNumber, percent, plural } from '../../../compiler/support/readable-numbers.js';
import { chipFaultOf } from '../../../emulator/chip/comparison.js';
import type { DeckEmulation } from '../../../emulator/chip/index.js';
import { PHASES } from '../../../emulator/chip/ledger.js';
import type { ChipRun } from '../../../emulator/chip/report.js';
import type { SimulationResult } from '../../../simulator/deck/index.js';
import type { ThinnedWaveforms } from '../../../simulator/waveforms/thin.js';
import { chipBottleneck, largestOf, type ChipRunFigures } from '../../profile/bottleneck.js';
import { profileStates, type StateProfile } from '../../profile/chip-profile.js';
import { profileMesh } from '../../profile/mesh-profile.js';
import { barChart } from '../charts/bars.js';
import { legend } from '../charts/draw.js';
import { stateChart } from '../charts/timelines.js';
import type { Figure, Page, Tile } from '../page.js';
import { COLOURS, PHASE_COLOURS } from '../style.js';
import { meshLoadFigures, meshTimeFigure, patternFigures } from './matrix.js';
import { measureFigures } from './measures.js';
import {
  SPEEDUP_BASES,
  areaFigure,
  areaTile,
  cycleBars,
  fasterOrSlower,
  misfit,
  runTiles,
  shareNote,
  time,
  verdictOn,
} from './shared.js';
import { waveformFigures } from './waveforms.js';

/** What there is of a deck's run. Without `run` the page is that of the compiled chip. */
export interface DeckResults {
  readonly compiled?: CompiledDeck;
  /** From `emulateDeck`, or from `simulateDeck` for a page of waveforms alone. */
  readonly run?: DeckEmulation | SimulationResult;
  readonly waveforms?: ThinnedWaveforms;
}

/** The state of a transient's Newton iteration. */
const NEWTON = 'newton';

export function deckPage(deck: Deck, { compiled, run, waveforms }: DeckResults): Page {
  const title = deck.title.replace(/^[*\s]+/, '') || deck.path;
  const circuit = `SPICE deck ${deck.path} · ${plural(deck.elements.length, 'element')}, ${plural(deck.nodes.length - 1, 'node')}`;
  const plots = [...(run ? measureFigures(run) : []), ...(waveforms ? waveformFigures(waveforms) : [])];
  const leftOut =
    waveforms &&
    waveforms.leftOut > 0 &&
    `The waveforms of the last ${waveforms.leftOut} of its analyses are not drawn.`;
  const skipped =
    deck.skippedAnalyses?.map(({ kind }) => `The ${kind} analysis is not supported, and was not run.`) ?? [];
  const states = compiled ? profileStates(compiled) : [];
  const solve = compiled ? solveFigures(compiled) : [];
  if (run && 'phases' in run) {
    const hottest = states.length > 0 ? [largestOf(states, ({ name }) => run.states[name].cycles)] : [];
    const clock = run.clockMHz;
    return {
      title,
      subtitle: `${circuit} · ${describeChip(run)}`,
      verdict: verdictOn('The chip', run.speedup, ", counting the host's work"),
      bottleneck: chipBottleneck(run),
      warnings: [
        chipFaultOf(run),
        misfit(run.area),
        leftOut,
        ...new Set(skipped),
        deck.analyses.some(({ kind }) => !['op', 'dc', 'tran'].includes(kind)) &&
          'The host does the complex solves of .ac and its kin, so they are in the CPU time too, at their best.',
      ],
      tiles: [
        ...runTiles(run, clock, 'without the waits for DRAM'),
        hostTile(run),
        iterationsTile(run),
        areaTile(run.area),
      ],
      figures: [
        phaseFigure(run),
        againstCpuFigure(run),
        ...hottest.map(stateFigure),
        ...plots,
        statesFigure(run),
        areaFigure(run.area),
        ...solve,
      ],
    };
  }
  if (run) {
    return {
      title,
      subtitle: `${circuit} · simulated on the CPU`,
      bottleneck: 'No chip was mapped, so there is no speedup and no bottleneck to name.',
      warnings: [leftOut, ...new Set(skipped)],
      tiles: [
        iterationsTile(run),
        {
          label: 'Unknowns',
          value: formatNumber(run.unknowns),
          note: `${formatNumber(run.matrixEntries)} matrix entries`,
          bases: ['counted'],
        },
        {
          label: 'Rejected steps',
          value: formatNumber(run.rejectedSteps),
          note: plural(run.repivots, 'repivot'),
          bases: ['counted'],
        },
      ],
      figures: plots,
    };
  }
  if (!compiled) throw new RangeError("a deck's report needs its compiled chip or its run");
  return { title, ...compiledParts(compiled, states, circuit, solve) };
}

function compiledParts(
  { program, solve }: CompiledDeck,
  states: readonly StateProfile[],
  circuit: string,
  ofSolve: readonly Figure[],
): Omit<Page, 'title'> {
  const chip = reportChip(program, solve);
  const state = states.find(({ name }) => name === NEWTON) ?? largestOf(states, ({ cycles }) => cycles);
  const bars = states.map(({ name, cycles }) => ({
    label: name,
    value: cycles,
    note: formatNumber(cycles),
    colour: COLOURS.slate,
  }));
  const whole = `one run of the state "${state.name}"`;
  return {
    subtitle: `${circuit} · ${describeChip(chip)}`,
    bottleneck: chipBottleneck(state, whole),
    warnings: [
      misfit(chip.area),
      chip.streamedShare > 0 &&
        `${percent(chip.streamedShare)} of the address lists and instance data stream from DRAM, which these cycles leave out.`,
    ],
    tiles: [
      { label: 'Cycles', value: formatNumber(state.cycles), note: whole, bases: ['counted'] },
      {
        label: 'Operations',
        value: formatNumber(chip.luOperations),
        note: 'in one solve',
        bases: ['counted'],
      },
      areaTile(chip.area),
    ],
    figures: [
      stateFigure(state),
      { ...phaseFigure(state), title: `Cycles by phase in "${state.name}"` },
      {
        title: 'Cycles by state',
        caption: 'One run of each.',
        bases: ['counted'],
        body: barChart(bars, { label: 'cycles' }),
      },
      ...ofSolve,
      areaFigure(chip.area),
    ],
  };
}

function describeChip({ usedPes, controllerPes, meshPes, lanes, area }: ChipReport): string {
  return `${plural(usedPes, 'array PE')}, ${plural(controllerPes, 'controller PE')}, ${plural(meshPes, 'mesh PE')}, ${plural(lanes, 'stamp lane')} · ${area.part}`;
}

function hostTile({ hostSeconds, reloads, compileSeconds }: ChipRun): Tile {
  return {
    label: 'Host time',
    value: time(hostSeconds),
    note: `with ${plural(reloads, 'reload')}; compiling, which is in no total, took ${time(compileSeconds)}`,
    bases: ['measured'],
  };
}

function iterationsTile({ newtonIterations, timePoints }: SimulationResult): Tile {
  return {
    label: 'Newton iterations',
    value: formatNumber(newtonIterations),
    note: plural(timePoints, 'time point'),
    bases: ['counted'],
  };
}

export function phaseFigure({ phases, loadCycles = 0, reloadCycles = 0 }: ChipRunFigures): Figure {
  const counted = PHASES.map((phase) => ({
    label: phase,
    value: phases[phase].cycles,
    pale: phases[phase].portCycles,
    colour: PHASE_COLOURS[phase],
  }));
  const waits = Object.entries({ 'waits for DRAM': loadCycles, reloads: reloadCycles })
    .filter(([, value]) => value > 0)
    .map(([label, value]) => ({ label, value, colour: COLOURS.grey }));
  return {
    title: 'Time by phase',
    caption: 'The pale part only moves words or waits for them. A cycle with several busy units counts once.',
    bases: waits.length > 0 ? ['counted', 'assumed'] : ['counted'],
    body: cycleBars([...counted.filter(({ value }) => value > 0), ...waits]),
  };
}

export function againstCpuFigure({ phases }: ChipRun): Figure {
  const bars = PHASES.filter((phase) => phases[phase].cycles > 0).flatMap((phase) => {
    const { seconds, cpuSeconds, speedup } = phases[phase];
    return [
      {
        label: `${phase}: chip`,
        value: seconds,
        note: speedup ? fasterOrSlower(speedup) : '',
        colour: PHASE_COLOURS[phase],
      },
      { label: 'CPU', value: cpuSeconds, note: '', colour: COLOURS.grey },
    ];
  });
  return {
    title: 'Each phase against the CPU',
    caption: "The chip's time here leaves out DRAM, the host's work, and what lies behind another phase.",
    bases: SPEEDUP_BASES,
    body: barChart(bars, { label: 'time, s' }),
  };
}

function statesFigure({ states, cycles: total }: ChipRun): Figure {
  const bars = Object.entries(states)
    .filter(([, { visits }]) => visits > 0)
    .map(([label, { visits, cycles }]) => ({
      label,
      value: cycles,
      note: `${shareNote(cycles / total)}, ${plural(visits, 'visit')}`,
      colour: COLOURS.slate,
    }))
    .sort((a, b) => b.value - a.value);
  return {
    title: 'Time by state',
    caption: "The control program's states, over all analyses.",
    bases: ['counted'],
    body: barChart(bars, { label: 'cycles' }),
  };
}

function stateFigure(state: StateProfile): Figure {
  const phases = PHASES.filter((phase) => state.commands.some((command) => command.phase === phase));
  return {
    title: `Inside the state "${state.name}"`,
    caption: `Each unit's commands in one run of ${plural(state.cycles, 'cycle')}, with the first pivots.`,
    bases: ['counted'],
    body: [legend(phases.map((phase) => [phase, PHASE_COLOURS[phase]])), stateChart(state)],
    wide: true,
  };
}

function solveFigures({ solve }: CompiledDeck): Figure[] {
  if (!solve) return [];
  const { machine, images, plan } = solve;
  const profile = profileMesh({ machine, images: images.mesh });
  return [
    meshTimeFigure(profile, { ...plan.figures, usedPes: profile.peLoads.length }),
    ...meshLoadFigures(profile, machine.mesh.columns),
    ...patternFigures(plan.factors, plan.figures),
  ];
}
