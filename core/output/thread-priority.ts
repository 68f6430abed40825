import { setPriority } from 'node:os';
import koffi from 'koffi';

/** What sound servers on Linux ask for. */
const LINUX_NICENESS = -11;
const QOS_CLASS_USER_INTERACTIVE = 0x21;
const THREAD_PRIORITY_TIME_CRITICAL = 15;

/** Asks that the calling thread, and no other, be run ahead of ordinary work. */
export function raiseThreadPriority(): void {
  try {
    if (process.platform === 'linux') setPriority(LINUX_NICENESS);
    if (process.platform === 'darwin') {
      koffi.load('/usr/lib/libSystem.B.dylib').func('int pthread_set_qos_class_self_np(unsigned int, int)')(
        QOS_CLASS_USER_INTERACTIVE,
        0,
      );
    }
    if (process.platform === 'win32') {
      const kernel = koffi.load('kernel32.dll');
      kernel.func('int SetThreadPriority(void *, int)')(
        kernel.func('void *GetCurrentThread()')(),
        THREAD_PRIORITY_TIME_CRITICAL,
      );
    }
  } catch {
    // Linux grants it only to users whose limits allow it. The device's buffer covers the others.
  }
}
