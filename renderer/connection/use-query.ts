import type { ProcedureUtils } from '@orpc/tanstack-query';
import { hashKey, useQuery as useCachedQuery, type QueryFunction, type QueryKey } from '@tanstack/react-query';
import { messageOf } from '../state/notices.ts';
import { queries } from './queries.ts';

export interface Answer<T> {
  data?: T;
  error?: string;
}

/** A leaf of `queries`. */
export type Route<Input, Output> = ProcedureUtils<Record<never, never>, Input, Output, Error>;

export interface Question<T> {
  queryKey: QueryKey;
  queryFn: QueryFunction<T>;
}

export function question<Input, Output>(route: Route<Input, Output>, input: Input): Question<Output> {
  return (route as Route<unknown, Output>).queryOptions({ input }) as Question<Output>;
}

interface AnswerOptions {
  /** Shows the answer to the last input until the new one comes. */
  keepPrevious?: boolean;
  /** While false, nothing is asked. */
  enabled?: boolean;
}

/** A failure takes the place of an older answer, whose subject may be gone. */
const answerOf = <T>({ data, error }: { data?: T; error: unknown }): Answer<T> =>
  error ? { error: messageOf(error) } : { data };

/** The answer of one route, as in `useAnswer(queries.library.album, { id })`. */
export function useAnswer<Input, Output>(
  route: Route<Input, Output>,
  input: NoInfer<Input>,
  { keepPrevious, enabled }: AnswerOptions = {},
): Answer<Output> {
  return answerOf(
    useCachedQuery<Output>({
      ...question(route, input),
      enabled,
      placeholderData: (previous) => (keepPrevious ? previous : undefined),
    }),
  );
}

/**
 * For an answer that is worked out from a route's, or that follows a `revision` of its own and not the library's.
 * `key` must hold everything that `fetch` depends on.
 */
export function useQuery<T>(
  key: unknown[],
  fetch: (options: { signal: AbortSignal }) => Promise<T>,
  { revision, keepPrevious }: AnswerOptions & { revision?: number } = {},
): Answer<T> {
  const name = hashKey(key);
  return answerOf(
    useCachedQuery<T>({
      queryKey: revision === undefined ? [...queries.library.key(), name] : [name, revision],
      queryFn: ({ signal }) => fetch({ signal }),
      placeholderData: (previous, query) => (keepPrevious || query?.queryKey[0] === name ? previous : undefined),
    }),
  );
}
