import { diodeLadder, writeDeck } from '../../../bench/rtl/chip-decks.js';
import { readDeck } from '../../../compiler/netlist/index.js';

/** While the diodes conduct, the diagonal is the best pivot. Then only the gyrator's entries are left. */
export const STALE_PIVOT = {
  name: 'gyrator',
  lines: `ia 0 a pwl(0 50m 1u 50m 2u -1m)
    ib 0 b pwl(0 50m 1u 50m 2u 1m)
    da a 0 dd
    db b 0 dd
    g1 a 0 b 0 1m
    g2 b 0 a 0 -1m
    .model dd d
    .tran 0.2u 3u 0 0.2u`,
};

/** Enough diodes for three batches. */
export const LADDER = diodeLadder(12, 'cjo=10p', '.tran 0.25u 0.5u 0 0.25u');

/** The chip stops for the later points of its source. */
export const LONG_SOURCE = {
  name: 'long-source',
  lines: `v1 a 0 pwl(${Array.from({ length: 70 }, (_, point) => `${point} ${point % 3}`).join(' ')})
    r1 a b 1
    r2 b 0 3
    .tran 10 34 2`,
};

export const deckIn = (folder: string, deck: { name: string; lines: string }) =>
  readDeck(writeDeck(deck, folder));
