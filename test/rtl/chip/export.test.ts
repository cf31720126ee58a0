import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { RECTIFIER, SMALLEST_SHAPE, roomyChip, writeDeck } from '../../../bench/rtl/chip-decks.js';
import { packagePath } from '../../../compiler/support/package-files.js';
import type { ChipExport } from '../../../rtl/chip/design.js';
import { REGISTERS, REFUSED_ACCESSES, registerTable } from '../../../rtl/chip/registers.js';
import { valuesOf } from '../../../rtl/driver/bus.js';
import { decodeScript } from '../../../rtl/driver/dram-script.js';
import { writeDeckRtl } from '../../../rtl/export/deck.js';
import { spicesq, spicesqJson } from '../../support/cli.js';
import { describeWithTools, scratchFolder } from '../../support/tools.js';
import { STRICT_C } from './c-driver.js';
import { STALE_PIVOT, deckIn } from './decks.js';

const folder = scratchFolder();
const at = (...names: string[]) => join(folder, ...names);
const read = (...names: string[]) => readFileSync(at(...names), 'utf8');
const rectifier = writeDeck(RECTIFIER, folder);

function machineFile(name: string, machine: object) {
  writeFileSync(at(name), JSON.stringify(machine));
  return at(name);
}
const smallest = machineFile('smallest.json', SMALLEST_SHAPE);

it('documents the register map that the driver uses', () => {
  const squeezed = (text: string) => text.replace(/[\s\\]|-{2,}/g, '');
  const page = squeezed(readFileSync(packagePath('docs', 'internals', 'chip-rtl.md'), 'utf8'));
  expect(page).toContain(squeezed(registerTable()));
  expect(page).toContain(squeezed(REFUSED_ACCESSES));
});

describe('rtl on a deck', () => {
  const verilogOf = (name: string) =>
    ['src', 'tb'].flatMap((part) =>
      readdirSync(at(name, part)).map((file) => [file, read(name, part, file)]),
    );

  it("gives a second circuit the first one's Verilog, byte for byte", async () => {
    const roomy = machineFile('roomy.json', roomyChip(SMALLEST_SHAPE, 2048));
    const first = await spicesqJson('rtl', rectifier, '--machine', roomy, '--out', at('first'));
    const other = writeDeck(STALE_PIVOT, folder);
    const second = await spicesqJson(
      'rtl',
      other,
      '--machine',
      at('first', 'machine.json'),
      '--out',
      at('second'),
    );
    expect(verilogOf('second')).toEqual(verilogOf('first'));
    expect(read('second', 'machine.json')).toBe(read('first', 'machine.json'));
    expect(first.machine).toEqual(JSON.parse(read('first', 'machine.json')));
    expect(first.top).toBe('spicesq_chip');
    expect(first.emulatorCycles).toBeGreaterThan(second.emulatorCycles);
    expect(read('first', 'clock.xdc')).toContain('[get_ports aclk]');
  });

  it('leaves the mesh room for other pivots, and names the key that a larger circuit passes', async () => {
    const small = writeDeck(
      { name: 'rc', lines: 'v1 a 0 sin(0 1 1k)\nr1 a b 1k\nc1 b 0 1u\n.tran 0.1m 1m' },
      folder,
    );
    const exported = await spicesqJson('rtl', small, '--machine', smallest, '--out', at('rc'));
    const needed = await spicesqJson('emulate', small, '--machine', smallest);
    expect(exported.machine.mesh.resultWords).toBeGreaterThan(needed.machine.mesh.resultWords);
    const flags = ['--machine', at('rc', 'machine.json'), '--out', at('larger')];
    const { code, stderr } = await spicesq('rtl', rectifier, ...flags);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/raise (array|controller|chip|mesh)\.\w+/)]);
    expect(existsSync(at('larger'))).toBe(false);
  });

  it("keeps a large circuit's words out of the script, and reads back only its time", async () => {
    const lines = Array.from(
      { length: 700 },
      (_, at) => `r${at} n${at} n${at + 1} 1\nrg${at} n${at + 1} 0 1k`,
    );
    const path = writeDeck({ name: 'long', lines: `v1 n0 0 1\n${lines.join('\n')}\n.tran 1 1 0 1` }, folder);
    const { timePoints } = await spicesqJson('rtl', path, '--machine', smallest, '--out', at('long'));
    const script = read('long', 'vectors', 'script.txt').split('\n');
    expect(script.length).toBeLessThan(timePoints + 60);
    expect(script.filter((line) => /^(dram_)?values /.test(line))).toHaveLength(1);
    expect(statSync(at('long', 'vectors', 'expected.bin')).size).toBeGreaterThan(8 * 700 * (timePoints - 1));
  });

  it('refuses a deck with no .tran, and warns of each analysis that it leaves out', async () => {
    const run = (analyses: string) => {
      const path = writeDeck({ name: 'divider', lines: `v1 a 0 1\nr1 a 0 1k\n${analyses}` }, folder);
      return spicesq('rtl', path, '--machine', smallest, '--out', at('divider'));
    };
    expect(await run('.op')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/divider.cir:4:1.*no \.tran/),
    });
    const { code, stderr } = await run('.op\n.tran 1 2\n.tran 1 3');
    expect(code, stderr).toBe(0);
    expect(stderr.match(/:\d:1: warning: this \.\w+ is not run/g)).toEqual([
      ':4:1: warning: this .op is not run',
      ':6:1: warning: this .tran is not run',
    ]);
  });
});

