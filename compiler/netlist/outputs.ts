/** `.print` and `.save`. A request that cannot be met is a warning, and the rest of the line holds. */
import { placeIn, type LogicalLine } from '../spice/lines.js';
import { NODE_NAME } from '../spice/net-names.js';
import type { Place, Warn } from '../support/diagnostics.js';
import { givesWaveforms, isAnalysisKind } from './analysis-kinds.js';
import type { Element, NodeIndex, PrintRequest, Probe } from './deck.js';
import { branchOf } from './elements/table.js';
import { isGround } from './instance.js';
import { ammeterName } from './sensed-currents.js';

export interface OutputNames {
  readonly nodes: ReadonlyMap<string, NodeIndex>;
  readonly elements: ReadonlyMap<string, Element>;
}

const REQUEST = /\{[^}]*\}|'[^']*'|[^\s,(]+(?:\s*\((?:[^()]|\([^()]*\))*\)?[^\s,]*)?|\([^\s,]*/g;
const ACCESS = new RegExp(String.raw`^([vi])(r|i|m|p|db)?\((${NODE_NAME})(?:,(${NODE_NAME}))?\)$`);
const PART_FUNCTION = /^(real|imag|mag|ph|db)\((.*)\)$/;

const PARTS: Readonly<Record<string, Probe['part']>> = {
  r: 'real',
  real: 'real',
  i: 'imaginary',
  imag: 'imaginary',
  m: 'magnitude',
  mag: 'magnitude',
  p: 'phase',
  ph: 'phase',
  db: 'decibels',
};

/** The probe, or why there is none. */
export function readProbe(text: string, { nodes, elements }: OutputNames): Probe | string {
  const wrapped = PART_FUNCTION.exec(text);
  const inner = wrapped?.[2] ?? text;
  const spelt = nodes.has(inner) ? `v(${inner})` : inner.replace(/^(.+)#branch$/, 'i($1)');
  const match = ACCESS.exec(spelt);
  if (!match || (match[1] === 'i' && match[4])) return 'only node voltages and branch currents are kept';
  const [, access, suffix, first, second = '0'] = match;
  const part = PARTS[wrapped?.[1] ?? suffix] ?? 'value';
  if (access === 'i') {
    const element = elements.get(first);
    if (element && branchOf(element)) return { text, plus: `i(${first})`, part };
    if (elements.has(ammeterName(first))) return { text, plus: `i(${ammeterName(first)})`, part };
    return element
      ? 'only an element with two ends has one current, and in a subcircuit only a V, L, E or H keeps it'
      : `there is no element ${first}`;
  }
  const missing = [first, second].find((node) => !isGround(node) && !nodes.has(node));
  if (missing) return `there is no node ${missing}`;
  const [plus, minus] = [first, second].map((node) => (isGround(node) ? undefined : `v(${node})`));
  return { text, plus, minus, part };
}

/** An analysis's own result, such as `db(s_2_1)`. Only running it shows whether there is one of that name. */
function resultProbe(text: string, names: OutputNames): Probe {
  const wrapped = PART_FUNCTION.exec(text);
  const inner = wrapped?.[2] ?? text;
  const ofCircuit = /^[vi]\w*\(/.test(inner) ? readProbe(text, names) : '';
  if (typeof ofCircuit !== 'string') return ofCircuit;
  const plus = inner.replace(/^v\((.*)\)$/, '$1').replace(/^[io]noise$/, '$&_spectrum');
  return { text, plus, part: PARTS[wrapped?.[1] ?? ''] ?? 'value' };
}

function requestsOn(line: LogicalLine): { text: string; place: Place }[] {
  return Array.from(line.text.matchAll(REQUEST), (match) => ({
    text: match[0].toLowerCase().replace(/\s+/g, ''),
    place: placeIn(line, match.index),
  })).slice(1);
}

function probesOf(requests: ReturnType<typeof requestsOn>, names: OutputNames, warn: Warn): Probe[] {
  return requests.flatMap(({ text, place }) => {
    const probe = readProbe(text, names);
    if (typeof probe !== 'string') return [probe];
    warn(`the output ${text} is left out: ${probe}`, place);
    return [];
  });
}

export function readPrint(line: LogicalLine, names: OutputNames, warn: Warn): PrintRequest | undefined {
  const [first, ...requests] = requestsOn(line);
  const place = placeIn(line);
  if (!first || !isAnalysisKind(first.text) || requests.length === 0) {
    warn('this .print is ignored: it needs the kind of an analysis, and then its outputs', place);
    return undefined;
  }
  const probes = givesWaveforms(first.text)
    ? probesOf(requests, names, warn)
    : requests.map(({ text }) => resultProbe(text, names));
  return probes.length > 0 ? { analysis: first.text, probes, place } : undefined;
}

/** The variables that the `.save` lines and the prints need, or nothing when all are kept. */
export function readSaves(
  lines: readonly LogicalLine[],
  prints: readonly PrintRequest[],
  names: OutputNames,
  warn: Warn,
): string[] | undefined {
  const requests = lines.flatMap(requestsOn);
  const named = requests.filter(({ text }) => text !== 'all');
  const saved = probesOf(named, names, warn);
  if (saved.length === 0 || named.length < requests.length) return undefined;
  const probes = [...saved, ...prints.flatMap((print) => print.probes)];
  return [...new Set(probes.flatMap(({ plus, minus }) => [plus ?? [], minus ?? []].flat()))];
}
