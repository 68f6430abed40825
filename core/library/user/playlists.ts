import { isDeepStrictEqual } from 'node:util';
import { OnebitError } from '../../errors.ts';
import { selectedIds } from '../browse/selection.ts';
import { counted } from '../model/text.ts';
import { LIST, type Store } from '../store/store.ts';
import type { Playlist, SmartRules, TrackSelection, Undoable } from '../types.ts';
import { type Row, UndoRecord } from './undo-log.ts';
import { playlistById, requirePlaylist, type StoredPlaylist, visibleEntries } from './playlist-queries.ts';

export function insertPlaylist(store: Store, name: string, rules: SmartRules | undefined, trackIds: number[]): number {
  const sql = 'INSERT INTO playlists (name, rules, changedAt) VALUES (?, ?, ?)';
  const id = store.run(sql, name, rules ? JSON.stringify(rules) : null, Date.now());
  insertEntries(store, id, 0, trackIds);
  return id;
}

export function entryTrackIds(store: Store, playlistId: number): number[] {
  return store.column('SELECT trackId FROM entries WHERE playlistId = ? ORDER BY position, id', playlistId);
}

/** Adds a playlist from elsewhere, unless it is here already. One that has its name stays, and `note` tells them apart. */
export function insertUnlessPresent(
  store: Store,
  name: string,
  note: string,
  rules: SmartRules | undefined,
  trackIds: number[],
): number | undefined {
  const otherName = `${name.slice(0, 480)} (${note})`;
  const namesakes = store
    .column('SELECT id FROM playlists WHERE name IN (?, ?)', name, otherName)
    .map((id) => requirePlaylist(store, id));
  if (namesakes.some((one) => isDeepStrictEqual(one.rules ?? entryTrackIds(store, one.id), rules ?? trackIds)))
    return undefined;
  return insertPlaylist(store, namesakes.some((one) => one.name === name) ? otherName : name, rules, trackIds);
}

function insertEntries(store: Store, id: number, position: number, trackIds: number[]): void {
  const sql = 'INSERT INTO entries (playlistId, position, trackId) SELECT ?, ? + key, value FROM json_each(?)';
  store.run(sql, id, position, JSON.stringify(trackIds));
}

export function createPlaylist(
  store: Store,
  { name, selection, rules }: { name: string; selection?: TrackSelection; rules?: SmartRules },
): Playlist {
  if (selection && rules) throw new OnebitError('invalid', `${name}: a playlist has either rules or tracks, not both`);
  const id = store.write(() => insertPlaylist(store, name, rules, selection ? selectedIds(store, selection) : []));
  return playlistById(store, id);
}

export function updatePlaylist(store: Store, id: number, changes: { name?: string; rules?: SmartRules }): Playlist {
  store.write(() => {
    const old = requirePlaylist(store, id);
    if (changes.rules && !old.rules) throw new OnebitError('invalid', `${old.name}: it is not a smart playlist`);
    const rules = changes.rules ?? old.rules;
    const sql = 'UPDATE playlists SET name = ?, rules = ?, changedAt = ? WHERE id = ?';
    store.run(sql, changes.name ?? old.name, rules && JSON.stringify(rules), Date.now(), id);
  });
  return playlistById(store, id);
}

export function deletePlaylist(store: Store, id: number): Undoable {
  return store.write(() => {
    const playlist = store.get<Row>('DELETE FROM playlists WHERE id = ? RETURNING *', id);
    const record = new UndoRecord(store, `Deleted the playlist ${playlist?.name ?? ''}`, !playlist);
    if (playlist) record.note('playlist', playlist);
    record.note('entries', store.all('DELETE FROM entries WHERE playlistId = ? RETURNING *', id));
    return record.result;
  });
}

function editEntries<T>(store: Store, id: number, edit: (playlist: StoredPlaylist) => T): T {
  return store.write(() => {
    const playlist = requirePlaylist(store, id);
    if (playlist.rules) throw new OnebitError('invalid', `${playlist.name}: a smart playlist is filled by its rules`);
    store.run('UPDATE playlists SET changedAt = ? WHERE id = ?', Date.now(), id);
    return edit(playlist);
  });
}

/** Frees `count` positions before a row of the list, and gives the first. Positions may have gaps. */
function makeRoom(store: Store, playlist: StoredPlaylist, before: number | undefined, count: number): number {
  const next = before === undefined ? undefined : visibleEntries(store, playlist)[before];
  if (!next) return store.value('SELECT coalesce(max(position) + 1, 0) FROM entries WHERE playlistId = ?', playlist.id);
  const position = store.value('SELECT position FROM entries WHERE id = ?', next.entryId);
  store.run(
    'UPDATE entries SET position = position + ? WHERE playlistId = ? AND position >= ?',
    count,
    playlist.id,
    position,
  );
  return position;
}

/** Gives the number of tracks added. */
export function addEntries(store: Store, id: number, selection: TrackSelection, before?: number): number {
  return editEntries(store, id, (playlist) => {
    const trackIds = selectedIds(store, selection);
    insertEntries(store, id, makeRoom(store, playlist, before, trackIds.length), trackIds);
    return trackIds.length;
  });
}

export function removeEntries(store: Store, id: number, entryIds: number[]): Undoable {
  return editEntries(store, id, ({ name }) => {
    const sql = `DELETE FROM entries WHERE playlistId = ? AND id IN ${LIST} RETURNING *`;
    const removed = store.all<Row>(sql, id, JSON.stringify(entryIds));
    const record = new UndoRecord(
      store,
      `Removed ${counted(removed.length, 'track')} from ${name}`,
      removed.length < 2,
    );
    record.note('entries', removed);
    return record.result;
  });
}

/** The entries keep their order among themselves. */
export function moveEntries(store: Store, id: number, entryIds: number[], before: number): void {
  editEntries(store, id, (playlist) => {
    const sql = `SELECT id FROM entries WHERE playlistId = ? AND id IN ${LIST} ORDER BY position`;
    const moving = store.column(sql, id, JSON.stringify(entryIds));
    const first = makeRoom(store, playlist, before, moving.length);
    for (const [index, entryId] of moving.entries())
      store.run('UPDATE entries SET position = ? WHERE id = ?', first + index, entryId);
  });
}
