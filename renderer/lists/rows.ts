import { useEffect, useSyncExternalStore } from 'react';
import { recentCache } from '../connection/recent.ts';
import { useRevision } from '../connection/use-query.ts';
import { messageOf } from '../state/notices.ts';
import type { Span } from './spans.ts';

const PAGE_ROWS = 100;
const MOST_ROWS_A_REQUEST = 1000;
const PAGES_KEPT = 30;

/** A list of which only some rows may be at hand. */
export interface Rows<T> {
  /** Changes when these become the rows of another list, as with a new filter or order. */
  key: string;
  /** Undefined until the first answer. */
  total: number | undefined;
  error?: string;
  at(index: number): T | undefined;
  /** Says which rows are on screen. */
  want: (first: number, last: number) => void;
  read(spans: Span[]): Promise<T[]>;
}

export function rowsOf<T>(items: T[]): Rows<T> {
  return {
    key: '',
    total: items.length,
    at: (index) => items[index],
    want: () => {},
    read: async (spans) => spans.flatMap(({ start, end }) => items.slice(start, end)),
  };
}

type FetchPage<T> = (range: { offset: number; limit: number }) => Promise<{ total: number; items: T[] }>;

/** Fetches one page at a time, so a fast scroll asks only for where it stops. Stale rows show until they are replaced. */
class PagedList<T> {
  readonly #fetch: FetchPage<T>;
  readonly #pages = new Map<number, { items: T[]; revision: string }>();
  readonly #listeners = new Set<() => void>();
  #wanted = [0];
  #revision = '';
  #loading = false;
  #rows: Rows<T>;

  constructor(key: string, fetch: FetchPage<T>) {
    this.#fetch = fetch;
    this.#rows = {
      key,
      total: undefined,
      at: (index) => this.#at(index),
      want: (first, last) => {
        const [from, to] = [Math.floor(first / PAGE_ROWS), Math.floor(last / PAGE_ROWS)];
        this.#wanted = Array.from({ length: to - from + 1 }, (_, step) => from + step);
        void this.#load();
      },
      read: (spans) => this.#read(spans),
    };
  }

  readonly rows = (): Rows<T> => this.#rows;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  refresh(revision: string): void {
    this.#revision = revision;
    void this.#load();
  }

  #at(index: number): T | undefined {
    return this.#pages.get(Math.floor(index / PAGE_ROWS))?.items[index % PAGE_ROWS];
  }

  async #read(spans: Span[]): Promise<T[]> {
    const items: T[] = [];
    for (const { start, end } of spans) {
      for (let offset = start; offset < end; offset += MOST_ROWS_A_REQUEST) {
        const limit = Math.min(MOST_ROWS_A_REQUEST, end - offset);
        // The rows that are on screen are the ones that the user means, even if the list has since moved on.
        const held = Array.from({ length: limit }, (_, step) => this.#at(offset + step));
        items.push(...(held.includes(undefined) ? (await this.#fetch({ offset, limit })).items : (held as T[])));
      }
    }
    return items;
  }

  #nextPage(): number | undefined {
    const stale = this.#wanted.filter((page) => this.#pages.get(page)?.revision !== this.#revision);
    return stale.find((page) => !this.#pages.has(page)) ?? stale[0];
  }

  async #load(): Promise<void> {
    if (this.#loading || !this.#revision) return;
    this.#loading = true;
    for (let page = this.#nextPage(); page !== undefined; page = this.#nextPage()) {
      const revision = this.#revision;
      try {
        const { total, items } = await this.#fetch({ offset: page * PAGE_ROWS, limit: PAGE_ROWS });
        this.#pages.delete(page);
        this.#pages.set(page, { items, revision });
        if (this.#pages.size > PAGES_KEPT) this.#pages.delete(this.#pages.keys().next().value!);
        this.#publish({ total, error: undefined });
      } catch (error) {
        this.#publish({ error: messageOf(error) });
        break;
      }
    }
    this.#loading = false;
  }

  #publish(changes: Partial<Rows<T>>): void {
    this.#rows = { ...this.#rows, ...changes };
    for (const listener of this.#listeners) listener();
  }
}

const lists = recentCache<object>(24);

/** `key` must hold everything that `fetch` depends on. With no `revision`, the list follows the library. */
export function useRows<T>(key: unknown[], fetch: FetchPage<T>, revision?: number): Rows<T> {
  const name = JSON.stringify(key);
  const list = lists(name, () => new PagedList(name, fetch));
  const at = useRevision(revision);
  useEffect(() => list.refresh(at), [list, at]);
  return useSyncExternalStore(list.subscribe, list.rows);
}
