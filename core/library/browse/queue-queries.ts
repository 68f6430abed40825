/** What the queue asks of the library. It holds only ids, which travel between threads as typed arrays. */
import type { TrackRef } from '../../formats/types.ts';
import type { Store } from '../store/store.ts';
import type { TrackSelection } from '../types.ts';
import { playablesById, selectedIds, trackIdOf } from './selection.ts';

function idsOfSelection(store: Store, selection: TrackSelection): Int32Array {
  return new Int32Array(store.read(() => selectedIds(store, selection)));
}

/** 0 stands for a track that is not in the library. */
function idsOfFiles(store: Store, refs: TrackRef[]): Int32Array {
  return store.read(() => Int32Array.from(refs, (ref) => trackIdOf(store, ref) ?? 0));
}

function albumIdsOfTracks(store: Store, ids: Int32Array): Int32Array {
  const sql = `
    SELECT coalesce(p.albumId, 0) FROM json_each(?) j
    LEFT JOIN tracks t ON t.id = j.value LEFT JOIN parts p ON p.id = t.partId ORDER BY j.key`;
  return Int32Array.from(store.column(sql, `[${ids.join()}]`));
}

export const queueQueries = { idsOfSelection, idsOfFiles, albumIdsOfTracks, playablesById };
