/** A moved file is first seen as one track lost and another found. This gives the found one the old id and the user's data. */
import { listMusicFolders } from '../browse/folders.ts';
import { isWithin } from '../model/path-names.ts';
import type { Catalogue } from './catalogue.ts';
import { type Identity, matchTracks } from './match.ts';
import { deleteTrack, HAS_USER_DATA, type TrackRow, USER_COLUMNS } from './track-rows.ts';

interface Lost extends Identity {
  id: number;
  /** These three are null for a departed track. */
  folderId: number | null;
  partId: number | null;
  foundIn: number | null;
  lostIn: number;
  addedAt: number;
  rating: number;
  favourite: number;
  albumFavourite: number;
  plays: number;
  lastPlayedAt: number | null;
  corrections: string | null;
}

type Found = TrackRow & Identity & { folderId: number; foundIn: number };

const LOST_SOUNDS = 'SELECT sound FROM tracks WHERE lostIn IS NOT NULL UNION ALL SELECT sound FROM departed';
const PRESENT = `
  SELECT t.*, f.path AS folder FROM tracks t JOIN folders f ON f.id = t.folderId
  WHERE t.lostIn IS NULL AND (t.sound IN (${LOST_SOUNDS}) OR t.id IN (
    SELECT t.id FROM departed d CROSS JOIN folders f ON f.path = d.folder
    CROSS JOIN tracks t ON t.folderId = f.id AND t.file = d.file))
  ORDER BY t.id`;
const LOST = `
  SELECT t.id, folderId, partId, foundIn, f.path AS folder, file, track, area, stamp, sound, names, lostIn, ${USER_COLUMNS}
  FROM tracks t JOIN folders f ON f.id = t.folderId WHERE lostIn IS NOT NULL
  UNION ALL SELECT id, NULL, NULL, NULL, folder, file, track, area, stamp, sound, names, lostIn, ${USER_COLUMNS} FROM departed`;

function adopt(catalogue: Catalogue, lost: Lost, found: Found): void {
  const { store } = catalogue;
  deleteTrack(store, lost.id);
  store.run('DELETE FROM departed WHERE id = ?', lost.id);
  store.run(
    `UPDATE tracks SET id = @id, addedAt = min(addedAt, @addedAt), rating = iif(ratedBy >= @ratedBy, rating, @rating),
       ratedBy = max(ratedBy, @ratedBy), earlierPlays = earlierPlays + @earlierPlays,
       corrections = coalesce(corrections, @corrections), grouping = coalesce(grouping, @grouping),
       favourite = favourite | @favourite, albumFavourite = albumFavourite | @albumFavourite, plays = plays + @plays,
       lastPlayedAt = coalesce(lastPlayedAt, @lastPlayedAt) WHERE id = @foundId`,
    { ...lost, foundId: found.id },
  );
  for (const table of ['details', 'plays', 'entries', 'editedFiles'])
    store.run(`UPDATE OR REPLACE ${table} SET trackId = ? WHERE trackId = ?`, lost.id, found.id);
  catalogue.reindex(found.id);
  catalogue.reindex(lost.id, found);
  catalogue.touchFolder(found.folderId);
  if (lost.corrections) catalogue.touchTrack({ id: lost.id, folderId: found.folderId });
  if (lost.folderId) catalogue.touchFolder(lost.folderId);
}

/** An album that was moved and retitled at once has come back as another, and takes its old id. */
function handOverAlbumIds(catalogue: Catalogue, pairs: Map<Lost, Found>): void {
  const { store } = catalogue;
  for (const [oldPart, newPart] of new Map([...pairs].map(([lost, found]) => [lost.partId, found.partId]))) {
    const [oldId, newId] = [oldPart, newPart].map((id) => store.value('SELECT albumId FROM parts WHERE id = ?', id));
    const inUse = 'SELECT 1 FROM parts p JOIN tracks t ON t.partId = p.id WHERE p.albumId = ?';
    if (oldId < newId && !store.value(inUse, oldId)) catalogue.offerAlbumId(newId, oldId);
  }
}

export function reuniteMovedTracks(catalogue: Catalogue): void {
  const { store } = catalogue;
  if (!store.value(`SELECT EXISTS (${LOST_SOUNDS})`)) return;
  const present = store.all<Found>(PRESENT);
  if (present.length > 0) {
    const reachable = listMusicFolders(store).filter((folder) => folder.available);
    // A copy that was there all along is no move: the drive with the original may only be unplugged.
    const pairs = matchTracks(store.all<Lost>(LOST), present, (lost, found, evidence) => {
      // A track that an earlier scan knew as itself is no new rip of the one whose name it has taken.
      if (evidence === 'path' && found.foundIn < catalogue.generation) return false;
      if (found.foundIn >= lost.lostIn || evidence === 'unmoved') return true;
      const copiedThenDeleted = lost.foundIn !== null && found.foundIn > lost.foundIn && evidence !== 'sound';
      return copiedThenDeleted && reachable.some(({ path }) => isWithin(lost.folder, path));
    });
    for (const [lost, found] of pairs) adopt(catalogue, lost, found);
    handOverAlbumIds(catalogue, pairs);
  }
  // While the removal of a folder can be undone, all its tracks wait for their ids.
  if (!store.value("SELECT 1 FROM undoSteps WHERE kind = 'musicFolder'"))
    store.run(`DELETE FROM departed AS t WHERE NOT ${HAS_USER_DATA}`);
}
