import { TRACK_SORT_KEYS } from '../store/large-indexes.ts';
import type { TrackSort } from '../types.ts';
import { BY_ALBUM, BY_PATH, IN_ALBUM_ORDER } from './tracks.ts';

export type KeyedSort = keyof typeof TRACK_SORT_KEYS;

/** The same as its index has, over tracks `t`. */
export function keyOf(sort: KeyedSort): string {
  return TRACK_SORT_KEYS[sort].replace(/\b(quality|rate)\b|^(?=\w)/g, 't.$1');
}

export function orderOf(sort: TrackSort, descending: boolean): string {
  const direction = descending ? 'DESC' : '';
  if (sort === 'path')
    return descending ? 'f.sort DESC, f.id DESC, t.fileSort DESC, t.track DESC, t.id' : `${BY_PATH}, t.id`;
  if (sort === 'album')
    return `a.titleSort ${direction}, a.artistSort ${direction}, a.year ${direction}, a.id ${direction}, ${IN_ALBUM_ORDER}, t.id`;
  return `${keyOf(sort)} ${direction} NULLS LAST, ${BY_ALBUM}, t.id`;
}
