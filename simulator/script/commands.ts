/** The commands of a script that take no time: those that change the circuit, compute or print. */
import { withChange } from '../../compiler/netlist/change.js';
import { bracketedWords } from '../../compiler/netlist/measures/syntax.js';
import { isOptionName } from '../../compiler/netlist/options.js';
import type { Command } from '../../compiler/netlist/script.js';
import { splitFields } from '../../compiler/spice/fields.js';
import { MOST_SWEEP_POINTS } from '../../compiler/spice/limits.js';
import { placeIn, type LogicalLine } from '../../compiler/spice/lines.js';
import { InputError, type Place } from '../../compiler/support/diagnostics.js';
import { readAlter, readAltermod, readAlterparam } from './alterations.js';
import { numberIn, realOf, withElement } from './expressions.js';
import { fourier, measure } from './measuring.js';
import { echoedText, printedExpressions, printedLines, redirectionIn } from './printing.js';
import type { ScriptState } from './state.js';
import { settingsIn } from './variables.js';
import type { Vector } from './vectors.js';

/** A line with its variables put in. `text` is what follows its first word. */
export interface Call {
  readonly line: LogicalLine;
  readonly text: string;
  readonly place: Place;
}

const ASSIGNMENT = /^([^\s=[]+)\s*(?:\[(.*?)\])?\s*=\s*(\S.*)$/s;

function numbersOf(state: ScriptState, place: Place): (text: string) => number[] {
  return (text) =>
    Array.from(realOf(state.evaluate(text, place)), (value) => numberIn({ real: Float64Array.of(value) }));
}

/** The temperature is set apart, since it must win over a `.temp` line. */
function setOptions(state: ScriptState, { line, place }: Call): void {
  const temperature = splitFields(line).findLast(({ name }) => name === 'temp');
  if (temperature)
    state.change([{ kind: 'temperature', value: numberIn(state.evaluate(temperature.text, place)), place }]);
  const seed = splitFields(line).find(({ name }) => name === 'seed');
  if (seed) state.reseed(seed.text);
  state.change([{ kind: 'options', line, place }]);
}

function set(state: ScriptState, { line, text, place }: Call): void {
  for (const [name, words] of settingsIn(text)) {
    state.variables.set(name, words);
    if (name === 'curplot') state.plots.select(words[0].toLowerCase());
    if (isOptionName(name)) {
      const value = name === 'sqrnoise' && words[0] === 'TRUE' ? '1' : words.join(' ');
      setOptions(state, { line: { ...line, text: `set ${name}=${value}` }, text, place });
    }
    if (name === 'rndseed') state.reseed(words[0]);
  }
}

function assign(state: ScriptState, { text, place }: Call): void {
  const [, name, index, written] = ASSIGNMENT.exec(text.toLowerCase()) ?? [];
  if (!name) throw new InputError('let needs a name, an equals sign and a value');
  const value = state.evaluate(written, place);
  state.plots.set(
    name,
    index === undefined ? value : withElement(state.valueOf(name), state.evaluate(index, place), value),
  );
}

/** `NAME values A B ...`, or `NAME start=A stop=B step=C`, where `lin=COUNT` may stand for the stop or the step. */
function compose(state: ScriptState, { line, place }: Call): void {
  const [, name = '', ...words] = bracketedWords(line).map(({ text }) => text);
  const numbers = numbersOf(state, place);
  if (words[0] === 'values')
    return state.plots.set(name, {
      real: Float64Array.from(printedExpressions(words.slice(1)).flatMap(numbers)),
    });
  const given = new Map(settingsIn(words.join(' ')).map(([key, [value]]) => [key, numbers(value)[0]]));
  const [start = NaN, stop = NaN, step, count] = ['start', 'stop', 'step', 'lin'].map((key) =>
    given.get(key),
  );
  const length = count ?? Math.floor((stop - start) / (step ?? NaN) + 1e-9) + 1;
  const width = step ?? (stop - start) / Math.max(length - 1, 1);
  if (given.size !== 3 || !(length >= 1 && length <= MOST_SWEEP_POINTS) || !Number.isFinite(start + width))
    throw new InputError('compose takes values, or start with two of stop, step and lin');
  state.plots.set(name, { real: Float64Array.from({ length }, (_, index) => start + index * width) });
}

function print(state: ScriptState, { line, place }: Call): void {
  const { vectors, scale = '', lack } = state.plots.current;
  const words = bracketedWords(line)
    .slice(1)
    .map(({ text }) => text)
    .filter((word, index) => index > 0 || !/^(col|line)$/.test(word));
  const values = printedExpressions(words).flatMap((text): [string, Vector][] => {
    try {
      if (!/^all[vi]?$/.test(text)) return [[text, state.evaluate(text, place)]];
      if (lack) throw new InputError(lack);
      return [...vectors].flatMap(([name, vector]) =>
        vector instanceof InputError || (text[3] && !name.startsWith(`${text[3]}(`)) ? [] : [[name, vector]],
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      state.warn(`${text} is not printed: ${error.message}`, place);
      return [];
    }
  });
  const axis = vectors.get(scale);
  for (const row of printedLines(values, !axis || axis instanceof InputError ? undefined : [scale, axis]))
    state.simulator.print(`${row}\n`);
}

const wordsIn = (text: string): string[] => text.toLowerCase().match(/\S+/g) ?? [];

const HANDLERS: Readonly<Record<string, (state: ScriptState, call: Call) => void>> = {
  alter: (state, { text, place }) =>
    state.change(readAlter(text.toLowerCase(), place, numbersOf(state, place))),
  altermod: (state, { text, place }) =>
    state.change(readAltermod(text.toLowerCase(), place, numbersOf(state, place), state.simulator.deck)),
  alterparam(state, { text, place }) {
    state.parameterChanges = withChange(state.parameterChanges, readAlterparam(text.toLowerCase(), place));
  },
  reset: (state, { place }) => state.reset(place),
  setseed: (state, { text }) => state.reseed(text),
  option: setOptions,
  set,
  unset(state, { line, text, place }) {
    for (const name of wordsIn(text)) {
      state.variables.delete(name);
      if (name === 'sqrnoise') setOptions(state, { line: { ...line, text: 'set sqrnoise=0' }, text, place });
    }
  },
  let: assign,
  compose,
  strcmp({ variables }, { text }) {
    const [name, first, second] = (text.match(/"[^"]*"|\S+/g) ?? []).map((word) => word.replaceAll('"', ''));
    if (second === undefined) throw new InputError('strcmp needs a variable and two words');
    variables.set(name.toLowerCase(), [String(Number(first > second) - Number(first < second))]);
  },
  unlet({ plots }, { text }) {
    for (const { plot, key } of wordsIn(text).map((name) => plots.locate(name))) plot.vectors.delete(key);
  },
  define({ functions }, { text }) {
    const [, name, list, body] = /^(\w+)\s*\(([\w\s,]*)\)\s*=?\s*(\S.*)$/s.exec(text.toLowerCase()) ?? [];
    if (!name) throw new InputError('define needs a name, its arguments in brackets, and an expression');
    const argumentNames = list.match(/\w+/g) ?? [];
    functions.set(`${name}/${argumentNames.length}`, { argumentNames, text: body });
  },
  setplot: ({ plots }, { text }) =>
    wordsIn(text)
      .slice(0, 1)
      .forEach((name) => plots.select(name)),
  destroy: ({ plots }, { text }) =>
    text ? wordsIn(text).forEach((name) => plots.destroy(name)) : plots.destroy(),
  meas(state, { line, place }) {
    const plot = state.plots.current;
    const [name, value] = measure(line, plot, state.simulator.book, (text) => state.evaluate(text, place));
    plot.vectors.set(name, value);
  },
  fourier(state, { line, place }) {
    const count = state.word('nfreqs') ?? state.simulator.circuit(state.changes).options.nfreqs;
    const harmonics = count === undefined ? undefined : Number(count) - 1;
    fourier(
      line,
      state.plots.current,
      state.simulator.book,
      (text) => state.evaluate(text, place),
      harmonics,
    );
  },
  print,
  echo: ({ simulator }, { text }) =>
    simulator.print(/^-n\b/.test(text) ? echoedText(text.slice(2)) : `${echoedText(text)}\n`),
};

const OTHER_NAMES: Readonly<Record<string, string>> = {
  options: 'option',
  opt: 'option',
  setcs: 'set',
  pre_set: 'set',
  measure: 'meas',
  mc_source: 'reset',
};

export function callOf(state: ScriptState, { keyword, line: written }: Command): Call {
  const place = placeIn(written);
  const end = /^(echo|print|meas|measure|fourier)$/.test(keyword)
    ? redirectionIn(written.text)
    : written.text.length;
  if (end < written.text.length)
    state.warn('a deck writes no file, so this goes to the standard output', placeIn(written, end));
  const line = state.substitute({ ...written, text: written.text.slice(0, end) }, place);
  return { line, text: line.text.slice(keyword.length).trim(), place };
}

export function runCommand(state: ScriptState, command: Command): void {
  HANDLERS[OTHER_NAMES[command.keyword] ?? command.keyword](state, callOf(state, command));
}

/** Marks what a line would have set had it run, so that nothing goes on with an earlier value. */
export function spoil(state: ScriptState, { keyword, line }: Command, cause: string): void {
  const text = line.text.slice(keyword.length).trim().toLowerCase();
  const [first = '', second = ''] = text.split(/[\s=[]+/);
  const fault = (name: string): InputError =>
    new InputError(`${name} has no value, since line ${placeIn(line).line} was not run: ${cause}`);
  if (['let', 'compose', 'reshape', 'transpose', 'cross'].includes(keyword))
    state.plots.set(first, fault(first));
  else if (keyword.startsWith('meas')) state.plots.current.vectors.set(second, fault(second));
  else if (keyword === 'strcmp') state.variables.set(first, fault(first));
  else if ((OTHER_NAMES[keyword] ?? keyword) === 'set')
    for (const [name] of settingsIn(text)) state.variables.set(name, fault(name));
  else if (/^(linearize|fft|psd|spec|cutout|setscale|setplot)$/.test(keyword))
    state.plots.open(/^(fft|psd|spec)$/.test(keyword) ? 'sp' : 'tran', cause);
}
