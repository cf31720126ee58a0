/** How long a short deck on a large library takes, with an empty model cache and with a full one, beside ngspice. */
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { BUNDLE_FILES } from '../../cli/bundle/load.js';
import { packagePath } from '../../compiler/support/package-files.js';
import { rowsOfDecks } from '../decks/accuracy.js';
import { ngspiceVersion, runTimed, type TimedRun } from '../decks/ngspice.js';
import { inScratchFolder, median, type Row, type Suite } from '../harness/suite.js';

/** Of ngspice's wall time. */
const MOST_RATIO = { cold: 1, warm: 0.5 };
const CACHES = ['cold', 'warm'] as const;

/** On the deck's own file, since reading the library is what is timed. It gets the better of one thread and two. */
function timePeer(path: string, folder: string): TimedRun {
  const runs = [1, 2].map((threads) => {
    writeFileSync(join(folder, '.spiceinit'), `set num_threads=${threads}\n`);
    return runTimed(['ngspice', '-b', path], folder);
  });
  return runs.toSorted((a, b) => a.wallSeconds - b.wallSeconds)[0];
}

/** The command as it is installed, with its cache in `folder`. */
function timeOurs(path: string, folder: string): TimedRun {
  const command = [process.execPath, packagePath('dist', 'bin', BUNDLE_FILES.launcher)];
  const run = runTimed(
    ['env', `SPICESQ_CACHE=${folder}`, ...command, 'emulate', path, '--engine', 'cpu'],
    folder,
  );
  if (run.succeeded) return run;
  throw new Error(/(?:error|failed): (.*)/i.exec(run.log)?.[1] ?? run.log);
}

async function startUpRows(path: string, rounds: number): Promise<Row[]> {
  const turns: Record<'peer' | 'cold' | 'warm', TimedRun>[] = [];
  for (let round = 0; round < rounds; round++) {
    const turn = await inScratchFolder(async (folder) => {
      return { peer: timePeer(path, folder), cold: timeOurs(path, folder), warm: timeOurs(path, folder) };
    });
    if (!turn.peer.succeeded) return [{ verdict: 'no reference', cause: 'ngspice fails' }];
    turns.push(turn);
  }
  return CACHES.map((cache) => {
    const ratio = median(turns.map((turn) => turn[cache].wallSeconds / turn.peer.wallSeconds));
    return {
      cache,
      ngspiceSeconds: median(turns.map(({ peer }) => peer.wallSeconds)),
      seconds: median(turns.map((turn) => turn[cache].wallSeconds)),
      ratio,
      must: MOST_RATIO[cache],
      cpuRatio: median(turns.map((turn) => turn[cache].cpuSeconds / turn.peer.cpuSeconds)),
      verdict: ratio <= MOST_RATIO[cache] ? 'pass' : 'FAIL',
    };
  });
}

export const startUpSuite: Suite = {
  summary: "wall time of --decks on a process library, with a cold and a warm model cache, over ngspice's",
  isDefault: false,
  async run(inputs) {
    const title = `Each program as a process; the time of --engine cpu over ${ngspiceVersion()}'s (measured, median of ${inputs.rounds})`;
    return [{ title, rows: await rowsOfDecks(inputs, (path) => startUpRows(resolve(path), inputs.rounds)) }];
  },
};
