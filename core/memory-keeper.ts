// V8 and glibc each keep what a burst of work once needed, so a server that only plays would creep up for hours.
import { performance } from 'node:perf_hooks';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { collectGarbage } from './memory.ts';

const REQUESTS_KEY = 'onebit-give-back-memory';
const LOOK_MS = 5000;
const TOLERATED_BYTES = 3_000_000;
/** The other threads have collected by then. */
const TRIM_AFTER_MS = 500;
/** A thread that is busier than this still needs what it holds. */
const BUSY_SHARE = 0.3;

const M_TRIM_THRESHOLD = -1;
const M_MMAP_THRESHOLD = -3;
/** Left alone, glibc raises this to many megabytes for each thread that there has ever been, beyond a trim's reach. */
const SPARE_TOP_BYTES = 256 * 1024;
/** Blocks of audio stay below this, and so use the same pages again. */
const OWN_MAPPING_BYTES = 2 * 1024 * 1024;

/** Shared with every thread that starts from now on. A BroadcastChannel would load all of `fetch` on each. */
const requests = (getEnvironmentData(REQUESTS_KEY) ?? new Int32Array(new SharedArrayBuffer(4))) as Int32Array;
setEnvironmentData(REQUESTS_KEY, requests);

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
    const libc = koffi.load(null);
    const [trim, setOption] = [libc.func('int malloc_trim(size_t)'), libc.func('int mallopt(int, int)')];
    setOption(M_TRIM_THRESHOLD, SPARE_TOP_BYTES);
    setOption(M_MMAP_THRESHOLD, OWN_MAPPING_BYTES);
    return () => void trim(0);
  } catch {
    // Only glibc has it, and only glibc needs it.
    return () => {};
  }
}

/** For each thread that lives as long as the app, but for the real-time one. It does not keep the thread alive. */
export function giveBackMemoryWhenAsked(): void {
  const collect = collectorUnlessBusy();
  void (async (): Promise<never> => {
    for (;;) {
      await Atomics.waitAsync(requests, 0, 0).value;
      collect();
    }
  })();
}

/** Has the threads give memory back whenever the process has grown, until the function that it returns is called. */
export function keepMemoryLow(): () => void {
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
    Atomics.notify(requests, 0);
    collect();
    setTimeout(() => void trim(), TRIM_AFTER_MS).unref();
  }, LOOK_MS).unref();
  return () => clearInterval(timer);
}
