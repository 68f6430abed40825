import { getPriority, setPriority } from 'node:os';
import koffi from 'koffi';
import { Bus } from './bus.ts';

const SCHED_OTHER = 0;
const SCHED_RR = 2;
/** So that helper processes and threads started from here are ordinary ones. Only root may clear it again. */
const SCHED_RESET_ON_FORK = 0x4000_0000;
/** Low among real-time priorities, under those of sound servers and drivers. */
const REAL_TIME_PRIORITY = 5;
/** What PipeWire asks for. It weighs as much as eleven ordinary threads. */
const NICE_LEVEL = -11;
const RTKIT = 'org.freedesktop.RealtimeKit1';

/**
 * Real time where the user's `rtprio` limit allows it, and otherwise a high priority from rtkit.
 * rtkit's real time is not asked for: it comes with a limit under which one long pause of V8's collector on this thread
 * would kill the whole app.
 */
export function createLinuxUrgencySwitch(): (urgent: boolean) => void {
  const libc = koffi.load(null);
  const setScheduler = libc.func('int sched_setscheduler(int, int, const int *)');
  const setRealTime = (on: boolean): boolean =>
    setScheduler(0, (on ? SCHED_RR : SCHED_OTHER) | SCHED_RESET_ON_FORK, Int32Array.of(on ? REAL_TIME_PRIORITY : 0)) ===
    0;
  if (setRealTime(true) && setRealTime(false)) return setRealTime;

  const thread: number = libc.func('int gettid()')();
  const ordinary = getPriority(thread);
  // The thread seldom visits its event loop once it feeds a device, so the connection is made beforehand.
  const connecting = Bus.connect('system').catch(() => undefined);
  let isUrgent = false;
  const settle = (): void => {
    if (!isUrgent && getPriority(thread) < ordinary) setPriority(thread, ordinary);
  };
  const ask = (bus: Bus | undefined): Promise<unknown> | undefined =>
    bus?.call({
      destination: RTKIT,
      path: '/org/freedesktop/RealtimeKit1',
      interface: RTKIT,
      member: 'MakeThreadHighPriority',
      signature: 'ti',
      body: [BigInt(thread), NICE_LEVEL],
    });
  return (urgent) => {
    isUrgent = urgent;
    if (urgent) void connecting.then(ask).then(settle, settle);
    else settle();
  };
}
