import { mkdtempSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MOST_UNROLLED_OPERATIONS } from '../../compiler/array/options.js';
import * as description from '../../compiler/machine/description.js';
import * as machine from '../../compiler/machine/limits.js';
import { MOST_UNROLL } from '../../compiler/machine/limits.js';
import { MOST_EMITTED_NODES } from '../../compiler/program/matrix-emit.js';
import { MAX_LU_GRAPH_NODES } from '../../compiler/sparse/errors.js';
import { MOST_ROWS } from '../../compiler/sparse/formats/entries.js';
import * as deck from '../../compiler/spice/limits.js';
import { DEEPEST_JSON, MOST_JSON_BYTES } from '../../compiler/support/json-file.js';
import { MAX_SOURCE_BYTES } from '../../compiler/support/source-file.js';
import { DEEPEST_NESTING } from '../../compiler/veriloga/elaboration/resolve.js';
import { MOST_NODES, MOST_STEPS } from '../../compiler/veriloga/elaboration/run.js';
import { MOST_TRIPS, MOST_UNDECIDED_TRIPS } from '../../compiler/veriloga/elaboration/statements.js';
import * as syntax from '../../compiler/veriloga/syntax/limits.js';
import { MOST_WORDS } from '../../emulator/array/device-workload.js';
import { MOST_SWEEP_POINTS } from '../../explore/sweep/grid.js';
import { MOST_EXPORTED_BLOCK_RAMS } from '../../rtl/export/sizing.js';
import { MOST_COUPLED_UNKNOWNS } from '../../simulator/deck/small-signal/roots.js';
import { MOST_POINTS } from '../../simulator/qa/conditions.js';
import { MOST_QA_BYTES, MOST_QA_INCLUDES, MOST_QA_LINES } from '../../simulator/qa/spec-lines.js';
import { MOST_HELD_VALUES } from '../../simulator/script/vectors.js';
import { spicesq } from '../support/cli.js';
import { scratchFolder } from '../support/tools.js';
import { MARKET, SQUARE, writeFiles, type Files } from './samples.js';

/** By the first words of each row of docs/reference/limits.md. */
const STATED = {
  'One source file': syntax.MAX_FILE_BYTES,
  Tokens: syntax.MAX_TOKENS,
  'Macro uses': syntax.MAX_MACRO_USES,
  'Includes within': syntax.MAX_INCLUDE_DEPTH,
  'Macros within': syntax.MAX_MACRO_DEPTH,
  'Statements and brackets': syntax.MAX_NESTING,
  'Depth of an expression': syntax.MAX_EXPRESSION_DEPTH,
  'Depth of statements': DEEPEST_NESTING,
  'Trips of a loop': MOST_TRIPS,
  'Trips of a loop that': MOST_UNDECIDED_TRIPS,
  'Statements run': MOST_STEPS,
  'Operations before': MOST_NODES,
  'One deck': deck.MOST_FILE_BYTES,
  'Lines of one file': deck.MOST_LINES,
  'Characters of a line': deck.LONGEST_STATEMENT,
  'Characters of a name': deck.LONGEST_WORD,
  'Characters of an expression': deck.LONGEST_EXPRESSION,
  'Includes of a deck': deck.MOST_INCLUDES,
  'Depth of includes': deck.DEEPEST_NESTING,
  'Statements, and elements': deck.MOST_ELEMENTS,
  'Names, nodes': deck.MOST_FIELDS,
  'Operations for one value': deck.MOST_OPERATIONS,
  'Depth of those': deck.DEEPEST_EVALUATION,
  'Operations of one behavioural': deck.MOST_LAW_STEPS,
  'Points of a `.dc`': deck.MOST_SWEEP_POINTS,
  'Unknowns that all act': MOST_COUPLED_UNKNOWNS,
  'Lines that a `.control`': deck.MOST_SCRIPT_STEPS,
  'Values of waveforms': MOST_HELD_VALUES,
  'Stop time': deck.MOST_TIME_STEPS,
  'A matrix file': MAX_SOURCE_BYTES,
  Rows: MOST_ROWS,
  'Nodes of the LU graph': MAX_LU_GRAPH_NODES,
  'Nodes that `--emit`': MOST_EMITTED_NODES,
  'One specification': MOST_QA_BYTES,
  'Includes of a specification': MOST_QA_INCLUDES,
  'Lines, with includes': MOST_QA_LINES,
  'Points of a test': MOST_POINTS,
  'A JSON file': MOST_JSON_BYTES,
  'Depth of JSON': DEEPEST_JSON,
  'PEs of an array': machine.MOST_PES,
  'PEs of a tile': machine.MOST_TILE_PES,
  'PEs of a mesh': description.MOST_MESH_PES,
  Cycles: machine.MOST_LATENCY,
  "Words of one PE's": machine.MOST_MEMORY_WORDS,
  "Words of a mesh PE's": description.MOST_MESH_INSTRUCTIONS,
  'Words that a description': machine.MOST_WORDS_IN_ALL,
  'Words of a queue': description.MOST_QUEUE_WORDS,
  "Words of the chip's": description.MOST_CHIP_WORDS,
  'Block RAMs': MOST_EXPORTED_BLOCK_RAMS,
  Banks: description.MOST_BANKS,
  Lanes: description.MOST_LANES,
  '`--unroll`': MOST_UNROLL,
  'Operations in one unrolled': MOST_UNROLLED_OPERATIONS,
  '`--devices`': MOST_WORDS,
  'Machines in one sweep': MOST_SWEEP_POINTS,
};

