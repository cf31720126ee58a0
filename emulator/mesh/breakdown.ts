/** Where a run's cycles went, along the chain of events that ended it. */
import { ALWAYS_PRESENT, Entry, type Microcode } from './microcode.js';

/** The parts sum to the run's cycles. */
export interface CycleBreakdown {
  /** Inside adders, multipliers and dividers. */
  readonly operator: number;
  /** In links and queues, and sends held by back-pressure. */
  readonly network: number;
  /** Behind earlier instructions of the same PE, and the start and the end of the run. */
  readonly issue: number;
  /** Writing results, and waiting for the write port. */
  readonly memory: number;
}

/** An event is twice an instruction for its result, or 1 more for its packet, or one of these. */
const IN_TURN = -1;
export const INPUT_ARRIVED = -2;

const READS = [Entry.Sent, Entry.Second, Entry.First];

/** What each instruction of a run waited for last. It is dear to keep, so only a run that is explained has one. */
export class History {
  /** By instruction: the cycles that it stood still with its words present, for a credit and for the write port. */
  readonly heldByQueue: Int32Array;
  readonly heldByPort: Int32Array;
  private readonly firedAt: Int32Array;
  private readonly cause: Int32Array;
  /** By cell: the cycle after its last write, and the event that wrote it. */
  private readonly usableAt: Int32Array;
  private readonly writer: Int32Array;
  private lastCell = ALWAYS_PRESENT;

  constructor(private readonly code: Microcode) {
    const instructions = code.records.length / Entry.Size;
    this.heldByQueue = new Int32Array(instructions);
    this.heldByPort = new Int32Array(instructions);
    this.firedAt = new Int32Array(instructions);
    this.cause = new Int32Array(instructions);
    this.usableAt = new Int32Array(code.cells);
    this.writer = new Int32Array(code.cells).fill(IN_TURN);
  }

  write(cell: number, event: number, cycle: number): void {
    this.usableAt[cell] = cycle + 1;
    this.writer[cell] = event;
    this.lastCell = cell;
  }

  fire(instruction: number, cycle: number): void {
    const ready = cycle - this.heldByQueue[instruction] - this.heldByPort[instruction];
    let cause = IN_TURN;
    for (const entry of READS) {
      const cell = this.code.records[instruction * Entry.Size + entry] >> 1;
      if (this.usableAt[cell] === ready) cause = this.writer[cell];
    }
    this.firedAt[instruction] = cycle;
    this.cause[instruction] = cause;
  }

  /** Walks back from the run's last write to the start, or to an input's arrival, which counts as the start. */
  breakDown(latencies: Int32Array, cycles: number): CycleBreakdown {
    const { firedAt, heldByQueue, heldByPort } = this;
    let [cause, cycle] = [this.writer[this.lastCell], this.usableAt[this.lastCell]];
    const parts = { operator: 0, network: 0, issue: cycles - cycle, memory: 0 };
    const firstOnes = new Set(this.code.first);
    while (cause >= 0) {
      let instruction = cause >> 1;
      const took = cycle - firedAt[instruction];
      const latency = latencies[this.code.records[instruction * Entry.Size + Entry.Opcode]];
      if (cause & 1) parts.network += took;
      else {
        parts.operator += latency;
        parts.memory += took - latency;
      }
      for (; ; instruction--, parts.issue++) {
        parts.network += heldByQueue[instruction];
        parts.memory += heldByPort[instruction];
        cycle = firedAt[instruction] - heldByQueue[instruction] - heldByPort[instruction];
        cause = this.cause[instruction];
        if (cause !== IN_TURN || firstOnes.has(instruction)) break;
      }
    }
    parts.issue += cycle;
    return parts;
  }
}
