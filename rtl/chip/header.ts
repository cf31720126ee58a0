/** The C header of an exported chip: its registers and memories, and where one circuit keeps things. */
import type { Vector } from '../../compiler/control/program.js';
import { limbsPerWord } from '../../compiler/image/memory-image.js';
import { designHash, type ChipExport } from './design.js';
import type { Load } from './loads.js';
import { CAUSE_BITS, CHIP_ID, CHIP_VERSION, LOAD_LIMBS_SHIFT, REGISTERS, hex } from './registers.js';
import { RECORDS, RUN_MAGIC, RUN_VERSION } from './run-file.js';
import { WordMap, type WordPlace } from './word-map.js';

export const HEADER_FILE = 'host/spicesq_chip.h';
/** They are the same for every chip. */
export const DRIVER_FILES = ['host/spicesq_driver.h', 'host/spicesq_driver.c'];

type Loads = readonly Load[];

const define = (name: string, value: string | number): string => `#define SPICESQ_${name} ${value}`;
const section = (title: string, lines: readonly string[]): string => [`/* ${title} */`, ...lines].join('\n');
const capitals = (name: string): string => name.replace(/(?<=[a-z\d])(?=[A-Z])/g, '_').toUpperCase();
const list = (items: readonly string[]): string =>
  `{ \\\n${items.map((item) => `  ${item}, \\\n`).join('')}}`;

