import { albumDetail } from '../browse/album-detail.ts';
import { albumFiles, bookletFile } from '../browse/album-files.ts';
import { listAlbums } from '../browse/albums.ts';
import { facets } from '../browse/facets.ts';
import { folderDetail, listMusicFolders } from '../browse/folders.ts';
import { home } from '../browse/home.ts';
import { letterIndex } from '../browse/letter-index.ts';
import { listNames, listPeople } from '../browse/names.ts';
import { artistDetail, personDetail } from '../browse/people.ts';
import { listProblems } from '../browse/problems.ts';
import { queueQueries } from '../browse/queue-queries.ts';
import { similarTracks } from '../browse/similar.ts';
import { listTracks } from '../browse/track-pages.ts';
import { tracksById } from '../browse/tracks.ts';
import { composerDetail, workDetail } from '../browse/works.ts';
import { forgetUnavailable } from '../catalogue/removal.ts';
import type { TrackRef } from '../../formats/types.ts';
import type { Library } from '../library.ts';
import { mpdCalls } from '../mpd/calls.ts';
import { search } from '../search/search.ts';
import type { SharedProgress } from '../shared-progress.ts';
import type { Store } from '../store/store.ts';
import { exportUserData } from '../user/backup.ts';
import { clearHistory, listHistory } from '../user/history.ts';
import { mergePeople, unmergePerson } from '../user/merges.ts';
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
import { joinAlbums, resetGrouping, splitAlbum } from '../user/regroup.ts';
import { listUndos } from '../user/undo-log.ts';

/** Each takes the store first, and only reads, or else does its own waiting for the lock. */
const QUERIES = {
  ...queueQueries,
  albumDetail,
  albumFiles,
  artistDetail,
  composerDetail,
  exportM3u,
  exportUserData,
  facets,
  folderDetail,
  home,
  importLibrary: async (store: Store, path: string, progress?: SharedProgress) =>
    (await import('../import/import-library.ts')).importLibrary(store, path, progress),
  importPlaylist,
  letterIndex,
  listAlbums,
  listEntries,
  listHistory,
  listMusicFolders,
  listNames,
  listPeople,
  listPlaylists,
  listProblems,
  listTracks,
  listUndos,
  personDetail,
  playlistById,
  search,
  similarTracks,
  tracksById,
  workDetail,
};

/** Each is run as one transaction, once no other program has the lock. */
const CHANGES = {
  addEntries,
  clearHistory,
  createPlaylist,
  deletePlaylist,
  favourAlbums,
  favourTracks,
  forgetUnavailable,
  joinAlbums,
  mergePeople,
  moveEntries,
  rateTracks,
  removeEntries,
  resetGrouping,
  splitAlbum,
  unmergePerson,
  updatePlaylist,
};

type OnStore = Record<string, (store: Store, ...args: never[]) => unknown>;

type WithoutStore<Calls> = {
  [Name in keyof Calls]: Calls[Name] extends (store: Store, ...args: infer Args) => infer Result
    ? (...args: Args) => Result | Promise<Result>
    : never;
};

function onStore<Calls extends OnStore>(
  store: Store,
  calls: Calls,
  run: (call: () => unknown) => unknown,
): WithoutStore<Calls> {
  const bound = Object.entries(calls).map(([name, call]) => [
    name,
    (...args: never[]) => run(() => call(store, ...args)),
  ]);
  return Object.fromEntries(bound) as WithoutStore<Calls>;
}

/** All that other threads may ask of the library. Arguments and results are plain data. */
export function libraryCalls(library: Library) {
  const { store, tagEditor } = library;
  return {
    ...onStore(store, QUERIES, (query) => query()),
    ...onStore(store, CHANGES, (change) => store.writeWhenFree(change)),
    ...mpdCalls(store, () => library.isScanning),
    status: library.status.bind(library),
    start: library.start.bind(library),
    addFolder: library.addFolder.bind(library),
    removeFolder: library.removeFolder.bind(library),
    undo: library.undo.bind(library),
    scan: library.scan.bind(library),
    scanInBackground: library.scanInBackground.bind(library),
    cancelScan: library.cancelScan.bind(library),
    restore: library.restore.bind(library),
    playable: library.playable.bind(library),
    findTrack: library.findTrack.bind(library),
    recordPlay: library.recordPlay.bind(library),
    coverFile: library.coverFile.bind(library),
    coverIdFor: library.coverIdFor.bind(library),
    bookletFile: (id: string, size?: number) => bookletFile(store, library.covers, id, size),
    lyrics: async (ref: TrackRef) => (await import('../../formats/lyrics.ts')).readLyrics(ref),
    close: library.close.bind(library),
    readTags: tagEditor.read.bind(tagEditor),
    editTags: tagEditor.edit.bind(tagEditor),
    listTagEdits: tagEditor.edits.bind(tagEditor),
    undoTagEdit: tagEditor.undo.bind(tagEditor),
  };
}

export type LibraryCalls = ReturnType<typeof libraryCalls>;
