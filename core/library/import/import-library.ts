import { basename, resolve } from 'node:path';
import { OnebitError } from '../../errors.ts';
import { Catalogue } from '../catalogue/catalogue.ts';
import { RATED_BY } from '../catalogue/track-rows.ts';
import { advance, isCancelled, newProgress } from '../shared-progress.ts';
import type { Store } from '../store/store.ts';
import type { ImportResult } from '../types.ts';
import { IntakeLog } from '../user/intake-log.ts';
import { insertUnlessPresent } from '../user/playlists.ts';
import { findForeignTracks } from './find-tracks.ts';
import { type ForeignLibrary, type ForeignTrack, readItunesLibrary } from './itunes.ts';

/** The share of an import's time that reading the file takes. */
const READING = 0.5;

type Marks = Record<'rating' | 'ratedBy' | 'favourite' | 'plays' | 'earlierPlays' | 'addedAt', number> & {
  lastPlayedAt: number | null;
};

/** The other player may have listed one recording several times. A figure only ever rises, so a second import changes none. */
function merged(own: Marks, foreign: ForeignTrack[]): Marks {
  const rating = Math.max(...foreign.map((track) => track.rating));
  const earlierPlays = Math.max(
    own.earlierPlays,
    foreign.reduce((sum, track) => sum + track.plays, 0),
  );
  const plays = own.plays - own.earlierPlays + earlierPlays;
  return {
    ...own,
    ...(rating > 0 && own.ratedBy <= RATED_BY.import && { rating, ratedBy: RATED_BY.import }),
    favourite: Number(own.favourite === 1 || foreign.some((track) => track.favourite)),
    plays,
    earlierPlays,
    lastPlayedAt:
      (plays && Math.max(own.lastPlayedAt ?? 0, ...foreign.map((track) => track.lastPlayedAt ?? 0))) || null,
    addedAt: Math.min(own.addedAt, ...foreign.map((track) => track.addedAt ?? Infinity)),
  };
}

function takeOver(
  catalogue: Catalogue,
  path: string,
  foreign: ForeignLibrary,
  onProgress: (fraction: number) => void,
): ImportResult {
  const { store } = catalogue;
  const ids = findForeignTracks(store, foreign.tracks);
  const counts = { ratings: 0, plays: 0 };
  const log = new IntakeLog(store);
  const groups = [...Map.groupBy(ids.keys(), (track) => ids.get(track)!)];
  for (const [index, [id, tracks]] of groups.entries()) {
    onProgress(index / groups.length);
    const sql =
      'SELECT rating, ratedBy, favourite, plays, earlierPlays, lastPlayedAt, addedAt FROM tracks WHERE id = ?';
    const before = store.get<Marks>(sql, id)!;
    const after = merged(before, tracks);
    if (JSON.stringify(after) === JSON.stringify(before)) continue;
    const assignments = Object.keys(after).map((column) => `${column} = @${column}`);
    const folderId = store.value(`UPDATE tracks SET ${assignments.join()} WHERE id = @id RETURNING folderId`, {
      ...after,
      id,
    });
    if (after.addedAt !== before.addedAt) catalogue.touchFolder(folderId);
    counts.ratings += Number(after.rating !== before.rating);
    counts.plays += Number(after.plays !== before.plays);
    log.noteTrack(id, before, after);
  }
  const added = foreign.playlists.flatMap(({ name, tracks }) => {
    const found = tracks.flatMap((track) => ids.get(track) ?? []);
    return (found.length > 0 && insertUnlessPresent(store, name, 'imported', undefined, found)) || [];
  });
  log.playlistIds.push(...added);
  const undoId = log.save(`Imported ${basename(path)}`);
  const unmatched = foreign.tracks
    .filter((track) => !ids.has(track))
    .map(({ title, artist, location }) => ({ title, artist, location }));
  return { matched: ids.size, ...counts, playlists: added.length, unmatched, undoId };
}

/** Takes ratings, plays, dates and playlists from another player's library. A rating given in Onebit stays. */
export async function importLibrary(store: Store, given: string, progress = newProgress()): Promise<ImportResult> {
  const path = resolve(given);
  function reach(fraction: number): void {
    advance(progress, fraction);
    if (isCancelled(progress)) throw new OnebitError('cancelled', 'The import was cancelled, and nothing was changed');
  }
  const foreign = await readItunesLibrary(path, (fraction) => reach(READING * fraction));
  return store.writeWhenFree(() => {
    const result = Catalogue.change(store, (catalogue) =>
      takeOver(catalogue, path, foreign, (fraction) => reach(READING + (1 - READING) * fraction)),
    );
    // Until the transaction ends, all of it can still be dropped.
    reach(1);
    return result;
  });
}