/** Any byte that could end the string, or begin an escape or a trigraph, is written in octal. */
function quoted(text: string): string {
  const characters = [...Buffer.from(text)].map((byte) => {
    const character = String.fromCharCode(byte);
    return /[ -~]/.test(character) && !/["\\?]/.test(character)
      ? character
      : `\\${byte.toString(8).padStart(3, '0')}`;
  });
  return `"${characters.join('')}"`;
}

function registerSections(): string[] {
  return Object.entries(REGISTERS).map(([name, { offset, width, meaning, bits = {} }]) =>
    section(width === 64 ? `${meaning} The high word is 4 bytes on.` : meaning, [
      define(`REG_${name}`, `${hex(offset, 2)}u`),
      ...Object.entries(bits).map(([bit, mask]) => define(`${name}_${bit}`, `${hex(mask, 2)}u`)),
    ]),
  );
}

function memorySection(kind: string, title: string, loads: Loads): string {
  const entries = loads.map(
    ({ number, image }) =>
      `{${number}, ${limbsPerWord(image.width)}, ${image.depth}, ${quoted(`images/${image.name}.hex`)}}`,
  );
  return section(`${title}: number, limbs in a word, words in use, and image.`, [
    define(`${kind}_MEMORY_COUNT`, loads.length),
    define(`${kind}_MEMORIES`, list(entries)),
  ]);
}

/** An expression in `i` for the places of a vector, whose words are dealt to the tiles in turn. */
function dealtPlaces(places: readonly WordPlace[], key: keyof WordPlace): string {
  const isNextRow = ({ channel, first }: WordPlace): boolean =>
    channel === places[0].channel && first === places[0].first + 1;
  const next = places.findIndex(isNextRow);
  const ofTiles = places.slice(0, next < 0 ? undefined : next).map((place) => place[key]);
  const ofTile = `((const unsigned long[]){${ofTiles.join(', ')}})[(i) % ${ofTiles.length}]`;
  return key === 'first' ? `(${ofTile} + (i) / ${ofTiles.length})` : `(${ofTile})`;
}

/** A vector that the chip never uses has no macro. */
function rowMacros(name: string, { address, length }: Vector, map: WordMap): string[] {
  const places = Array.from({ length }, (_, word) => map.placeOf(address + word) ?? []).flat();
  if (places.length < Math.max(length, 1)) return [];
  const [{ channel, first }] = places;
  if (channel !== undefined) {
    return [
      define(`${name}_CHANNEL(i)`, dealtPlaces(places, 'channel')),
      define(`${name}_IN_DRAM(i)`, dealtPlaces(places, 'first')),
    ];
  }
  const isOneRun = places.every((place, word) => place.first === first + word);
  return [...(isOneRun ? [define(name, first)] : []), define(`${name}_AT(i)`, dealtPlaces(places, 'first'))];
}

function circuitSections(chip: ChipExport): string[] {
  const { simulation, firstState, guardLimit, pointNames, ring, dramWords } = chip;
  const { program, registers, rows } = simulation;
  const map = new WordMap(chip.program, chip.solve);
  const words = Object.entries(registers).flatMap(([name, { address }]) => {
    const place = map.placeOf(address);
    return place && place.channel === undefined ? [define(`WORD_${capitals(name)}`, place.first)] : [];
  });
  return [
    section("The rest is this circuit's. Values of STATE.", [
      ...program.states.map(({ name }, number) => define(`STATE_${capitals(name)}`, number)),
      define('FIRST_STATE', `SPICESQ_STATE_${capitals(firstState)}`),
    ]),
    section('The words of a point, each a binary64, and the time before which points are dropped.', [
      define('POINT_WORDS', pointNames.length),
      define('POINT_NAMES', list(pointNames.map(quoted))),
      define('START_TIME', chip.startTime.toExponential()),
    ]),
    section('The bytes that the run takes of each channel of DRAM, and where the driver puts its ring.', [
      define('DRAM_BYTES', `{${dramWords.map((count) => `${8 * count}ull`).join(', ')}}`),
      define('RING_BEAT', `${ring.beat}u`),
      define('RING_POINTS', `${ring.points}u`),
    ]),
    section('Single words, as values of MEMORY_ADDRESS.', words),
    section('The value of SPICESQ_WORD_GUARD_LIMIT while the mesh has pivots.', [
      define('GUARD_LIMIT', guardLimit.toExponential()),
    ]),
    section(
      'Rows, which have a word for each unknown i. _AT gives its MEMORY_ADDRESS, and the bare name that of word 0 if the\n * others follow it. For a row in DRAM, _CHANNEL and _IN_DRAM give the channel and the number of a 64-bit word.',
      [
        define('UNKNOWNS', rows.x.length),
        ...Object.entries(rows).flatMap(([name, row]) => rowMacros(`ROW_${capitals(name)}`, row, map)),
      ],
    ),
    section("The matrix's entries, which lie in the mesh.", [
      define('MATRIX_ENTRIES', program.solve.pattern.rows.length),
    ]),
  ];
}

export function chipHeader(
  chip: ChipExport,
  loads: { readonly program: Loads; readonly solve: Loads },
): string {
  const sections = [
    '/* Generated by spicesq. The README.md of its folder gives the sequence of a run. */\n#ifndef SPICESQ_CHIP_H\n#define SPICESQ_CHIP_H',
    section('What ID, VERSION and MACHINE must read.', [
      define('ID', `${hex(CHIP_ID, 8)}u`),
      define('VERSION', `${CHIP_VERSION}u`),
      define('MACHINE', `${hex(designHash(chip.design), 8)}u`),
    ]),
    ...registerSections(),
    section('All bits of IRQ_ENABLE.', [define('IRQ_CAUSES', `${hex(CAUSE_BITS, 3)}u`)]),
    section('The ports of DRAM.', [
      define('DRAM_CHANNELS', `${chip.dramWords.length}u`),
      define('BEAT_BYTES', `${chip.design.dram.bits / 8}u`),
    ]),
    section('The start of host/run.bin, and the kinds of its records.', [
      define('RUN_MAGIC', `${hex(RUN_MAGIC, 8)}u`),
      define('RUN_VERSION', `${RUN_VERSION}u`),
      ...Object.entries(RECORDS).map(([name, kind]) => define(`RECORD_${name}`, `${kind}u`)),
    ]),
    section('The value of LOAD_MEMORY.', [
      define(
        'LOAD_TARGET(number, limbs)',
        `((unsigned long)(number) | (unsigned long)(limbs) << ${LOAD_LIMBS_SHIFT})`,
      ),
    ]),
    memorySection('PROGRAM', "The program's memories", loads.program),
    memorySection('SOLVE', 'The memories that follow the pivots, for the first ones', loads.solve),
    ...circuitSections(chip),
    '#endif',
  ];
  return `${sections.join('\n\n')}\n`;
}
