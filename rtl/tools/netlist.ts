/** The parts of Yosys's JSON netlist (`yosys -h write_json`) that we read. */

/** A net's number within its module, or a constant. */
export type Bit = number | '0' | '1' | 'x' | 'z';

export const isNet = (bit: Bit | undefined): bit is number => typeof bit === 'number';

export interface Cell {
  readonly type: string;
  /** Numbers are strings of binary digits. */
  readonly parameters: Readonly<Record<string, string>>;
  readonly port_directions: Readonly<Record<string, 'input' | 'output' | 'inout'>>;
  readonly connections: Readonly<Record<string, readonly Bit[]>>;
}

export interface Module {
  readonly attributes: Readonly<Record<string, string>>;
  /** In a module that was made for a set of parameters, their values. */
  readonly parameter_default_values?: Readonly<Record<string, string | undefined>>;
  readonly ports: Readonly<Record<string, { readonly direction: string; readonly bits: readonly Bit[] }>>;
  readonly cells: Readonly<Record<string, Cell>>;
  readonly netnames: Readonly<
    Record<string, { readonly hide_name: number; readonly offset?: number; readonly bits: readonly Bit[] }>
  >;
}

export interface Netlist {
  readonly creator: string;
  readonly modules: Readonly<Record<string, Module>>;
}

/** The module that a cell instantiates, unless the cell is a primitive of the FPGA. */
export function submodule(netlist: Netlist, cell: Cell): Module | undefined {
  const module: Module | undefined = netlist.modules[cell.type];
  return module && !module.attributes.blackbox && !module.attributes.whitebox ? module : undefined;
}

/** Primitives by type, summed over every instance below `module`. */
export function countCells(netlist: Netlist, module: Module): Record<string, number> {
  const counts = new Map<string, number>();
  const visit = ({ cells }: Module): void => {
    for (const cell of Object.values(cells)) {
      const inner = submodule(netlist, cell);
      if (inner) visit(inner);
      else counts.set(cell.type, (counts.get(cell.type) ?? 0) + 1);
    }
  };
  visit(module);
  counts.delete('$scopeinfo'); // newer Yosys leaves this note where it flattened an instance
  return Object.fromEntries([...counts].sort(([left], [right]) => (left < right ? -1 : 1)));
}
