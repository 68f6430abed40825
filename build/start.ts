/** `npm start` builds the app and opens it. Where Electron cannot run, it serves the same app to a browser. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { messageOf } from '../core/errors.ts';
import { packageRoot } from '../core/paths.ts';
import { build } from './build.ts';
import { ELECTRON_PACKAGE, electronBinary, hasDisplay } from './electron-binary.ts';
import { sandboxAdvice } from './sandbox-advice.ts';

const DOWNLOAD_MS = 5 * 60_000;
/** A failure this soon means that Electron cannot run here: a system library is missing, or its sandbox is refused. */
const START_MS = 10_000;

function downloadElectron(): string | undefined {
  console.error('Downloading Electron...');
  spawnSync(process.execPath, [join(ELECTRON_PACKAGE, 'install.js')], { stdio: 'ignore', timeout: DOWNLOAD_MS });
  return electronBinary();
}

/** Runs the app to its end, or gives the reason why it cannot. */
async function openWindow(): Promise<string | undefined> {
  if (!hasDisplay()) return 'There is no display';
  const binary = electronBinary() ?? downloadElectron();
  if (!binary) return 'Electron could not be downloaded';

  // Terminals inside Electron-based editors set this, and it would turn Electron into plain Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const electron = spawn(binary, [packageRoot, ...process.argv.slice(2)], { env, stdio: 'inherit' });
  const stop = (): boolean => electron.kill();
  // On Windows, Ctrl-C reaches the app by itself, and a kill would not let it lead out.
  process.on('SIGINT', process.platform === 'win32' ? () => {} : stop).on('SIGTERM', stop);
  const startedAt = Date.now();
  const failure = await once(electron, 'exit').then(
    ([code, signal]) => (code === 0 || electron.killed ? undefined : String(signal ?? `exit code ${code}`)),
    messageOf,
  );
  process.removeAllListeners('SIGINT').removeAllListeners('SIGTERM');
  if (failure && Date.now() - startedAt < START_MS) {
    const advice = sandboxAdvice(binary);
    if (advice) console.error(advice);
    return `Electron did not start (${failure})`;
  }
  process.exitCode = failure ? 1 : 0;
  return undefined;
}

await build();
const obstacle = await openWindow();
if (obstacle) {
  console.error(`${obstacle}, so Onebit runs in your browser instead, at this address:`);
  process.argv.splice(2, Infinity, 'serve');
  await import(new URL('../bin/onebit.js', import.meta.url).href);
}
