/** Runs lists of steps on one build of a chip's test bench. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { REGISTERS, type ChipRegisterName } from '../../../rtl/chip/registers.js';
import { SCRIPT_FILE, scriptFiles } from '../../../rtl/chip/script.js';
import type { Step } from '../../../rtl/chip/steps.js';
import { runBench } from '../../../rtl/generator/bench-run.js';
import type { Plusargs, Simulation } from '../../../rtl/tools/simulate.js';

export const OFFSETS = Object.fromEntries(
  Object.entries(REGISTERS).map(([name, { offset }]) => [name, offset]),
) as Record<ChipRegisterName, number>;

export function follow(
  simulation: Simulation,
  folder: string,
  steps: readonly Step[],
  plusargs: Plusargs = {},
) {
  for (const [path, contents] of scriptFiles(steps, 0)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents);
  }
  return runBench(simulation, { script: join(folder, SCRIPT_FILE), ...plusargs });
}

/** Gives the log. */
export async function expectToPass(run: ReturnType<typeof runBench>, cycles: number) {
  const { log, ...result } = await run;
  expect(result, log).toMatchObject({
    passed: true,
    mismatches: 0,
    rtlCycles: cycles,
    emulatorCycles: cycles,
  });
  return log;
}

/** What the bench has printed of a register. */
export function peeked(log: string, name: ChipRegisterName) {
  const lines = log.matchAll(new RegExp(`^peek ${OFFSETS[name].toString(16)} (\\w+)$`, 'gm'));
  return [...lines].map(([, value]) => parseInt(value, 16));
}

/** The same steps with a ring of so many points. */
export function withRing(steps: readonly Step[], points: number): Step[] {
  return steps.map((step) =>
    step[0] === 'ring' ? ['ring', step[1], ((BigInt(step[2]) >> 32n) << 32n) | BigInt(points)] : step,
  );
}
