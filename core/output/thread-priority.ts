import koffi from 'koffi';

const SCHED_OTHER = 0;
const SCHED_RR = 2;
/** So that helper processes and threads started from here are ordinary ones. Only root may clear it again. */
const SCHED_RESET_ON_FORK = 0x4000_0000;
/** Low among real-time priorities, under those of sound servers and drivers. */
const LINUX_PRIORITY = 5;
const QOS_CLASS_DEFAULT = 0x15;
const QOS_CLASS_USER_INTERACTIVE = 0x21;
const THREAD_PRIORITY_NORMAL = 0;
const THREAD_PRIORITY_TIME_CRITICAL = 15;

/**
 * Gives a function which asks that the calling thread, and no other, be run ahead of ordinary work, or no longer.
 * Linux grants it only to users with an `rtprio` limit. A refusal is no failure: the device's buffer covers an ordinary
 * thread's usual delays.
 */
export function createUrgencySwitch(): (urgent: boolean) => void {
  if (process.platform === 'win32') {
    const kernel = koffi.load('kernel32.dll');
    const currentThread = kernel.func('void *GetCurrentThread()');
    const setPriority = kernel.func('int SetThreadPriority(void *, int)');
    return (urgent) => setPriority(currentThread(), urgent ? THREAD_PRIORITY_TIME_CRITICAL : THREAD_PRIORITY_NORMAL);
  }
  if (process.platform === 'darwin') {
    const system = koffi.load('/usr/lib/libSystem.B.dylib');
    const setClass = system.func('int pthread_set_qos_class_self_np(unsigned int, int)');
    return (urgent) => setClass(urgent ? QOS_CLASS_USER_INTERACTIVE : QOS_CLASS_DEFAULT, 0);
  }
  if (process.platform !== 'linux') return () => {};
  const setScheduler = koffi.load(null).func('int sched_setscheduler(int, int, const int *)');
  return (urgent) =>
    setScheduler(
      0,
      (urgent ? SCHED_RR : SCHED_OTHER) | SCHED_RESET_ON_FORK,
      Int32Array.of(urgent ? LINUX_PRIORITY : 0),
    );
}
