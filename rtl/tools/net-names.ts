/** Finds, for a net or a cell of a mapped module, the best name that synthesis left of its source. */
import { isNet, type Module } from './netlist.js';

export class NetNames {
  /** Built when the first name is asked for, since most modules are on no reported path. */
  private shortest?: Map<number, string>;

  constructor(private readonly module: Module) {}

  /** Such as `sum_4[56]`; empty if the net has no name from the source. */
  ofNet(net: number): string {
    this.shortest ??= this.findShortest();
    const name = this.shortest.get(net);
    if (name === undefined) return '';
    const { bits, offset = 0 } = this.module.netnames[name];
    return bits.length === 1 ? name : `${name}[${offset + bits.indexOf(net)}]`;
  }

  /** A memory or an instance has its own name. A register goes by its output, and a product by its line. */
  ofCell(cellName: string): string {
    if (!cellName.startsWith('$')) return cellName;
    const { connections, port_directions } = this.module.cells[cellName];
    const outputs = Object.keys(connections).filter((pin) => port_directions[pin] === 'output');
    for (const net of outputs.flatMap((pin) => connections[pin]).filter(isNet)) {
      if (this.ofNet(net)) return this.ofNet(net);
    }
    const instance = /^\$flatten\\(.*?\.)\$/.exec(cellName)?.[1].replaceAll('\\', '') ?? '';
    return `${instance}(${/\w+\.s?v:\d+/.exec(cellName)?.[0] ?? 'unnamed'})`;
  }

  private findShortest(): Map<number, string> {
    const shortest = new Map<number, string>();
    for (const [name, { hide_name, bits }] of Object.entries(this.module.netnames)) {
      if (hide_name) continue;
      for (const net of bits.filter(isNet)) {
        if (name.length < (shortest.get(net)?.length ?? Infinity)) shortest.set(net, name);
      }
    }
    return shortest;
  }
}
