/** The bus of a chip in a Verilog simulator, over pipes. The driver then works from the RTL's own answers. */
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { createInterface } from 'node:readline';
import { REGISTERS } from '../../../rtl/chip/registers.js';
import { FIRST_STEP, LAST_STEP, stepLine } from '../../../rtl/chip/script.js';
import { pairOf, type Line } from '../../../rtl/chip/steps.js';
import { benchBase } from '../../../rtl/dram/bench.js';
import type { ChipBus, DramBus } from '../../../rtl/driver/bus.js';
import { ToolFailure } from '../../../rtl/tools/run-tool.js';
import type { Simulation } from '../../../rtl/tools/simulate.js';

const CYCLES_BETWEEN_POLLS = 2000;

export class SimulatorBus implements ChipBus {
  readonly dram: DramBus | undefined;
  /** To registers, but for those that follow the ring. */
  writes = 0;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly lines: AsyncIterator<string>;
  private readonly ended: Promise<boolean>;
  private readonly words: bigint[] = [];
  private log = '';

  /** `stalls` is the longest random pause on the bus and the stream. */
  constructor({ command }: Simulation, { stalls = 0, hasDram = false } = {}) {
    const child = (this.child = spawn(command.path, [...command.args, '+live']));
    const note = (text: unknown): void => void (this.log += `${String(text)}\n`);
    child.on('error', note);
    child.stdin.on('error', note);
    child.stderr.on('data', note);
    this.ended = new Promise((resolve) => child.on('close', (status) => resolve(status === 0)));
    this.lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    this.send([FIRST_STEP, ['stalls', stalls, stalls]]);
    const dram: DramBus = {
      baseOf: benchBase,
      write: async (channel, word, halves) => {
        const words = [...new BigUint64Array(halves.slice().buffer)];
        this.send(words.map((bits, at) => ['dram_write', pairOf(channel, word + at), bits]));
      },
      read: async (channel, word, length) => {
        const words = await this.ask(
          Array.from({ length }, (_, at) => ['dram_peek', pairOf(channel, word + at), 0]),
        );
        return new Uint32Array(BigUint64Array.from(words).buffer);
      },
    };
    this.dram = hasDram ? dram : undefined;
  }

  /** A refusal shows in `close`, since writes are not waited for. */
  async write(offset: number, values: ArrayLike<number>): Promise<void> {
    if (offset !== REGISTERS.RING_TAKEN.offset) this.writes += values.length;
    this.send(Array.from(values, (value): Line => ['write', offset, value]));
  }

  async read(offset: number, count: number): Promise<number[]> {
    return (await this.ask(Array.from({ length: count }, (): Line => ['peek', offset, 0]))).map(Number);
  }

  async receive(): Promise<Float64Array> {
    this.send([['wait', CYCLES_BETWEEN_POLLS, 0]]);
    // The answer to any read shows that the wait is over.
    await this.read(REGISTERS.ID.offset, 1);
    return new Float64Array(BigUint64Array.from(this.words.splice(0)).buffer);
  }

  /** Ends the simulation, and throws if the test bench saw a fault. */
  async close(): Promise<void> {
    this.child.stdin.end(stepLine(LAST_STEP));
    await this.listen(Infinity);
    if (!(await this.ended)) throw new ToolFailure('the test bench failed', this.log);
  }

  private send(steps: readonly Line[]): void {
    this.child.stdin.write(steps.map(stepLine).join(''));
  }

  private async ask(questions: readonly Line[]): Promise<bigint[]> {
    this.send(questions);
    const values = await this.listen(questions.length);
    if (values.length < questions.length)
      throw new ToolFailure('the simulation ended before it answered', this.log);
    return values;
  }

  private async listen(answers: number): Promise<bigint[]> {
    const values: bigint[] = [];
    while (values.length < answers) {
      const line = await this.lines.next();
      if (line.done) break;
      const [, kind, bits] = /^(peek|word) \w+ ([\da-f]+)$/.exec(line.value) ?? [];
      if (kind === 'peek') values.push(BigInt(`0x${bits}`));
      else if (kind === 'word') this.words.push(BigInt(`0x${bits}`));
      else this.log += `${line.value}\n`;
    }
    return values;
  }
}
