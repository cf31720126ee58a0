/**
 * The costliest paths between registers in a mapped netlist, followed across module boundaries.
 * Each distinct module is read once, and an instance adds only one number for each of its nets.
 */
import { CheckFailure } from '../../compiler/support/diagnostics.js';
import { NetNames } from './net-names.js';
import { type Bit, type Cell, isNet, type Module, type Netlist, submodule } from './netlist.js';

/** Each of `to` follows each of `from` within a cycle. Without `from`, it follows the clock. */
export interface Arc {
  readonly from?: readonly Bit[];
  readonly to: readonly Bit[];
  readonly cost: number;
}

/** An input that a cell stores, and so the end of a path. */
export interface Capture {
  readonly pin: string;
  readonly bits: readonly Bit[];
  readonly cost: number;
}

export interface CellCosts {
  readonly arcs: readonly Arc[];
  readonly captures: readonly Capture[];
}

export interface CostModel {
  readonly ofCell: (cell: Cell) => CellCosts;
  /** What a path has cost when it comes in through a port of the top module, and what leaving by one adds. */
  readonly input: number;
  readonly output: number;
}

export interface Step {
  /** The primitive's type, or `input` or `output` for a port of the top module. */
  readonly cell: string;
  /** The net that it drives, or at a path's end the register. Empty where synthesis left no name. */
  readonly name: string;
  /** The cost of the path so far. */
  readonly total: number;
}

export interface FanOut {
  readonly net: string;
  /** Input pins of primitives. */
  readonly loads: number;
}

interface Driver {
  readonly cellName: string;
  readonly from: readonly number[] | undefined;
  readonly cost: number;
}

/** A net that comes through a port: from the parent, or from the child with this index. */
type Crossing =
  { readonly port: string; readonly index: number } | { readonly child: number; readonly net: number };

interface End {
  readonly net: number;
  readonly cost: number;
  /** Absent at an output of the top module. */
  readonly cellName?: string;
  readonly pin?: string;
}

/** What all instances of a module share. The arrays are by net. */
interface Shape {
  readonly module: Module;
  readonly names: NetNames;
  readonly drivers: (Driver[] | undefined)[];
  readonly crossings: (Crossing | undefined)[];
  readonly loads: Int32Array;
  readonly ends: End[];
  readonly children: { readonly name: string; readonly cell: Cell; readonly shape: Shape }[];
}

interface Instance {
  readonly path: string;
  readonly shape: Shape;
  /** A net's number in the whole design is its number in the module plus this. */
  readonly base: number;
  readonly parent?: { readonly instance: Instance; readonly cell: Cell };
  readonly children: Instance[];
}

interface Place {
  readonly instance: Instance;
  readonly net: number;
}

const CLOCK_PIN = /^(C|W?CLK\w*)$/i;

function countNets(module: Module): number {
  let last = 0;
  for (const { bits } of Object.values(module.netnames))
    for (const bit of bits) if (isNet(bit) && bit > last) last = bit;
  return last + 1;
}

function addPrimitive(shape: Shape, cellName: string, cell: Cell, { arcs, captures }: CellCosts): void {
  for (const { from, to, cost } of arcs) {
    const driver = { cellName, from: from?.filter(isNet), cost };
    if (driver.from?.length === 0) continue;
    for (const net of to) if (isNet(net)) (shape.drivers[net] ??= []).push(driver);
  }
  for (const { pin, bits, cost } of captures)
    for (const net of bits) if (isNet(net)) shape.ends.push({ net, cost, cellName, pin });
  for (const [pin, bits] of Object.entries(cell.connections)) {
    if (cell.port_directions[pin] !== 'input' || (bits.length === 1 && CLOCK_PIN.test(pin))) continue;
    for (const net of bits) if (isNet(net)) shape.loads[net]++;
  }
}

function addChild(shape: Shape, name: string, cell: Cell, inner: Shape): void {
  const child = shape.children.push({ name, cell, shape: inner }) - 1;
  for (const [port, outerBits] of Object.entries(cell.connections)) {
    const { direction, bits } = inner.module.ports[port];
    if (direction === 'input') continue;
    outerBits.forEach((outside, index) => {
      const net = bits[index];
      if (isNet(outside) && isNet(net)) shape.crossings[outside] = { child, net };
    });
  }
}

