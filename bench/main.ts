/** `npm run bench -- [SUITE...] [options]`. See docs/results/README.md. */
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import yargs from 'yargs';
import { printFailure } from '../cli/shared/messages.js';
import { formatTable } from '../cli/shared/table.js';
import { CheckFailure } from '../compiler/support/diagnostics.js';
import { decksSuite } from './decks/accuracy.js';
import { chipSuite } from './decks/chip.js';
import { deckSpeedSuite } from './decks/speed.js';
import { tuneSuite, tuneTimeSuite } from './explore/tune.js';
import { tuneDeckPartsSuite, tuneDecksSuite } from './explore/tune-decks.js';
import { tunedChipsSuite } from './explore/tuned-chips.js';
import { workersSuite } from './explore/workers.js';
import { needing, RESULTS_FORMAT, Runner, type ListedSuite, type Outcome } from './harness/runner.js';
import { loadQuietly, type ModelInput, type Table } from './harness/suite.js';
import { kluSuite } from './matrices/klu.js';
import { matricesSuite, scalingSuite } from './matrices/mesh.js';
import { boundsSuite, modelsSuite, schedulesSuite, speedSuite } from './models/array.js';
import { findModels } from './models/inputs.js';
import { nativeSuite } from './models/native.js';
import { pdkSuite } from './processes/devices.js';
import { startUpSuite } from './processes/start-up.js';
import { rtlSuite } from './rtl/array.js';
import { areaSuite } from './rtl/array-area.js';
import { arrayTimingSuite } from './rtl/array-timing.js';
import { chipRtlSuite, chipShapesSuite } from './rtl/chip.js';
import { chipAreaSuite } from './rtl/chip-area.js';
import { meshAreaSuite, meshRtlSuite } from './rtl/mesh.js';
import { timingSuite } from './rtl/timing.js';
import { unitsSuite, vectorsSuite } from './rtl/units/index.js';
import { verilatorSuite } from './rtl/verilator.js';
import { targetsSuite } from './targets.js';
import { THESIS_PARTS, thesisSuite } from './thesis/index.js';

const SUITES: Readonly<Record<string, ListedSuite>> = {
  targets: targetsSuite((name): Promise<Outcome> => runner.outcomeOf(name)),
  thesis: thesisSuite,
  ...THESIS_PARTS,
  speed: speedSuite,
  native: needing(nativeSuite, 'gcc'),
  bounds: boundsSuite,
  schedules: schedulesSuite,
  models: modelsSuite,
  klu: needing(kluSuite, 'gcc', 'KLU'),
  matrices: matricesSuite,
  'matrix-scaling': scalingSuite,
  decks: needing(decksSuite, 'ngspice'),
  'deck-speed': needing(deckSpeedSuite, 'ngspice'),
  pdk: needing(pdkSuite, 'ngspice'),
  'pdk-start': needing(startUpSuite, 'ngspice'),
  chip: chipSuite,
  tune: tuneSuite,
  'tune-time': tuneTimeSuite,
  'tune-decks': tuneDecksSuite,
  'tune-deck-parts': tuneDeckPartsSuite,
  'tuned-chips': tunedChipsSuite,
  workers: workersSuite,
  rtl: needing(rtlSuite, 'Verilator'),
  verilator: needing(verilatorSuite, 'Verilator'),
  vectors: needing(vectorsSuite, 'Verilator'),
  units: needing(unitsSuite, 'Yosys'),
  timing: needing(timingSuite, 'Yosys'),
  'array-timing': needing(arrayTimingSuite, 'Yosys'),
  area: needing(areaSuite, 'Yosys'),
  'mesh-rtl': needing(meshRtlSuite, 'Verilator'),
  'mesh-area': needing(meshAreaSuite, 'Yosys'),
  'chip-rtl': needing(chipRtlSuite, 'Verilator', 'Icarus Verilog'),
  'chip-shapes': needing(chipShapesSuite, 'Verilator'),
  'chip-area': needing(chipAreaSuite, 'Verilator', 'Yosys'),
};

function describe({ title, rows }: Table): string {
  const head = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const cells = rows.map((row) =>
    head.map((key) => (typeof row[key] === 'number' ? row[key] : String(row[key] ?? '-'))),
  );
  return `${title}\n${formatTable(head, cells)}\n`;
}

