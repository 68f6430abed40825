import koffi, { type LibraryHandle } from 'koffi';
import { createLinuxUrgencySwitch } from './alsa/real-time.ts';

const QOS_CLASS_DEFAULT = 0x15;
const QOS_CLASS_USER_INTERACTIVE = 0x21;
const THREAD_PRIORITY_NORMAL = 0;
const THREAD_PRIORITY_TIME_CRITICAL = 15;
const PROCESS_POWER_THROTTLING = 4;
const [EXECUTION_SPEED, TIMER_RESOLUTION] = [1, 4];

/** Windows gives a hidden process that is not itself audible slow cores and coarse timers, whatever its priority. */
function powerThrottlingSwitch(kernel: LibraryHandle): (allowed: boolean) => void {
  try {
    const process = kernel.func('void *GetCurrentProcess()')();
    const setInformation = kernel.func('int SetProcessInformation(void *, int, const void *, uint32)');
    // A version, what is decided here and not by Windows, and what of that is on.
    const turnOff = (kinds: number): number =>
      setInformation(process, PROCESS_POWER_THROTTLING, Uint32Array.of(1, kinds, 0), 12);
    // Windows 10 does not know the second kind.
    return (allowed) => turnOff(allowed ? 0 : EXECUTION_SPEED | TIMER_RESOLUTION) || turnOff(EXECUTION_SPEED);
  } catch {
    // Wine has no such call.
    return () => {};
  }
}

function createWindowsUrgencySwitch(): (urgent: boolean) => void {
  const [kernel, scheduler] = [koffi.load('kernel32.dll'), koffi.load('avrt.dll')];
  const currentThread = kernel.func('void *GetCurrentThread()');
  const setPriority = kernel.func('int SetThreadPriority(void *, int)');
  const join = scheduler.func('void *AvSetMmThreadCharacteristicsW(str16, void *)');
  const leave = scheduler.func('int AvRevertMmThreadCharacteristics(void *)');
  const allowThrottling = powerThrottlingSwitch(kernel);
  let task: bigint | null = null;
  return (urgent) => {
    if (task) leave(task);
    task = urgent ? join('Pro Audio', new Uint32Array(1)) : null;
    if (!task) setPriority(currentThread(), urgent ? THREAD_PRIORITY_TIME_CRITICAL : THREAD_PRIORITY_NORMAL);
    allowThrottling(!urgent);
  };
}

/**
 * Gives a function which asks that the calling thread, and no other, be run ahead of ordinary work, or no longer.
 * A refusal is no failure: the device's buffer covers an ordinary thread's usual delays.
 */
export function createUrgencySwitch(): (urgent: boolean) => void {
  if (process.platform === 'win32') return createWindowsUrgencySwitch();
  if (process.platform === 'darwin') {
    const system = koffi.load('/usr/lib/libSystem.B.dylib');
    const setClass = system.func('int pthread_set_qos_class_self_np(unsigned int, int)');
    return (urgent) => setClass(urgent ? QOS_CLASS_USER_INTERACTIVE : QOS_CLASS_DEFAULT, 0);
  }
  return process.platform === 'linux' ? createLinuxUrgencySwitch() : () => {};
}
