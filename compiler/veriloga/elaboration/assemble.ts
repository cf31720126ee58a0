/** Restates the equations over the device's own inputs, adds up their terms and splits off the set-up graph. */
import { NO_NODE, type Graph, type NodeId } from '../../graph/graph.js';
import { Op } from '../../graph/operations.js';
import { hoist } from '../../graph/passes/index.js';
import { countUses } from '../../graph/passes/rewrite.js';
import { Simplifier } from '../../graph/simplifier.js';
import { InputError } from '../../support/diagnostics.js';
import { SIGNALS, type Alarm, type Device, type JacobianTerm, type Signal, type Term } from '../device.js';
import type { Equation, System } from './equations.js';
import type { Entry } from './jacobian.js';
import type { Run } from './run.js';
import { addUp, withoutNegation } from './sums.js';
import { Workspace } from './workspace.js';

export type DeviceGraphs = Pick<
  Device,
  | 'setup'
  | 'graph'
  | 'alarms'
  | 'signals'
  | 'states'
  | 'crossings'
  | 'stepBounds'
  | 'delays'
  | 'noiseSources'
  | Entry['list']
>;

export function assemble(run: Run, system: System, entries: readonly Entry[]): DeviceGraphs {
  const { equations } = system;
  const target = new Workspace(new Simplifier());
  const { builder } = target;
  const validity = equations.map(({ chargeIsValid }) => chargeIsValid ?? run.builder.one);
  const delays = equations.flatMap(({ delay }, received) => (delay ? { ...delay, received } : []));
  const noises = equations.flatMap(({ noise }, unknown) => (noise ? { ...noise, unknown } : []));
  const termNodes = entries.flatMap(({ terms }) => terms.map(({ node }) => node));
  const { imageOf, signals } = restate(
    run,
    system,
    [...termNodes, ...run.sideOutputs, ...validity, ...delays.map(({ seconds }) => seconds)],
    target,
  );

  const totals = addUp(
    builder,
    entries.map(({ terms }) => terms.map(({ node, negated }) => ({ node: imageOf(node), negated }))),
    (node) => !target.dependsOnBias(node),
  );
  const terms = entries.flatMap((entry, index) => {
    const total = totals[index];
    if (!total) return [];
    const isCharge = entry.list === 'charges' || entry.list === 'capacitances';
    const node = isCharge ? finiteUnless(builder, imageOf(validity[entry.row]), total.node) : total.node;
    return [{ ...entry, ...withoutNegation(builder, { node, negated: total.negated }) }];
  });
  const broken = terms.find(({ node }) => !Number.isFinite(builder.constantOf(node) ?? 0));
  if (broken) {
    const message = `with this card the equation of '${equations[broken.row].unknown.name}' is not finite at any bias`;
    run.say('warning', `${message}; look for a division by a parameter that is 0`, run.program.module.place);
  }
  const alarms = mergeAlarms(
    builder,
    run.alarms.map((alarm) => ({ ...alarm, node: imageOf(alarm.node) })),
  );

  const nameOf = ({ list, row, column }: Entry): string =>
    [PREFIXES[list], row, ...(column === undefined ? [] : [column])].join('_');
  const { kept } = run.persistence;
  const sideOutputs = [
    ...alarms.map(({ node }, index) => ({ name: `alarm_${index}`, node })),
    ...kept.map(({ next }, index) => ({ name: `state_${index}`, node: imageOf(next) })),
    ...run.crossings.map((node, index) => ({ name: `crossing_${index}`, node: imageOf(node) })),
    ...run.stepBounds.map((node, index) => ({ name: `bound_${index}`, node: imageOf(node) })),
    ...delays.map(({ seconds }, index) => ({ name: `delay_${index}`, node: imageOf(seconds) })),
    ...noises.flatMap(({ density, exponent }, index) => [
      { name: `noise_${index}`, node: imageOf(density) },
      { name: `slope_${index}`, node: imageOf(exponent) },
    ]),
  ];
  const whole = builder.finish([
    ...terms.map((term) => ({ name: nameOf(term), node: term.node })),
    ...sideOutputs,
  ]);
  const { setup, bias, outputs } = hoist(whole, equations.length + signals.length + kept.length);
  const sideTerm = (output: string): Term => ({
    ...outputs[terms.length + sideOutputs.findIndex(({ name }) => name === output)],
    negated: false,
  });

  const listOf = (list: Entry['list']): JacobianTerm[] =>
    terms.flatMap(({ row, column, negated, ...term }, index) =>
      term.list === list
        ? [{ ...outputs[index], negated, row, ...(column !== undefined && { column }) } as JacobianTerm]
        : [],
    );
  return {
    setup,
    graph: bias,
    currents: listOf('currents'),
    charges: listOf('charges'),
    conductances: listOf('conductances'),
    capacitances: listOf('capacitances'),
    alarms: alarms.map(({ kind, message, place }, index): Alarm => ({
      ...sideTerm(`alarm_${index}`),
      kind,
      message,
      place,
    })),
    signals,
    states: kept.map(({ name }, index) => ({ ...sideTerm(`state_${index}`), name })),
    crossings: run.crossings.map((_, index) => sideTerm(`crossing_${index}`)),
    stepBounds: run.stepBounds.map((_, index) => sideTerm(`bound_${index}`)),
    ...(noises.length > 0 && {
      noiseSources: noises.map(({ name, unknown }, index) => ({
        ...sideTerm(`noise_${index}`),
        name,
        unknown,
        exponent: sideTerm(`slope_${index}`),
      })),
    }),
    ...(delays.length > 0 && {
      delays: delays.map(({ sent, received }, index) => ({
        ...sideTerm(`delay_${index}`),
        sent: equations.findIndex((equation) => equation === system.variables.get(sent)?.plus),
        received,
      })),
    }),
  };
}

