/** All that the host gives the chip in a run, for the C driver. docs/internals/chip-rtl.md describes the records. */
import { BlockFile } from './blocks.js';
import { REGISTERS } from './registers.js';
import type { Step } from './steps.js';

export const RUN_FILE = 'host/run.bin';

/** "SPQR" in ASCII, as the file's bytes have it. */
export const RUN_MAGIC = 0x52515053;
export const RUN_VERSION = 1;

/** Each is its kind and two values. DATA, POINTS and RUN then have a block. */
export const RECORDS = { END: 0, DATA: 1, SCRIPT: 2, POINTS: 3, RUN: 4 } as const;

export class RunFile {
  private readonly file = new BlockFile(RUN_FILE);
  private scriptBeat = 0;

  constructor(machine: number) {
    this.file.add(Uint32Array.of(RUN_MAGIC, RUN_VERSION, machine));
  }

  /** Adds the step's record, if it has one, and gives the offset of its block. */
  follow(step: Step): number | undefined {
    const [action, first] = step;
    if (action === 'dram_load')
      return this.record(RECORDS.DATA, Math.floor(first / 2 ** 32), first % 2 ** 32, step[2]);
    if (action === 'host_points') return this.record(RECORDS.POINTS, 0, 0, step[2]);
    if (action === 'stop')
      return this.record(RECORDS.RUN, Math.floor(first / 2 ** 32), first % 2 ** 32, step[2]);
    if (action === 'end') return this.record(RECORDS.END, 0, 0);
    if (action !== 'write') return undefined;
    if (first === REGISTERS.SCRIPT_BEAT.offset) this.scriptBeat = Number(step[2]);
    if (first === REGISTERS.SCRIPT_VALUES.offset)
      this.record(RECORDS.SCRIPT, this.scriptBeat, Number(step[2]));
    return undefined;
  }

  bytes(): Uint8Array {
    return this.file.bytes();
  }

  private record(kind: number, first: number, second: number, halves?: Uint32Array): number | undefined {
    this.file.add(Uint32Array.of(kind, first, second));
    return halves && this.file.addBlock(halves);
  }
}
