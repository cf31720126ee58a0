/** From a deck's file to the flat, evaluated and checked `Deck`. */
import { parseCached, type ParsedSource } from '../models/cache.js';
import type { Model, SourceOptions } from '../models/model.js';
import { splitFields } from '../spice/fields.js';
import { placeIn } from '../spice/lines.js';
import { includedPath, readDeckStatements, wordsOf, type Statement } from '../spice/statements.js';
import {
  InputError,
  reportToStderr,
  type Diagnostic,
  type Reporter,
  type Warn,
} from '../support/diagnostics.js';
import { CardLibrary } from './card-library.js';
import type { Change, DeckOrigin, ParsedModels } from './change.js';
import { checkCommands, readRequests } from './commands.js';
import { decideOutermost } from './conditionals.js';
import { GROUND, type Deck, type Element } from './deck.js';
import { checkOverrides, deckScope, type ParameterOverrides } from './deck-scope.js';
import { checkExpansion } from './expansion.js';
import { flatten } from './flatten.js';
import { buildHierarchy } from './hierarchy.js';
import { readSettings, seedOption, type SettingOverrides } from './options.js';
import { checkSampling } from './sampling.js';
import { checkLoops, checkReferences, findFloatingNodes } from './topology.js';

export interface DeckOptions extends SettingOverrides, ParameterOverrides, Omit<SourceOptions, 'module'> {
  /** Verilog-A files, as if the deck named each on a `.hdl` line. */
  readonly hdl?: readonly string[];
}

/** A message that many lines or instances earn is given once, with the first of them. */
function withRepeatsCounted<Result>(report: Reporter, work: (report: Reporter) => Result): Result {
  const seen = new Map<string, { first: Diagnostic; lines: Set<string> }>();
  try {
    return work((diagnostic) => {
      const entry = seen.get(diagnostic.message) ?? { first: diagnostic, lines: new Set() };
      entry.lines.add(`${diagnostic.place?.line} ${diagnostic.place?.file}`);
      seen.set(diagnostic.message, entry);
    });
  } finally {
    for (const { first, lines } of seen.values()) {
      report(lines.size > 1 ? { ...first, message: `${first.message} (${lines.size} lines)` } : first);
    }
  }
}

function byName(elements: readonly Element[]): Map<string, Element> {
  const table = new Map<string, Element>();
  for (const element of elements) {
    const { name, place } = element;
    if (table.size === table.set(name, element).size)
      throw new InputError(`two elements have the full name ${name}`, { place });
  }
  return table;
}

type ReadingOptions = DeckOptions & { readonly changes?: readonly Change[]; readonly parsed?: ParsedModels };

/** LTspice ends each netlist that it writes with `.backanno`. */
function withDialect(
  options: ReadingOptions,
  path: string,
  statements: readonly Statement[],
  report: Reporter,
): ReadingOptions {
  const mark = statements.findLast(({ keyword, line }) => keyword === '.backanno' && line.file === path);
  if (options.compat || !mark) return options;
  const message = 'this netlist is from LTspice, so it is read as with --compat ltspice';
  report({ severity: 'note', message, place: placeIn(mark.line) });
  return { ...options, compat: 'ltspice' };
}

/** The caller's files, then those of the `.hdl` lines. */
function verilogAOf(
  lines: readonly Statement[],
  options: ReadingOptions & { readonly report: Reporter },
  { files }: ParsedModels,
): ParsedSource[] {
  const sourceOf = (written: string, locate: () => string): ParsedSource =>
    files.find((each) => each.written === written) ??
    files[files.push({ written, ...parseCached(locate(), options, options.cache) }) - 1];
  return [
    ...(options.hdl ?? []).map((path) => sourceOf(path, () => path)),
    ...lines.map(({ line }) =>
      sourceOf(`${line.file}\n${line.text}`, () =>
        includedPath(line, wordsOf(line).slice(1).join(' '), options.report, options.links),
      ),
    ),
  ];
}

