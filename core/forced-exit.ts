import { isMainThread } from 'node:worker_threads';

let stuckThreads = 0;
let exitAtOnce: ((code: number) => void) | undefined;

async function loadExit(): Promise<(code: number) => void> {
  const { default: koffi } = await import('koffi');
  if (process.platform !== 'win32') return koffi.load(null).func('void _exit(int)');
  const terminate = koffi.load('kernel32.dll').func('int __stdcall TerminateProcess(intptr_t, unsigned int)');
  const THIS_PROCESS = -1;
  return (code) => terminate(THIS_PROCESS, code);
}

/**
 * Node joins every thread before it exits, so one that is stuck in a system call would keep the process for ever.
 * Until `freed` settles, this ends the process by the system's own call once all other exit listeners have run.
 */
export async function exitDespiteStuckThread(freed: Promise<unknown>): Promise<void> {
  // A thread with a stuck child is stuck itself, which its own parent sees.
  if (!isMainThread) return;
  stuckThreads++;
  void freed.then(() => stuckThreads--);
  if (exitAtOnce) return;
  exitAtOnce = await loadExit();
  const last = (code: number): void => {
    if (stuckThreads > 0) exitAtOnce!(Number(process.exitCode ?? code));
  };
  process.on('exit', last);
  process.on('newListener', (event: string, listener: unknown) => {
    if (event === 'exit' && listener !== last) queueMicrotask(() => process.off('exit', last).on('exit', last));
  });
}
