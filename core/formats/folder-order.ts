import { basename } from 'node:path';
import { trackOrderOf } from './tags/details.ts';
import type { MediaInfo } from './types.ts';

const TRACKS_A_DISC = 1_000_000;

function placeOf({ tags, tracks }: MediaInfo): number {
  return (tags.discNumber ?? 1) * TRACKS_A_DISC + ((tracks ? 0 : trackOrderOf(tags)) ?? Number.NaN);
}

function inAlbumOrder(files: MediaInfo[]): MediaInfo[] {
  const places = new Set(files.map(placeOf));
  const isClear = places.size === files.length && !places.has(Number.NaN);
  return isClear ? files.toSorted((a, b) => placeOf(a) - placeOf(b)) : files;
}

/** `files` come in the order of their names. That stays where the tags leave doubt, and in a mix that was numbered by hand. */
export function inPlayingOrder(files: MediaInfo[]): MediaInfo[] {
  const albums = [...Map.groupBy(files, ({ tags }) => tags.album).values()];
  const isNumberedMix = albums.length > 1 && files.every(({ path }) => /^\d/.test(basename(path)));
  return isNumberedMix ? files : albums.flatMap(inAlbumOrder);
}
