import koffi from 'koffi';

const SCHED_RR = 2;
/** So that helper processes and threads started from here are ordinary ones. */
const SCHED_RESET_ON_FORK = 0x4000_0000;
/** Low among real-time priorities, under those of sound servers and drivers. */
const LINUX_PRIORITY = 5;
const QOS_CLASS_USER_INTERACTIVE = 0x21;
const THREAD_PRIORITY_TIME_CRITICAL = 15;

/**
 * Asks that the calling thread, and no other, be run ahead of ordinary work. Linux grants it only to users with an
 * `rtprio` limit. A refusal is no failure: the device's buffer covers an ordinary thread's usual delays.
 */
export function raiseThreadPriority(): void {
  if (process.platform === 'win32') {
    const kernel = koffi.load('kernel32.dll');
    const thread: unknown = kernel.func('void *GetCurrentThread()')();
    kernel.func('int SetThreadPriority(void *, int)')(thread, THREAD_PRIORITY_TIME_CRITICAL);
  } else if (process.platform === 'darwin') {
    const system = koffi.load('/usr/lib/libSystem.B.dylib');
    system.func('int pthread_set_qos_class_self_np(unsigned int, int)')(QOS_CLASS_USER_INTERACTIVE, 0);
  } else if (process.platform === 'linux') {
    const setScheduler = koffi.load(null).func('int sched_setscheduler(int, int, const int *)');
    setScheduler(0, SCHED_RR | SCHED_RESET_ON_FORK, Int32Array.of(LINUX_PRIORITY));
  }
}
