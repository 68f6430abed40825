import { describeFormat } from '../../audio.ts';
import { readableName } from '../../formats/raw-names.ts';
import { detailsOf, type TagDetails, trackOrderOf } from '../../formats/tags/details.ts';
import type { Tags, TrackInfo } from '../../formats/types.ts';
import type { FormatSummary, Quality } from '../types.ts';
import { creditsColumn } from './credits.ts';
import { albumInPath, discInName, placeOf, splitDisc, stemOf, trackInName } from './path-names.ts';
import { hashText, nameKey, naturalKey, sortKey } from './text.ts';
import { workOf } from './works.ts';

export const UNKNOWN_ARTIST = 'Unknown artist';
/** Raise this when a scan learns more from a file than it did, and empty the folders' signatures in a migration. */
export const READER_VERSION = 2;
const LONGEST_NAME = 1000;
const NAME_TAGS = ['title', 'artist', 'album', 'albumArtist', 'composer', 'genre', 'work', 'movement'] as const;

/** What a scan learns of one track: the columns of `tracks` that come from the file. */
export interface TrackFacts {
  file: string;
  /** 0 for a whole file, and the area is empty for all but an SACD image. */
  track: number;
  area: string;
  quality: Quality;
  container: string;
  rate: number;
  channels: number;
  format: string;
  year: number | null;
  disc: number;
  number: number | null;
  seconds: number;
  title: string;
  artist: string;
  album: string;
  albumArtist: string | null;
  composer: string | null;
  genre: string | null;
  work: string | null;
  workKey: string | null;
  movement: string | null;
  compilation: number;
  hasCover: number;
  fileSort: string;
  titleSort: string;
  /** JSON. See `creditsColumn`. */
  credits: string | null;
  label: string | null;
  catalogueNumber: string | null;
  originalDate: string | null;
  sideOrder: number | null;
  /** The JSON of `Extras`. */
  extras: string | null;
  /** Whole stars, or 0. */
  tagRating: number;
  /** The file's size, time of writing and time of any change. */
  stamp: string;
  /** Hashes of the audio and of the tags, by which a moved file is known again. */
  sound: number;
  names: number;
}

/** Facts that no query asks for. */
export type Extras = Pick<TagDetails, 'discSubtitle' | 'albumVersion' | 'albumSort' | 'albumId' | 'position'>;

export interface FileContext {
  musicFolder: string;
  folder: string;
  file: string;
  stamp: string;
  /** A few bytes of the audio, as text. */
  excerpt: string;
}

function qualityOf({ format, lossless }: TrackInfo): Quality {
  if (format.kind === 'dsd') return 'dsd';
  if (!lossless) return 'lossy';
  return format.rate > 48_000 || format.kind === 'float' || format.bits > 16 ? 'hires' : 'lossless';
}

export function formatSummary(
  facts: Pick<TrackFacts, 'format' | 'quality' | 'container' | 'rate' | 'channels'>,
): FormatSummary {
  const { format: label, quality, container, rate, channels } = facts;
  return { label, quality, container, rate, channels };
}

/** A tag may hold megabytes. The lists keep no more of one than anyone would read. */
function shortened(tags: Tags): Tags {
  const long = NAME_TAGS.filter((field) => (tags[field]?.length ?? 0) > LONGEST_NAME);
  if (long.length === 0) return tags;
  return {
    ...tags,
    ...Object.fromEntries(long.map((field) => [field, tags[field]!.slice(0, LONGEST_NAME).toWellFormed()])),
  };
}

function listed({ credits }: TagDetails, wanted: string): string | null {
  return credits.flatMap(({ role, name }) => (role === wanted ? name : [])).join('; ') || null;
}

function extrasColumn({ discSubtitle, albumVersion, albumSort, albumId, position }: Extras): string | null {
  const json = JSON.stringify({ discSubtitle, albumVersion, albumSort, albumId, position });
  return json === '{}' ? null : json;
}

export function extrasOf({ extras }: Pick<TrackFacts, 'extras'>): Extras {
  return extras ? (JSON.parse(extras) as Extras) : {};
}

