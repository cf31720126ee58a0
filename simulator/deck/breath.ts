/** Keeps a long computation from shutting out timers and signals. */
import { setImmediate as nextTurn } from 'node:timers/promises';

const MILLISECONDS_BETWEEN_YIELDS = 50;

/** A function to await often. It lets them in now and then, and throws if the caller has given up. */
export function breather(signal: AbortSignal | undefined): () => Promise<void> {
  let lastYield = performance.now();
  return async () => {
    if (performance.now() - lastYield > MILLISECONDS_BETWEEN_YIELDS) {
      await nextTurn();
      lastYield = performance.now();
    }
    signal?.throwIfAborted();
  };
}
