/** What the MPD server asks of the library. A song is a track, named by a path that starts at the music folder. */
import type { TrackInfo } from '../../formats/types.ts';

/** MPD's name for each tag, and ours. */
export const TAGS = {
  Artist: 'ARTIST',
  ArtistSort: 'ARTISTSORT',
  Album: 'ALBUM',
  AlbumSort: 'ALBUMSORT',
  AlbumArtist: 'ALBUMARTIST',
  AlbumArtistSort: 'ALBUMARTISTSORT',
  Title: 'TITLE',
  Track: 'TRACKNUMBER',
  Name: 'NAME',
  Genre: 'GENRE',
  Date: 'DATE',
  OriginalDate: 'ORIGINALDATE',
  Composer: 'COMPOSER',
  ComposerSort: 'COMPOSERSORT',
  Performer: 'PERFORMER',
  Conductor: 'CONDUCTOR',
  Work: 'WORK',
  Movement: 'MOVEMENTNAME',
  MovementNumber: 'MOVEMENT',
  Ensemble: 'ENSEMBLE',
  Location: 'LOCATION',
  Grouping: 'GROUPING',
  Disc: 'DISCNUMBER',
  Label: 'LABEL',
  MUSICBRAINZ_ARTISTID: 'MUSICBRAINZ_ARTISTID',
  MUSICBRAINZ_ALBUMID: 'MUSICBRAINZ_ALBUMID',
  MUSICBRAINZ_ALBUMARTISTID: 'MUSICBRAINZ_ALBUMARTISTID',
  MUSICBRAINZ_TRACKID: 'MUSICBRAINZ_TRACKID',
  MUSICBRAINZ_RELEASETRACKID: 'MUSICBRAINZ_RELEASETRACKID',
  MUSICBRAINZ_WORKID: 'MUSICBRAINZ_WORKID',
  Comment: 'COMMENT',
} as const;

export type Tag = keyof typeof TAGS;

export const TAG_NAMES = Object.keys(TAGS) as Tag[];

/** As in MPD, comments are long and so come only on request. */
export const USUAL_TAGS: Tag[] = TAG_NAMES.filter((tag) => tag !== 'Comment');

export type Field = Tag | 'any' | 'file' | 'AudioFormat';

export type SongFilter =
  | { kind: 'equals' | 'contains' | 'starts'; field: Field; value: string; foldCase: boolean }
  | { kind: 'base'; uri: string }
  | { kind: 'since'; seconds: number }
  | { kind: 'not'; filter: SongFilter }
  | { kind: 'and'; filters: SongFilter[] };

export interface SongOrder {
  by: Tag | 'Last-Modified';
  descending: boolean;
}

/** A part of a reply: a library track's id or a file outside the library, to be described, or finished lines. */
export type Item = number | TrackInfo | string;

/** The tags to describe songs with, or null to give only their names. */
export type Detail = Tag[] | null;
