/** Runs a CMC QA specification on a model and compares with its references. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { bindModel, openModel, type LoadOptions, type Model } from '../../compiler/models/index.js';
import { setsPolarity } from '../../compiler/models/polarity.js';
import { resolveSettings } from '../../compiler/models/settings.js';
import type { Card } from '../../compiler/spice/cards.js';
import { CheckFailure, InputError, formatPlace, reportToStderr } from '../../compiler/support/diagnostics.js';
import { DEFAULT_LOOP_BOUND, type Device } from '../../compiler/veriloga/index.js';
import { LARGEST_OWN_LOOP_BOUND, LoopBoundFailure } from '../device/operating-point.js';
import { compareWithReference, type Comparison, type Deviation } from './compare.js';
import { asksForNoise, planTest, type TestPlan } from './plan.js';
import { REFERENCE_SUFFIX, findReferenceFolder, readReference, type Reference } from './reference.js';
import { simulateTest, type SimulatedRow } from './simulate.js';
import { readQaSpec, type QaSpec, type QaTest } from './spec.js';
import { chooseVariants, type Variant, type VariantName } from './variants.js';

export interface QaOptions extends Omit<
  LoadOptions,
  'card' | 'cardName' | 'temperature' | 'connectedPorts' | 'withNoise'
> {
  /** Names of the tests to run, in which `*` stands for any text; all unless given. */
  readonly tests?: readonly string[];
  readonly referenceFolder?: string;
  /** Names for the specification's own `ifdef`s, such as a simulator's. */
  readonly specDefines?: readonly string[];
  /** Also runs each test with its `symmetricPins` swapped. */
  readonly symmetry?: boolean;
  readonly onProgress?: (done: number, total: number, test: string) => void;
}

export interface QaTestResult {
  readonly name: string;
  readonly status: 'passed' | 'failed' | 'skipped';
  /** Over all variants. */
  readonly compared: number;
  readonly mismatches: number;
  readonly worst?: Deviation & { readonly variant: VariantName };
  /** Why it was skipped, or could not be evaluated. */
  readonly reason?: string;
}

export interface QaReport {
  readonly model: string;
  readonly referenceFolder: string;
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
  /** The largest that a test was run with. */
  readonly loopBound: number;
  readonly variants: readonly VariantName[];
  readonly variantsNotRun: readonly string[];
  readonly tests: readonly QaTestResult[];
}

interface Simulator {
  loopBound: number;
  simulate(plan: TestPlan, variant: Variant): SimulatedRow[];
}

function selectTests({ tests, path }: QaSpec, patterns: readonly string[] | undefined): QaTest[] {
  if (!patterns) return tests;
  const chosen = patterns.flatMap((pattern) => {
    const matcher = new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*')}$`, 'i');
    const matches = tests.filter(({ name }) => matcher.test(name));
    if (matches.length > 0) return matches;
    throw new InputError(`${path} has no test '${pattern}'`, {
      hint: `it has ${tests.map(({ name }) => name).join(', ')}`,
    });
  });
  return tests.filter((test) => chosen.includes(test));
}

/**
 * Keeps its devices, since most tests of a suite share a few cards. Unless the caller sets a loop bound, the
 * bound doubles as the tests need it: nothing is scheduled here, so a long graph costs little.
 */
function createSimulator(model: Model, options: QaOptions, connectedPorts: number): Simulator {
  const devices = new Map<string, Device>();
  function deviceFor(card: Card, temperature: number, withNoise: boolean): Device {
    const { loopBound } = simulator;
    const key = JSON.stringify([
      card.type,
      temperature,
      withNoise,
      card.parameters.map(({ name, text }) => [name, text]),
    ]);
    const device =
      devices.get(key) ??
      bindModel(model, { ...options, card, temperature, connectedPorts, loopBound, withNoise });
    devices.set(key, device);
    return device;
  }
  const simulator: Simulator = {
    loopBound: options.loopBound ?? DEFAULT_LOOP_BOUND,
    simulate(plan, variant) {
      try {
        return simulateTest(
          plan,
          (temperature) => deviceFor(variant.cardFor(plan.test), temperature, asksForNoise(plan)),
          variant,
        );
      } catch (error) {
        const mayRaise = options.loopBound === undefined && 2 * simulator.loopBound <= LARGEST_OWN_LOOP_BOUND;
        if (!(error instanceof LoopBoundFailure && mayRaise)) throw error;
        simulator.loopBound *= 2;
        devices.clear();
        return simulator.simulate(plan, variant);
      }
    },
  };
  return simulator;
}

