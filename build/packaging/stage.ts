/** Lays out the app for one target, with that target's own native packages and nothing that it cannot use. */
import { execSync } from 'node:child_process';
import { cpSync, existsSync, globSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { builtFile, packageRoot } from '../../core/paths.ts';
import { NOTICES_FILE, packageNotices } from '../notices.ts';
import { isThisMachine, type Target } from './targets.ts';

/** naudiodon's crash handler is never loaded. */
const UNUSED_PACKAGES = ['segfault-handler', 'nan'];
const BUILD_ONLY = [
  'better-sqlite3/{deps,src,node_modules}',
  'naudiodon/{src,scratch,portaudio/bin,portaudio/bin_armhf,portaudio/msvc}',
  'koffi/{doc,vendor}',
  'node-addon-api',
  '**/*.{map,ts,mts,cts}',
];
const PORTAUDIO = { darwin: 'libportaudio.dylib', win32: 'portaudio_x64.dll', linux: 'libportaudio.so.2' };
/** Our own native code: each file's system, and what the app lacks without it. */
const OWN_NATIVE: Record<string, [Target['os'], string]> = {
  'asio-host.exe': ['win32', 'ASIO, as its helper needs MinGW-w64'],
  'drain.dll': ['win32', 'the native callback that feeds a device, as it needs MinGW-w64'],
  'drain.dylib': ['darwin', "the native callback that feeds a device, as it needs Apple's compiler, or clang and lld"],
};

function remove(paths: string[]): void {
  for (const path of paths) rmSync(path, { recursive: true, force: true });
}

function keepOnly(folder: string, name: string): void {
  remove(readdirSync(folder).flatMap((other) => (other === name ? [] : [join(folder, other)])));
}

function installPackages(folder: string, { os, cpu }: Target): void {
  const flags = `--omit=dev --ignore-scripts --no-bin-links --prefer-offline --no-audit --no-fund --loglevel=error`;
  const system = `--os=${os} --cpu=${cpu} --libc=glibc`;
  execSync(`npm ci ${flags} ${system}`, { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] });

  const modules = join(folder, 'node_modules');
  remove([...UNUSED_PACKAGES, ...globSync(BUILD_ONLY, { cwd: modules })].map((path) => join(modules, path)));
  if (os !== 'linux') remove([join(modules, '@img', 'sharp-wasm32')]);
  keepOnly(join(modules, 'better-sqlite3', 'prebuilds'), `${os}-${cpu}.node`);
}

/** "System output" needs it on Linux. naudiodon publishes no binary of its addon, so only the one compiled on this machine can be had. */
function copyAddon(folder: string, target: Target): boolean {
  const paths = ['naudiodon.node', PORTAUDIO[target.os]].map((name) => `node_modules/naudiodon/build/Release/${name}`);
  if (!isThisMachine(target) || !existsSync(join(packageRoot, paths[0]))) return false;
  for (const path of paths) cpSync(join(packageRoot, path), join(folder, path));
  return true;
}

/** Fills an empty folder from dist/. Gives a line for each thing that the app will lack. */
export function stageApp(folder: string, target: Target): string[] {
  for (const name of ['package.json', 'package-lock.json', 'LICENSE', 'bin'])
    cpSync(join(packageRoot, name), join(folder, name), { recursive: true });
  const filter = (path: string): boolean => (OWN_NATIVE[basename(path)]?.[0] ?? target.os) === target.os;
  cpSync(builtFile(), join(folder, 'dist'), { recursive: true, filter });
  keepOnly(join(folder, 'dist', 'portaudio'), PORTAUDIO[target.os]);
  installPackages(folder, target);

  const packages = globSync('**/node_modules/{*,@*/*}/package.json', { cwd: folder }).map((path) =>
    join(folder, path, '..'),
  );
  const bundled = readFileSync(builtFile(NOTICES_FILE), 'utf8');
  writeFileSync(join(folder, 'dist', NOTICES_FILE), bundled + packageNotices(packages));

  const lacks: string[] = [];
  if (target.os === 'linux' && !copyAddon(folder, target))
    lacks.push(`"System output", as naudiodon's addon must be compiled on ${target.os} ${target.cpu}`);
  for (const [file, [os, lack]] of Object.entries(OWN_NATIVE))
    if (os === target.os && !existsSync(builtFile(file))) lacks.push(lack);
  return lacks;
}
