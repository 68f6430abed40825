/** Finds another player's tracks here: by the path, then by as much of its end as agrees, then by tags and length. */
import { nameKey } from '../model/text.ts';
import { UNKNOWN_ARTIST } from '../model/track-facts.ts';
import type { Store } from '../store/store.ts';
import type { ForeignTrack } from './itunes.ts';

const BATCH = 5000;
const SAME_LENGTH_SECONDS = 3;
/** Artist, album and file. */
const TELLING_TAIL = 3;

interface Own {
  id: number;
  folder: string;
  file: string;
  track: number;
  title: string;
  artist: string;
  album: string;
  seconds: number;
  albumId: number;
  versionRank: number;
}

const plain = (text: string): string => text.normalize().toLowerCase();
const stepsOf = (path: string): string[] => plain(path).split(/[/\\]/).filter(Boolean).reverse();

function ownTracksLike(store: Store, foreign: ForeignTrack[]): Own[] {
  const files = new Set(foreign.map(({ location }) => stepsOf(location)[0]));
  const titles = new Set(foreign.map(({ title }) => nameKey(title)));
  const sql = `SELECT t.id, f.path AS folder, file, track, title, artist, album, t.seconds, albumId, versionRank
    FROM tracks t CROSS JOIN folders f ON f.id = t.folderId CROSS JOIN parts p ON p.id = t.partId
    WHERE t.id > ? ORDER BY t.id LIMIT ${BATCH}`;
  const found: Own[] = [];
  for (let rows = store.all<Own>(sql, 0); rows.length > 0; rows = store.all<Own>(sql, rows.at(-1)!.id))
    found.push(...rows.filter(({ file, title }) => files.has(plain(file)) || titles.has(nameKey(title))));
  return found;
}

const same = (a: string, b: string): boolean => nameKey(a) === nameKey(b);
const isAsLong = ({ seconds }: ForeignTrack, own: Own): boolean =>
  !seconds || Math.abs(seconds - own.seconds) <= SAME_LENGTH_SECONDS;

/** Candidates that are versions of one track count as that track. Any other tie is no match. */
function theOne(candidates: Own[]): Own | undefined {
  const [first, second] = candidates.toSorted((a, b) => a.versionRank - b.versionRank);
  const isClear =
    candidates.every(({ albumId }) => albumId === first.albumId) && first?.versionRank !== second?.versionRank;
  return isClear ? first : undefined;
}

function byPath(track: ForeignTrack, namesakes: Own[]): Own | undefined {
  const steps = stepsOf(track.location);
  const tails = namesakes.map((own) => {
    const ours = stepsOf(`${own.folder}/${own.file}`);
    const tail = steps.findIndex((step, at) => step !== ours[at]);
    if (tail < 0) return Infinity;
    const artistFits = !track.artist || own.artist === UNKNOWN_ARTIST || same(own.artist, track.artist);
    const tagsFit =
      artistFits &&
      same(own.title, track.title) &&
      isAsLong(track, own) &&
      (!track.album || same(own.album, track.album));
    return tail >= TELLING_TAIL || (tail === 2 && artistFits) || tagsFit ? tail : 0;
  });
  const longest = tails.reduce((most, tail) => Math.max(most, tail), 1);
  return theOne(namesakes.filter((_, at) => tails[at] === longest));
}

function byTags(track: ForeignTrack, namesakes: Own[]): Own | undefined {
  const alike = namesakes.filter((own) => same(own.artist, track.artist) && isAsLong(track, own));
  const onAlbum = alike.filter((own) => same(own.album, track.album));
  return theOne(onAlbum.length > 0 || !track.seconds ? onAlbum : alike);
}

export function findForeignTracks(store: Store, foreign: ForeignTrack[]): Map<ForeignTrack, number> {
  const own = ownTracksLike(store, foreign);
  const byFile = Map.groupBy(
    own.filter(({ track }) => !track),
    ({ file }) => plain(file),
  );
  const byTitle = Map.groupBy(own, ({ title }) => nameKey(title));
  const found = new Map<ForeignTrack, number>();
  for (const track of foreign) {
    const match =
      byPath(track, byFile.get(stepsOf(track.location)[0]) ?? []) ??
      byTags(track, byTitle.get(nameKey(track.title)) ?? []);
    if (match) found.set(track, match.id);
  }
  return found;
}
