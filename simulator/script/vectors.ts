/** A script's values, and the plots that hold them. A scalar is a vector of one element. */
import { isAnalysisKind } from '../../compiler/netlist/analysis-kinds.js';
import { ammeterName } from '../../compiler/netlist/sensed-currents.js';
import { InputError } from '../../compiler/support/diagnostics.js';
import { hasScale, type Plot, type WaveformSink } from '../waveforms/sink.js';

export interface Vector {
  readonly real: Float64Array;
  readonly imaginary?: Float64Array;
}

export function scalar(value: number): Vector {
  return { real: Float64Array.of(value) };
}

export interface ScriptPlot {
  readonly name: string;
  /** A vector that could not be computed keeps the reason, which becomes a fault only where it is used. */
  readonly vectors: Map<string, Vector | InputError>;
  analysis?: Plot['analysis'];
  scale?: string;
  /** Why the plot lacks the vectors that it should have. */
  lack?: string;
}

/** Of all the waveforms that a script holds at once. */
export const MOST_HELD_VALUES = 2 ** 26;

function wordsIn({ vectors }: ScriptPlot): number {
  let words = 0;
  for (const vector of vectors.values())
    if (!(vector instanceof InputError)) words += vector.real.length * (vector.imaginary ? 2 : 1);
  return words;
}

const bareName = (name: string): string => name.replace(/^[vi]\((.*)\)$/, '$1');

/** `out`, `v(out)`; `vdd#branch`, `i(vdd)`. */
function spellingsOf(name: string): string[] {
  const bare = name.replace(/^v\((.+)\)$/, '$1');
  return [
    name,
    `v(${name})`,
    bare,
    bare.replace(/^(.+)#branch$/, 'i($1)'),
    name.replace(/^i\((.+)\)$/, (_, element: string) => `i(${ammeterName(element)})`),
  ];
}

export class Plots {
  /** What is set before the first analysis is seen from every plot. */
  readonly constants: ScriptPlot = { name: 'const', vectors: new Map() };
  current = this.constants;
  private readonly all = new Map([['const', this.constants]]);
  private number = 1;
  private words = 0;

  /** `text` is that of the lines that read. Only the waveforms and the earlier plots that it could name are kept. */
  constructor(private readonly text: string) {}

  /** As in ngspice, the kinds share a number, which rises when a name is taken. */
  open(kind: string, lack?: string): ScriptPlot {
    const { current } = this;
    if (
      current !== this.constants &&
      !/setplot|curplot|(?:op|dc|tran|ac|noise|tf|pz|sens|sp)\d*\.|[$}][\w}]*\./.test(this.text)
    )
      this.release(current);
    while (this.all.has(`${kind}${this.number}`)) this.number++;
    this.current = { name: `${kind}${this.number}`, vectors: new Map(), lack };
    this.all.set(this.current.name, this.current);
    return this.current;
  }

  /** A kind alone names its latest plot. */
  named(name: string): ScriptPlot | undefined {
    return (
      this.all.get(name) ??
      (isAnalysisKind(name)
        ? [...this.all.values()].findLast(({ analysis }) => analysis?.kind === name)
        : undefined)
    );
  }

  select(name: string): void {
    const plots = [...this.all.values()];
    const step = { previous: -1, prev: -1, next: 1 }[name];
    const plot =
      name === 'new'
        ? this.open('unknown')
        : step
          ? plots[plots.indexOf(this.current) + step]
          : this.named(name);
    this.current = plot ?? this.open('unknown', `there is no plot ${name}`);
  }

  destroy(name = this.current.name): void {
    for (const plot of name === 'all' ? [...this.all.values()] : [this.named(name)]) {
      if (!plot || plot === this.constants) continue;
      this.release(plot);
      this.all.delete(plot.name);
    }
    if (name === 'all') this.number = 1;
    if (!this.all.has(this.current.name)) this.current = [...this.all.values()][this.all.size - 1];
  }

  /** The plot that has a vector of this name, or else the one that would get it, and its key there. */
  locate(name: string): { plot: ScriptPlot; key: string } {
    const [, prefix = '', rest = ''] = /^(\w+)\.(.+)$/.exec(name) ?? [];
    const named = this.named(prefix);
    const [plots, own] = named ? [[named], rest] : [[this.current, this.constants], name];
    for (const plot of plots) {
      const key = spellingsOf(own).find((each) => plot.vectors.has(each));
      if (key !== undefined) return { plot, key };
    }
    return { plot: plots[0], key: own };
  }

  set(name: string, value: Vector | InputError): void {
    const { plot, key } = this.locate(name);
    plot.vectors.set(key, value);
  }

  /** Makes a new plot of the analysis that it is given. */
  recorder(): WaveformSink {
    let columns: { name: string; word: number; real: number[]; imaginary?: number[] }[] = [];
    let [room, width] = [0, 0];
    return {
      begin: (source) => {
        const { analysis, variables, complex } = source;
        const plot = this.open(analysis.kind);
        plot.analysis = analysis;
        plot.scale = hasScale(source) ? bareName(variables[0].name) : undefined;
        const keepsAll =
          !plot.scale || /^(?:let|print|meas|fourier|if|while|dowhile).*(?:\$|\ball[vi]?\b)/m.test(this.text);
        columns = variables
          .map(({ name }, index) => ({
            name: index === 0 ? (plot.scale ?? name) : name,
            word: complex ? 2 * index : index,
          }))
          .filter(
            ({ name, word }) =>
              keepsAll || word === 0 || this.text.includes(bareName(name).replace(ammeterName(''), '')),
          )
          .map((column) => ({
            ...column,
            real: [],
            imaginary: complex && (column.word > 0 || !plot.scale) ? [] : undefined,
          }));
        // A script that reads no waveform needs no memory for a long run.
        if (!keepsAll && columns.length === 1 && !this.text.includes(columns[0].name)) columns = [];
        [room, width] = [MOST_HELD_VALUES - this.words, columns.length * (complex ? 2 : 1)];
      },
      point: (values) => {
        if ((room -= width) < 0) columns = [];
        for (const { word, real, imaginary } of columns) {
          real.push(values[word]);
          imaginary?.push(values[word + 1]);
        }
      },
      end: () => {
        const plot = this.current;
        if (room < 0)
          plot.lack = `a script holds at most ${MOST_HELD_VALUES} values; use .meas, or destroy earlier plots`;
        for (const { name, real, imaginary } of columns)
          plot.vectors.set(name, {
            real: Float64Array.from(real),
            imaginary: imaginary && Float64Array.from(imaginary),
          });
        this.words += wordsIn(plot);
      },
    };
  }

  private release(plot: ScriptPlot): void {
    this.words = Math.max(0, this.words - wordsIn(plot));
    plot.vectors.clear();
  }
}
