/** The delay of every cell of a 7-series netlist, in picoseconds: Yosys's figures, and stand-ins where it has none. */
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import { type Bit, type Cell, isNet, type Netlist, submodule } from './netlist.js';
import type { Arc, Capture, CellCosts, CostModel } from './path-walker.js';
import { type Delay, type Pin, readDelays, type Variant } from './specify-blocks.js';

type Connections = Cell['connections'];

/** A cell that is timed as another, whose ports it reaches by `connect`. */
interface StandIn {
  readonly type: string;
  readonly connect: (own: Connections) => Connections;
}

const addressOf = (own: Connections): Bit[] => [0, 1, 2, 3, 4, 5, 6].flatMap((bit) => own[`A${bit}`] ?? []);

const STAND_INS: Readonly<Record<string, StandIn | undefined>> = {
  RAM32X1S: { type: 'RAM32X1D', connect: (own) => ({ ...own, SPO: own.O }) },
  RAM64X1S: { type: 'RAM64X1D', connect: (own) => ({ ...own, SPO: own.O }) },
  RAM128X1S: { type: 'RAM128X1D', connect: (own) => ({ ...own, SPO: own.O, A: addressOf(own) }) },
  RAM256X1S: { type: 'RAM128X1D', connect: (own) => ({ ...own, SPO: own.O }) },
  LDCE: { type: 'FDCE', connect: (own) => ({ ...own, CE: own.GE }) },
  LDPE: { type: 'FDPE', connect: (own) => ({ ...own, CE: own.GE }) },
};

const FLIP_FLOP: Variant = { type: 'FDRE', parameters: {} };
const LAST_MULTIPLEXER: Variant = { type: 'MUXF8', parameters: {} };

function variantOf({ type, parameters }: Cell): Variant {
  // Only a DSP block's delays follow its parameters.
  const relevant =
    type === 'DSP48E1' ? Object.entries(parameters).filter(([name]) => /REG$|^USE_/.test(name)) : [];
  return { type: STAND_INS[type]?.type ?? type, parameters: Object.fromEntries(relevant) };
}

const keyOf = ({ type, parameters }: Variant): string => `${type} ${Object.entries(parameters).join()}`;

const longest = (delays: readonly Delay[]): number =>
  Math.max(0, ...delays.map(({ picoseconds }) => picoseconds));

const isSet = (value: string | undefined): boolean => value?.includes('1') ?? false;

/** Yosys lists a block RAM's clock-to-out with and without its output register. The cell says which holds. */
function chooseOutputRegisters(delays: readonly Delay[], { parameters }: Cell): readonly Delay[] {
  const slowest = longest(delays.filter(({ from }) => !from));
  return delays.filter(({ from, to, picoseconds }) => {
    if (from || !to) return true;
    const isRegistered = isSet(/^DOP?A/.test(to[0].port) ? parameters.DOA_REG : parameters.DOB_REG);
    return isRegistered !== (picoseconds === slowest);
  });
}

/** A cascade input is timed as the ordinary one, and the choice of the adder's operands as an operand. */
function dspConnections({ connections: own, parameters }: Cell): Connections[] {
  const chosen = isSet(parameters.OPMODEREG) ? [] : [{ C: own.OPMODE, P: own.P, PCOUT: own.PCOUT }];
  return [own, { A: own.ACIN, B: own.BCIN, P: own.P, PCOUT: own.PCOUT }, ...chosen];
}

/** The figures that stand in for missing ones. */
interface Defaults {
  readonly clockToOutput: number;
  readonly dataSetup: number;
  /** A flip-flop's reset, its slowest pin. */
  readonly controlSetup: number;
  readonly lastMultiplexer: number;
}

function listedCosts(delays: readonly Delay[], connections: Connections, extra: number): CellCosts {
  const bits = (pins: readonly Pin[]): Bit[] => pins.map(({ port, bit }) => connections[port]?.[bit] ?? 'x');
  const arcs: Arc[] = [];
  const captures: Capture[] = [];
  for (const { from, to, picoseconds } of delays) {
    if (to) arcs.push({ from: from && bits(from), to: bits(to), cost: picoseconds + extra });
    else if (from) captures.push({ pin: from[0].port, bits: bits(from), cost: picoseconds });
  }
  return { arcs, captures };
}

