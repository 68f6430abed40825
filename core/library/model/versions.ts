/** A version is a run of parts that Play goes through, in one format where it can be. */
import { join } from 'node:path';
import type { FormatSummary } from '../types.ts';
import { groupingOf } from './grouping.ts';
import { type PartSummary, PLACES_A_DISC } from './parts.ts';
import { placeOf } from './path-names.ts';
import { nameKey, naturalKey, splitNames } from './text.ts';

export const VARIOUS_ARTISTS = 'Various Artists';
const QUALITY_ORDER = ['lossy', 'lossless', 'hires', 'dsd'];

export interface Recording {
  title: string;
  fileSort: string;
  seconds: number;
  sound: number;
}

export interface Part extends PartSummary {
  id: number;
  folder: string;
  trackCount: number;
  onlineCount: number;
  seconds: number;
  /** In album order. They are looked up only for parts that may be copies. */
  recordings(): Recording[];
}

export interface Version<P extends Part = Part> {
  parts: P[];
  home: string;
  artist: string;
  artistKey: string;
  /** Of the album artist's tag, if there is one. */
  taggedKey: string | undefined;
  year: number | null;
  format: FormatSummary;
  trackCount: number;
  onlineCount: number;
  seconds: number;
}

export const discOf = (place: number): number => Math.floor(place / PLACES_A_DISC);
export const slotOf = (part: Part): number => groupingOf(part.grouping)?.slot ?? 0;
export const kindOfFormat = ({ container, label, channels }: FormatSummary): string =>
  `${container} ${label} ${channels}`;

export function byPath(a: Part, b: Part): number {
  const [one, other] = [a, b].map(({ folder, file = '' }) => naturalKey(join(folder, file)));
  return one === other ? a.places[0] - b.places[0] : one < other ? -1 : 1;
}

/** With no tag to say, it is whoever is on every track. */
function albumArtistOf(parts: Part[]): string {
  const tagged = parts.find((part) => part.albumArtist)?.albumArtist;
  if (tagged) return tagged;
  const tags = parts.flatMap((part) => part.artists);
  if (tags.every((tag) => nameKey(tag) === nameKey(tags[0]))) return tags[0];
  const onAll = splitNames(tags[0]).filter((name) =>
    tags.every((tag) => splitNames(tag).some((other) => nameKey(other) === nameKey(name))),
  );
  return onAll.join('; ') || VARIOUS_ARTISTS;
}

export function albumArtistNames({ artist, parts }: Version): string[] {
  return parts.flatMap((part) => part.people ?? []).find(([tag]) => tag === artist)?.[1] ?? splitNames(artist);
}

export function versionOf<P extends Part>(unordered: P[]): Version<P> {
  const parts = unordered.toSorted(
    (a, b) => slotOf(a) - slotOf(b) || discOf(a.places[0]) - discOf(b.places[0]) || byPath(a, b),
  );
  const sum = (field: 'trackCount' | 'onlineCount' | 'seconds'): number =>
    parts.reduce((total, part) => total + part[field], 0);
  const artist = albumArtistOf(parts);
  return {
    parts,
    home: placeOf(parts[0].folder).home,
    artist,
    artistKey: nameKey(artist),
    taggedKey: parts.some((part) => part.albumArtist) ? nameKey(artist) : undefined,
    year: Math.max(...parts.map((part) => part.year ?? 0)) || null,
    format: parts[0].format,
    trackCount: sum('trackCount'),
    onlineCount: sum('onlineCount'),
    seconds: sum('seconds'),
  };
}

/** What to add to each part's disc numbers, so that no two tracks take one place and joined albums follow in order. */
export function discShifts<P extends Part>({ parts }: Version<P>): Map<P, number> {
  const shifts = new Map<P, number>();
  const taken = new Set<number>();
  let lastDisc = 0;
  const put = (part: P, shift: number): void => {
    shifts.set(part, shift);
    for (const place of part.places) taken.add(place + shift * PLACES_A_DISC);
    lastDisc = Math.max(lastDisc, discOf(part.places.at(-1)!) + shift);
  };
  for (const ofSlot of Map.groupBy(parts, slotOf).values()) {
    const base = lastDisc && lastDisc + 1 - discOf(ofSlot[0].places[0]);
    for (const part of ofSlot)
      if (part.places.every((place) => !taken.has(place + base * PLACES_A_DISC))) put(part, base);
    for (const part of ofSlot) if (!shifts.has(part)) put(part, lastDisc + 1 - discOf(part.places[0]));
  }
  return shifts;
}

export function formatRank({ quality, rate }: Pick<FormatSummary, 'quality' | 'rate'>): number {
  return QUALITY_ORDER.indexOf(quality) * 1e9 + rate;
}

/** One that can be played, then stereo, then the whole album over a disc of it, then the finest format, then the oldest. */
export function byPreference(a: Version, b: Version): number {
  return (
    Math.sign(b.onlineCount) - Math.sign(a.onlineCount) ||
    Number(a.format.channels > 2) - Number(b.format.channels > 2) ||
    b.onlineCount - a.onlineCount ||
    formatRank(b.format) - formatRank(a.format) ||
    a.parts[0].addedAt - b.parts[0].addedAt ||
    byPath(a.parts[0], b.parts[0])
  );
}
