import { RESOURCES } from '../../compiler/area/area.js';
import { PARTS } from '../../compiler/machine/parts.js';
import { Random } from '../../compiler/support/random.js';

/** A part whose other resources are in the usual proportion to its LUTs. */
export function userPart(luts: number) {
  return {
    name: 'mine',
    luts,
    flipFlops: 2 * luts,
    dsps: Math.round(luts / 400),
    blockRams: Math.round(luts / 600),
  };
}

/** Each has at least as much of every resource as the one before, and the scarcest varies. */
export function growingParts(seed: number, count: number) {
  const random = new Random(seed);
  const parts = [userPart(14_000)];
  while (parts.length < count) {
    const part = { ...parts.at(-1)! };
    for (const resource of ['luts', 'flipFlops', 'dsps', 'blockRams'] as const)
      part[resource] = Math.round(part[resource] * random.between(1, 2));
    parts.push(part);
  }
  return parts;
}

/** The pairs of built-in parts of which the second has at least as much of everything. */
export function nestedPairs() {
  return PARTS.flatMap((small) =>
    PARTS.filter((large) => large !== small && RESOURCES.every((key) => large[key] >= small[key])).map(
      (large) => [small, large],
    ),
  );
}

export async function secondsOrInfinity(tune: () => Promise<{ seconds: number }> | { seconds: number }) {
  try {
    return (await tune()).seconds;
  } catch (error) {
    if (/^no .* fits /.test((error as Error).message)) return Infinity;
    throw error;
  }
}
