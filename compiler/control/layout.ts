import { ONE, ZERO, type ControlProgram, type Vector } from './program.js';

/** Hands out the words of a program's memory. */
export class MemoryLayout {
  readonly vectors: Vector[] = [ZERO, ONE];
  private readonly contents = new Map<number, ArrayLike<number>>([[ONE.address, [1]]]);
  private words = ONE.address + 2;

  /** One that holds a program's memory, and goes on after it. */
  static extending({ vectors, image }: ControlProgram): MemoryLayout {
    const layout = new MemoryLayout();
    layout.vectors.splice(0, Infinity, ...vectors);
    layout.contents.set(0, image);
    layout.words = image.length;
    return layout;
  }

  get length(): number {
    return this.words;
  }

  vector(name: string, length: number): Vector {
    const vector = { name, address: this.words, length };
    this.vectors.push(vector);
    this.words += length + (length % 2);
    return vector;
  }

  /** A vector that holds these values from the start. */
  table(name: string, values: ArrayLike<number>): Vector {
    const vector = this.vector(name, values.length);
    this.contents.set(vector.address, values);
    return vector;
  }

  /** One vector for each name. */
  named<Name extends string>(names: readonly Name[], length: number, prefix = ''): Record<Name, Vector> {
    const entries = names.map((name) => [name, this.vector(prefix + name, length)]);
    return Object.fromEntries(entries) as Record<Name, Vector>;
  }

  image(): Float64Array {
    const image = new Float64Array(this.words);
    for (const [address, values] of this.contents) image.set(values, address);
    return image;
  }
}
