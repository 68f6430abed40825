import type { BrowserWindow } from 'electron';
import koffi from 'koffi';

/** Windows' own name for the window. */
export function handleOf(window: BrowserWindow): bigint {
  return window.getNativeWindowHandle().readBigUInt64LE();
}

/** Windows ends at once a program that holds up a shutdown with no window in sight, unless it has given a reason. */
export function explainShutdownDelay(window: BrowserWindow, reason: string): void {
  koffi.load('user32.dll').func('int ShutdownBlockReasonCreate(void *, str16)')(handleOf(window), reason);
}
