import { homedir } from 'node:os';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

// This module lies one folder down both as source (core/) and when bundled (dist/).
export const packageRoot: string = dirname(dirname(fileURLToPath(import.meta.url)));

/** Only Node's own file calls see into an asar archive: native code and threads need the copy beside it. */
export function unpacked(path: string): string {
  return path.replace(/app\.asar(?=[\\/]|$)/, 'app.asar.unpacked');
}

/** A file that the build puts in dist/. */
export function builtFile(...parts: string[]): string {
  return unpacked(join(packageRoot, 'dist', ...parts));
}

/** The entry of `NAME.worker.ts`. As source, NAME is a path from the calling module; bundled, all lie side by side. */
export function workerFile(name: string, callerUrl: string): string {
  const caller = fileURLToPath(callerUrl);
  const file = extname(caller) === '.ts' ? `${name}.worker.ts` : `${basename(name)}.worker.js`;
  return unpacked(join(dirname(caller), file));
}

/** Where the library, profiles, settings and caches live. */
export function dataFolder(): string {
  const { ONEBIT_HOME, APPDATA, XDG_DATA_HOME } = process.env;
  if (ONEBIT_HOME) return resolve(ONEBIT_HOME);
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Onebit');
  if (process.platform === 'win32') return join(APPDATA || join(homedir(), 'AppData', 'Roaming'), 'Onebit');
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'onebit');
}
