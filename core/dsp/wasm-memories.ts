// A WebAssembly memory reserves 8 GiB of addresses however small it is, and Electron gives a whole process 1 TiB.
// V8 sees only the few bytes in use, so it is in no hurry to free a dead one, and no thread can free another's.
import { readFileSync } from 'node:fs';
import { collectGarbage } from '../memory.ts';

const RESERVED_BYTES = 8 * 2 ** 30;
const ELECTRON_BYTES = 2 ** 40;
/** For the heaps and stacks of all threads, and for memories that are still being freed. */
const KEPT_BACK = 12;
/** A thread that makes no more than this, as most do, never has to collect. */
const FIRST_ALLOWANCE = 9;
/** The most that a thread makes between two collections, and so the most that die unnoticed. */
const ALLOWANCE = 6;

let allowance = FIRST_ALLOWANCE;

/** To be called before anything that makes a WebAssembly memory. Every so often it frees this thread's dead ones. */
export function admitMemory(): void {
  if (allowance-- > 0) return;
  allowance = ALLOWANCE - 1;
  collectGarbage('major');
}

function addressBytes(): number {
  const own = process.versions.electron ? ELECTRON_BYTES : Infinity;
  if (process.platform !== 'linux') return own;
  try {
    const limit = /^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'));
    return Math.min(own, Number(limit?.[1] ?? Infinity));
  } catch {
    return own;
  }
}

/** How many threads this process has room for, if each keeps `memoriesEach` alive. At least one. */
export function threadsWithRoom(memoriesEach: number): number {
  return Math.max(1, Math.floor((addressBytes() / RESERVED_BYTES - KEPT_BACK) / (memoriesEach + ALLOWANCE)));
}
