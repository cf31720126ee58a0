/**
 * The build's second step: joins the compiled command line and its libraries into one file in `dist/bin`, and saves
 * V8's bytecode for it. Loading some 400 modules one by one takes longer than simulating a small deck.
 */
import { chmodSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { packagePath } from '../../compiler/support/package-files.js';
import { BUNDLE_FILES, BUNDLE_PARAMETERS, loadBundle } from './load.js';

const FOLDER = packagePath('dist', 'bin');
// A library's ES modules, where it has them: a bundler cannot follow the imports of a UMD file.
const COMMON: BuildOptions = {
  mainFields: ['module', 'main'],
  bundle: true,
  platform: 'node',
  format: 'cjs',
  logLevel: 'warning',
};
/** Less text to read. Names stay, for the stack trace of a fault. */
const COMPACT: BuildOptions = {
  ...COMMON,
  minifyWhitespace: true,
  lineLimit: 120,
  legalComments: 'external',
};
/** Large libraries that few runs need. Each gets a file of its own. */
const APART = ['@observablehq/plot', 'linkedom', 'zod'];
/** Piscina starts its threads from files of its own. Linkedom asks for canvas, and does without. */
const LEFT_OUT = ['piscina', 'canvas'];
/** V8 compiles a function when it is first called, so the bytecode holds what these runs call. */
const REHEARSALS = [
  ['emulate', packagePath('examples', 'ring.cir'), '--engine', 'cpu'],
  ['emulate', packagePath('examples', 'rectifier.cir'), '--engine', 'cpu'],
  ['eval', 'bsim4', '--bias', 'd=1', '--bias', 'g=1'],
];

const IN_PACKAGE = /^(.*\/node_modules\/((?:@[^/]+\/)?[^/]+))\/(.*)$/;
const slashed = (path: string): string => path.replaceAll(sep, '/');
const sibling = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

function urlCodeOf(path: string): string {
  const [, , name, inside] = IN_PACKAGE.exec(slashed(path)) ?? [];
  return `originalUrl(${JSON.stringify(name ? `${name}/${inside}` : slashed(relative(FOLDER, path)))})`;
}

const asIfUnbundled: Plugin = {
  name: 'as-if-unbundled',
  setup(bundler) {
    for (const name of APART)
      bundler.onResolve({ filter: new RegExp(`^${name}$`) }, () => ({
        path: `./${basename(name)}.cjs`,
        external: true,
      }));
    // That file looks for the library's own one-file build, which a bundler cannot follow.
    bundler.onLoad({ filter: /syntax[\\/]chevrotain\.js$/ }, () => ({
      contents: `export * from ${JSON.stringify(fileURLToPath(new URL('../chevrotain.mjs', import.meta.resolve('chevrotain'))))};`,
    }));
    // GLPK has another licence, and finds its WebAssembly beside itself.
    bundler.onLoad({ filter: /node_modules[\\/]glpk\.js[\\/]/ }, () => ({
      contents: "export default async () => (await importModule('glpk.js/node')).default();",
    }));
    bundler.onLoad({ filter: /\.m?js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', () => urlCodeOf(path)),
    }));
  },
};

function licencesOf(inputs: readonly string[]): string {
  const packages = new Map(
    inputs.flatMap((input) => {
      const [, folder, name] = IN_PACKAGE.exec(slashed(packagePath(input))) ?? [];
      return folder ? [[folder, name] as const] : [];
    }),
  );
  return Array.from(packages, ([folder, name]) => {
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const { license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { license: string };
    return [`${name} (${license})`, ...files.map((file) => readFileSync(join(folder, file), 'utf8'))].join(
      '\n\n',
    );
  }).join('\n\n');
}

async function rehearsedBytecode(): Promise<Buffer> {
  const { script, entry } = loadBundle(FOLDER);
  const cache = (process.env.SPICESQ_CACHE = mkdtempSync(join(tmpdir(), 'spicesq-')));
  try {
    // Twice, for the code that reads the cache.
    for (const words of [...REHEARSALS, REHEARSALS[0]]) {
      let said = '';
      const stream = { write: (text: string) => (said += text) };
      if ((await entry.runCommandLine(entry.COMMANDS, words, { stdout: stream, stderr: stream })) !== 0)
        throw new Error(`the bundle fails on ${words.join(' ')}:\n${said}`);
    }
    return script.createCachedData();
  } finally {
    rmSync(cache, { recursive: true });
  }
}

// V8 would take old bytecode for any source of the same length.
rmSync(FOLDER, { recursive: true, force: true });
const code = join(FOLDER, BUNDLE_FILES.code);
const libraries = await build({
  ...COMPACT,
  entryPoints: APART.map((name) => ({ in: name, out: basename(name) })),
  absWorkingDir: packagePath(),
  outdir: FOLDER,
  outExtension: { '.js': '.cjs' },
  external: LEFT_OUT,
  metafile: true,
});
const { metafile } = await build({
  ...COMPACT,
  absWorkingDir: packagePath(),
  entryPoints: [sibling('entry.js')],
  outfile: code,
  external: LEFT_OUT,
  supported: { 'dynamic-import': false },
  banner: { js: `(function (${BUNDLE_PARAMETERS}) { 'use strict';` },
  footer: { js: '})' },
  plugins: [asIfUnbundled],
  metafile: true,
});
// One letter beyond Latin-1, as in a regular expression, would have V8 hold two bytes for each.
const escaped = (letter: string): string => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
writeFileSync(code, readFileSync(code, 'utf8').replace(/[\u0080-\uffff]/g, escaped));
writeFileSync(
  join(FOLDER, BUNDLE_FILES.licences),
  licencesOf(Object.keys({ ...metafile.inputs, ...libraries.metafile.inputs })),
);
writeFileSync(join(FOLDER, BUNDLE_FILES.bytecode), await rehearsedBytecode());
const launcher = join(FOLDER, BUNDLE_FILES.launcher);
await build({ ...COMMON, entryPoints: [sibling('launch.js')], outfile: launcher });
chmodSync(launcher, 0o755);
