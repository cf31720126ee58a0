/**
 * Notices an operating point that is a true solution but an unstable one, as of a balanced latch or an oscillator at
 * rest. Noise would drive a real circuit off it, and a simulation has none. A stable circuit's iterate is left as it is.
 */
import { drivenNodes } from '../../../compiler/circuit/starts.js';
import { NO_UNKNOWN, nodeOfUnknown, unknownOfNode } from '../../../compiler/circuit/unknowns.js';
import { findEntry, type ValuedMatrix } from '../../../compiler/sparse/index.js';
import { modulus } from '../../solver/complex.js';
import { remember } from '../continuation.js';
import type { Host } from '../host.js';
import { linearize, type Linearization } from '../linearize.js';
import { acceptPoint } from '../moments.js';
import type { OperatingPoint } from '../operating-point.js';
import type { Mode } from './confirm.js';
import { dropLatches } from './latches.js';
import { findGrowingModes, isReal } from './modes.js';
import { isPassive } from './passivity.js';
import { amplitudesOf, fullScale, leadingNode, tip, withNoise } from './tip.js';
import { isUnchecked } from './unchecked.js';

/** In radians per second. A transient looks only for what is fast enough to show in it. */
const [SLOWEST, FASTEST] = [0.1, 1e13];
const MOST_MODES = 16;
/** Latches that fall may leave others balanced. */
const MOST_LATCH_ROUNDS = 4;
/**
 * A mode that grows by this share of its frequency gets a push beyond the tolerance of a time step, so that the
 * steps follow it. A weaker oscillation gets a gentle push, and steps that are short enough not to damp it.
 */
const STRONG_GROWTH = 0.2;
const [FIRM_PUSH, GENTLE_PUSH, FAINT_PUSH] = [2e-2, 1e-3, 1e-7];
const STEPS_PER_PERIOD = 16;
/** An oscillation with more periods than this is started only if the deck's own steps are short enough for it. */
const MOST_PERIODS = 1e5;

/** For `.op` and `.ac`, which keep the operating point that was found. */
export async function warnIfUnstable(host: Host, solver: OperatingPoint): Promise<void> {
  const conductances = host.matrix();
  if (isPassive(host.simulation.circuit, conductances)) return;
  const pencil = await linearizeInMotion(host);
  const [mode] = findGrowingModes(pencil, { slowest: SLOWEST, fastest: fastestOf(host), most: 1 });
  const advice = 'a real circuit would not rest there; if it has a stable state, .nodeset picks it';
  if (mode) return warnOfMode(host, mode, advice);
  if (!lacksStorage(host, pencil)) return;
  const restore = remember(host);
  const node = await dropLatches(host, solver, conductances);
  restore();
  if (node !== undefined) warnAt(host, node, 'is balanced between two states', advice);
}

/** In seconds: what a transient must keep to, if it is to follow what was tipped. */
export interface StepLimits {
  readonly first: number;
  readonly longest: number;
}

export const NO_STEP_LIMITS: StepLimits = { first: Infinity, longest: Infinity };

/** For a transient of `span` seconds. Latches fall to a stable state, and whatever else grows gets a push. */
export async function tipIfUnstable(
  host: Host,
  solver: OperatingPoint,
  span: number,
  longestStep: number,
): Promise<StepLimits> {
  const { circuit } = host.simulation;
  const conductances = host.matrix();
  if (isPassive(circuit, conductances)) return NO_STEP_LIMITS;
  const search = (pencil: Linearization, most: number): Mode[] =>
    findGrowingModes(pencil, { slowest: 1 / span, fastest: fastestOf(host), most });
  const pencil = await linearizeInMotion(host);
  const grows = search(pencil, 1).length > 0;
  const mayLatch = circuit.groups.length > 0 && (grows || lacksStorage(host, pencil));
  const hasMoved = mayLatch && (await settleLatches(host, solver, conductances));
  if (!grows && !hasMoved) return NO_STEP_LIMITS;
  const settled = hasMoved ? await linearizeInMotion(host) : pencil;
  const modes = search(settled, MOST_MODES);
  if (modes.length === 0) return NO_STEP_LIMITS;
  const { initialConditions } = circuit.deck;
  if (initialConditions.length > 0) {
    // Holding a node can unsettle a loop that is stable once it is let go.
    for (const { node } of initialConditions) host.rows.hold[unknownOfNode(node)] = 0;
    if (search(await linearizeInMotion(host), 1).length === 0) return NO_STEP_LIMITS;
  }
  // Vendors make a zero in the right half-plane from a negative capacitance, and rely on the steps to miss its mode.
  const unchecked = modes.filter(
    (mode) => (circuit.groups.length === 0 || isReal(mode.frequency)) && isUnchecked(circuit, settled, mode),
  );
  if (unchecked.length > 0)
    warnOfMode(host, unchecked[0], 'it gets no push, since nothing in a linear circuit would limit it');
  return pushModes(
    host,
    modes.filter((mode) => !unchecked.includes(mode)),
    span,
    longestStep,
  );
}

