/** The cache of the server's answers. An answer is good until the server says that its subject has changed. */
import { createTanstackQueryUtils } from '@orpc/tanstack-query';
import { QueryClient, type Query, type QueryFilters } from '@tanstack/react-query';
import { useServer } from '../state/server.ts';
import { api } from './api.ts';
import { useConnection } from './connect.ts';

export const queries = createTanstackQueryUtils(api);

export const queryClient = new QueryClient({
  defaultOptions: {
    // The server is on this computer or beside it, so what the browser thinks of the internet does not matter.
    queries: { staleTime: Infinity, gcTime: 120_000, retry: false, networkMode: 'always' },
  },
});

/** Asked before the last change, and not yet answered. */
const overtaken = new WeakSet<Query>();

/** A request under way is let finish, and then asked again: cancelling it would show nothing until a scan ends. */
function refresh(filters: QueryFilters = {}): void {
  for (const query of queryClient.getQueryCache().findAll({ ...filters, fetchStatus: 'fetching' }))
    overtaken.add(query);
  void queryClient.invalidateQueries(filters, { cancelRefetch: false });
}

export function keepAnswersFresh(): void {
  queryClient.getQueryCache().subscribe(({ query }) => {
    if (query.state.fetchStatus === 'idle' && overtaken.delete(query))
      setTimeout(() => refresh({ queryKey: query.queryKey, exact: true }));
  });
  useConnection.subscribe((now, before) => now.epoch !== before.epoch && refresh());
  useServer.subscribe((now, before) => {
    const libraryChanged = now.library?.revision !== before.library?.revision;
    if (libraryChanged)
      for (const subject of [queries.library, queries.playlists, queries.tags]) refresh({ queryKey: subject.key() });
    if (libraryChanged || now.player?.queueRevision !== before.player?.queueRevision)
      refresh({ queryKey: queries.queue.key() });
  });
}
