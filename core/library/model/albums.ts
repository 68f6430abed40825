/** Joins parts that share a title into versions, and versions into albums. */
import { basename, dirname } from 'node:path';
import type { FormatSummary } from '../types.ts';
import type { PartSummary } from './parts.ts';
import { placeOf } from './path-names.ts';
import { nameKey, splitNames } from './text.ts';
import { UNKNOWN_ARTIST } from './track-facts.ts';

export const VARIOUS_ARTISTS = 'Various Artists';
const NO_ONE = new Set([VARIOUS_ARTISTS, UNKNOWN_ARTIST, 'Various', 'VA'].map(nameKey));
const QUALITY_ORDER = ['lossy', 'lossless', 'hires', 'dsd'];

export interface Part extends PartSummary {
  id: number;
  folder: string;
  trackCount: number;
  onlineCount: number;
  seconds: number;
}

export interface Version<P extends Part> {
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

function versionOf<P extends Part>(unordered: P[]): Version<P> {
  const parts = unordered.toSorted((a, b) => a.places[0] - b.places[0]);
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

function sharesHome(a: Version<Part>, b: Version<Part>): boolean {
  return a.home === b.home && (!a.taggedKey || !b.taggedKey || a.taggedKey === b.taggedKey);
}

/** Some programs file each track of a compilation under its own artist. */
function isOneCompilation(a: Version<Part>, b: Version<Part>): boolean {
  const isMarked = ({ taggedKey, parts }: Version<Part>): boolean =>
    taggedKey ? NO_ONE.has(taggedKey) : parts[0].compilation;
  return isMarked(a) && isMarked(b) && basename(a.home) === basename(b.home);
}

/** Pieces of one set: in one album's folder, or side by side under any names, and never two tracks in one place. */
function continues(a: Version<Part>, b: Version<Part>): boolean {
  const sideBySide = a.artistKey === b.artistKey && dirname(a.home) === dirname(b.home);
  if (!sharesHome(a, b) && !sideBySide && !isOneCompilation(a, b)) return false;
  const taken = new Set(a.parts.flatMap((part) => part.places));
  return b.parts.every((part) => part.places.every((place) => !taken.has(place)));
}

function joinDiscs<P extends Part>(versions: Version<P>[], kind: (format: FormatSummary) => string): Version<P>[] {
  return [...Map.groupBy(versions, (version) => kind(version.format)).values()].flatMap((alike) => {
    const joined: Version<P>[] = [];
    for (const version of alike) {
      const at = joined.findIndex((other) => continues(other, version));
      if (at < 0) joined.push(version);
      else joined[at] = versionOf([...joined[at].parts, ...version.parts]);
    }
    return joined;
  });
}

/** An artist may use a title twice, as a conductor does who records a symphony again. */
function isSameAlbum(a: Version<Part>, b: Version<Part>): boolean {
  if (sharesHome(a, b)) return true;
  if (a.artistKey !== b.artistKey) return false;
  const sameLength = a.trackCount === b.trackCount && Math.abs(a.seconds - b.seconds) <= a.seconds * 0.005;
  if (!NO_ONE.has(a.artistKey)) return sameLength || a.year === b.year || !a.year || !b.year;
  return sameLength && a.parts[0].artists[0] === b.parts[0].artists[0] && a.artist !== UNKNOWN_ARTIST;
}

export function formatRank({ quality, rate }: Pick<FormatSummary, 'quality' | 'rate'>): number {
  return QUALITY_ORDER.indexOf(quality) * 1e9 + rate;
}

/** One that can be played, then stereo, then the whole album over a sample of it, then the finest format. */
function byPreference(a: Version<Part>, b: Version<Part>): number {
  return (
    Math.sign(b.onlineCount) - Math.sign(a.onlineCount) ||
    Number(a.format.channels > 2) - Number(b.format.channels > 2) ||
    Number(a.onlineCount * 2 <= b.onlineCount) - Number(b.onlineCount * 2 <= a.onlineCount) ||
    formatRank(b.format) - formatRank(a.format) ||
    a.parts[0].id - b.parts[0].id
  );
}

/** Each album is a list of versions, the preferred one first. The order in which parts were found makes no difference. */
export function joinIntoAlbums<P extends Part>(parts: P[]): Version<P>[][] {
  let versions = parts
    .toSorted((a, b) => (a.folder === b.folder ? a.places[0] - b.places[0] : a.folder < b.folder ? -1 : 1))
    .map((part) => versionOf([part]));
  if (versions.length === 1) return [versions];
  versions = joinDiscs(versions, ({ container, label, channels }) => `${container} ${label} ${channels}`);
  versions = joinDiscs(versions, ({ channels }) => String(channels > 2));
  const albums: Version<P>[][] = [];
  for (const version of versions) {
    const album = albums.find((members) => members.some((member) => isSameAlbum(member, version)));
    if (album) album.push(version);
    else albums.push([version]);
  }
  return albums.map((album) => album.sort(byPreference));
}
