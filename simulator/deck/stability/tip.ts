/** Pushes the iterate off its balance. */
import { drivenNodes } from '../../../compiler/circuit/starts.js';
import { nodeOfUnknown } from '../../../compiler/circuit/unknowns.js';
import { Random } from '../../../compiler/support/random.js';
import { over } from '../../solver/complex.js';
import type { Host } from '../host.js';
import { largestSupply } from '../settings.js';
import type { Mode } from './confirm.js';
import { SEED } from './modes.js';

/** In volts: what a push is a share of. */
export function fullScale({ simulation }: Host): number {
  return largestSupply(simulation.circuit) || 1;
}

/** The node for which `size` is greatest. One inside a device is taken only if `withInner`. */
export function leadingNode(host: Host, size: (unknown: number) => number, withInner = false): number {
  let [leader, most] = [0, 0];
  host.simulation.circuit.unknowns.forEach(({ kind, isInner }, unknown) => {
    if (kind === 'voltage' && (withInner || !isInner) && size(unknown) > most)
      [leader, most] = [unknown, size(unknown)];
  });
  return leader;
}

export function amplitudesOf({ shape }: Mode): (unknown: number) => number {
  return (unknown) => Math.hypot(shape[2 * unknown], shape[2 * unknown + 1]);
}

/** Raises the node that moves most by `volts`, and the other unknowns in proportion. */
export function tip(host: Host, mode: Mode, volts: number): void {
  const { x } = host.rows;
  const { shape } = mode;
  const leader = leadingNode(host, amplitudesOf(mode), true);
  const { re, im } = over({ re: volts, im: 0 }, { re: shape[2 * leader], im: shape[2 * leader + 1] });
  if (!Number.isFinite(re + im)) return;
  for (let unknown = 0; unknown < x.length; unknown++)
    x[unknown] += re * shape[2 * unknown] - im * shape[2 * unknown + 1];
}

/** A copy of the iterate in which every free node is off by up to `volts`. */
export function withNoise({ simulation: { circuit }, rows: { x } }: Host, volts: number): Float64Array {
  const { deck, unknowns } = circuit;
  const held = new Set([...drivenNodes(deck).keys(), ...deck.initialConditions.map(({ node }) => node)]);
  const random = new Random(SEED);
  return x.map((value, unknown) =>
    unknowns[unknown].kind === 'voltage' && !held.has(nodeOfUnknown(unknown))
      ? value + random.between(-volts, volts)
      : value,
  );
}
