/** Divides the tracks of one folder into parts: each is all that the folder holds of one version of one album. */
import type { FormatSummary } from '../types.ts';
import { nameKey, splitNames } from './text.ts';
import { formatSummary, type TrackFacts } from './track-facts.ts';

export type Role = 'artist' | 'composer' | 'genre';

export interface FolderTrack extends TrackFacts {
  lostIn: number | null;
  addedAt: number;
  albumFavourite: number;
}

/** All that is needed to join parts into albums without reading their tracks. */
export interface PartSummary {
  title: string;
  albumArtist: string | null;
  /** Each different artist tag. */
  artists: string[];
  composers: string[];
  genre: string | null;
  year: number | null;
  compilation: boolean;
  format: FormatSummary;
  /** The places that its tracks take in the album, by disc and number, in order. */
  places: number[];
  addedAt: number;
  favourite: boolean;
}

function groupBy<T>(items: T[], key: (item: T) => string): [string, T[]][] {
  return [...Map.groupBy(items, key)];
}

function placeInAlbum({ disc, number }: TrackFacts): number {
  return disc * 100_000 + (number ?? 0);
}

function byAlbumArtist<T extends TrackFacts>(tracks: T[]): [string, T[]][] {
  const groups = groupBy(tracks, ({ albumArtist }) => nameKey(albumArtist ?? ''));
  const tagged = groups.filter(([key]) => key !== '');
  return tagged.length > 1 && !tracks.every((track) => track.compilation) ? groups : [['', tracks]];
}

/** An album may mix formats. They are versions only where a track is there twice. */
function byVersion<T extends TrackFacts>(tracks: T[]): [string, T[]][] {
  const groups = groupBy(tracks, (track) =>
    track.track ? `${track.file}\n${track.area}` : `${track.container} ${track.format} ${track.channels}`,
  );
  if (groups.length === 1) return [['', tracks]];
  const songs = (group: T[]): number =>
    new Set(group.map((track) => `${track.disc} ${track.number ?? nameKey(track.title)} ${nameKey(track.artist)}`))
      .size;
  const repeats = songs(tracks) < groups.reduce((sum, [, group]) => sum + songs(group), 0);
  return repeats || tracks.some((track) => track.area) ? groups : [['', tracks]];
}

/** Each part under a key that is unique in the folder, with its tracks in album order. */
export function divideIntoParts<T extends TrackFacts>(tracks: T[]): Map<string, T[]> {
  const ordered = tracks.toSorted((a, b) => placeInAlbum(a) - placeInAlbum(b) || (a.fileSort < b.fileSort ? -1 : 1));
  const parts = new Map<string, T[]>();
  for (const [title, ofTitle] of groupBy(ordered, (track) => nameKey(track.album)))
    for (const [artist, ofArtist] of byAlbumArtist(ofTitle))
      for (const [version, ofVersion] of byVersion(ofArtist)) parts.set(`${title}\n${artist}\n${version}`, ofVersion);
  return parts;
}

function distinct<T>(values: (T | null)[]): T[] {
  return [...new Set(values)].filter((value) => value !== null);
}

export function summarisePart(tracks: FolderTrack[]): PartSummary {
  const albumArtists = distinct(tracks.map((track) => track.albumArtist));
  const years = distinct(tracks.map((track) => track.year));
  return {
    title: tracks[0].album,
    albumArtist: new Set(albumArtists.map(nameKey)).size === 1 ? albumArtists[0] : null,
    artists: distinct(tracks.map((track) => track.artist)),
    composers: distinct(tracks.map((track) => track.composer)),
    genre: tracks.find((track) => track.genre)?.genre ?? null,
    year: years.length > 0 ? Math.max(...years) : null,
    compilation: tracks.some((track) => track.compilation),
    format: formatSummary(tracks[0]),
    places: distinct(tracks.map(placeInAlbum)),
    addedAt: tracks.reduce((first, track) => Math.min(first, track.addedAt), Infinity),
    favourite: tracks.some((track) => track.albumFavourite),
  };
}

export interface Credit {
  role: Role;
  key: string;
  name: string;
  trackCount: number;
}

export function creditsOf(tracks: TrackFacts[]): Credit[] {
  const credits = new Map<string, Credit>();
  const add = (role: Role, tagOf: (track: TrackFacts) => string): void => {
    for (const [tag, { length }] of groupBy(tracks, tagOf))
      for (const [key, [name]] of groupBy(splitNames(tag), nameKey)) {
        const credit = credits.get(role + key) ?? { role, key, name, trackCount: 0 };
        credit.trackCount += length;
        credits.set(role + key, credit);
      }
  };
  add('artist', ({ artist, albumArtist }) => (albumArtist ? `${albumArtist};${artist}` : artist));
  add('composer', ({ composer }) => composer ?? '');
  add('genre', ({ genre }) => genre ?? '');
  return [...credits.values()];
}
