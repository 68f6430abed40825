import threads from 'node:worker_threads';

type Release = () => void;

/** Before Node 24.5 there are no locks between threads. Only the tests under Wine run on such a version. */
const locks = threads.locks as typeof threads.locks | undefined;

/**
 * Takes a lock that all threads of this process share, and that a thread loses when it ends.
 * With `ifAvailable` it gives undefined rather than wait.
 */
export async function takeLock(
  name: string,
  options: { mode?: 'shared' | 'exclusive'; ifAvailable?: boolean } = {},
): Promise<Release | undefined> {
  if (!locks) return () => {};
  // A request that is waiting does not keep its thread alive.
  const keepAlive = setInterval(() => {}, 1000);
  const release = await new Promise<Release | undefined>((granted) => {
    void locks.request(`onebit:${name}`, options, (lock) =>
      lock ? new Promise<void>((released) => granted(released)) : granted(undefined),
    );
  });
  clearInterval(keepAlive);
  return release;
}

export async function withLock<T>(name: string, work: () => T): Promise<T> {
  const release = await takeLock(name);
  try {
    return work();
  } finally {
    release?.();
  }
}
