/** From a command's INPUT and flags to a deck and its chip's options, whether INPUT is a deck or its folder. */
import type { ChipOptions } from '../../compiler/chip/compile.js';
import { readDeck, type Deck } from '../../compiler/netlist/index.js';
import type { DeckSources } from '../../compiler/program/deck-sources.js';
import { isProgramFolder } from '../../compiler/program/detect.js';
import type { StoredDeck } from '../../simulator/deck/program/folder.js';
import { CHIP_FLAGS } from '../shared/flags/chip.js';
import { deckOptionsOf, type DECK_FLAGS } from '../shared/flags/deck.js';
import { MACHINE_FLAGS, PES_FLAG, SEED_FLAG, type InputFlags } from '../shared/flags/input.js';
import { givenOf } from '../shared/flags/kinds.js';
import type { Output } from '../shared/output.js';

const MAPPING_FLAGS = { ...CHIP_FLAGS, ...MACHINE_FLAGS, ...PES_FLAG, ...SEED_FLAG };

type ReadingFlags = Partial<InputFlags<typeof DECK_FLAGS & typeof SEED_FLAG>> & { readonly input: string };
type MappingFlags = Partial<InputFlags<typeof MAPPING_FLAGS>>;

export interface DeckInput {
  readonly deck: Deck;
  readonly stored?: StoredDeck;
}

export async function deckInputOf(flags: ReadingFlags, { report }: Output): Promise<DeckInput> {
  const options = deckOptionsOf(flags, report);
  if (!isProgramFolder(flags.input)) return { deck: readDeck(flags.input, options) };
  const { readStoredDeck } = await import('../../simulator/deck/program/folder.js');
  const stored = readStoredDeck(flags.input, options);
  return { deck: stored.deck, stored };
}

/** The same, with the files that `compile --out` stores. */
export async function deckSourcesOf(flags: ReadingFlags, output: Output): Promise<DeckInput & DeckSources> {
  const stored = isProgramFolder(flags.input) ? (await deckInputOf(flags, output)).stored : undefined;
  if (stored) return { ...stored, stored };
  const { readDeckSources } = await import('../../compiler/program/deck-sources.js');
  return readDeckSources(flags.input, deckOptionsOf(flags, output.report));
}

/** A clock changes no image. */
export function remappingFlagOf(flags: MappingFlags): string | undefined {
  return givenOf({ ...flags, clock: undefined }, MAPPING_FLAGS).at(0);
}

/** A stored deck keeps its machine, unless a flag asks for another mapping. */
export async function chipFor(
  { deck, stored }: DeckInput,
  flags: MappingFlags,
  output: Output,
): Promise<ChipOptions> {
  const flag = remappingFlagOf(flags);
  if (stored && !flag) {
    const { storedChipOptions } = await import('../../simulator/deck/program/stored-chip.js');
    const options = await storedChipOptions(stored, output);
    return flags.clock === undefined
      ? options
      : { ...options, machine: { ...options.machine, clockMHz: flags.clock } };
  }
  if (stored) {
    const message = `--${flag} is given, so the deck in ${stored.folder} is mapped afresh and its machine is not used`;
    output.report({ severity: 'note', message });
  }
  const { sizedChipOptions } = await import('./chip-options.js');
  return sizedChipOptions(deck, flags, output);
}
