import { spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import type koffi from 'koffi';

const CONTINUOUS = 0x80000000;
const SYSTEM_REQUIRED = 1;

/** Each holds off sleep while `cat` runs, which is until its input closes: so also when Onebit is killed. */
const INHIBITORS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['caffeinate', '-i', 'cat'],
  linux: ['systemd-inhibit', '--what=sleep:idle', '--who=Onebit', '--why=Music is playing', 'cat'],
};

/** Windows ties the request to the calling thread, and drops it when that ends. */
function holdOnWindows(): () => void {
  const { load } = createRequire(import.meta.url)('koffi') as typeof koffi;
  const setState = load('kernel32.dll').func('uint32 SetThreadExecutionState(uint32)');
  setState(CONTINUOUS + SYSTEM_REQUIRED);
  return () => setState(CONTINUOUS);
}

function holdWithInhibitor(): () => void {
  const [command, ...args] = INHIBITORS[process.platform] ?? [];
  if (!command) return () => {};
  const child = spawn(command, args, { stdio: ['pipe', 'ignore', 'ignore'] });
  // Where there is no such command, or it is not allowed, the music still plays.
  child.on('error', () => {});
  child.stdin?.on('error', () => {});
  child.unref();
  return () => child.stdin?.destroy();
}

let holders = 0;
let letGo = (): void => {};

/** Keeps the computer, but not its screen, awake until the returned function is called. For runs without Electron. */
export function keepAwake(): () => void {
  if (holders++ === 0) letGo = process.platform === 'win32' ? holdOnWindows() : holdWithInhibitor();
  let held = true;
  return () => {
    if (held && --holders === 0) letGo();
    held = false;
  };
}