/** An open pin declared electrical may be a temperature, which does not mirror; either sign is taken, for a whole column. */
function alignOpenPins(plan: TestPlan, rows: SimulatedRow[], reference: Reference): SimulatedRow[] {
  const signs = plan.probes.map(({ quantity, label }, probe) => {
    const column = reference.headings.indexOf(label);
    if (quantity !== 'v' || column < 0) return 1;
    const overlap = rows.reduce(
      (sum, { values }, row) => sum + values[probe] * (reference.rows[row]?.[column].value ?? 0),
      0,
    );
    return overlap < 0 ? -1 : 1;
  });
  return rows.map((row) => ({ ...row, values: row.values.map((value, probe) => signs[probe] * value) }));
}

function summarize(name: string, comparisons: (Comparison & { variant: VariantName })[]): QaTestResult {
  const compared = comparisons.reduce((sum, comparison) => sum + comparison.compared, 0);
  const mismatches = comparisons.reduce((sum, comparison) => sum + comparison.mismatches, 0);
  if (compared === 0)
    return { name, status: 'skipped', compared, mismatches, reason: 'every value is too small to compare' };
  const [worst] = comparisons
    .filter((comparison) => comparison.mismatches > 0 || mismatches === 0)
    .flatMap(({ worst, variant }) => (worst ? [{ ...worst, variant }] : []))
    .sort((a, b) => b.relativeError - a.relativeError);
  return { name, status: mismatches > 0 ? 'failed' : 'passed', compared, mismatches, worst };
}

function runTest(
  plan: TestPlan,
  variants: readonly Variant[],
  simulator: Simulator,
  folder: string,
): QaTestResult {
  const { name } = plan.test;
  const notCompared = (status: QaTestResult['status'], reason: string): QaTestResult => ({
    name,
    status,
    compared: 0,
    mismatches: 0,
    reason,
  });
  const path = join(folder, name + REFERENCE_SUFFIX);
  if (plan.probes.some(({ quantity, pins }) => quantity === 'n' && pins.length > 1))
    return notCompared('skipped', 'the correlation of the noise at two pins is not compared');
  if (!existsSync(path)) return notCompared('skipped', 'it has no reference file');
  try {
    const reference = readReference(path);
    const comparisons = variants.map((variant) => {
      const rows = simulator.simulate(plan, variant);
      const aligned = variant.sign < 0 ? alignOpenPins(plan, rows, reference) : rows;
      return { ...compareWithReference(plan, aligned, reference), variant: variant.name };
    });
    return summarize(name, comparisons);
  } catch (error) {
    // One test's refused card or lost convergence does not cost the results of the others.
    if (error instanceof CheckFailure) return notCompared('failed', error.message);
    if (!(error instanceof InputError)) throw error;
    const { place, message, hint } = error;
    return notCompared(
      'failed',
      `${place ? `${formatPlace(place)}: ` : ''}${message}${hint ? `; ${hint}` : ''}`,
    );
  }
}

/** `input` is a built-in name or a Verilog-A path. Pins go to ports by position; further ports are left open. */
export function runQa(input: string, specPath: string, options: QaOptions = {}): QaReport {
  const { report = reportToStderr, parameters = [] } = options;
  const spec = readQaSpec(specPath, options.specDefines ?? [], report);
  const plans = selectTests(spec, options.tests).map((test) => planTest(test, spec.pins));
  const referenceFolder = findReferenceFolder(specPath, options.referenceFolder);
  const model = openModel(input, options, spec.selection?.type);
  const { name, ports } = model.description;
  if (ports.length < spec.pins.length) {
    throw new InputError(
      `${specPath} has the pins ${spec.pins.join(', ')}, but ${name} only the ports ${ports.join(', ')}`,
    );
  }
  // A misspelt override is refused once, here, and not as a failure of every test.
  const polarityIsFixed = resolveSettings(model, undefined, parameters, report).some((setting) =>
    setsPolarity(setting.name),
  );
  const { variants, notRun } = chooseVariants(spec, { symmetry: options.symmetry, polarityIsFixed });
  const simulator = createSimulator(model, options, spec.pins.length);
  const tests = plans.map((plan, index) => {
    options.onProgress?.(index, plans.length, plan.test.name);
    return runTest(plan, variants, simulator, referenceFolder);
  });
  if (simulator.loopBound > (options.loopBound ?? DEFAULT_LOOP_BOUND)) {
    const message = `the default loop bound is too small for these tests; they ran with --loop-bound ${simulator.loopBound}`;
    report({ severity: 'note', message });
  }
  const count = (wanted: QaTestResult['status']): number =>
    tests.filter(({ status }) => status === wanted).length;
  return {
    model: name,
    referenceFolder,
    passed: count('passed'),
    failed: count('failed'),
    skipped: count('skipped'),
    loopBound: simulator.loopBound,
    variants: variants.map((variant) => variant.name),
    variantsNotRun: notRun,
    tests,
  };
}