/** The matrices take a delay as zero, which is right only for what is much slower. */
function fastestOf({ simulation }: Host): number {
  return simulation.delays.reduce((fastest, { seconds }) => Math.min(fastest, 0.1 / seconds), FASTEST);
}

/** A model may hold itself still at an operating point, as `idt` does. So it is asked what it would do a moment later. */
async function linearizeInMotion(host: Host): Promise<Linearization> {
  const { signals, carried } = host.simulation;
  const vectors = [...signals.values(), ...carried.flatMap(({ states }) => states.map(({ kept }) => kept))];
  const restore = remember(
    host,
    vectors.map((vector) => host.view(vector)),
  );
  acceptPoint(host, 'tranStep');
  const pencil = await linearize(host);
  restore();
  return pencil;
}

async function settleLatches(
  host: Host,
  solver: OperatingPoint,
  conductances: ValuedMatrix,
): Promise<boolean> {
  const node = await dropLatches(host, solver, conductances);
  if (node === undefined) return false;
  let rounds = 1;
  while (rounds < MOST_LATCH_ROUNDS && (await dropLatches(host, solver, host.matrix())) !== undefined)
    rounds++;
  const outcome = `the transient starts with it tipped to ${host.rows.x[node].toPrecision(3)} V`;
  warnAt(host, node, 'is balanced between two states', `${outcome}; .ic or .nodeset picks the side`);
  return true;
}

function pushModes(host: Host, modes: readonly Mode[], span: number, longestStep: number): StepLimits {
  const { deck } = host.simulation.circuit;
  const periodOf = ({ frequency }: Mode): number =>
    isReal(frequency) ? Infinity : (2 * Math.PI) / Math.abs(frequency.im);
  const isFollowed = (mode: Mode): boolean =>
    periodOf(mode) > Math.min(span / MOST_PERIODS, STEPS_PER_PERIOD * longestStep);
  const [followed, tooFast] = [modes.filter(isFollowed), modes.find((mode) => !isFollowed(mode))];
  const dampsOscillations = deck.options.method === 'gear' || deck.options.maxord === 1;
  let { first, longest } = NO_STEP_LIMITS;
  for (const mode of followed) {
    const isStrong = mode.frequency.re > STRONG_GROWTH * modulus(mode.frequency);
    tip(host, mode, ((isStrong ? FIRM_PUSH : GENTLE_PUSH) * fullScale(host)) / Math.sqrt(followed.length));
    first = Math.min(first, 1 / modulus(mode.frequency));
    if (!isStrong || dampsOscillations) longest = Math.min(longest, periodOf(mode) / STEPS_PER_PERIOD);
  }
  // Modes of nearly one frequency were found as one, and this reaches the others.
  if (followed.length > 0) host.rows.x.set(withNoise(host, FAINT_PUSH * fullScale(host)));
  if (followed.length > 0)
    warnOfMode(host, followed[0], 'the transient starts with a small push; .ic gives one of your own');
  if (tooFast) {
    const step = (periodOf(tooFast) / STEPS_PER_PERIOD).toExponential(0);
    warnOfMode(host, tooFast, `that is too fast for this transient to show; it needs steps below ${step} s`);
  }
  return { first, longest };
}

/** Whether some device reads a free node that has no capacitance. A latch there has no natural frequency to find. */
function lacksStorage({ simulation: { circuit } }: Host, { capacitances }: Linearization): boolean {
  const driven = drivenNodes(circuit.deck);
  const isBare = (unknown: number): boolean =>
    unknown !== NO_UNKNOWN &&
    circuit.unknowns[unknown].kind === 'voltage' &&
    !driven.has(nodeOfUnknown(unknown)) &&
    capacitances.values[findEntry(capacitances, unknown, unknown)] === 0;
  return circuit.groups.some(({ terminals }) => terminals.some((column) => column?.some(isBare)));
}

function warnOfMode(host: Host, mode: Mode, outcome: string): void {
  const { re, im } = mode.frequency;
  const behaviour = isReal(mode.frequency)
    ? `drifts away with a time constant of ${(1 / re).toExponential(1)} s`
    : `starts to oscillate at ${(Math.abs(im) / (2 * Math.PI)).toExponential(2)} Hz`;
  warnAt(host, leadingNode(host, amplitudesOf(mode)), behaviour, outcome);
}

function warnAt(host: Host, unknown: number, behaviour: string, outcome: string): void {
  const { name, place } = host.simulation.circuit.unknowns[unknown];
  host.warn(`the operating point is unstable: ${name} ${behaviour}; ${outcome}`, place);
}
