/** Keeps parsed sources and compiled devices on disk, with the messages that making them gave. */
import { Deserializer, Serializer } from 'node:v8';
import { constants, deflateSync, inflateSync } from 'node:zlib';
import {
  InputError,
  reportToStderr,
  type Diagnostic,
  type Place,
  type Reporter,
} from '../support/diagnostics.js';
import { DiskCache } from '../support/disk-cache.js';
import { buildFingerprint, fingerprint } from '../support/fingerprint.js';
import { readSourceText } from '../support/source-file.js';
import {
  elaborate,
  parseVerilogAText,
  type Device,
  type DeviceOptions,
  type ParseOptions,
  type SourceUnit,
} from '../veriloga/index.js';
import type { Statement } from '../veriloga/syntax/ast.js';
import { includesOf } from '../veriloga/syntax/includes.js';
import { MAX_FILE_BYTES } from '../veriloga/syntax/limits.js';
import { outlineOf, withBodiesOnDemand } from '../veriloga/syntax/outline.js';

const KIND = {
  format: { format: 'spicesq-model-cache', version: 1 },
  name: 'model cache',
  ifUnwritable: 'models are compiled again on every run',
  mostEntries: 500,
};

/** The code that a parsed source or a device depends on. */
const CODE = ['compiler/graph', 'compiler/models', 'compiler/support', 'compiler/veriloga'];

/** Where a source's devices are kept, and what it holds. */
export interface SourceCache {
  readonly folder: string;
  readonly digest: string;
}

export interface ParsedSource {
  readonly source: SourceUnit;
  readonly cache?: SourceCache;
}

function keyOf(content: unknown): string {
  return fingerprint([buildFingerprint(CODE), process.versions.v8, content]);
}

/** A syntax tree may be deeper than the stack. */
function unlessTooDeep<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** V8's own form keeps typed arrays, infinities and the sign of zero, which JSON would lose. */
function packed(value: unknown): string | undefined {
  const serializer = new Serializer();
  serializer.writeHeader();
  if (!unlessTooDeep(() => serializer.writeValue(value))) return undefined;
  // A syntax tree repeats its file's name in every node.
  return deflateSync(serializer.releaseBuffer(), { level: constants.Z_BEST_SPEED }).toString('base64');
}

function unpacked(text: unknown): unknown {
  if (typeof text !== 'string') return undefined;
  const deserializer = new Deserializer(inflateSync(Buffer.from(text, 'base64')));
  deserializer.readHeader();
  return unlessTooDeep(() => deserializer.readValue() as unknown);
}

function keep(cache: DiskCache, key: string, entry: object): void {
  const text = packed(entry);
  if (text !== undefined) cache.write(key, text);
}

/** Passes each message on at once, so that one is not lost if an error follows it. */
function recording(report: Reporter): { said: Diagnostic[]; report: Reporter } {
  const said: Diagnostic[] = [];
  return { said, report: (diagnostic) => (said.push(diagnostic), report(diagnostic)) };
}

interface Inclusion {
  readonly name: string;
  readonly place: Place;
  /** Of the file that was found, and its text. */
  readonly digest: string;
}

interface KeptSource {
  readonly outline: SourceUnit;
  /** Packed by themselves, since a run whose devices are all kept never looks at them. */
  readonly bodies: string | undefined;
  readonly inclusions: readonly Inclusion[];
  readonly said: readonly Diagnostic[];
}

/** Each include is searched for again, since another file may now come first. */
function isCurrent({ inclusions }: KeptSource, path: string, options: ParseOptions): boolean {
  const includes = includesOf(path, { ...options, report: () => undefined });
  try {
    return inclusions.every(({ name, place, digest }) => fingerprint(includes.find(name, place)) === digest);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** `parseVerilogA`, by way of the cache in `folder` if there is one. */
export function parseCached(path: string, options: ParseOptions, folder: string | undefined): ParsedSource {
  const text = readSourceText(path, MAX_FILE_BYTES);
  if (folder === undefined) return { source: parseVerilogAText(text, path, options) };
  const { defines, includeFolders, report = reportToStderr } = options;
  const cache = new DiskCache(folder, KIND, report);
  const key = keyOf({ path, text, defines, includeFolders });
  let entry = unpacked(cache.read(key)) as KeptSource | undefined;
  let source: SourceUnit;
  if (entry && isCurrent(entry, path, options)) {
    entry.said.forEach((each) => report(each));
    const { bodies } = entry;
    source = withBodiesOnDemand(
      entry.outline,
      () =>
        (unpacked(bodies) as Statement[] | undefined) ??
        outlineOf(parseVerilogAText(text, path, { ...options, report: () => undefined })).bodies,
    );
  } else {
    const inclusions: Inclusion[] = [];
    const { said, report: record } = recording(report);
    source = parseVerilogAText(text, path, {
      ...options,
      report: record,
      onInclude: (name, place, found) => inclusions.push({ name, place, digest: fingerprint(found) }),
    });
    const { outline, bodies } = outlineOf(source);
    keep(cache, key, (entry = { outline, bodies: packed(bodies), inclusions, said }));
  }
  const digest = fingerprint([key, entry.inclusions.map((each) => each.digest)]);
  return { source, cache: { folder, digest } };
}

interface KeptDevice {
  readonly device: Omit<Device, 'unoptimizedOperations'>;
  /** Of the settings that it was made with. They are not part of the key, so that a card may move. */
  readonly places: readonly (Place | undefined)[];
  readonly said: readonly Diagnostic[];
}

/** `elaborate`, by way of the source's cache if it has one. */
export function elaborateCached(
  source: SourceUnit,
  options: DeviceOptions,
  where: SourceCache | undefined,
): Device {
  if (!where) return elaborate(source, options);
  const { report = reportToStderr, ...choices } = options;
  const cache = new DiskCache(where.folder, KIND, report);
  const key = keyOf([where.digest, choices]);
  const places = (options.parameters ?? []).map(({ place }) => place);
  const entry = unpacked(cache.read(key)) as KeptDevice | undefined;
  if (!entry) {
    const { said, report: record } = recording(report);
    const made = elaborate(source, { ...options, report: record });
    // Reading that one would run the model again.
    const names = Object.keys(made).filter((name) => name !== 'unoptimizedOperations') as (keyof Device)[];
    keep(cache, key, { device: Object.fromEntries(names.map((name) => [name, made[name]])), places, said });
    return made;
  }
  const moved = <Item extends { readonly place?: Place }>(item: Item): Item => {
    const at = item.place ? entry.places.indexOf(item.place) : -1;
    return at < 0 ? item : { ...item, place: places[at] ?? item.place };
  };
  entry.said.forEach((each) => report(moved(each)));
  return {
    ...entry.device,
    alarms: entry.device.alarms.map(moved),
    get unoptimizedOperations() {
      return elaborate(source, { ...options, report: () => undefined }).unoptimizedOperations;
    },
  };
}
