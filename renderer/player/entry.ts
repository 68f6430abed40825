/** What else is known about the entry that is playing. */
import type { Analysis } from '../../core/library/analysis/types.ts';
import type { Track } from '../../core/library/types.ts';
import type { QueueEntry } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer, useQuery, type Answer } from '../connection/use-query.ts';

/** Undefined for a file that is played from outside the library. */
export function useLibraryTrack(entry: QueueEntry): Track | undefined {
  const ids = entry.id === undefined ? [] : [entry.id];
  return useAnswer(queries.library.tracksById, { ids }).data?.[0];
}

export function useAnalysis(entry: QueueEntry | null): Answer<Analysis | null> {
  return useQuery(
    ['analysis', entry?.info.ref, entry?.key],
    async (options) => entry && api.analysis.track({ queueKey: entry.key }, options),
    { revision: 0 },
  );
}