it('docs/reference/limits.md states the limits of the code', () => {
  const page = readFileSync(new URL('../../docs/reference/limits.md', import.meta.url), 'utf8');
  const rows = [...page.matchAll(/^\| (.*?) +\| +([\d,]+)( MiB)? +\|$/gm)].map(([, what, digits, unit]) => [
    Object.keys(STATED).findLast((start) => what.startsWith(start)),
    Number(digits.replaceAll(',', '')) * (unit ? 2 ** 20 : 1),
  ]);
  expect(rows).toEqual(Object.entries(STATED));
});

const root = scratchFolder();
const series = (length: number, line: (index: number) => string) =>
  Array.from({ length }, (_, index) => line(index)).join('\n');
const chain = (length: number, line: (next: string) => string) =>
  Object.fromEntries(Array.from({ length }, (_, index) => [`f${index}`, line(`f${index + 1}`)]));

/** `@name` stands for a file's path. */
type Case = [files: Files, ...words: string[]];

const model = (analog: string, items = '', ...flags: string[]): Case => [
  { a: SQUARE.replace('analog', () => `real x; ${items}\nanalog begin ${analog} end analog`) },
  ...['eval', '@a', ...flags],
];
const circuit = (lines: string, files: Files = {}): Case => [
  { a: `title\nv1 a 0 1\nv2 b 0 1\nr1 a b 1\n${lines}\n.op`, ...files },
  ...['emulate', '@a', '--engine', 'cpu'],
];
const card = (text: string): Case => [{ a: text }, 'eval', 'diode', '--card', '@a'];
const described = (text: string): Case => [{ a: text }, 'compile', 'diode', '--machine', '@a'];
const spec = (text: string, files: Files = {}): Case => [{ a: text, m: SQUARE, ...files }, 'qa', '@m', '@a'];
const functions = (count: number, body: (inner: string) => string) =>
  series(
    count + 1,
    (n) =>
      `analog function real f${n}; input a; real a; f${n} = ${n ? body(`f${n - 1}(a)`) : 'a'}; endfunction`,
  );

async function refusal([files, ...words]: Case, prepare?: (folder: string) => void) {
  const folder = writeFiles(mkdtempSync(join(root, 'input-')), files);
  prepare?.(folder);
  const { code, stderr } = await spicesq(...words.map((word) => word.replace('@', `${folder}/`)));
  expect(code, stderr.slice(0, 500)).toBe(2);
  return stderr;
}

