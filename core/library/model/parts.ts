/** Divides the tracks of one folder into parts: an image, a sheet, or the loose files of one version of one album. */
import type { FormatSummary } from '../types.ts';
import { namesIn, trackCredits } from './credits.ts';
import { groupingOf } from './grouping.ts';
import { nameKey, splitNames } from './text.ts';
import { extrasOf, formatSummary, type TrackFacts } from './track-facts.ts';

export const PLACES_A_DISC = 100_000;
const TWIN_SECONDS = 0.1;
const PERFORMING = new Set(['conductor', 'ensemble', 'soloist']);

export interface FolderTrack extends Omit<TrackFacts, 'tagRating'> {
  lostIn: number | null;
  addedAt: number;
  albumFavourite: number;
  grouping: string | null;
}

/** Nearly all that is needed to join parts into albums. What is optional is missing from most, and from older ones. */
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
  /** The image or sheet. */
  file?: string;
  /** The people behind a tag such as "A & B", where a tagger listed them. */
  people?: [tag: string, names: string[]][];
  performers?: string[];
  label?: string;
  catalogueNumber?: string;
  originalYear?: number;
  titleSort?: string;
  releaseId?: string;
  grouping?: string;
}

function groupBy<T>(items: T[], key: (item: T) => string): [string, T[]][] {
  return [...Map.groupBy(items, key)];
}

function placeInAlbum({ disc, number, sideOrder }: FolderTrack): number {
  return disc * PLACES_A_DISC + Math.min(sideOrder ?? number ?? 0, PLACES_A_DISC - 1);
}

function byAlbumArtist<T extends FolderTrack>(tracks: T[]): [string, T[]][] {
  const groups = groupBy(tracks, ({ albumArtist }) => nameKey(albumArtist ?? ''));
  const tagged = groups.filter(([key]) => key !== '');
  return tagged.length > 1 && !tracks.every((track) => track.compilation) ? groups : [['', tracks]];
}

/** An album may mix formats. Its files are divided by format only where a track may be there twice. */
function byFormat<T extends FolderTrack>(tracks: T[]): [string, T[]][] {
  const groups = groupBy(tracks, (track) => `${track.container} ${track.format} ${track.channels}`);
  if (groups.length === 1) return [['', tracks]];
  const repeats = (identity: (track: T) => string): boolean =>
    new Set(tracks.map(identity)).size < groups.reduce((sum, [, group]) => sum + new Set(group.map(identity)).size, 0);
  const hasCopies =
    repeats((track) => `${track.disc} ${track.sideOrder ?? track.number ?? nameKey(track.title)}`) ||
    repeats((track) => track.fileSort);
  return hasCopies ? groups : [['', tracks]];
}

function byMedium<T extends FolderTrack>(tracks: T[]): [string, T[]][] {
  return groupBy(tracks, ({ track, file, area }) => (track ? `${file}\n${area}` : '')).flatMap(([image, ofImage]) =>
    image ? [[image, ofImage]] : byFormat(ofImage),
  );
}

/** Files that differ only in their ending are of one album, though the tags of one are missing or old. */
function titleKeys<T extends FolderTrack>(tracks: T[]): (track: T) => string {
  const own = ({ album }: T): string => nameKey(album);
  if (tracks.every((track) => track.album === tracks[0].album)) return own;
  const twins = Map.groupBy(tracks, ({ fileSort, track }) => `${fileSort} ${track}`);
  return (track) =>
    twins
      .get(`${track.fileSort} ${track.track}`)!
      .filter((twin) => Math.abs(twin.seconds - track.seconds) < TWIN_SECONDS)
      .map(own)
      .sort()[0];
}

/** Each part under a key that is unique in the folder, with its tracks in album order. */
export function divideIntoParts<T extends FolderTrack>(tracks: T[]): Map<string, T[]> {
  const ordered = tracks.toSorted((a, b) => placeInAlbum(a) - placeInAlbum(b) || (a.fileSort < b.fileSort ? -1 : 1));
  const parts = new Map<string, T[]>();
  const titleOf = titleKeys(tracks);
  for (const [title, ofTitle] of groupBy(
    ordered,
    (track) => `${titleOf(track)}${track.grouping ? `\t${track.grouping}` : ''}`,
  ))
    for (const [artist, ofArtist] of byAlbumArtist(ofTitle))
      for (const [medium, ofMedium] of byMedium(ofArtist)) parts.set(`${title}\n${artist}\n${medium}`, ofMedium);
  return parts;
}

/** Parts are made into albums together if they share this. */
export function titleKeyOf(partKey: string, { grouping }: FolderTrack): string {
  return grouping ? `\n${groupingOf(grouping)!.album}` : partKey.slice(0, partKey.indexOf('\n'));
}

function distinct<T>(values: (T | null)[]): T[] {
  return [...new Set(values)].filter((value) => value !== null);
}

function peopleBehindTags(track: FolderTrack): PartSummary['people'] & object {
  return (['albumArtist', 'artist'] as const).flatMap((role): [string, string[]][] => {
    const [tag, names] = [track[role], namesIn(track, role)];
    return tag && names.length > 0 && names.join() !== splitNames(tag).join() ? [[tag, names]] : [];
  });
}

function unlessEmpty<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined;
}

export function summarisePart(tracks: FolderTrack[]): PartSummary {
  const [first] = tracks;
  const albumArtists = distinct(tracks.map((track) => track.albumArtist));
  const years = distinct(tracks.map((track) => track.year));
  const firstOf = (field: 'genre' | 'label' | 'catalogueNumber' | 'originalDate'): string | undefined =>
    tracks.find((track) => track[field])?.[field] ?? undefined;
  const { albumSort, albumId } = extrasOf(first);
  const credits = tracks.flatMap((track) => (track.credits ? trackCredits(track) : []));
  return {
    title: first.album,
    albumArtist: new Set(albumArtists.map(nameKey)).size === 1 ? albumArtists[0] : null,
    artists: distinct(tracks.map((track) => track.artist)),
    composers: distinct(tracks.map((track) => track.composer)),
    genre: firstOf('genre') ?? null,
    year: years.length > 0 ? Math.max(...years) : null,
    compilation: tracks.some((track) => track.compilation),
    format: formatSummary(first),
    places: distinct(tracks.map(placeInAlbum)),
    addedAt: tracks.reduce((earliest, track) => Math.min(earliest, track.addedAt), Infinity),
    favourite: tracks.some((track) => track.albumFavourite),
    file: first.track ? first.file : undefined,
    people: unlessEmpty(peopleBehindTags(first)),
    performers: unlessEmpty(distinct(credits.map(({ role, name }) => (PERFORMING.has(role) ? name : null)))),
    label: firstOf('label'),
    catalogueNumber: firstOf('catalogueNumber'),
    originalYear: Number(/\d{4}/.exec(firstOf('originalDate') ?? '')?.[0]) || undefined,
    titleSort: albumSort,
    releaseId: albumId,
    grouping: first.grouping ?? undefined,
  };
}