function readShape(netlist: Netlist, module: Module, model: CostModel, known: Map<Module, Shape>): Shape {
  const nets = countNets(module);
  const shape: Shape = {
    module,
    names: new NetNames(module),
    drivers: new Array<undefined>(nets).fill(undefined),
    crossings: new Array<undefined>(nets).fill(undefined),
    loads: new Int32Array(nets),
    ends: [],
    children: [],
  };
  known.set(module, shape);
  for (const [port, { direction, bits }] of Object.entries(module.ports)) {
    if (direction !== 'input') continue;
    bits.forEach((net, index) => void (isNet(net) && (shape.crossings[net] = { port, index })));
  }
  for (const [name, cell] of Object.entries(module.cells)) {
    const inner = submodule(netlist, cell);
    if (inner) addChild(shape, name, cell, known.get(inner) ?? readShape(netlist, inner, model, known));
    else if (cell.type !== '$scopeinfo') addPrimitive(shape, name, cell, model.ofCell(cell));
  }
  return shape;
}

/** The same wire one module nearer to what drives it, if it comes through a port. */
function cross({ shape, parent, children }: Instance, net: number): Place | undefined {
  const crossing = shape.crossings[net];
  if (!crossing) return undefined;
  if ('child' in crossing) return { instance: children[crossing.child], net: crossing.net };
  const outside = parent?.cell.connections[crossing.port]?.[crossing.index];
  return parent && isNet(outside) ? { instance: parent.instance, net: outside } : undefined;
}

/** Takes the bit's index off a name, and the numbers off its instances: alike registers get one name. */
function familyOf(name: string): string {
  return name.replace(/\[\d+\]|(\.\d+)+$/g, '').replace(/\d+(?=.*\.)/g, '');
}

/** The `count` largest, and of each family only one. */
function largest<Item>(
  items: Item[],
  count: number,
  size: (item: Item) => number,
  name: (item: Item) => string,
): Item[] {
  const chosen = new Map<string, Item>();
  for (const item of items.sort((left, right) => size(right) - size(left))) {
    if (chosen.size === count) break;
    const family = familyOf(name(item));
    if (!chosen.has(family)) chosen.set(family, item);
  }
  return [...chosen.values()];
}

const [UNSEEN, OPEN] = [-1, -2];

export class PathWalker {
  private readonly instances: Instance[] = [];
  private nets = 0;
  /** By net of the whole design; -Infinity for a constant. */
  private readonly arrivals: Float64Array;

  constructor(
    netlist: Netlist,
    top: Module,
    private readonly model: CostModel,
  ) {
    const shape = readShape(netlist, top, model, new Map());
    for (const { direction, bits } of Object.values(top.ports)) {
      if (direction === 'input') continue;
      for (const net of bits) if (isNet(net)) shape.ends.push({ net, cost: model.output });
    }
    this.instantiate(shape, '');
    this.arrivals = new Float64Array(this.nets).fill(UNSEEN);
  }

  /** The costliest first. Of the paths that end in one register, or in its copies, only one is given. */
  longestPaths(count: number): Step[][] {
    const worst = new Map<End, { instance: Instance; end: End; total: number }>();
    for (const instance of this.instances) {
      for (const end of instance.shape.ends) {
        const total = this.arrival(instance, end.net) + end.cost;
        if (total > (worst.get(end)?.total ?? -Infinity)) worst.set(end, { instance, end, total });
      }
    }
    const nameOf = ({ instance: { path, shape }, end }: { instance: Instance; end: End }): string =>
      path + (end.cellName === undefined ? shape.names.ofNet(end.net) : shape.names.ofCell(end.cellName));
    return largest([...worst.values()], count, ({ total }) => total, nameOf).map((found) => {
      const { instance, end, total } = found;
      const cell =
        end.cellName === undefined
          ? 'output'
          : `${instance.shape.module.cells[end.cellName].type}.${end.pin}`;
      return [...this.stepsTo({ instance, net: end.net }), { cell, name: nameOf(found), total }];
    });
  }