describe('past a limit', () => {
  it.each<[string, () => Case, string]>([
    ['brackets', () => model(`x = ${'('.repeat(1e5)}1;`), '200'],
    ['blocks', () => model('begin '.repeat(1e5)), '200'],
    ['calls', () => model('x = f2000(1);', functions(2000, String)), 'too deeply'],
    [
      'calls that multiply',
      () =>
        model(
          'x = f40(1);',
          functions(40, (inner) => `${inner} + ${inner}`),
        ),
      '1000000 steps',
    ],
    ['an endless loop', () => model('while (1) x = 1;'), '100000 trips'],
    [
      'a loop bound',
      () => model('x = V(p); while (x < 1) x = x + 0.1;', '', '--loop-bound', '1e9'),
      '10000 trips',
    ],
    ['a word', () => circuit(`r2 a ${'n'.repeat(5000)} 1`), '4096'],
    ['an expression', () => circuit(`r2 a 0 ${'1e-'.repeat(3e6)}1`), '100000 characters'],
    ["a card's value", () => card(`.model d d is={${'1+'.repeat(6e6)}1`), '100000 characters'],
    [
      'a line',
      () => card(`.model d d${`\n+${' '.repeat(4000)}a=1,${' '.repeat(4000)}b=1`.repeat(4200)}`),
      '16777216',
    ],
    ["a deck's brackets", () => circuit(`r2 a 0 {${'('.repeat(1e4)}1${')'.repeat(1e4)}}`), '100 deep'],
    [
      "a deck's includes",
      () =>
        circuit(
          '.inc f0',
          chain(102, (next) => `.inc ${next}`),
        ),
      '100 deep',
    ],
    [
      'subcircuits that multiply',
      () =>
        circuit(
          `x1 a s0\n${series(40, (n) => `.subckt s${n} p\nx1 p s${n + 1}\nx2 p s${n + 1}\n.ends`)}\n.subckt s40 p\n.ends`,
        ),
      '2000000 elements',
    ],
    ['a sweep', () => circuit('.dc v1 0 1 1p'), '10000000'],
    ['two sweeps', () => circuit('.dc v1 0 1 10u v2 0 1 10u'), '10000000'],
    ['frequencies', () => circuit('.ac dec 1g 1 1k'), '10000000'],
    ['time steps', () => circuit('.tran 1f 1'), '10000000000'],
    ['rows', () => [{ a: MARKET.replace('3 3 5', '3e9 3e9 5') }, 'compile', '@a'], '20000000'],
    ['JSON', () => described('['.repeat(1e6)), 'limit is 100'],
    ['JSON that closes the wrong bracket', () => described('[},'.repeat(1e5)), 'limit is 100'],
    ['operators', () => described('{"array": {"operators": {"add": 2147483648}}}'), '256'],
    ["a tile's memories", () => described('{"array": {"pes": 256, "operandWords": 4194304}}'), '134217728'],
    ["a mesh's memories", () => described('{"mesh": {"pes": 1024, "resultWords": 4194304}}'), '134217728'],
    [
      "a specification's includes",
      () =>
        spec(
          '`include f0',
          chain(102, (next) => `\`include ${next}`),
        ),
      '100 deep',
    ],
    ["a specification's conditionals", () => spec('`ifdef a\n'.repeat(1e4)), '100 deep'],
    ["a test's points", () => spec('test a\nbiasSweep V(p)=0,1,1e-12'), '1000000 points'],
  ])('%s: refused with the place', async (_, make, limit) => {
    expect(await refusal(make())).toMatch(new RegExp(`:\\d+:\\d+: error: .*${limit}`));
  });

  it.each<[string, Case]>([
    ['8 MiB', model('')],
    ['256 MiB', card('')],
    ['16 MiB', described('')],
    ['64 MiB', spec('')],
    ['500 MiB', [{ a: '', m: MARKET }, 'emulate', '@m', '--pes', '1', '--rhs', '@a']],
  ])('a file of more than %s is refused unread', async (limit, given) => {
    const grow = (folder: string) => truncateSync(join(folder, 'a'), 2 ** 30);
    expect(await refusal(given, grow)).toContain(`larger than ${limit}`);
  });

  it.each([
    ['--devices', '1e12', 'takes from 1 to'],
    ['--unroll', '1025', 'at most 1024'],
    ['--pes', '4097', 'at most 4096'],
  ])('%s %s is refused', async (flag, value, message) => {
    const small = flag === '--pes' ? [] : ['--pes', '2'];
    expect(await refusal([{ a: SQUARE }, 'emulate', '@a', ...small, flag, value])).toContain(message);
  });
});

describe('a chip with the deepest memories', () => {
  const deck = 'title\nv1 a 0 1\nr1 a 0 1\n.tran 1 2';
  const depths = { memoryWords: description.MOST_CHIP_WORDS, weightWords: description.MOST_CHIP_WORDS };
  const files = { deck, chip: JSON.stringify({ controller: { pes: 1 }, chip: depths }) };
  const flags = ['@deck', '--pes', '1', '--machine', '@chip', '--out', '@out'];

  it.each([
    ['compile', /image of lane0_weights, .* larger than 500 MiB/],
    ['rtl', /an exported one may have 16384/],
  ])('is refused by %s --out', async (command, message) => {
    expect(await refusal([files, command, ...flags])).toMatch(message);
  });
});