/** Paths that Yosys's figures leave out, through pins that it does connect. */
function unlistedArcs({ type, connections: own, parameters }: Cell, defaults: Defaults): Arc[] {
  if (type === 'RAM256X1S') return [{ from: own.A.slice(7), to: own.O, cost: defaults.clockToOutput }];
  if (type !== 'DSP48E1') return [];
  return ['A', 'B']
    .filter((port) => !isSet(parameters[`${port}REG`]))
    .map((port) => ({
      from: [...(own[port] ?? []), ...(own[`${port}CIN`] ?? [])],
      to: own[`${port}COUT`] ?? [],
      cost: defaults.clockToOutput,
    }));
}

const CLOCK_PIN = /^(C|G|W?CLK\w*)$/;

function primitiveCosts(cell: Cell, all: readonly Delay[], defaults: Defaults): CellCosts {
  const { type, connections, port_directions } = cell;
  if (all.length === 0) throw new CheckFailure(`this Yosys has no delays for the cell ${type}`);
  const delays = type.startsWith('RAMB') ? chooseOutputRegisters(all, cell) : all;
  const views =
    type === 'DSP48E1' ? dspConnections(cell) : [STAND_INS[type]?.connect(connections) ?? connections];
  const extra = type === 'RAM256X1S' ? defaults.lastMultiplexer : 0;
  const listed = views.map((view) => listedCosts(delays, view, extra));
  if (delays.every(({ from, to }) => from && to) && type !== 'DSP48E1') return listed[0];

  const arcs = [...listed.flatMap((costs) => costs.arcs), ...unlistedArcs(cell, defaults)];
  const captures = listed.flatMap((costs) => costs.captures);
  const timedPorts = new Set(delays.flatMap(({ from = [], to = [] }) => [from.at(0)?.port, to.at(0)?.port]));
  const driven = new Set(arcs.flatMap(({ to }) => to));
  const clockToOutput = longest(delays.filter(({ from }) => !from));
  for (const [pin, bits] of Object.entries(connections)) {
    if (port_directions[pin] === 'output')
      arcs.push({ to: bits.filter((bit) => !driven.has(bit)), cost: clockToOutput });
    else if (!timedPorts.has(pin) && !CLOCK_PIN.test(pin) && bits.some(isNet))
      captures.push({ pin, bits, cost: defaults.controlSetup });
  }
  return { arcs, captures };
}

/** A black box has a flip-flop on every pin. */
function blackBoxCosts({ connections, port_directions }: Cell, defaults: Defaults): CellCosts {
  const ports = (direction: string): [string, readonly Bit[]][] =>
    Object.entries(connections).filter(([pin]) => port_directions[pin] === direction);
  return {
    arcs: ports('output').map(([, to]) => ({ to, cost: defaults.clockToOutput })),
    captures: ports('input').map(([pin, bits]) => ({ pin, bits, cost: defaults.dataSetup })),
  };
}

/** Ports of the top module count as flip-flops, as do the pins of the modules that `blackBoxes` names. */
export async function readDelayModel(
  netlist: Netlist,
  blackBoxes: readonly string[] = [],
): Promise<CostModel> {
  const isBlackBox = ({ type }: Cell): boolean => type.split('\\').some((name) => blackBoxes.includes(name));
  const variants = new Map([FLIP_FLOP, LAST_MULTIPLEXER].map((variant) => [keyOf(variant), variant]));
  for (const module of Object.values(netlist.modules)) {
    if (module.attributes.blackbox || module.attributes.whitebox) continue;
    for (const cell of Object.values(module.cells)) {
      if (submodule(netlist, cell) || isBlackBox(cell) || cell.type === '$scopeinfo') continue;
      variants.set(keyOf(variantOf(cell)), variantOf(cell));
    }
  }
  const read = await readDelays([...variants.values()]);
  const delays = new Map([...variants.keys()].map((key, index) => [key, read[index]]));
  const [flipFlop, multiplexer] = read;
  const defaults: Defaults = {
    clockToOutput: longest(flipFlop.filter(({ from }) => !from)),
    dataSetup: longest(flipFlop.filter(({ from }) => from?.[0].port === 'D')),
    controlSetup: longest(flipFlop.filter(({ to }) => !to)),
    lastMultiplexer: longest(multiplexer.filter(({ from }) => from?.[0].port !== 'S')),
  };
  return {
    input: defaults.clockToOutput,
    output: defaults.dataSetup,
    ofCell: (cell) =>
      isBlackBox(cell)
        ? blackBoxCosts(cell, defaults)
        : primitiveCosts(cell, delays.get(keyOf(variantOf(cell))) ?? [], defaults),
  };
}
