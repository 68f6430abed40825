import { appendFileSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { format } from 'node:util';
import { dataFolder } from '../core/paths.ts';

const MAX_BYTES = 2 ** 20;

export function logFile(): string {
  return join(dataFolder(), 'logs', 'onebit.log');
}

/** A full log makes way for a new one, and one old log is kept. */
export function log(text: string): void {
  const path = logFile();
  try {
    mkdirSync(dirname(path), { recursive: true });
    if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) > MAX_BYTES) renameSync(path, `${path}.old`);
    appendFileSync(path, `${new Date().toISOString()} ${text.replaceAll('\n', '\n  ')}\n`);
  } catch {
    // There is nowhere left to report this.
  }
}

/** An installed app has no terminal. Electron would answer a stray error with a dialog that blocks the main thread. */
export function logErrors(): void {
  const print = console.error;
  console.error = (...parts: unknown[]) => {
    log(`error: ${format(...parts)}`);
    print(...parts);
  };
  process.on('uncaughtException', (error) => console.error(error));
}