  /** Clocks are left out. */
  largestFanOuts(count: number): FanOut[] {
    const loads = new Int32Array(this.nets);
    for (const instance of this.instances) {
      instance.shape.loads.forEach((pins, net) => {
        if (pins === 0) return;
        const source = this.sourceOf({ instance, net });
        loads[source.instance.base + source.net] += pins;
      });
    }
    // Of the copies of a net in the instances of one module, only the most loaded can be reported.
    const worst = new Map<Shape, (Place | undefined)[]>();
    const loadsAt = ({ instance, net }: Place): number => loads[instance.base + net];
    for (const instance of this.instances) {
      const places = worst.get(instance.shape) ?? [];
      worst.set(instance.shape, places);
      for (let net = 0; net < instance.shape.loads.length; net++) {
        const rival = places[net];
        const isDriven = instance.shape.drivers[net] !== undefined || this.isInput(instance, net);
        if (isDriven && loads[instance.base + net] > (rival ? loadsAt(rival) : 0))
          places[net] = { instance, net };
      }
    }
    const nameOf = (place: Place): string => {
      const name = place.instance.shape.names.ofNet(place.net);
      return name ? place.instance.path + name : `logic after ${this.stepsTo(place)[0].name}`;
    };
    const places = [...worst.values()].flat().filter((place) => place !== undefined);
    return largest(places, count, loadsAt, nameOf).map((place) => ({
      net: nameOf(place),
      loads: loadsAt(place),
    }));
  }

  private instantiate(shape: Shape, path: string, parent?: Instance['parent']): Instance {
    const instance: Instance = { path, shape, base: this.nets, parent, children: [] };
    this.nets += shape.loads.length;
    this.instances.push(instance);
    for (const { name, cell, shape: inner } of shape.children)
      instance.children.push(this.instantiate(inner, `${path}${name}.`, { instance, cell }));
    return instance;
  }

  private isInput({ parent, shape }: Instance, net: number): boolean {
    return !parent && 'port' in (shape.crossings[net] ?? {});
  }

  private sourceOf(place: Place): Place {
    const nearer = cross(place.instance, place.net);
    return nearer ? this.sourceOf(nearer) : place;
  }

  private arrival(instance: Instance, net: number): number {
    const { arrivals } = this;
    const slot = instance.base + net;
    if (arrivals[slot] === OPEN) {
      const name = instance.shape.names.ofNet(net) || '(unnamed)';
      throw new CheckFailure(`a combinational loop runs through ${instance.path}${name}`);
    }
    if (arrivals[slot] !== UNSEEN) return arrivals[slot];
    arrivals[slot] = OPEN;
    const nearer = cross(instance, net);
    if (nearer) return (arrivals[slot] = this.arrival(nearer.instance, nearer.net));
    let latest = this.isInput(instance, net) ? this.model.input : -Infinity;
    for (const { from, cost } of instance.shape.drivers[net] ?? []) {
      if (!from) latest = Math.max(latest, cost);
      else for (const source of from) latest = Math.max(latest, this.arrival(instance, source) + cost);
    }
    return (arrivals[slot] = latest);
  }

  private stepsTo(place: Place): Step[] {
    const { instance, net } = this.sourceOf(place);
    const { drivers, module, names } = instance.shape;
    const total = this.arrival(instance, net);
    for (const { cellName, from, cost } of drivers[net] ?? []) {
      const source = from?.find((input) => this.arrival(instance, input) + cost === total);
      if (from ? source === undefined : cost !== total) continue;
      const name = names.ofNet(net) || (from ? '' : names.ofCell(cellName));
      const step = { cell: module.cells[cellName].type, name: name && instance.path + name, total };
      return source === undefined ? [step] : [...this.stepsTo({ instance, net: source }), step];
    }
    return [{ cell: 'input', name: instance.path + names.ofNet(net), total }];
  }
}
