import { albumDetail, listAlbums } from '../browse/albums.ts';
import { facets } from '../browse/facets.ts';
import { folderDetail, listMusicFolders } from '../browse/folders.ts';
import { artistDetail, listNames } from '../browse/names.ts';
import { listProblems } from '../browse/problems.ts';
import { queueQueries } from '../browse/queue-queries.ts';
import { search } from '../browse/search.ts';
import { listTracks, tracksById } from '../browse/tracks.ts';
import { composerDetail, workDetail } from '../browse/works.ts';
import { exportUserData } from '../user/backup.ts';
import { clearHistory, listHistory } from '../user/history.ts';
import { exportM3u, importPlaylist } from '../user/playlist-files.ts';
import { listEntries, listPlaylists, playlistById } from '../user/playlist-queries.ts';
import {
  addEntries,
  createPlaylist,
  deletePlaylist,
  moveEntries,
  removeEntries,
  updatePlaylist,
} from '../user/playlists.ts';
import { favourAlbums, favourTracks, rateTracks } from '../user/ratings.ts';
import type { Library } from '../library.ts';
import type { Store } from '../store/store.ts';

/** Each takes the store first. */
const QUERIES = {
  ...queueQueries,
  albumDetail,
  listAlbums,
  facets,
  folderDetail,
  artistDetail,
  listNames,
  search,
  listTracks,
  tracksById,
  composerDetail,
  workDetail,
  clearHistory,
  listHistory,
  favourAlbums,
  favourTracks,
  rateTracks,
  listMusicFolders,
  listProblems,
  exportUserData,
  exportM3u,
  importPlaylist,
  listEntries,
  listPlaylists,
  playlistById,
  addEntries,
  createPlaylist,
  deletePlaylist,
  moveEntries,
  removeEntries,
  updatePlaylist,
};

type WithoutStore<Queries> = {
  [Name in keyof Queries]: Queries[Name] extends (store: Store, ...args: infer Args) => infer Result
    ? (...args: Args) => Result
    : never;
};

function onStore<Queries extends Record<string, (store: Store, ...args: never[]) => unknown>>(
  store: Store,
  queries: Queries,
): WithoutStore<Queries> {
  const bound = Object.entries(queries).map(([name, query]) => [name, query.bind(null, store)]);
  return Object.fromEntries(bound) as WithoutStore<Queries>;
}

/** All that other threads may ask of the library. Arguments and results are plain data. */
export function libraryCalls(library: Library) {
  const { tagEditor } = library;
  return {
    ...onStore(library.store, QUERIES),
    status: library.status.bind(library),
    start: library.start.bind(library),
    addFolder: library.addFolder.bind(library),
    removeFolder: library.removeFolder.bind(library),
    forgetUnavailable: library.forgetUnavailable.bind(library),
    scan: library.scan.bind(library),
    scanInBackground: library.scanInBackground.bind(library),
    cancelScan: library.cancelScan.bind(library),
    restore: library.restore.bind(library),
    playable: library.playable.bind(library),
    findTrack: library.findTrack.bind(library),
    recordPlay: library.recordPlay.bind(library),
    coverFile: library.coverFile.bind(library),
    coverIdFor: library.coverIdFor.bind(library),
    close: library.close.bind(library),
    readTags: tagEditor.read.bind(tagEditor),
    editTags: tagEditor.edit.bind(tagEditor),
    listTagEdits: tagEditor.edits.bind(tagEditor),
    undoTagEdit: tagEditor.undo.bind(tagEditor),
  };
}

export type LibraryCalls = ReturnType<typeof libraryCalls>;
