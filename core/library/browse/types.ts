import type { TagChanges as Corrections } from '../../formats/tags/apply-changes.ts';
import type { Role } from '../../formats/tags/roles.ts';
import type { TrackInfo, TrackRef } from '../../formats/types.ts';

export interface Page<T> {
  total: number;
  offset: number;
  items: T[];
}

export type Quality = 'dsd' | 'hires' | 'lossless' | 'lossy';

export interface FormatSummary {
  /** "DSD128" or "24-bit 96 kHz". */
  label: string;
  quality: Quality;
  container: string;
  rate: number;
  channels: number;
}

export interface Credit {
  name: string;
  role: Role;
  instrument?: string;
}

export interface Track {
  id: number;
  ref: TrackRef;
  title: string;
  /** As tagged. `artists` holds the separate names, each of which has a page. */
  artist: string;
  artists: string[];
  album: string;
  albumArtist: string;
  albumId: number;
  composer: string | null;
  composers: string[];
  credits: Credit[];
  recordLabel: string | null;
  catalogueNumber: string | null;
  originalDate: string | null;
  work: string | null;
  /** The title to show under the work's heading. */
  movement: string | null;
  genre: string | null;
  year: number | null;
  disc: number;
  number: number | null;
  /** A record's "B2", in place of a number. */
  position: string | null;
  seconds: number;
  format: FormatSummary;
  coverId: string | null;
  /** False while its file cannot be found or read. */
  available: boolean;
  /** 1 to 5, or 0 for none. */
  rating: number;
  favourite: boolean;
  plays: number;
  lastPlayedAt: number | null;
  addedAt: number;
}

/** The figures and the format are those of the preferred version. */
export interface Album {
  id: number;
  title: string;
  artist: string;
  year: number | null;
  genre: string | null;
  coverId: string | null;
  trackCount: number;
  seconds: number;
  format: FormatSummary;
  versionCount: number;
  compilation: boolean;
  available: boolean;
  favourite: boolean;
  addedAt: number;
}

export interface AlbumVersion {
  id: number;
  /** "DSD64 5.1 · SACD", and then whatever tells it from another version in that format. */
  label: string;
  format: FormatSummary;
  folder: string;
  seconds: number;
  available: boolean;
  recordLabel: string | null;
  catalogueNumber: string | null;
  date: string | null;
  originalDate: string | null;
  edition: string | null;
  credits: (Credit & { trackIds: number[] })[];
  discs: { number: number; title: string | null; tracks: Track[] }[];
}

export interface AlbumDetail extends Album {
  artists: string[];
  /** The listener has split or joined it. */
  regrouped: boolean;
  /** The preferred version comes first. */
  versions: AlbumVersion[];
}

/** An artist, a composer or a genre. Its name, in any case and with or without accents, is its address. */
export interface Name {
  name: string;
  albumCount: number;
  trackCount: number;
  coverId: string | null;
}

export interface Person extends Name {
  roles: Role[];
}

export interface PersonDetail extends Name {
  sortName: string | null;
  /** Other spellings, each of which is an address of this page too. */
  aliases: string[];
  instruments: string[];
  /** Under `artist` stand only the albums of others. */
  roles: { role: Role; albums: Album[] }[];
  works: Work[];
  performed: Work[];
}

export interface ArtistDetail extends Name {
  albums: Album[];
  appearsOn: Album[];
}

export interface Work {
  composer: string;
  title: string;
  recordingCount: number;
  movementCount: number;
  coverId: string | null;
}

export interface ComposerDetail extends Name {
  works: Work[];
}

export interface WorkDetail extends Work {
  recordings: { album: Album; versionId: number; credits: Credit[]; movements: Track[] }[];
}

export interface Folder {
  id: number;
  name: string;
  path: string;
  /** At any depth. */
  trackCount: number;
  available: boolean;
  coverId: string | null;
}

export interface FolderDetail {
  /** From the music folder down to this one. Empty at the top, where `folders` are the music folders. */
  trail: { id: number; name: string }[];
  folders: Folder[];
  /** Of the tracks directly in it, which the filter `{ folderId }` lists. */
  trackCount: number;
}

export interface MusicFolder {
  path: string;
  available: boolean;
  trackCount: number;
}

/** The values that occur in the library, for the menus of the filters. */
export interface Facets {
  qualities: Quality[];
  containers: string[];
  rates: { rate: number; label: string }[];
  channels: number[];
  years: number[];
  genres: string[];
  labels: string[];
}

export interface PlayableTrack {
  id: number;
  albumId: number;
  coverId: string | null;
  /** Its tags are as corrected. */
  info: TrackInfo;
  /** To be applied to the file's own tags, in order, wherever those are copied. */
  corrections?: Corrections[];
}

export interface Home {
  /** Lately played. `resumeIndex` is the next track of one that was left part way, in the order of Play. */
  continue: (Album & { resumeIndex: number | null })[];
  added: Album[];
  forgotten: Album[];
  favourites: Album[];
}

export interface AlbumFiles {
  bytes: number;
  files: { path: string; bytes: number; codec: string; format: FormatSummary }[];
  booklets: Booklet[];
}

export interface Booklet {
  id: string;
  name: string;
  kind: 'pdf' | 'image';
}

/** Where a letter starts in a list. "#" stands for digits and signs, and "…" for other scripts. */
export interface IndexEntry {
  letter: string;
  offset: number;
}
