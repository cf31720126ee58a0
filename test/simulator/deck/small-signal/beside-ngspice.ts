import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readRawfile } from '../../../../bench/decks/rawfile.js';
import { holdsResults, resultDeviations } from '../../../../bench/decks/result-plots.js';
import { scriptedDeck, scriptedPlots } from '../../../../bench/decks/scripted-reference.js';
import { inScratchFolder } from '../../../../bench/harness/suite.js';
import { readDeck } from '../../../../compiler/netlist/index.js';
import { simulateDeck } from '../../../../simulator/deck/index.js';
import { openRawfile } from '../../../../simulator/waveforms/index.js';

const OPTIONS = { reltol: 1e-6, abstol: 1e-15 };

/** Runs a deck in both programs, and gives each of ngspice's result plots with ours beside it. */
export function besideNgspice(lines: string) {
  return inScratchFolder(async (folder) => {
    const [path, raw] = ['deck.cir', 'ours.raw'].map((name) => join(folder, name));
    writeFileSync(path, `title\n${lines.trim()}\n.end\n`);
    const [sink, report] = [openRawfile(raw), () => undefined];
    await simulateDeck(readDeck(path, { report, options: OPTIONS }), { sink, report }).finally(sink.close);
    const ours = readRawfile(raw).filter(holdsResults);
    const theirs = (await scriptedPlots(scriptedDeck(path), OPTIONS, folder, 20)).filter(holdsResults);
    if (theirs.length !== ours.length) throw new Error(`${ours.length} plots against ${theirs.length}`);
    return theirs.map((reference, at) => ({
      ours: ours[at],
      reference,
      deviations: resultDeviations(ours[at], reference),
    }));
  });
}
