import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { FETCH_CYCLES } from '../../compiler/image/array-format.js';
import { spicesq, spicesqJson } from '../support/cli.js';
import { scratchFolder } from '../support/tools.js';

const folder = scratchFolder();
const stored = (path: string) => fileURLToPath(new URL(path, import.meta.url));

// These folders stand for what users have stored. Never write them again: a new format gets a new folder.
describe('program folders of format version 1', () => {
  // The images mean what they did, and only the fetch of the first instruction takes longer.
  it('run a model as they did', async () => {
    const run = await spicesqJson('emulate', stored('version-1/model'), '--devices', '20');
    expect(run).toMatchObject({ model: 'clipper', cycles: 141 + FETCH_CYCLES, compared: 40, mismatches: 0 });
  });

  it('solve a matrix as they did, mapped afresh for the same shape', async () => {
    const { stdout, stderr } = await spicesq('emulate', stored('version-1/matrix'), '--json');
    const run = JSON.parse(stdout);
    const { columns, rows } = JSON.parse(readFileSync(stored('version-1/matrix/machine.json'), 'utf8')).mesh;
    expect(stderr).toContain('mapped afresh');
    expect(run).toMatchObject({ columns, rows, cycles: 186, compared: 4, mismatches: 0 });
    expect(run.backwardError).toBeLessThan(1e-15);
  });

  // A deck is compiled again, so its cycles may change with the compiler. Its circuit and its machine may not.
  it('simulate a deck with its stored files, flags and machine', async () => {
    const run = await spicesqJson('emulate', stored('version-1/deck'));
    expect(run).toMatchObject({ temperature: 50, usedPes: 1, controllerPes: 1, meshPes: 1, banks: 2 });
    // 1 V across 1 kΩ and the model's 3 kΩ.
    expect(run.analyses[0].values['v(out)']).toBeCloseTo(0.75, 9);
  });

  it('give a machine description that other programs can use', async () => {
    const machine = stored('version-1/matrix/machine.json');
    expect(
      await spicesqJson('compile', stored('version-1/matrix/matrix.mtx'), '--machine', machine),
    ).toMatchObject({ pes: 1 });
  });
});

// It is the `machine` of this deck's `emulate --pes 16 --json`, from a version that had no batches.
it('a chip description of version 1 still holds the deck that it was sized for', async () => {
  const cells = Array.from({ length: 150 }, (_, at) => [
    `r${at} n${at} b${at} 1k`,
    `q${at} vcc b${at} n${at + 1} qn`,
    `rp${at} vcc n${at + 1} 5k`,
    `d${at} n${at + 1} 0 dd`,
  ]);
  const cards = ['.model qn npn cje=1p cjc=1p', '.model dd d cjo=1p rs=10'];
  const lines = [
    'chain',
    'vcc vcc 0 5',
    'vin n0 0 pwl(0 0 2n 2)',
    ...cells.flat(),
    ...cards,
    '.tran 1n 2n 0 1n',
  ];
  const deck = join(folder, 'chain.cir');
  writeFileSync(deck, lines.join('\n'));
  const { machine, mismatches, usedPes } = await spicesqJson(
    'emulate',
    deck,
    '--machine',
    stored('version-1/chip.json'),
  );
  expect({ mismatches, usedPes }).toEqual({ mismatches: 0, usedPes: 16 });
  // Its depths are those of another fabric, so they are the least that the chip gets.
  expect(machine.chip.termWords).toBeGreaterThanOrEqual(1024);
  expect(machine.chip.memoryWords).toBeGreaterThanOrEqual(18432);
});

// It is the `machine` of this deck's `compile --json`, from a version that held every PWL source whole.
it('a chip description of version 1 still holds a deck with a long PWL source', async () => {
  const points = Array.from({ length: 70 }, (_, at) => `${at} ${(at * at) % 7}`);
  const deck = join(folder, 'long.cir');
  writeFileSync(
    deck,
    `long\nv1 a 0 pwl(${points.join(' ')})\nr1 a 0 1\n.tran 10 80\n.meas tran at66 find v(a) at=66`,
  );
  const given = [deck, '--machine', stored('version-1/long-pwl-chip.json')];
  expect((await spicesqJson('compile', ...given)).machine.controller.instructionWords).toBeGreaterThanOrEqual(
    256,
  );
  expect((await spicesqJson('emulate', ...given)).measures.at66).toBeCloseTo((66 * 66) % 7, 9);
});
