/** The library file that iTunes and Apple Music export. */
import { fileError, messageOf, OnebitError } from '../../errors.ts';
import { openByteFile } from '../../formats/byte-file.ts';
import { decodeText } from '../../formats/text.ts';
import { parsePlist, type PlistDict, type PlistValue } from './plist.ts';

/** About 250,000 tracks. */
const LARGEST_BYTES = 400 * 2 ** 20;
const HOW_TO_EXPORT = 'In iTunes or Music, choose File > Library > Export Library';
const NOT_MUSIC = ['Movie', 'TV Show', 'Music Video', 'Podcast'];

export interface ForeignTrack {
  title: string;
  artist: string;
  album: string;
  /** With forward slashes. Empty for a track that is only in the cloud. */
  location: string;
  seconds?: number;
  /** Whole stars, or 0. */
  rating: number;
  favourite: boolean;
  plays: number;
  lastPlayedAt?: number;
  addedAt?: number;
}

export interface ForeignLibrary {
  tracks: ForeignTrack[];
  playlists: { name: string; tracks: ForeignTrack[] }[];
}

const isDict = (value: PlistValue | undefined): value is PlistDict => value instanceof Map;
const dictsIn = (value: PlistValue | undefined): PlistDict[] => (Array.isArray(value) ? value.filter(isDict) : []);

function textIn(dict: PlistDict, key: string): string {
  const value = dict.get(key);
  return typeof value === 'string' ? value.slice(0, 4000).toWellFormed().normalize() : '';
}

function positiveIn(dict: PlistDict, key: string): number | undefined {
  const value = dict.get(key);
  return typeof value === 'number' && value > 0 && Number.isSafeInteger(Math.round(value))
    ? Math.round(value)
    : undefined;
}

function pathOf(address: string): string {
  const decoded = address.replace(/(?:%[\da-f]{2})+/gi, (run) =>
    Buffer.from(run.replaceAll('%', ''), 'hex').toString(),
  );
  return decoded
    .replace(/^file:\/\/(localhost)?(\/(?=[a-z]:))?/i, '')
    .replaceAll('\\', '/')
    .normalize();
}

function trackOf(dict: PlistDict): ForeignTrack {
  const milliseconds = positiveIn(dict, 'Total Time');
  // A computed rating is the album's.
  const percent = dict.get('Rating Computed') === true ? 0 : (positiveIn(dict, 'Rating') ?? 0);
  return {
    title: textIn(dict, 'Name'),
    artist: textIn(dict, 'Artist'),
    album: textIn(dict, 'Album'),
    location: pathOf(textIn(dict, 'Location')),
    seconds: milliseconds && milliseconds / 1000,
    rating: percent < 10 ? 0 : Math.min(5, Math.ceil(percent / 20)),
    favourite: dict.get('Loved') === true || dict.get('Favorited') === true,
    plays: positiveIn(dict, 'Play Count') ?? 0,
    lastPlayedAt: positiveIn(dict, 'Play Date UTC'),
    addedAt: positiveIn(dict, 'Date Added'),
  };
}

type OnProgress = (fraction: number) => void;

async function readRoot(path: string, onProgress?: OnProgress): Promise<PlistValue> {
  const file = await openByteFile(path);
  try {
    if (file.size > LARGEST_BYTES)
      throw new OnebitError('limit', `${path}: it is larger than the limit of ${LARGEST_BYTES >> 20} MiB`);
    if (file.size === 0) throw new OnebitError('damaged', `${path}: it is empty. ${HOW_TO_EXPORT}`);
    const xml = decodeText(await file.read(0, file.size));
    if (!xml.slice(0, 4096).includes('<plist')) return '';
    try {
      return parsePlist(xml, onProgress);
    } catch (error) {
      if (error instanceof OnebitError) throw error;
      throw new OnebitError('damaged', `${path}: ${messageOf(error)}. ${HOW_TO_EXPORT}`);
    }
  } catch (error) {
    throw fileError(path, error);
  } finally {
    await file.close();
  }
}

/** A smart playlist comes as the tracks that it held. The player's own lists, and folders of lists, are left out. */
export async function readItunesLibrary(path: string, onProgress?: OnProgress): Promise<ForeignLibrary> {
  const root = await readRoot(path, onProgress);
  const listed = isDict(root) ? root.get('Tracks') : undefined;
  if (!isDict(root) || !isDict(listed))
    throw new OnebitError('invalid', `${path}: it is not an exported library. ${HOW_TO_EXPORT}`);
  const tracks = new Map<string, ForeignTrack>();
  for (const [id, dict] of listed)
    if (isDict(dict) && !NOT_MUSIC.some((kind) => dict.get(kind) === true)) tracks.set(id.trim(), trackOf(dict));
  const playlists = dictsIn(root.get('Playlists'))
    .filter((dict) => !['Master', 'Distinguished Kind', 'Folder'].some((mark) => dict.get(mark)))
    .map((dict) => ({
      name: textIn(dict, 'Name').trim().slice(0, 500) || 'Playlist',
      tracks: dictsIn(dict.get('Playlist Items')).flatMap(
        (item) => tracks.get(String(positiveIn(item, 'Track ID'))) ?? [],
      ),
    }));
  return { tracks: [...tracks.values()], playlists };
}
