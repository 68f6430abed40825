import { create } from 'zustand';
import type { Notice } from '../../core/playback/types.ts';

const MOST_SHOWN = 4;

export interface Toast extends Notice {
  action?: { label: string; run: () => unknown };
}

export const useNotices = create<{ toasts: Toast[] }>(() => ({ toasts: [] }));

export function notify(toast: Toast): void {
  useNotices.setState(({ toasts }) => ({
    toasts: [...toasts.filter(({ message }) => message !== toast.message), toast].slice(-MOST_SHOWN),
  }));
}

export function dismiss(toast: Toast): void {
  useNotices.setState(({ toasts }) => ({ toasts: toasts.filter((other) => other !== toast) }));
}

export function inform(message: string, action?: Toast['action']): void {
  notify({ level: 'info', message, action });
}

let lastUndo: Toast | undefined;

/** Says what was done, with a way back that the keyboard can still take when the toast has gone. */
export function offerUndo(message: string, undo: () => unknown): void {
  const toast: Toast = {
    level: 'info',
    message,
    action: {
      label: 'Undo',
      run: () => {
        if (lastUndo === toast) lastUndo = undefined;
        return undo();
      },
    },
  };
  lastUndo = toast;
  notify(toast);
}

export function undoLast(): unknown {
  if (!lastUndo) return inform('There is nothing to undo.');
  dismiss(lastUndo);
  return lastUndo.action?.run();
}

export function warnOf(problems: string[]): void {
  if (problems.length === 0) return;
  const more = problems.length > 1 ? ` (and ${problems.length - 1} more)` : '';
  notify({ level: 'warning', message: problems[0] + more });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Shows a failure to the user, and gives undefined in place of the result. */
export async function attempt<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    notify({ level: 'error', message: messageOf(error) });
    return undefined;
  }
}

/** Starts work that nothing waits for. */
export function run(work: unknown): void {
  void attempt(Promise.resolve(work));
}
