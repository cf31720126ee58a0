/** A deck's points: each is compiled and simulated in full. */
import { withFreshSolves } from '../../compiler/chip/back-ends.js';
import { buildCircuit } from '../../compiler/circuit/circuit.js';
import type { Deck } from '../../compiler/netlist/deck.js';
import { singleCircuit } from '../../compiler/netlist/single-circuit.js';
import { chipFaultOf } from '../../emulator/chip/comparison.js';
import { runOnChip, type DeckEmulation } from '../../emulator/chip/index.js';
import { measureKernelTime, type KernelWork } from '../../emulator/chip/kernel-time.js';
import { PHASES, perPhase } from '../../emulator/chip/ledger.js';
import { reportRun, totalsAtPaceOf, type HostTime } from '../../emulator/chip/report.js';
import { perCurve, type Counted, type Flow, type InputOf, type ThreadOptions } from './flow.js';
import type { GridPoint } from './grid.js';

const NO_TIME = perPhase(() => 0);

type DeckWork = KernelWork & Pick<DeckEmulation, 'smallSignalSeconds'>;

async function simulate(
  deck: Deck,
  { options }: GridPoint,
  own?: ThreadOptions,
): Promise<Counted<DeckEmulation> & { work: DeckWork }> {
  const { result, engine } = await runOnChip(deck, { report: () => undefined, ...own, ...options });
  const { program, chipVisits: visits, memory, solve } = engine;
  const figures = { ...result, ...reportRun(engine, NO_TIME) };
  const work = {
    control: program.control,
    visits: visits.slice(),
    memory: memory.slice(),
    plan: solve?.plan,
  };
  return {
    figures,
    fault: chipFaultOf(figures),
    work: { ...work, smallSignalSeconds: figures.smallSignalSeconds },
  };
}

/** A point that an earlier release stored has the time of its reloads alone. */
function hostTimeOf(figures: DeckEmulation): HostTime {
  const { reloads, reloadHostSeconds, hostSeconds = reloadHostSeconds } = figures;
  return { reloads, reloadHostSeconds, hostSeconds };
}

/** The reader leaves a function on each card. Devices that share a card still do. */
function withPlainCards(deck: Deck): Deck {
  const plain = new Map(deck.cards.map((each) => [each, { model: each.model, card: each.card }]));
  const elements = deck.elements.map((element) =>
    element.kind === 'device' ? { ...element, card: plain.get(element.card) ?? element.card } : element,
  );
  return { ...deck, cards: [...plain.values()], elements };
}

export const DECK_FLOW: Flow<InputOf<'deck'>, DeckEmulation, DeckWork> = {
  runner({ deck }, own) {
    const backEndsOf = perCurve(() => withFreshSolves());
    return (point) => simulate(deck, point, { ...own, backEnds: own?.backEnds ?? backEndsOf(point) });
  },
  workSize: ({ luOperations, newtonIterations }) => luOperations * newtonIterations,
  keepsCpuTime: true,
  async timeCpu({ deck }, point, given) {
    const { smallSignalSeconds, ...work } = given ?? (await simulate(deck, point)).work;
    const phases = await measureKernelTime(work);
    return {
      seconds: PHASES.reduce((sum, phase) => sum + phases[phase], smallSignalSeconds),
      phases,
      smallSignalSeconds,
    };
  },
  prepare({ kind, deck }, report) {
    buildCircuit(deck, report);
    return { kind, deck: withPlainCards(singleCircuit(deck, 'sweep')) };
  },
  // The host's time goes to mapping the mesh, so the median point stands for all whose mesh is as large.
  withTimesOf(all, figures) {
    const alike = all.filter(({ meshPes }) => meshPes === figures.meshPes);
    const times = alike.map(hostTimeOf).sort((a, b) => a.hostSeconds - b.hostSeconds);
    return { ...figures, ...totalsAtPaceOf(times[times.length >> 1], figures) };
  },
  withCpuTime: (figures, { seconds, phases = NO_TIME, smallSignalSeconds = 0 }) => ({
    ...figures,
    phases: perPhase((name) => {
      const phase = figures.phases[name];
      const speedup = phase.seconds > 0 ? phases[name] / phase.seconds : null;
      return { ...phase, cpuSeconds: phases[name], speedup };
    }),
    smallSignalSeconds,
    cpuSeconds: seconds,
    speedup: seconds / figures.totalSeconds,
  }),
  // A larger array takes longer to fill and leaves less memory, so the smaller one can win.
  faster: (smaller, larger) =>
    smaller.totalSeconds < larger.totalSeconds ? { ...smaller, pes: larger.pes } : larger,
};