const PREFIXES = { currents: 'i', charges: 'q', conductances: 'g', capacitances: 'c' } as const;

/** Copies what `roots` need into `target`, whose inputs are the unknowns, signals, states and instance parameters. */
function restate(
  run: Run,
  system: System,
  roots: readonly NodeId[],
  target: Workspace,
): { imageOf: (node: NodeId) => NodeId; signals: Signal[] } {
  const { builder } = target;
  const unknowns = new Map<Equation | undefined, NodeId>(
    system.equations.map((equation) => {
      const { kind, access, name } = equation.unknown;
      return [equation, builder.input(kind === 'port' || kind === 'node' ? `${access}(${name})` : name)];
    }),
  );
  const leaves = [...run.workspace.leavesUnder(roots, true).values()];
  const signals = SIGNALS.filter((signal) =>
    leaves.some((leaf) => leaf.kind === 'signal' && leaf.signal === signal),
  );
  const carried = new Map([
    ...signals.map((signal) => [run.persistence.signal(signal), builder.input(`$${signal}`)] as const),
    ...run.persistence.kept.map(
      ({ name, old }, index) => [old, builder.input(`old${index}(${name})`)] as const,
    ),
  ]);
  const instanceInputs = run.job.settings.instanceParameters.map((name, position) =>
    target.leaf(name, { kind: 'instance', position, cardValue: run.instanceValues[position] }, name),
  );
  const inputImage = (node: NodeId): NodeId => {
    const leaf = run.workspace.leaves.get(node);
    if (leaf?.kind === 'instance') return instanceInputs[leaf.position];
    const input = carried.get(node);
    if (input !== undefined) return input;
    const difference = system.variables.get(node);
    if (!difference) throw new Error(`a leaf of kind ${leaf?.kind} has no unknown`);
    return builder.emit(
      Op.Sub,
      unknowns.get(difference.plus) ?? builder.zero,
      unknowns.get(difference.minus) ?? builder.zero,
    );
  };

  const source: Graph = run.builder.finish(roots.map((node) => ({ name: '', node })));
  const uses = countUses(source);
  const images = new Int32Array(source.size);
  const imageOf = (node: NodeId): NodeId => (node === NO_NODE ? node : (images[node] as NodeId));
  for (let node = 0 as NodeId; node < source.size; node++) {
    if (uses[node] === 0) continue;
    const op = run.builder.opOf(node);
    const constant = run.builder.constantOf(node);
    const operand = (position: number): NodeId => imageOf(run.builder.operandOf(node, position));
    if (constant !== undefined) images[node] = builder.constant(constant);
    else
      images[node] =
        op === Op.Input ? inputImage(node) : builder.emit(op, operand(0), operand(1), operand(2));
  }
  return { imageOf, signals };
}

/** `value`, but 0 where it is not finite and `isValid` is false. */
function finiteUnless(builder: Simplifier, isValid: NodeId, value: NodeId): NodeId {
  if (isValid === builder.one) return value;
  const isFinite = builder.emit(Op.Lt, builder.emit(Op.Abs, value), builder.constant(Infinity));
  return builder.emit(Op.Select, builder.emit(Op.Or, isValid, isFinite), value, builder.zero);
}

/** One alarm for each place and message, however often a loop or a function repeats it. */
function mergeAlarms(builder: Simplifier, alarms: Run['alarms']): Run['alarms'] {
  const merged = new Map<string, Run['alarms'][number]>();
  for (const alarm of alarms) {
    const known = builder.constantOf(alarm.node);
    if (known === 0) continue;
    if (known !== undefined) throw new InputError(alarm.message, { place: alarm.place });
    const key = JSON.stringify([alarm.place, alarm.message]);
    merged.set(key, {
      ...alarm,
      node: builder.emit(Op.Or, merged.get(key)?.node ?? builder.zero, alarm.node),
    });
  }
  return [...merged.values()];
}
