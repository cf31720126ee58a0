/** The deck tuner beside exhaustive search, and what it finds on each part. */
import { RESOURCES } from '../../compiler/area/area.js';
import { PARTS, type Part } from '../../compiler/machine/parts.js';
import { readDeck } from '../../compiler/netlist/index.js';
import { InputError } from '../../compiler/support/diagnostics.js';
import { tuneDeck, type DeckSpace, type DeckTuning } from '../../explore/tune/deck/index.js';
import { rowsOfDecks } from '../decks/accuracy.js';
import type { Row, Suite } from '../harness/suite.js';

/** One clock for all parts, so that only their sizes differ. */
const CLOCK_MHZ = 200;
const MOST_LOSS = 0.02;
const MOST_PROCESSOR_SECONDS = 180;
const quietly = { report: (): void => undefined };

const SMALL_SPACE: DeckSpace = {
  tilePes: [8, 16],
  tiles: [1, 2],
  rents: [0.5],
  mixes: ['shared'],
  unrolls: [],
  controllerPes: [4],
  meshes: [
    [1, 1],
    [2, 2],
  ],
  lanes: [1, 4],
  banks: [4, 16],
};

async function exhaustiveRows(path: string): Promise<Row[]> {
  const deck = readDeck(path, quietly);
  const rows: Row[] = [];
  let part = PARTS.reduce((a, b) => (b.blockRams > a.blockRams ? b : a));
  for (const room of ['ample', 'tight']) {
    const options = { ...quietly, machine: { part, clockMHz: CLOCK_MHZ }, space: SMALL_SPACE };
    const tuned = await tuneDeck(deck, options);
    const best = await tuneDeck(deck, { ...options, exhaustive: true });
    const loss = tuned.seconds / best.seconds - 1;
    const verdict = loss <= MOST_LOSS ? 'pass' : 'FAIL';
    rows.push({
      room,
      chips: best.search.candidates,
      choice: tuned.label,
      seconds: tuned.seconds,
      lossPercent: 100 * loss,
      verdict,
    });
    // A quarter of the next part stays free, which rules the winner out, so that the units must compete.
    part = { ...part, name: 'tight', luts: best.area.luts };
  }
  return rows;
}

async function tuneOn(path: string, part: Part): Promise<{ tuned?: DeckTuning; processorSeconds: number }> {
  const before = process.cpuUsage();
  const machine = { part: part.name, clockMHz: CLOCK_MHZ };
  const tuned = await tuneDeck(readDeck(path, quietly), { ...quietly, machine }).catch((error: unknown) => {
    if (error instanceof InputError && error.message.startsWith('no chip')) return undefined;
    throw error;
  });
  const { user, system } = process.cpuUsage(before);
  return { tuned, processorSeconds: (user + system) / 1e6 };
}

async function partRows(path: string): Promise<Row[]> {
  const results: { part: Part; tuned?: DeckTuning; processorSeconds: number }[] = [];
  for (const part of PARTS) results.push({ part, ...(await tuneOn(path, part)) });
  return results.map(({ part, tuned, processorSeconds }) => {
    const smaller = results.filter((other) =>
      RESOURCES.every((key) => (other.part[key] ?? 0) <= (part[key] ?? 0)),
    );
    const isSlower = smaller.some(
      (other) => (other.tuned?.seconds ?? Infinity) < (tuned?.seconds ?? Infinity),
    );
    return {
      part: part.name,
      choice: tuned?.label ?? 'none fits',
      cycles: tuned?.cycles,
      loadCycles: tuned?.loadCycles,
      seconds: tuned?.seconds,
      untunedSeconds: tuned?.untuned.seconds,
      untunedFits: tuned?.untuned.fits,
      speedup: tuned?.speedup,
      processorSeconds,
      verdict: isSlower || processorSeconds > MOST_PROCESSOR_SECONDS ? 'FAIL' : 'pass',
    };
  });
}

export const tuneDecksSuite: Suite = {
  summary: `the tuner on --decks, within ${100 * MOST_LOSS}% of exhaustive search`,
  isDefault: false,
  run: async (inputs) => [
    {
      title: 'Beside a compile of every chip of a small space',
      rows: await rowsOfDecks(inputs, exhaustiveRows),
    },
  ],
};

export const tuneDeckPartsSuite: Suite = {
  summary: `--decks tuned to each part within ${MOST_PROCESSOR_SECONDS} s, and never slower on a larger one`,
  isDefault: false,
  run: async (inputs) => [
    {
      title: `At an assumed ${CLOCK_MHZ} MHz. Cycles are counted, DRAM assumed, and processor time measured`,
      rows: await rowsOfDecks(inputs, partRows),
    },
  ],
};
