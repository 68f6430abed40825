import { useEffect, useState } from 'react';
import { useConnection } from './connect.ts';

export type OpenStream<T> = (input: undefined, options: { signal: AbortSignal }) => Promise<AsyncIterable<T>>;

/** Hands each value to `onValue` until the function that it returns is called, or the connection ends. */
export function followStream<T>(open: OpenStream<T>, onValue: (value: T) => void): () => void {
  const request = new AbortController();
  const follow = async (): Promise<void> => {
    for await (const value of await open(undefined, { signal: request.signal })) onValue(value);
  };
  // A stream fails only with its connection, which the shell reports.
  follow().catch(() => {});
  return () => request.abort();
}

/** The latest value of a stream. `open` must keep its identity between renders. */
export function useStream<T>(open: OpenStream<T>): T | undefined {
  const online = useConnection((connection) => connection.state === 'online');
  const [value, setValue] = useState<T>();
  useEffect(() => (online ? followStream(open, setValue) : undefined), [open, online]);
  return value;
}
