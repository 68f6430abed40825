import { setTimeout as sleep } from 'node:timers/promises';
import { cancel, fractionOf, newProgress, type SharedProgress } from '../library/shared-progress.ts';
import type { JobProgress, Jobs } from './jobs.ts';

/** Work that ends within this is never listed. */
const QUICK_MS = 500;
const REPORT_MS = 250;

interface LibraryJob<Result> {
  title: string;
  inWords: (result: Result) => JobProgress;
  /** Says that whoever asked has gone, as when a window is reloaded. The work goes on. */
  callerGone?: AbortSignal;
}

/** Answers when the library's work has ended. Meanwhile, if it lasts, it is among the jobs and can be cancelled there. */
export async function asJobIfLong<Result>(
  jobs: Jobs,
  { title, inWords, callerGone }: LibraryJob<Result>,
  work: (progress: SharedProgress) => Promise<Result>,
): Promise<Result> {
  const progress = newProgress();
  const result = work(progress);
  if (await Promise.race([Promise.allSettled([result]), sleep(QUICK_MS, false, { ref: false })])) return result;
  jobs.start(title, async (report, signal) => {
    signal.addEventListener('abort', () => cancel(progress));
    const tell = (): void => report({ fraction: fractionOf(progress), detail: 'Under way' });
    const timer = setInterval(tell, REPORT_MS);
    tell();
    await Promise.allSettled([result]);
    clearInterval(timer);
    report({ detail: undefined, answered: !callerGone?.aborted });
    report(inWords(await result));
  });
  return result;
}
