/** SPICE3's rawfile, as ngspice writes and loads it: one plot after another, each a header and its points. */
import { OutputFile, type WaveformFiles } from './output-file.js';
import { frequencySweepOf, hasScale, plotName, type Plot, type Variable } from './sink.js';

export interface RawfileOptions {
  readonly title?: string;
  /** Text in place of doubles in the host's byte order. Either form keeps every bit. */
  readonly ascii?: boolean;
}

/** The count is known only at the end, and then written over this many spaces. */
const COUNT_WIDTH = 16;
/** ngspice reads a header line into a buffer of 512 bytes. */
const LONGEST_TITLE = 120;

function asciiPoint(index: number, values: Float64Array, complex: boolean): string {
  let text = `${index}\t`;
  for (let word = 0; word < values.length; word++) {
    text += `\t${values[word].toExponential(16)}${complex ? `,${values[++word].toExponential(16)}` : ''}\n`;
  }
  return text;
}

function flagsOf(plot: Plot, title: string): string[] {
  const { analysis, variables, complex } = plot;
  return [
    `Title: ${title.replace(/\p{Cc}/gu, ' ').slice(0, LONGEST_TITLE)}`,
    `Date: ${new Date().toUTCString()}`,
    `Plotname: ${plotName(analysis.kind, hasScale(plot))}`,
    `Flags: ${complex ? 'complex' : 'real'}`,
    `No. Variables: ${variables.length}`,
  ];
}

/** ngspice writes the name of every voltage as `v(...)`, even that of a pole. */
function writtenName({ name, type, unit }: Variable): string {
  const letter = type === 'voltage' ? 'v' : type === 'current' ? 'i' : '';
  return letter && unit !== undefined ? `${letter}(${name})` : name;
}

/** `grid=3` asks a viewer for a logarithmic axis. */
function variableLines({ analysis, variables }: Plot): string[] {
  const grid = frequencySweepOf(analysis)?.spacing === 'lin' ? '' : '\tgrid=3';
  return variables.map(
    (each, index) => `\t${index}\t${writtenName(each)}\t${each.type}${each.type === 'frequency' ? grid : ''}`,
  );
}

export function openRawfile(path: string, { title = '', ascii = false }: RawfileOptions = {}): WaveformFiles {
  const file = new OutputFile(path);
  let [count, countPosition, complex] = [0, 0, false];
  let [source, bytes]: [Float64Array | undefined, Uint8Array] = [undefined, new Uint8Array()];
  return {
    begin(plot) {
      file.appendText([...flagsOf(plot, title), 'No. Points: '].join('\n'));
      [count, countPosition, complex] = [0, file.size, plot.complex];
      const rest = [
        '0'.padEnd(COUNT_WIDTH),
        'Variables:',
        ...variableLines(plot),
        ascii ? 'Values:' : 'Binary:',
      ];
      file.appendText(`${rest.join('\n')}\n`);
    },
    point(values) {
      if (ascii) file.appendText(asciiPoint(count, values, complex));
      else {
        if (values !== source)
          [source, bytes] = [values, new Uint8Array(values.buffer, values.byteOffset, values.byteLength)];
        file.appendBytes(bytes);
      }
      count++;
    },
    end: () => file.overwrite(countPosition, String(count)),
    close: () => file.close(),
  };
}