describeWithTools(['gcc'], 'the C header', () => {
  const node = 'a??/b\\n%sé';
  let chip: ChipExport;
  beforeAll(async () => {
    const lines = `v1 in 0 2\nr1 in ${node} 1k\nr2 ${node} 0 3k\n.tran 1 7`;
    ({ chip } = await writeDeckRtl(deckIn(folder, { name: 'names', lines }), at('c'), {
      machine: SMALLEST_SHAPE,
    }));
  });

  it('compiles as strict C99, keeps names as text, and names what the script writes', () => {
    writeFileSync(
      at('main.c'),
      `#include <stdio.h>
#include "c/host/spicesq_chip.h"
static const struct { unsigned number, limbs, words; const char *image; }
  program[SPICESQ_PROGRAM_MEMORY_COUNT] = SPICESQ_PROGRAM_MEMORIES, solve[SPICESQ_SOLVE_MEMORY_COUNT] = SPICESQ_SOLVE_MEMORIES;
static const char *const names[SPICESQ_POINT_WORDS] = SPICESQ_POINT_NAMES;
int main(void) {
  printf("%s\\n%d\\n%d\\n", names[2], SPICESQ_WORD_STOP_TIME, SPICESQ_ROW_X + 1);
  if (SPICESQ_ROW_X_AT(1) != SPICESQ_ROW_X + 1) return 1;
  printf("read %x %x\\n", SPICESQ_REG_MACHINE, SPICESQ_MACHINE);
  printf("%lu\\n%d\\n", SPICESQ_LOAD_TARGET(program[0].number, program[0].limbs), SPICESQ_FIRST_STATE);
  printf("%u %u %s\\n", solve[0].number, solve[0].words, solve[0].image);
  return SPICESQ_STATUS_BAD_PIVOT != 8;
}
`,
    );
    execFileSync('gcc', [...STRICT_C, '-o', at('main'), at('main.c')]);
    const printed = execFileSync(at('main'), { encoding: 'utf8' }).split('\n');
    const [name, stopTime, voltage, machine, target, state, memory] = printed;
    const runs = chip.steps.flatMap((step, place) => {
      if (step[0] !== 'write' || step[1] !== REGISTERS.SCRIPT_VALUES.offset) return [];
      return decodeScript((chip.steps[place - 2][2] as Uint32Array).subarray(0, Number(step[2])));
    });
    const firstOf = ({ offset }: { offset: number }) => runs.find((run) => run.offset === offset)!.values[0];
    const valueAt = (address: string) =>
      runs.flatMap(({ offset, values: [first] }, place) =>
        offset === REGISTERS.MEMORY_ADDRESS.offset
          ? (valuesOf(runs[place + 1].values)[Number(address) - first] ?? [])
          : [],
      );
    expect([name, valueAt(stopTime), valueAt(voltage)]).toEqual([
      `v(${node})`,
      [7],
      [expect.closeTo(1.5, 9)],
    ]);
    expect([target, state].map(Number)).toEqual([REGISTERS.LOAD_MEMORY, REGISTERS.STATE].map(firstOf));
    expect(read('c', 'vectors', 'script.txt').split('\n')).toContain(machine);
    expect(read('c', 'memories.txt').split('\n')).toContain(memory);
  });
});
