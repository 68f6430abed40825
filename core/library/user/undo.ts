import { OnebitError } from '../../errors.ts';
import { detailsOf } from '../../formats/tags/details.ts';
import type { TrackInfo } from '../../formats/types.ts';
import { Catalogue } from '../catalogue/catalogue.ts';
import { correctedTags } from '../catalogue/corrections.ts';
import { keepMusicFolder } from '../catalogue/music-folders.ts';
import { RATED_BY } from '../catalogue/track-rows.ts';
import { starsOf } from '../model/track-facts.ts';
import { LIST, type Store } from '../store/store.ts';
import { recountPlays } from './history.ts';
import { dropUndo, type Row, type Steps } from './undo-log.ts';

/** The albums are made from these, and the other marks are the tracks' own affair. */
const ALBUM_MARKS = ['albumFavourite', 'grouping', 'addedAt'];

function insertRow(store: Store, table: string, row: Row): void {
  const columns = Object.keys(row);
  store.run(
    `INSERT OR IGNORE INTO ${table} (${columns.join()}) VALUES (${columns.map((name) => `@${name}`).join()})`,
    row,
  );
}

/** A forgotten track is dropped for good once nothing but an undo names it. */
function insertForKnownTracks(store: Store, table: string, rows: Row[]): void {
  const known = 'SELECT 1 FROM tracks WHERE id = @trackId UNION SELECT 1 FROM departed WHERE id = @trackId';
  for (const row of rows) if (store.value(known, row)) insertRow(store, table, row);
}

function restoreMarks(catalogue: Catalogue, rows: Row[]): void {
  const columns = Object.keys(rows[0] ?? {}).filter((name) => name !== 'id');
  const assignments = `SET ${columns.map((name) => `${name} = @${name}`).join()} WHERE id = @id`;
  const shapesAlbums = columns.some((name) => ALBUM_MARKS.includes(name));
  for (const row of rows) {
    const folderId = catalogue.store.value(`UPDATE tracks ${assignments} RETURNING folderId`, row);
    if (!folderId) catalogue.store.run(`UPDATE departed ${assignments}`, row);
    else if ('corrections' in row) catalogue.touchTrack({ id: Number(row.id), folderId });
    else if (shapesAlbums) catalogue.touchFolder(folderId);
    if ('plays' in row) recountPlays(catalogue.store, Number(row.id), 0, null);
    if (folderId && row.ratedBy === RATED_BY.tags) rateByTags(catalogue.store, Number(row.id));
  }
}

/** The file may have been rated, or first found, since the change that is undone. */
function rateByTags(store: Store, id: number): void {
  const { tags } = JSON.parse(store.value<string>('SELECT info FROM details WHERE trackId = ?', id)) as TrackInfo;
  const corrections = store.value<string | null>('SELECT corrections FROM tracks WHERE id = ?', id);
  store.run('UPDATE tracks SET rating = ? WHERE id = ?', starsOf(detailsOf(correctedTags(tags, corrections))), id);
}

function takeBackRatings(catalogue: Catalogue, rows: Row[]): void {
  const stands = (table: string): string =>
    `SELECT 1 FROM ${table} WHERE id = @id AND rating = @given AND ratedBy = @givenBy`;
  const standing = rows.filter((row) => catalogue.store.value(`${stands('tracks')} UNION ${stands('departed')}`, row));
  restoreMarks(
    catalogue,
    standing.map(({ id, rating, ratedBy }) => ({ id, rating, ratedBy })),
  );
}

/** A track whose file has been found since stays as it is now. */
function restoreForgotten(catalogue: Catalogue, { folder, tracks }: Steps['forgotten']): void {
  const { store } = catalogue;
  insertRow(store, 'folders', { ...folder, signature: null, online: 0 });
  const folderId = store.value('SELECT id FROM folders WHERE path = ?', folder.path);
  for (const { info, ...track } of tracks) {
    const sql =
      'SELECT 1 FROM tracks WHERE id = @id OR (folderId = @folderId AND file = @file AND track = @track AND area = @area)';
    if (store.value(sql, { ...track, folderId })) continue;
    store.run('DELETE FROM departed WHERE id = ?', track.id);
    insertRow(store, 'tracks', { ...track, folderId, partId: 0 });
    insertRow(store, 'details', { trackId: track.id, info });
    catalogue.touchTrack({ id: track.id as number, folderId });
  }
}

const REVERSALS: { [Kind in keyof Steps]: (catalogue: Catalogue, data: Steps[Kind]) => void } = {
  marks: restoreMarks,
  forgotten: restoreForgotten,
  history({ store }, { plays, tracks }) {
    insertForKnownTracks(store, 'plays', plays);
    for (const { id, earlierPlays, lastPlayedAt } of tracks)
      recountPlays(store, Number(id), Number(earlierPlays), lastPlayedAt as number | null);
  },
  playlist: ({ store }, row) => insertRow(store, 'playlists', row),
  entries({ store }, rows) {
    if (rows.length > 0 && !store.value('SELECT 1 FROM playlists WHERE id = ?', rows[0].playlistId))
      throw new OnebitError('missing', 'That playlist no longer exists, so undo its deletion first');
    insertForKnownTracks(store, 'entries', rows);
  },
  givenRatings: takeBackRatings,
  addedPlaylists({ store }, rows) {
    for (const row of rows)
      if (store.value('DELETE FROM playlists WHERE id = @id AND changedAt = @changedAt RETURNING 1', row))
        store.run('DELETE FROM entries WHERE playlistId = ?', row.id);
  },
  addedPlays({ store }, plays) {
    for (const play of plays) store.run('DELETE FROM plays WHERE trackId = @trackId AND playedAt = @playedAt', play);
  },
  merges({ store, names }, { keys, rows }) {
    store.run(`DELETE FROM merges WHERE key IN ${LIST}`, JSON.stringify(keys));
    for (const row of rows) insertRow(store, 'merges', row);
    names.regroup(keys);
  },
  musicFolder: ({ store }, path) => keepMusicFolder(store, path),
};

/** With no id it takes back the latest. What has been done since stays. Says whether a music folder is back, to be scanned. */
export function undo(store: Store, undoId: number | undefined, mayAddFolders: boolean): { needsScan: boolean } {
  return Catalogue.change(store, (catalogue) => {
    const id = store.value<number | null>('SELECT max(id) FROM undos WHERE coalesce(id = ?, 1)', undoId ?? null);
    if (!id) throw new OnebitError('missing', undoId ? 'That can no longer be undone' : 'There is nothing to undo');
    const steps = store.all<{ id: number; kind: keyof Steps }>(
      'SELECT id, kind FROM undoSteps WHERE undoId = ? ORDER BY id',
      id,
    );
    const needsScan = steps.some(({ kind }) => kind === 'musicFolder');
    if (needsScan && !mayAddFolders)
      throw new OnebitError('invalid', 'This can only be undone on the computer that runs Onebit');
    for (const step of steps)
      REVERSALS[step.kind](
        catalogue,
        JSON.parse(store.value<string>('SELECT data FROM undoSteps WHERE id = ?', step.id)) as never,
      );
    dropUndo(store, id);
    return { needsScan };
  });
}
