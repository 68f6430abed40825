import type { Tags } from '../types.ts';
import { creditsOf } from './credits.ts';
import { type Detail, DETAIL_NAMES, DETAILS } from './detail-fields.ts';
import { playCountOf, ratingOf } from './ratings.ts';
import type { Credit } from './roles.ts';
import { VALUE_SEPARATOR } from './tag-block.ts';
import { valuesOf } from './values.ts';

/** What a track's tags mean, beyond the fields of `Tags`. Several values are joined, as they are there. */
export interface TagDetails extends Partial<Record<Detail, string>> {
  credits: Credit[];
  /** Stars, from 0.5 to 5 in halves. */
  rating?: number;
  playCount?: number;
  /** A record's track number, such as "B2". `trackOrderOf` sorts by it. */
  position?: string;
  hasLyrics?: true;
}

const LONGEST_DETAIL = 300;
const TRACKS_A_SIDE = 1000;

function sideAndNumber(tags: Tags): RegExpExecArray | null {
  const text = tags.trackNumber === undefined ? tags.other?.TRACKNUMBER : undefined;
  return /^([A-Z])(\1?)[ .-]?(\d{0,3})(?:\s*\/.*)?$/.exec(text?.toUpperCase() ?? '');
}

/** The track number, or for "A1", "A2", "B1" and "1-03" a number that sorts as they do. */
export function trackOrderOf(tags: Tags): number | undefined {
  const side = sideAndNumber(tags);
  if (side) return (side[1].charCodeAt(0) - 64 + side[2].length) * TRACKS_A_SIDE + Number(side[3]);
  const withDisc = /^(\d{1,2})[.-](\d{1,3})$/.exec(tags.other?.TRACKNUMBER ?? '');
  return tags.trackNumber ?? (withDisc ? Number(withDisc[1]) * TRACKS_A_SIDE + Number(withDisc[2]) : undefined);
}

export function detailsOf(tags: Tags): TagDetails {
  const values = valuesOf(tags);
  const details: TagDetails = { credits: creditsOf(tags, values) };
  if (!tags.other) return details;
  for (const detail of DETAIL_NAMES) {
    const list = values.get(DETAILS[detail].tags.find((name) => values.has(name)) ?? '');
    if (list) details[detail] = list.join(VALUE_SEPARATOR).slice(0, LONGEST_DETAIL);
  }
  const [rating, playCount, side] = [ratingOf(values), playCountOf(values), sideAndNumber(tags)];
  if (rating) details.rating = rating;
  if (playCount) details.playCount = playCount;
  if (side) details.position = side.slice(1).join('');
  if (values.has('LYRICS') || values.has('SYNCEDLYRICS')) details.hasLyrics = true;
  return details;
}
