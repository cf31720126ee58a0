/** Loads the command line from its one-file build, with the bytecode that the build saved for it. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import type * as Entry from './entry.js';

/** In `dist/bin`. */
export const BUNDLE_FILES = {
  launcher: 'spicesq.cjs',
  code: 'bundle.js',
  bytecode: 'bundle.bytecode',
  licences: 'LICENSES.txt',
} as const;

/** The code is one function of these. A script cannot use `import()` itself. */
export const BUNDLE_PARAMETERS = 'module, require, originalUrl, importModule';
type Bundle = (
  module: { exports: unknown },
  require: NodeJS.Require,
  originalUrl: (path: string) => string,
  importModule: (name: string) => Promise<unknown>,
) => void;

/** V8 passes over bytecode that another version of it wrote, and compiles the source. */
export function loadBundle(folder: string): { script: Script; entry: typeof Entry } {
  const [filename, bytecode] = [BUNDLE_FILES.code, BUNDLE_FILES.bytecode].map((name) => join(folder, name));
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
  const module = { exports: {} };
  const require = createRequire(filename);
  // Where a bundled file lies by itself: beside us if it is ours, and else in some `node_modules`.
  const originalUrl = (path: string): string =>
    pathToFileURL(
      require.resolve
        .paths(path)
        ?.map((root) => join(root, path))
        .find(existsSync) ?? filename,
    ).href;
  (script.runInThisContext() as Bundle)(module, require, originalUrl, (name) => import(name));
  return { script, entry: module.exports as typeof Entry };
}