function describeModel({ source, module, card, cardName }: ModelInput): string {
  const chosen = card ? `${cardName ? `card ${cardName} of ` : ''}${card}` : 'its default parameters';
  return `${module ? `${module} in ` : ''}${source}, with ${chosen}`;
}

const list = Object.entries(SUITES).map(
  ([name, suite]) => `  ${name}${suite.isDefault ? ' (default)' : ''}: ${suite.summary}`,
);
const repeated = { type: 'string', array: true, nargs: 1, default: [] as string[] } as const;
const flags = yargs(process.argv.slice(2))
  .usage(`npm run bench -- [SUITE...] [options]\n\nSuites:\n${list.join('\n')}`)
  .options({
    model: {
      ...repeated,
      describe: 'A built-in name or a Verilog-A file, with =CARD or =CARD=NAME after it if it has one',
    },
    models: { ...repeated, describe: 'A folder of Verilog-A models, or of their cards' },
    matrices: { ...repeated, describe: 'A matrix, or a folder of them' },
    decks: { ...repeated, describe: 'A SPICE deck, or a folder of them' },
    pdk: { ...repeated, describe: 'The folder of the ngspice library of sky130, GF180MCU or IHP SG13G2' },
    module: {
      ...repeated,
      describe: 'For timing: a module of rtl/verilog, with ,PARAMETER=VALUE and ,input=VALUE after it',
    },
    cache: {
      type: 'string',
      default: join(tmpdir(), 'ngspice-cache'),
      describe: "A folder for ngspice's results",
    },
    rounds: {
      type: 'number',
      default: 3,
      describe: 'How often speed, klu, deck-speed and tuned-chips time each program',
    },
    within: {
      type: 'number',
      describe: 'Make decks a census of those that ngspice runs within this many seconds',
    },
    results: { ...repeated, describe: 'The JSON of an earlier run, whose suites are not run again' },
    skip: { ...repeated, describe: 'A suite not to run, such as one that targets draws on' },
    json: { type: 'boolean', describe: 'Print the results as JSON' },
  })
  .strictOptions()
  .check(
    ({ _: names, skip }) =>
      [...names, ...skip].every((name) => Object.hasOwn(SUITES, name)) || 'unknown suite',
  )
  .check(({ rounds }) => (Number.isInteger(rounds) && rounds >= 1) || '--rounds takes a whole number from 1')
  .check(
    ({ within = 1 }) => (Number.isInteger(within) && within >= 1) || '--within takes a whole number from 1',
  )
  .wrap(null)
  .parseSync();

const defaults =
  flags.decks.length > 0
    ? ['decks', 'deck-speed']
    : Object.keys(SUITES).filter((name) => SUITES[name].isDefault);
const names = flags._.length > 0 ? flags._.map(String) : defaults;
const host = `${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}`;
const models = flags.model.map((text): ModelInput => {
  const [source, card, cardName] = text.split('=');
  return { source, card, cardName };
});
const runner = new Runner(SUITES, { ...flags, models });
try {
  if (!flags.json) console.log(`${host}\n`);
  // A bad model is refused now, and not minutes into a suite.
  for (const model of models) loadQuietly(model);
  const found = findModels(flags.models);
  models.push(...found.models);
  for (const model of found.models) console.error(`Found ${describeModel(model)}`);
  for (const [file, cause] of Object.entries(found.skipped)) runner.skip(file, cause);
  for (const path of flags.results) runner.reuse(path);
  for (const name of flags.skip) runner.skip(name, 'left out by --skip');
  for (const name of names) {
    const outcome = await runner.outcomeOf(name);
    if (!flags.json && 'tables' in outcome) console.log(outcome.tables.map(describe).join('\n'));
  }
  const failures = runner.failures();
  if (failures.length > 0) throw new CheckFailure(`a row has the verdict FAIL in ${failures.join(', ')}`);
} catch (error) {
  process.exitCode = printFailure(error, process.stderr);
}
if (flags.json) {
  const { results: suites, skipped } = runner;
  console.log(JSON.stringify({ ...RESULTS_FORMAT, host, suites, skipped }, undefined, 2));
}
