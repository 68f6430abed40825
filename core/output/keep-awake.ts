import { spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import type koffi from 'koffi';
import type { LibraryHandle } from 'koffi';

const CONTINUOUS = 0x80000000;
const SYSTEM_REQUIRED = 1;
const [SYSTEM_REQUEST, EXECUTION_REQUEST] = [1, 3];
const PLAIN_REASON = 1n;
const INVALID_HANDLE = -1;

/** Each holds off sleep while `cat` runs, which is until its input closes: so also when Onebit is killed. */
const INHIBITORS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['caffeinate', '-i', 'cat'],
  linux: ['systemd-inhibit', '--what=sleep:idle', '--who=Onebit', '--why=Music is playing', 'cat'],
};

/** With Modern Standby, a computer whose screen goes off suspends each process that has not asked to run on. */
function requestExecution(kernel: LibraryHandle, address: typeof koffi.address): () => void {
  const reason = Buffer.from(new ArrayBuffer(64));
  reason.write('Music is playing', 'utf16le');
  // REASON_CONTEXT: version 0, and a plain string.
  const context = BigUint64Array.of(PLAIN_REASON << 32n, address(reason), 0n, 0n);
  const request = kernel.func('intptr_t PowerCreateRequest(const void *)')(context);
  if (Number(request) === INVALID_HANDLE) return () => {};
  const kinds = [SYSTEM_REQUEST, EXECUTION_REQUEST];
  for (const kind of kinds) kernel.func('int PowerSetRequest(intptr_t, int)')(request, kind);
  return () => {
    for (const kind of kinds) kernel.func('int PowerClearRequest(intptr_t, int)')(request, kind);
    kernel.func('int CloseHandle(intptr_t)')(request);
  };
}

/** Windows drops both requests when the process ends. */
function holdOnWindows(): () => void {
  const { load, address } = createRequire(import.meta.url)('koffi') as typeof koffi;
  const kernel = load('kernel32.dll');
  const setState = kernel.func('uint32 SetThreadExecutionState(uint32)');
  setState(CONTINUOUS + SYSTEM_REQUIRED);
  const withdraw = requestExecution(kernel, address);
  return () => {
    withdraw();
    setState(CONTINUOUS);
  };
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
