/** What the queue asks of the library. It holds only ids, which travel between threads as typed arrays. */
import type { TrackRef } from '../../formats/types.ts';
import type { Store } from '../store/store.ts';
import type { Filter, TrackSelection } from '../types.ts';
import { trackConditions } from './conditions.ts';
import { playablesById, selectedIds, trackIdOf } from './selection.ts';

function idsOfSelection(store: Store, selection: TrackSelection): Int32Array {
  return new Int32Array(store.read(() => selectedIds(store, selection)));
}

function randomTrackId(store: Store, filter: Filter | undefined): number | undefined {
  return store.read(() => {
    const { sql, values } = trackConditions(store, filter);
    const skipped = Math.floor(Math.random() * store.value(`SELECT count(*) FROM tracks t WHERE ${sql}`, values));
    return store.value(`SELECT t.id FROM tracks t WHERE ${sql} LIMIT 1 OFFSET ?`, values, skipped);
  });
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

export const queueQueries = { idsOfSelection, randomTrackId, idsOfFiles, albumIdsOfTracks, playablesById };
