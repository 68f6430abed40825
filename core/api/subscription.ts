/** A client that cannot keep up loses its oldest events instead of growing the server. */
const MAX_BACKLOG = 256;

/** Turns a listener into a stream that ends with its request. `listen` returns the function that stops it. */
export async function* subscription<T>(
  listen: (emit: (event: T) => void) => () => void,
  signal: AbortSignal | undefined,
): AsyncGenerator<T> {
  const backlog: T[] = [];
  let wake = (): void => {};
  const stop = listen((event) => {
    if (backlog.push(event) > MAX_BACKLOG) backlog.shift();
    wake();
  });
  signal?.addEventListener('abort', () => wake(), { once: true });
  try {
    while (!signal?.aborted) {
      if (backlog.length > 0) yield backlog.shift() as T;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
  } finally {
    stop();
  }
}
