import { spawn } from 'node:child_process';
import { join } from 'node:path';

const SOURCE_ENTRY = join(import.meta.dirname, '../../core/cli/main.ts');
export const BUILT_ENTRY = join(import.meta.dirname, '../../bin/onebit.js');

/** Starts `onebit`. Set ONEBIT_HOME in `env`. `done` gives the exit code and all that it printed. */
export function startOnebit(args, env, { entry = SOURCE_ENTRY, cwd = process.cwd() } = {}) {
  const child = spawn(process.execPath, [entry, ...args], { cwd, env: { ...process.env, ...env } });
  const printed = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (printed[stream] += text));
  const done = new Promise((resolve) => child.on('close', (code, signal) => resolve({ code, signal, ...printed })));
  return { child, printed, done };
}

export function runOnebit(args, env, options) {
  return startOnebit(args, env, options).done;
}
