import { useEffect, useEffectEvent, useState, useSyncExternalStore } from 'react';
import { messageOf } from '../state/notices.ts';
import { useServer } from '../state/server.ts';
import { useConnection } from './connect.ts';
import { recentCache } from './recent.ts';

export interface Answer<T> {
  data?: T;
  error?: string;
}

type Fetch<T> = (options: { signal: AbortSignal }) => Promise<T>;

/** One question to the server, shared by all who ask it. At most one request is under way. */
class Query<T> {
  #answer: Answer<T> = {};
  #answered: string | undefined;
  #wanted: string | undefined;
  #request: AbortController | undefined;
  readonly #listeners = new Set<() => void>();

  readonly answer = (): Answer<T> => this.#answer;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => {
      this.#listeners.delete(listener);
      if (this.#listeners.size > 0) return;
      this.#request?.abort();
      this.#request = undefined;
      if (this.#answer.error) this.#answered = undefined;
    };
  };

  async refresh(revision: string, fetch: Fetch<T>): Promise<void> {
    this.#wanted = revision;
    if (this.#request) return;
    const { signal } = (this.#request = new AbortController());
    while (this.#answered !== this.#wanted) {
      const asked: string = this.#wanted;
      const answer = await fetch({ signal }).then(
        (data) => ({ data }),
        (error: unknown) => ({ error: messageOf(error) }),
      );
      if (signal.aborted) return;
      this.#answer = answer;
      this.#answered = asked;
      for (const listener of this.#listeners) listener();
    }
    this.#request = undefined;
  }
}

const queries = recentCache<object>(200);

/** Changes whenever an answer may be out of date: by default, with the library. */
export function useRevision(own?: number): string {
  const epoch = useConnection((connection) => connection.epoch);
  return `${epoch}:${useServer((server) => own ?? server.library.revision)}`;
}

interface QueryOptions {
  /** For answers that do not follow the library. */
  revision?: number;
  /** Shows the last key's answer until the new one comes. */
  keepPrevious?: boolean;
}

/** `key` must hold everything that `fetch` depends on. */
export function useQuery<T>(key: unknown[], fetch: Fetch<T>, options: QueryOptions = {}): Answer<T> {
  const query = queries(JSON.stringify(key), () => new Query<T>());
  const revision = useRevision(options.revision);
  const answer = useSyncExternalStore(query.subscribe, query.answer);
  const refresh = useEffectEvent((target: Query<T>, at: string) => void target.refresh(at, fetch));
  useEffect(() => refresh(query, revision), [query, revision]);

  const [previous, setPrevious] = useState(answer);
  const answered = 'data' in answer || 'error' in answer;
  if (answered && previous !== answer) setPrevious(answer);
  return options.keepPrevious && !answered ? previous : answer;
}
