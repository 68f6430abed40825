// V8 and glibc each keep what a burst of work once needed, so a server that only plays would creep up for hours.
import { performance } from 'node:perf_hooks';
import { collectGarbage } from './memory.ts';

const CHANNEL = 'onebit-give-back-memory';
const LOOK_MS = 5000;
const TOLERATED_BYTES = 3_000_000;
/** The other threads have collected by then. */
const TRIM_AFTER_MS = 500;
/** A thread that is busier than this still needs what it holds. */
const BUSY_SHARE = 0.3;

function collectorUnlessBusy(): () => void {
  let before = performance.eventLoopUtilization();
  return () => {
    const now = performance.eventLoopUtilization();
    if (performance.eventLoopUtilization(now, before).utilization < BUSY_SHARE) collectGarbage('shrinking');
    before = now;
  };
}

async function loadTrim(): Promise<() => void> {
  if (process.platform !== 'linux') return () => {};
  const { default: koffi } = await import('koffi');
  try {
    const trim = koffi.load(null).func('int malloc_trim(size_t)');
    return () => void trim(0);
  } catch {
    // Only glibc has it, and only glibc needs it.
    return () => {};
  }
}

/** For each thread that lives as long as the app, but for the real-time one. */
export function giveBackMemoryWhenAsked(): void {
  const channel = new BroadcastChannel(CHANNEL);
  channel.onmessage = collectorUnlessBusy();
  (channel as unknown as NodeJS.RefCounted).unref();
}

/** Has the threads give memory back whenever the process has grown, until the function that it returns is called. */
export function keepMemoryLow(): () => void {
  const channel = new BroadcastChannel(CHANNEL);
  const collect = collectorUnlessBusy();
  const trimming = loadTrim();
  let lowest = 0;
  let looksSinceGrowth = 0;
  const trim = async (): Promise<void> => {
    (await trimming)();
    lowest = process.memoryUsage.rss();
  };
  const timer = setInterval(() => {
    const size = process.memoryUsage.rss();
    lowest = Math.min(lowest, size);
    looksSinceGrowth = size < lowest + TOLERATED_BYTES ? looksSinceGrowth + 1 : 0;
    // What grew may be let go only later, so it is tried again, ever more seldom.
    if ((looksSinceGrowth & (looksSinceGrowth - 1)) !== 0) return;
    channel.postMessage(undefined);
    collect();
    setTimeout(() => void trim(), TRIM_AFTER_MS).unref();
  }, LOOK_MS).unref();
  return () => {
    clearInterval(timer);
    channel.close();
  };
}
