/** What the library can be asked. The API checks its input with these, and a restore its smart playlists. */
import { z } from 'zod';
import { ROLE_NAMES } from '../formats/tags/roles.ts';

export const rowId = z.int().positive();
export const nameText = z.string().max(2000);
export const playlistName = z.string().trim().min(1).max(500);
export const rating = z.int().min(0).max(5);
export const role = z.enum(ROLE_NAMES);
const count = z.int().nonnegative();
const days = z.number().positive().max(100_000);

/** A track must meet every field given, and any one value of a list. An empty list asks nothing. */
export const filter = z.object({
  words: nameText.optional(),
  qualities: z.array(z.enum(['dsd', 'hires', 'lossless', 'lossy'])).optional(),
  containers: z.array(nameText).optional(),
  rates: z.array(count).optional(),
  channels: z.array(count).optional(),
  yearFrom: count.optional(),
  yearTo: count.optional(),
  genre: nameText.optional(),
  artist: nameText.optional(),
  composer: nameText.optional(),
  /** In any role, unless `role` names one. */
  person: nameText.optional(),
  role: role.optional(),
  label: nameText.optional(),
  /** Any part of it, with or without its spaces and dashes. */
  catalogueNumber: nameText.optional(),
  /** Of the first release, or of this one where no tag says. */
  originalYearFrom: count.optional(),
  originalYearTo: count.optional(),
  /** Directly in this folder. */
  folderId: rowId.optional(),
  minRating: rating.optional(),
  favourite: z.boolean().optional(),
  available: z.boolean().optional(),
  minPlays: count.optional(),
  maxPlays: count.optional(),
  addedWithinDays: days.optional(),
  playedWithinDays: days.optional(),
  notPlayedForDays: days.optional(),
});

export const range = z.object({ offset: count.optional(), limit: z.int().min(1).max(1000).optional() });

const trackSort = z.enum([
  'artist',
  'album',
  'title',
  'composer',
  'genre',
  'year',
  'seconds',
  'format',
  'rating',
  'plays',
  'played',
  'added',
  'path',
]);
const albumSort = z.enum(['artist', 'title', 'year', 'format', 'added', 'played']);

export const trackQuery = z.object({
  filter: filter.optional(),
  sort: trackSort.optional(),
  descending: z.boolean().optional(),
});

export const albumQuery = trackQuery.extend({ sort: albumSort.optional() });

export const nameQuery = z.object({
  words: nameText.optional(),
  sort: z.enum(['name', 'albums', 'tracks']).optional(),
  descending: z.boolean().optional(),
  /** Leaves out artists who only appear on the albums of others. */
  albumArtistsOnly: z.boolean().optional(),
});

export const peopleQuery = nameQuery.extend({ role: role.optional() });

/** A list, and the query that it is shown with. */
export const indexRequest = z.union([
  z.object({ list: z.literal('albums'), query: albumQuery.default({}) }),
  z.object({ list: z.literal('tracks'), query: trackQuery.default({}) }),
  z.object({ list: z.enum(['artists', 'composers', 'people', 'genres', 'labels']), query: peopleQuery.default({}) }),
]);

export const smartRules = trackQuery.extend({ limit: z.int().positive().optional() });

/** Names many tracks in few bytes. */
export const trackSelection = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('tracks'), ids: z.array(rowId) }),
  z.object({ kind: z.literal('albums'), ids: z.array(rowId) }),
  z.object({ kind: z.literal('version'), id: rowId }),
  z.object({ kind: z.literal('artist'), name: nameText }),
  z.object({ kind: z.literal('composer'), name: nameText }),
  z.object({ kind: z.literal('genre'), name: nameText }),
  z.object({ kind: z.literal('label'), name: nameText }),
  z.object({ kind: z.literal('person'), name: nameText, role: role.optional() }),
  z.object({ kind: z.literal('disc'), versionId: rowId, disc: count }),
  z.object({
    kind: z.literal('work'),
    composer: nameText,
    title: nameText,
    albumId: rowId.optional(),
    versionId: rowId.optional(),
  }),
  z.object({ kind: z.literal('folder'), id: rowId }),
  z.object({ kind: z.literal('playlist'), id: rowId }),
  z.object({
    kind: z.literal('query'),
    query: trackQuery,
    /** Rows of the list, each from `start` up to but not including `end`. The default is all of them. */
    rows: z.array(z.object({ start: count, end: count })).optional(),
  }),
]);

const tagText = z.string().max(10_000).nullable().optional();
const tagNumber = z.int().min(0).max(65_535).nullable().optional();

/** A field left out stays as it is. Null, or an empty text, removes it. */
export const plainTagChanges = z.object({
  title: tagText,
  artist: tagText,
  album: tagText,
  albumArtist: tagText,
  composer: tagText,
  genre: tagText,
  date: tagText,
  work: tagText,
  movement: tagText,
  comment: tagText,
  trackNumber: tagNumber,
  trackTotal: tagNumber,
  discNumber: tagNumber,
  discTotal: tagNumber,
  movementNumber: tagNumber,
  compilation: z.boolean().nullable().optional(),
});

export const person = z.object({
  name: z.string().trim().min(1).max(300),
  instrument: z.string().trim().max(300).optional(),
});

export const tagChanges = plainTagChanges.extend({
  artistSort: tagText,
  albumArtistSort: tagText,
  composerSort: tagText,
  albumSort: tagText,
  titleSort: tagText,
  label: tagText,
  catalogueNumber: tagText,
  originalDate: tagText,
  discSubtitle: tagText,
  edition: tagText,
  /** Everyone who is to be in each given role. */
  credits: z.partialRecord(role, z.array(person).max(300)).optional(),
});

export type PeopleQuery = z.infer<typeof peopleQuery>;
export type IndexRequest = z.infer<typeof indexRequest>;
export type Filter = z.infer<typeof filter>;
export type Range = z.infer<typeof range>;
export type TrackSort = z.infer<typeof trackSort>;
export type AlbumSort = z.infer<typeof albumSort>;
export type TrackQuery = z.infer<typeof trackQuery>;
export type AlbumQuery = z.infer<typeof albumQuery>;
export type NameQuery = z.infer<typeof nameQuery>;
export type SmartRules = z.infer<typeof smartRules>;
export type TrackSelection = z.infer<typeof trackSelection>;
export type TagChanges = z.infer<typeof tagChanges>;
