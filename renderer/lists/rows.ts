import { hashKey, useQueries } from '@tanstack/react-query';
import { useCallback, useState } from 'react';
import { queryClient } from '../connection/queries.ts';
import { question, type Question, type Route } from '../connection/use-query.ts';
import { messageOf } from '../state/notices.ts';
import type { Span } from './spans.ts';

const PAGE_ROWS = 100;
const MOST_ROWS_A_REQUEST = 1000;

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

interface Page {
  total: number;
  items: unknown[];
}

const pageOf = (index: number): number => Math.floor(index / PAGE_ROWS);

/** The rows of a route that takes an offset and a limit. Stale rows show until they are replaced. */
export function useRows<Input, Output extends Page>(
  route: Route<Input, Output>,
  input: NoInfer<Omit<Input, 'offset' | 'limit'>>,
): Rows<Output['items'][number]> {
  const range = (offset: number, limit: number): Question<Output> =>
    question(route, { ...input, offset, limit } as Input);
  const page = (number: number): Question<Output> => range(number * PAGE_ROWS, PAGE_ROWS);

  const [wanted, setWanted] = useState({ from: 0, to: 0 });
  const [asked, setAsked] = useState(wanted);
  const want = useCallback((first: number, last: number) => {
    const [from, to] = [pageOf(first), pageOf(last)];
    setWanted((old) => (old.from === from && old.to === to ? old : { from, to }));
  }, []);

  // The first page is always held, so that the length of the list is known while others load.
  const numbers = new Set([0, ...Array.from({ length: asked.to - asked.from + 1 }, (_, step) => asked.from + step)]);
  const answers = useQueries({ queries: [...numbers].map(page) });
  // New pages wait for those under way, so a fast scroll asks only for where it stops.
  const loading = answers.map(({ isLoading }) => isLoading).includes(true);
  if (!loading && asked !== wanted) setAsked(wanted);

  const pages = new Map([...numbers].map((number, position) => [number, answers[position].data]));
  function at(index: number): Output['items'][number] | undefined {
    const number = pageOf(index);
    if (!pages.has(number)) pages.set(number, queryClient.getQueryData<Output>(page(number).queryKey));
    return pages.get(number)?.items[index % PAGE_ROWS];
  }

  async function read(spans: Span[]): Promise<Output['items']> {
    const items: Output['items'] = [];
    for (const { start, end } of spans) {
      for (let offset = start; offset < end; offset += MOST_ROWS_A_REQUEST) {
        const limit = Math.min(MOST_ROWS_A_REQUEST, end - offset);
        // The rows that are on screen are the ones that the user means, even if the list has since moved on.
        const onScreen = numbers.has(pageOf(offset)) && numbers.has(pageOf(offset + limit - 1));
        const held = Array.from({ length: limit }, (_, step) => (onScreen ? at(offset + step) : undefined));
        const fetched =
          held.includes(undefined) && (await queryClient.fetchQuery({ ...range(offset, limit), gcTime: 0 }));
        items.push(...(fetched ? fetched.items : held));
      }
    }
    return items;
  }

  const failure = answers.find(({ error }) => error)?.error;
  return {
    key: hashKey(page(0).queryKey),
    total: answers[0].data?.total,
    error: failure ? messageOf(failure) : undefined,
    at,
    want,
    read,
  };
}
