/** `tune` on a deck. */
import type { Deck } from '../../compiler/netlist/index.js';
import { tuneDeck, type DeckTuning } from '../../explore/tune/deck/index.js';
import type { TuneFlags } from '../shared/flags/commands.js';
import type { Output } from '../shared/output.js';
import { withProgress } from '../shared/progress.js';
import { formatEngineering } from '../shared/table.js';
import { noteUnstated, reportTuning, requireNewMachineFile } from '../shared/tune-reports.js';
import { chipOptionsOf } from './chip-options.js';
import { describeChip, describePhases } from './chip-reports.js';

export async function tuneOnChip(deck: Deck, flags: TuneFlags, output: Output): Promise<void> {
  requireNewMachineFile(flags);
  const options = { ...chipOptionsOf(flags, output), report: output.report };
  const result = await withProgress(output, 'Tuning', (onProgress) =>
    tuneDeck(deck, { ...options, lutShare: flags['lut-share'], onProgress }),
  );
  const describe = (): string[] => [
    describeChip(result.run),
    ...describePhases(result.run),
    describeGain(result),
  ];
  await reportTuning(flags, output, result, { describe });
  noteUnstated(flags, output);
}

function describeGain({ untuned, totalSeconds }: DeckTuning): string {
  const time = `${formatEngineering(untuned.totalSeconds, 's')}, ${(untuned.totalSeconds / totalSeconds).toFixed(2)} times as long`;
  return `The untuned chip (${untuned.label}) takes ${time}${untuned.fits ? '' : ', and does not fit'}.`;
}
