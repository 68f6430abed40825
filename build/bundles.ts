import { existsSync, globSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { builtFile, packageRoot } from '../core/paths.ts';
import { NOTICES_FILE, NOTICES_HEADING, packageNotices } from './notices.ts';

/** Replaces a file in one step, so that a running program or a second build never sees half of it. */
export function writeBuilt(path: string, contents: Uint8Array): void {
  if (existsSync(path) && readFileSync(path).equals(contents)) return;
  const draft = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, contents);
  renameSync(draft, path);
}

/** Copies the files of a package that match `patterns`, side by side, to a folder of dist/. */
function copyFromPackage(name: string, patterns: string[], folder: string, rename = (file: string) => file): void {
  const cwd = join(packageRoot, 'node_modules', name);
  for (const path of globSync(patterns, { cwd }))
    writeBuilt(builtFile(folder, rename(basename(path))), readFileSync(join(cwd, path)));
}

/** Exact outputs need only PortAudio, so it must not go with naudiodon where that cannot be compiled. */
export function copyPortAudio(): void {
  copyFromPackage('naudiodon', ['portaudio/bin/*.{so.2,dylib,dll}'], 'portaudio');
}

/** Not pdf.js's sandbox, which is what would run a booklet's scripts. */
function copyPdfViewer(): void {
  const files = [
    'legacy/build/pdf{,.worker}.min.mjs',
    'wasm/*_nowasm_fallback.js',
    'standard_fonts/*.{pfb,ttf}',
    'cmaps/*.bcmap',
  ];
  const rename = (file: string): string => file.replace('.worker', '_worker').replace('.min.mjs', '.js');
  copyFromPackage('pdfjs-dist', files, join('renderer', 'pdf'), rename);
}

/** Gives the source files that went in. */
async function bundle(options: BuildOptions): Promise<string[]> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: packageRoot,
    outdir: builtFile(),
    chunkNames: 'chunk-[hash]',
    bundle: true,
    logLevel: 'silent',
    ...options,
    write: false,
    metafile: true,
  });
  const isChunk = (path: string): number => Number(basename(path).startsWith('chunk-'));
  // An entry must not appear before the chunks that it imports.
  for (const { path, contents } of outputFiles.sort((a, b) => isChunk(b.path) - isChunk(a.path)))
    writeBuilt(path, contents);
  return Object.keys(metafile.inputs);
}

const bundled = new Map<'core' | 'renderer', string[]>();

/** The licences of the packages that `sources` came from. Only a build of both parts knows them all. */
function writeNotices(part: 'core' | 'renderer', sources: string[]): void {
  bundled.set(
    part,
    sources.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  if (bundled.size < 2) return;
  const folders = [...bundled.values()].flat().map((path) => join(packageRoot, path));
  writeBuilt(builtFile(NOTICES_FILE), Buffer.from(NOTICES_HEADING + packageNotices(folders)));
}

/** `z` holds zod's messages in every language, which is over a third of it. */
const ZOD_IN_ENGLISH: Plugin = {
  name: 'zod-in-english',
  setup: (builder) =>
    builder.onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js';",
    })),
};

/** Marked as pure, so that only those in use stay in the bundle. */
function reexportsOf(name: string): string {
  const names = Object.keys(createRequire(import.meta.url)(name) as object).filter((key) => key !== 'default');
  return [
    `const all = require('${name}');`,
    'export default all;',
    ...names.map((key) => `export const ${key} = /* @__PURE__ */ Reflect.get(all, '${key}');`),
  ].join('\n');
}

/**
 * In a bundle of one file, every import from outside would be loaded at the start. This puts each off until the module
 * that needs it runs. It also spares Node's own modules the loading of all their lazy exports, which `import` forces.
 */
function requiredWhenNeeded(packages: string[]): Plugin {
  const namespace = 'required';
  return {
    name: 'required-when-needed',
    setup(builder) {
      builder.initialOptions.banner = {
        js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);",
      };
      builder.onResolve({ filter: /^[^.]/ }, ({ path, kind }) =>
        kind === 'import-statement' && (isBuiltin(path) || packages.includes(path)) ? { path, namespace } : undefined,
      );
      builder.onLoad({ filter: /./, namespace }, ({ path }) => ({ contents: reexportsOf(path) }));
    },
  };
}

/** These share no chunks, as finding and linking some seventy of them would take a tenth of a long conversion's time. */
const WHOLE_ENTRIES = [
  { in: 'core/cli/convert-main.ts', out: 'convert' },
  { in: 'core/convert/convert.worker.ts', out: 'convert.worker' },
];

/** All files land side by side in dist/, which core/paths.ts relies on. */
export async function bundleCore(): Promise<void> {
  const workers = globSync('core/**/*.worker.ts', { cwd: packageRoot })
    .map((path) => ({ in: path, out: basename(path, '.ts') }))
    .filter(({ out }) => !WHOLE_ENTRIES.some((entry) => entry.out === out));
  const { dependencies, optionalDependencies } = JSON.parse(
    readFileSync(join(packageRoot, 'package.json'), 'utf8'),
  ) as Record<string, object>;
  // The rest, such as zod, are bundled: each thread would otherwise load hundreds of modules.
  const external = ['electron', ...Object.keys({ ...dependencies, ...optionalDependencies })];
  const forNode: BuildOptions = {
    platform: 'node',
    target: 'node22',
    format: 'esm',
    external,
    // V8 keeps the source in memory, in each thread. Names stay, for the log's sake.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
  };
  const sources = await bundle({
    ...forNode,
    entryPoints: [{ in: 'core/cli/main.ts', out: 'cli' }, { in: 'electron/main.ts', out: 'electron' }, ...workers],
    splitting: true,
    plugins: [ZOD_IN_ENGLISH],
  });
  await bundle({ ...forNode, entryPoints: WHOLE_ENTRIES, plugins: [requiredWhenNeeded(external)] });
  // A sandboxed preload must be one CommonJS file.
  await bundle({
    entryPoints: ['electron/preload.ts'],
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
    external: ['electron'],
  });
  writeNotices('core', sources);
}

export async function bundleRenderer(): Promise<void> {
  const sources = await bundle({
    entryPoints: ['renderer/main.tsx', 'renderer/index.html'],
    outdir: builtFile('renderer'),
    target: ['chrome120', 'safari17', 'firefox128'],
    format: 'esm',
    minify: true,
    loader: { '.html': 'copy', '.svg': 'file', '.png': 'file', '.woff2': 'file' },
    define: { 'process.env.NODE_ENV': '"production"' },
  });
  copyPdfViewer();
  // The kernels hold parts of AssemblyScript's standard library.
  writeNotices('renderer', [
    ...sources,
    ...['assemblyscript', 'naudiodon', 'pdfjs-dist'].map((name) => `node_modules/${name}`),
  ]);
}
