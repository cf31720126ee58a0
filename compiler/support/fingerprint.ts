/** Digests of what a cached result depends on: the input as it was read, the options, and this build. */
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';
import { extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packagePath } from './package-files.js';

/** Where a thing was read changes no figure, so a file may move, and its comments may change. */
function isLocation(owner: object, key: string, value: unknown): boolean {
  if (key === 'file') return 'modules' in owner;
  if (key === 'cache') return 'module' in owner;
  if (key === 'path' || key === 'files') return 'elements' in owner;
  return typeof value === 'object' && value !== null && 'file' in value && 'column' in value;
}

/** Of plain data, maps, sets and typed arrays. Neither the order of keys nor an undefined one counts. */
export function fingerprint(root: unknown): string {
  const hash = createHash('sha256');
  // Each call of the hash costs more than joining a short text.
  let unhashed = '';
  const add = (text: string): void => {
    if ((unhashed += text).length < 2 ** 14) return;
    hash.update(unhashed);
    unhashed = '';
  };
  const seen = new Map<object, number>();
  // A syntax tree may be deeper than the stack.
  for (const pending = [root]; pending.length > 0;) {
    const value = pending.pop();
    if (typeof value === 'function') throw new Error('a function has no fingerprint');
    if (typeof value !== 'object' || value === null) {
      const text = Object.is(value, -0) ? '-0' : String(value);
      add(`${typeof value} ${text.length} ${text}`);
    } else if (seen.has(value)) add(`again ${seen.get(value)};`);
    else if (ArrayBuffer.isView(value)) {
      hash.update(`${unhashed}${value.constructor.name} ${value.byteLength};`);
      unhashed = '';
      hash.update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    } else {
      seen.set(value, seen.size);
      const members = membersOf(value);
      add(`${Symbol.iterator in value ? 'list' : 'record'} ${members.length};`);
      for (const member of members) pending.push(member);
    }
  }
  return hash.update(unhashed).digest('hex');
}

function membersOf(value: object): unknown[] {
  if (Symbol.iterator in value) return [...(value as Iterable<unknown>)];
  const members: unknown[] = [];
  for (const key of Object.keys(value).sort()) {
    const member = (value as Record<string, unknown>)[key];
    if (member !== undefined && !isLocation(value, key, member)) members.push(key, member);
  }
  return members;
}

const builds = new Map<string, string>();

/** Of the code in these folders, since a checkout changes without a new version number. */
export function buildFingerprint(folders: readonly string[]): string {
  const known = builds.get(folders.join());
  if (known) return known;
  const root = fileURLToPath(new URL('../..', import.meta.url));
  const extension = extname(import.meta.url);
  const files = folders.flatMap((layer) =>
    readdirSync(join(root, layer), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith(extension))
      .map((name) => `${layer}/${name.replaceAll(sep, '/')}`),
  );
  const manifest = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as Record<string, unknown>;
  const code = files.sort().map((name) => readFileSync(join(root, name)));
  const build = fingerprint([manifest.version, manifest.dependencies, code]);
  builds.set(folders.join(), build);
  return build;
}
