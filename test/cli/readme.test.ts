import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { packagePath } from '../../compiler/support/package-files.js';
import { spicesq } from '../support/cli.js';
import { codeBlocks, pagesIn } from '../support/manual.js';
import { describeWithTools, scratchFolder } from '../support/tools.js';

const WALK_THROUGHS = pagesIn('guide').filter((page) => codeBlocks(page, 'sh').length > 0);
const OUTPUT_FLAGS = ['--out', '--report', '--trace', '--raw', '--csv', '--solution'];

/** The lines with `npm` install and test, so they have run by now. */
function commandsOf(page: string) {
  const lines = codeBlocks(page, 'sh').flatMap((block) => block.split('\n'));
  return lines
    .map((line) => line.replace(/#.*/, '').trim())
    .filter((line) => line && !line.startsWith('npm '));
}

function toolsOf(command: string) {
  return [
    ...(/icarus|iverilog/.test(command) ? ['iverilog'] : []),
    ...(/--synth|--timing/.test(command) ? ['yosys'] : []),
  ];
}

async function run(command: string) {
  const [program, ...words] = command.split(/ +/);
  if (program !== 'spicesq') {
    const { status, stdout, stderr } = spawnSync('sh', ['-c', command], { encoding: 'utf8' });
    expect(status, stdout + stderr).toBe(0);
    return;
  }
  const { code, stdout, stderr } = await spicesq(...words);
  // With no terminal, a shard logs its progress.
  const log = words.includes('--shard') ? expect.stringMatching(/^(\d+\/\d+ .*\n)+$/) : '';
  expect([code, stderr]).toEqual([0, log]);
  expect(stdout).not.toBe('');
  for (const path of words.filter((_, at) => OUTPUT_FLAGS.includes(words[at - 1])))
    expect(existsSync(path), path).toBe(true);
}

/** A suite runs in a folder that holds the examples alone. */
function besideExamples() {
  const [home, folder] = [process.cwd(), scratchFolder()];
  beforeAll(() => {
    cpSync(packagePath('examples'), join(folder, 'examples'), { recursive: true });
    process.chdir(folder);
  });
  afterAll(() => process.chdir(home));
  return folder;
}

describe.each(['README.md', ...WALK_THROUGHS])('the commands of %s, in order', (page) => {
  besideExamples();
  for (const command of commandsOf(page)) {
    describeWithTools(toolsOf(command), command, () => it('succeeds', () => run(command)));
  }
});

describe.each(['README.md', 'docs/reference/library.md'])('the programs of %s', (page) => {
  const folder = besideExamples();
  it.each(codeBlocks(page, 'ts').map((code, index) => [index + 1, code] as const))(
    'run number %i',
    async (number, code) => {
      const file = join(folder, `program-${number}.mts`);
      writeFileSync(file, code.replace("'spicesq'", JSON.stringify(packagePath('index.ts'))));
      const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
      await import(file);
      const printed = log.mock.calls.map(([first]) => first);
      log.mockRestore();
      expect(printed.filter(Boolean)).toHaveLength(code.split('console.log').length - 1);
    },
  );
});
