import koffi from 'koffi';
import { showsDriverMessages } from './driver-messages.ts';

interface CStandardError {
  variable: bigint;
  real: bigint;
  nowhere: bigint;
}

function findCStandardError(): CStandardError | undefined {
  if (process.platform !== 'linux' || showsDriverMessages) return undefined;
  try {
    const program = koffi.load(null);
    const variable = program.symbol('stderr');
    const real = program.symbol('_IO_2_1_stderr_');
    const nowhere = program.func('void *fopen(const char *, const char *)')('/dev/null', 'we');
    return nowhere ? { variable, real, nowhere } : undefined;
  } catch {
    // Only glibc lets a program point its `stderr` elsewhere.
    return undefined;
  }
}

const POINTER = koffi.pointer('void');
const cStandardError = findCStandardError();

/**
 * PortAudio and ALSA's plug-ins print every failed attempt to C's `stderr`, and cannot be told not to.
 * Node writes to the descriptor itself, so nothing of ours is lost meanwhile.
 */
export function quietly<T>(call: () => T): T {
  if (!cStandardError) return call();
  koffi.encode(cStandardError.variable, POINTER, cStandardError.nowhere);
  try {
    return call();
  } finally {
    koffi.encode(cStandardError.variable, POINTER, cStandardError.real);
  }
}