type Release = Pick<TrackFacts, 'artist' | 'albumArtist' | 'composer' | 'credits' | 'extras'> & { details: TagDetails };

let latest: { key: string; release: Release } | undefined;

/** Who and what is named. That is slow to work out, and mostly the same as for the track before. */
function releaseOf(tags: Tags, artistInPath: string | undefined): Release {
  const {
    title: _title,
    work: _work,
    movement: _movement,
    movementNumber: _number,
    isrc: _isrc,
    replayGain: _gain,
    ...shared
  } = tags;
  if (shared.trackNumber !== undefined) shared.trackNumber = 1;
  const key = JSON.stringify([shared, artistInPath]);
  if (key === latest?.key) return latest.release;
  const details = detailsOf(shared);
  const albumArtist = tags.albumArtist || listed(details, 'albumArtist');
  const composer = tags.composer || listed(details, 'composer');
  const artist = tags.artist || listed(details, 'artist') || albumArtist || artistInPath || UNKNOWN_ARTIST;
  const credits = creditsColumn({ artist, albumArtist, composer }, details.credits);
  latest = { key, release: { artist, albumArtist, composer, credits, extras: extrasColumn(details), details } };
  return latest.release;
}

export function starsOf({ rating = 0 }: TagDetails): number {
  return Math.ceil(rating);
}

function namesHash(tags: Tags, file: string): number {
  return hashText([tags.title || file, tags.artist, tags.album, tags.discNumber, tags.trackNumber].join('\n'));
}

/** Whatever the tags leave out is taken from the names of the file and its folders. */
export function trackFacts(info: TrackInfo, { musicFolder, folder, file, stamp, excerpt }: FileContext): TrackFacts {
  const { format } = info;
  const tags = shortened(info.tags);
  const seconds = Number.isFinite(info.seconds) ? info.seconds : 0;
  const { track = 0, area = '' } = info.ref;
  const stem = readableName(stemOf(file));
  const place = placeOf(folder);
  const inName = track ? { title: `Track ${track}`, number: track, disc: discInName(stem) } : trackInName(stem);
  const inPath =
    tags.album && tags.artist ? undefined : albumInPath(readableName(place.home), readableName(musicFolder));
  const album = splitDisc(tags.album || (track && !inName.disc ? stem : inPath!.album));
  const title = tags.title || inName.title;
  const { artist, albumArtist, composer, credits, extras, details } = releaseOf(tags, inPath?.artist);
  const { work, movement } = workOf(tags, title);
  const sideOrder = tags.trackNumber === undefined ? trackOrderOf(tags) : undefined;
  // Discs ripped one at a time often all claim to be the first, so a disc in a name counts for more.
  const namedDisc = place.disc ?? album.disc ?? (track ? inName.disc : undefined);
  return {
    file,
    track,
    area,
    quality: qualityOf(info),
    container: info.container,
    rate: format.rate,
    channels: format.channels,
    format: describeFormat(format),
    year: Number(/\d{4}/.exec(tags.date ?? '')?.[0]) || inPath?.year || null,
    disc: (tags.discNumber ?? 0) > 1 ? tags.discNumber! : namedDisc || tags.discNumber || inName.disc || 1,
    number: tags.trackNumber ?? inName.number ?? null,
    seconds,
    title,
    artist,
    album: album.title,
    albumArtist,
    composer,
    genre: tags.genre || null,
    work,
    workKey: composer ? nameKey(work ?? title) : null,
    movement,
    compilation: Number(tags.compilation === true),
    hasCover: Number(info.hasCover),
    fileSort: naturalKey(stem),
    titleSort: sortKey(details.titleSort ?? title),
    credits,
    label: details.label ?? null,
    catalogueNumber: details.catalogueNumber ?? null,
    originalDate: details.originalDate ?? null,
    sideOrder: sideOrder ?? null,
    extras,
    tagRating: starsOf(details),
    stamp,
    sound: hashText(`${format.rate} ${format.channels} ${seconds} ${track} ${area} ${excerpt}`),
    names: namesHash(tags, file),
  };
}