function read(
  { title, statements, files }: DeckOrigin['text'],
  options: ReadingOptions,
  parsed: ParsedModels,
  report: Reporter,
): Deck {
  const warn: Warn = (message, place) => report({ severity: 'warning', message, place });
  const [path] = files;
  const decided = decideOutermost(statements, (definitions) => deckScope(definitions, options, files));
  const { top, commands } = buildHierarchy(decided, report, path);
  const dotLines = (wanted: string): Statement[] =>
    commands.filter(({ keyword, inControl }) => keyword === wanted && !inControl);
  checkCommands(commands);
  checkExpansion(top);

  // The settings come before the circuit, whose values depend on scale and temperature.
  const scope = deckScope(top.definitions, options, files);
  const settings = readSettings(commands, scope, options, warn);
  scope.values.set('temper', settings.temperature);
  checkOverrides(top.definitions, options, scope);
  const library = new CardLibrary({ ...options, report }, settings.nominalTemperature, parsed.builtIns);
  const verilogA = verilogAOf(dotLines('.hdl'), { ...options, report }, parsed);
  for (const file of verilogA) library.addVerilogA(file);
  const globals = new Set(
    dotLines('.global').flatMap(({ line }) => splitFields(line).map(({ word }) => word)),
  );
  const nodeIndices = new Map([['0', GROUND]]);
  const circuit = flatten(top, scope, {
    nodes: nodeIndices,
    globals,
    settings,
    library,
    warn,
    changes: options.changes,
  });
  if (circuit.elements.length === 0) {
    throw new InputError('the deck has no elements', {
      place: { file: path, line: 1, column: 1 },
      hint: 'its first line is the title; a file of cards or subcircuits needs a deck that includes it',
    });
  }

  const elements = byName(circuit.elements);
  const nodes = [...nodeIndices.keys()];
  const requests = readRequests(
    commands,
    scope,
    { nodes: nodeIndices, elements, nfreqs: settings.options.nfreqs },
    warn,
  );
  checkReferences(elements);
  checkLoops(circuit.elements, nodes.length);
  checkSampling(circuit.elements, requests.analyses, warn);
  return {
    path,
    files: [...files, ...verilogA.map(({ source }) => source.file)],
    title: dotLines('.title').at(-1)?.line.text.slice('.title'.length).trim() ?? title,
    nodes,
    ...findFloatingNodes(circuit.elements, nodes, settings.shunts, warn),
    shunts: settings.shunts,
    ...circuit,
    cards: library.used,
    options: settings.options,
    temperature: settings.temperature,
    scale: settings.scale,
    ...requests,
  };
}

/** Keeps the deck's origin with it, if its circuit may be altered. */
export function deckFromText(text: DeckOrigin['text'], options: ReadingOptions, report: Reporter): Deck {
  const messages = new Set<string>();
  const found: NonNullable<DeckOrigin['links']>[number][] = [];
  const { links: given } = options;
  const links: typeof given = given && {
    targetOf: (link) => given.targetOf(link),
    record(link, to) {
      found.push({ ...link, to });
      given.record(link, to);
    },
  };
  const { parsed = { files: [], builtIns: new Map<string, Model>() } } = options;
  const deck = read(text, { ...options, links }, parsed, (diagnostic) => {
    messages.add(diagnostic.message);
    report(diagnostic);
  });
  const sweepsCircuit = deck.analyses.some(
    (each) => each.kind === 'dc' && each.sweeps.some(({ target }) => target),
  );
  if (!deck.script && !sweepsCircuit) return deck;
  const plain = { ...options, links: undefined, report: undefined, changes: undefined, parsed: undefined };
  return {
    ...deck,
    origin: { text, options: plain, links: given && found, parsed, messages: [...messages] },
  };
}

export function readDeck(path: string, options: DeckOptions = {}): Deck {
  return withRepeatsCounted(options.report ?? reportToStderr, (report) => {
    const text = readDeckStatements(path, report, options.links);
    const seed = options.seed ?? seedOption(text.statements);
    return deckFromText(text, { ...withDialect(options, path, text.statements, report), seed }, report);
  });
}
