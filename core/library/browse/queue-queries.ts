/** What the queue asks of the library. It holds only ids, which travel between threads as typed arrays. */
import type { TrackRef } from '../../formats/types.ts';
import { musicFolderPaths } from '../catalogue/music-folders.ts';
import type { Store } from '../store/store.ts';
import type { Filter, TrackSelection } from '../types.ts';
import { columnOfParts, partOfTrack } from './owners.ts';
import { idsOf, passingTracks } from './passing.ts';
import { playablesById, selectedIds, trackIdOf } from './selection.ts';
import { orderedTracks } from './track-order.ts';

function idsOfSelection(store: Store, selection: TrackSelection): Int32Array {
  if (selection.kind === 'query' && !selection.rows) return orderedTracks(store, selection.query);
  return new Int32Array(store.read(() => selectedIds(store, selection)));
}

function randomTrackId(store: Store, filter: Filter | undefined): number | undefined {
  const ids = store.read(() => idsOf(passingTracks(store, filter)));
  return ids.at(Math.floor(Math.random() * ids.length));
}

/** 0 stands for a track that is not in the library. */
function idsOfFiles(store: Store, refs: TrackRef[]): Int32Array {
  return store.read(() => Int32Array.from(refs, (ref) => trackIdOf(store, ref) ?? 0));
}

function albumIdsOfTracks(store: Store, ids: Int32Array): Int32Array {
  const [partOf, albumOf] = store.read(() => [partOfTrack(store), columnOfParts(store, 'albumId')]);
  return ids.map((id) => albumOf[partOf[id] ?? 0]);
}

export const queueQueries = {
  idsOfSelection,
  randomTrackId,
  idsOfFiles,
  albumIdsOfTracks,
  playablesById,
  musicFolderPaths,
};
