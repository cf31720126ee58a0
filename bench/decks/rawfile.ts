/** Reads the rawfiles of ngspice and of spicesq, binary or ASCII. */
import { readFileSync } from 'node:fs';

export interface RawPlot {
  readonly name: string;
  readonly variables: readonly string[];
  readonly complex: boolean;
  readonly points: number;
  /** Point after point; a complex value takes two words. */
  readonly words: Float64Array;
}

function dataStart(bytes: Buffer, offset: number): { header: string; start: number; isBinary: boolean } {
  for (let start = offset, end; (end = bytes.indexOf('\n', start)) >= 0; start = end + 1) {
    const line = bytes.toString('latin1', start, end);
    if (line !== 'Binary:' && line !== 'Values:') continue;
    return { header: bytes.toString('utf8', offset, start), start: end + 1, isBinary: line === 'Binary:' };
  }
  throw new Error('a plot of the rawfile has no data');
}

export function readRawfile(path: string): RawPlot[] {
  const bytes = readFileSync(path);
  const plots: RawPlot[] = [];
  for (let offset = 0; offset < bytes.length;) {
    const { header, start, isBinary } = dataStart(bytes, offset);
    const field = (name: string): string => new RegExp(`^${name}:(.*)$`, 'm').exec(header)?.[1].trim() ?? '';
    const variables = Array.from(header.matchAll(/^\t\d+\t(\S+)/gm), (match) => match[1]);
    const [complex, points] = [field('Flags').includes('complex'), Number(field('No. Points'))];
    const width = variables.length * (complex ? 2 : 1);
    const words = new Float64Array(points * width);
    let wordsRead: number;
    if (isBinary) {
      wordsRead = bytes.copy(Buffer.from(words.buffer), 0, start) / words.BYTES_PER_ELEMENT;
      offset = start + words.byteLength;
    } else {
      const next = bytes.indexOf('Title:', start);
      offset = next < 0 ? bytes.length : next;
      const numbers = bytes.toString('latin1', start, offset).match(/[^\s,]+/g) ?? [];
      const values = numbers.filter((_, index) => index % (width + 1) !== 0).map(Number);
      wordsRead = values.length;
      words.set(values.slice(0, words.length));
    }
    if (wordsRead !== words.length)
      throw new Error(`${path} does not hold the ${points} points that it states`);
    // A longer vector that a script has made lengthens the whole plot, and ngspice then states the scale's length.
    const own = Math.min(points, Number(/^\t0\t.* dims=(\d+)$/m.exec(header)?.[1] ?? points));
    plots.push({
      name: field('Plotname'),
      variables,
      complex,
      points: own,
      words: words.subarray(0, own * width),
    });
  }
  return plots;
}
