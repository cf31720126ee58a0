/** How a line joins its nodes: its conductors and their return at the near end, then the same at the far end. */
import type { NodeIndex } from '../../nodes.js';
import type { ElementBase } from '../common/base.js';

export function endsOf({ nodes }: ElementBase): NodeIndex[][] {
  return [nodes.slice(0, nodes.length / 2), nodes.slice(nodes.length / 2)];
}

/** Each end sets only the voltages across itself. Where the ends share their return, DC passes as through wires. */
export function pathsOf(line: ElementBase, leaks: readonly boolean[] = []): NodeIndex[][] {
  const [near, far] = endsOf(line);
  if (near.at(-1) !== far.at(-1)) return [near, far];
  return near.slice(0, -1).map((node, at) => [node, far[at], ...(leaks[at] ? near.slice(-1) : [])]);
}
