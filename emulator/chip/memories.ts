/** The scalars, the output's point and the banks: the memories that the arrays and the lanes share. */
import {
  ARRAYS,
  OUTPUT_NODE,
  SCALARS,
  SCALARS_NODE,
  bankCount,
  type ChipMachine,
} from '../../compiler/machine/chip.js';

/** A write that is on its way. Each tick has a list of them. */
interface Landing {
  count: number;
  /** Node and word of each. */
  places: Int32Array;
  values: Float64Array;
}

/** Added to a scalar's word: the write keeps the greater value. */
export const RAISES = SCALARS.words;

/** Takes the writes to nodes that are not here. */
export type OtherWrite = (node: number, word: number, value: number) => void;

/** Nothing arbitrates on the chip, so two accesses that meet are a fault of the images. */
export class Memories {
  readonly values: Float64Array;
  /** By node: where its words start in `values`. The last entry is their end. */
  readonly starts: Int32Array;
  readonly nodes: number;
  tick = 0;
  /** Whether a write has picked the successor. */
  hasBranch = false;
  private readonly readIn: Float64Array;
  private readonly readWords: Int32Array;
  private readonly writtenIn: Float64Array;
  private readonly landings: Landing[];

  /** A write lands at most `mostDelay` ticks after it is given. */
  constructor(
    machine: ChipMachine,
    mostDelay: number,
    private readonly writeOther: OtherWrite,
  ) {
    const { banks, pointWords } = machine.chip;
    const ofBanks = ARRAYS.toReversed().flatMap((unit) =>
      new Array<number>(bankCount(machine, unit)).fill(banks[unit].words),
    );
    let end = 0;
    this.starts = Int32Array.from([0, SCALARS.words, pointWords, ...ofBanks], (words) => (end += words));
    this.nodes = this.starts.length - 1;
    this.values = new Float64Array(end);
    [this.readIn, this.writtenIn] = [0, 0].map(() => new Float64Array(this.nodes).fill(-1));
    this.readWords = new Int32Array(this.nodes);
    this.landings = Array.from({ length: mostDelay + 1 }, () => ({
      count: 0,
      places: new Int32Array(32),
      values: new Float64Array(16),
    }));
  }

  get isSettled(): boolean {
    return this.landings.every(({ count }) => count === 0);
  }

  /** In this tick. Readers of one word may share it. */
  read(node: number, word: number): number {
    if (this.readIn[node] === this.tick && this.readWords[node] !== word)
      throw new Error(`memory ${node} is read twice in a tick`);
    this.readIn[node] = this.tick;
    this.readWords[node] = word;
    return node === OUTPUT_NODE ? 0 : this.values[this.indexOf(node, word)];
  }

  write(delay: number, node: number, word: number, value: number): void {
    const landing = this.landings[(this.tick + delay) % this.landings.length];
    if (landing.count === landing.values.length) {
      landing.places = Int32Array.of(...landing.places, ...landing.places);
      landing.values = Float64Array.of(...landing.values, ...landing.values);
    }
    landing.places[2 * landing.count] = node;
    landing.places[2 * landing.count + 1] = word;
    landing.values[landing.count++] = value;
  }

  /** The writes of this tick land after its reads. */
  endTick(): void {
    const landing = this.landings[this.tick % this.landings.length];
    const { places, values, count } = landing;
    for (let at = 0; at < count; at++) {
      const [node, word] = [places[2 * at], places[2 * at + 1]];
      if (node < 0 || node >= this.nodes) this.writeOther(node, word, values[at]);
      else if (this.writtenIn[node] === this.tick)
        throw new Error(`memory ${node} is written twice in a tick`);
      else {
        this.writtenIn[node] = this.tick;
        if (node === SCALARS_NODE) this.writeScalar(word, values[at]);
        else this.values[this.indexOf(node, word)] = values[at];
      }
    }
    landing.count = 0;
    this.tick++;
  }

  private writeScalar(place: number, value: number): void {
    const word = place % RAISES;
    if (place < RAISES || word >= SCALARS.findings || isAbove(value, this.values[word]))
      this.values[word] = value;
    if (word === SCALARS.branch) this.hasBranch = true;
  }

  private indexOf(node: number, word: number): number {
    const index = this.starts[node] + word;
    if (index < this.starts[node + 1]) return index;
    throw new Error(`memory ${node} has no word ${word}`);
  }
}

/** The chip compares bits, so 0 is above −0. A NaN is above nothing. */
export function isAbove(value: number, held: number): boolean {
  return value > held || (Object.is(value, 0) && Object.is(held, -0));
}
