import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { z } from 'zod';
import { fileError, messageOf, OnebitError } from '../../errors.ts';
import { DETAIL_NAMES } from '../../formats/tags/detail-fields.ts';
import { parseJson } from '../../json-file.ts';
import { person, plainTagChanges, rating, role, smartRules } from '../requests.ts';

/** A million tracks with their history come to about half of this. */
const LARGEST_BYTES = 500 * 1024 * 1024;
const time = z.int().nonnegative();

const correction = z.object({
  tags: plainTagChanges.optional(),
  details: z.partialRecord(z.enum(DETAIL_NAMES), z.string().nullable()).optional(),
  credits: z.partialRecord(role, z.array(person)).optional(),
  values: z.record(z.string(), z.array(z.string()).nullable()).optional(),
});

const header = z.object({ format: z.literal('onebit-library'), version: z.int().positive() });

const backup = header.extend({
  version: z.literal(1),
  savedAt: time,
  /** Whatever is optional came after the first release. */
  libraryId: z.string().optional(),
  musicFolders: z.array(z.string().min(1)),
  /** Only those with data of the user's. `stamp`, `sound` and `names` find a file again under another path. */
  tracks: z.array(
    z.object({
      folder: z.string(),
      file: z.string(),
      track: z.int().nonnegative(),
      area: z.enum(['', 'stereo', 'multichannel']),
      stamp: z.string(),
      sound: z.int(),
      names: z.int(),
      addedAt: time,
      rating,
      favourite: z.boolean(),
      albumFavourite: z.boolean(),
      playedAt: z.array(time),
      ratedBy: z.int().min(0).max(2).optional(),
      earlierPlays: z.int().nonnegative().optional(),
      lastPlayedAt: time.optional(),
      corrections: z.array(correction).optional(),
      grouping: z.string().max(100).optional(),
    }),
  ),
  merges: z.array(z.object({ key: z.string(), target: z.string().nullable(), apart: z.boolean() })).optional(),
  /** Entries are places in `tracks`, from 0. */
  playlists: z.array(
    z.object({ name: z.string().min(1), rules: smartRules.optional(), entries: z.array(z.int().nonnegative()) }),
  ),
});

export type Backup = z.infer<typeof backup>;

function readJson(path: string): unknown {
  let bytes: Uint8Array;
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new OnebitError('invalid', `${path}: it is not a regular file`);
    if (stats.size > LARGEST_BYTES)
      throw new OnebitError('limit', `${path}: it is larger than the limit of ${LARGEST_BYTES >> 20} MiB`);
    bytes = readFileSync(path);
  } catch (error) {
    throw fileError(path, error);
  }
  // A legacy code page would otherwise add folders and playlists under garbled names. UTF-16 has zeros near its start.
  if (!isUtf8(bytes) && !bytes.subarray(0, 4).includes(0))
    throw new OnebitError('damaged', `${path}: it is not Unicode text, so save the file as UTF-8`);
  try {
    return parseJson(bytes);
  } catch (error) {
    const detail = messageOf(error).replace(/\s+/g, ' ');
    throw new OnebitError('damaged', `${path}: it is cut short, or is not a backup of a Onebit library (${detail})`);
  }
}

export function readBackup(path: string): Backup {
  const json = readJson(path);
  const version = header.safeParse(json).data?.version;
  if (!version) throw new OnebitError('invalid', `${path}: it is not a backup of a Onebit library`);
  if (version > 1) throw new OnebitError('unsupported', `${path}: it was written by a newer Onebit, so please update`);
  const { data, error } = backup.safeParse(json);
  if (!data)
    throw new OnebitError('damaged', `${path}: at ${error.issues[0].path.join('.')}: ${error.issues[0].message}`);
  const broken = data.playlists.find(({ entries }) => entries.some((entry) => entry >= data.tracks.length));
  if (broken)
    throw new OnebitError('damaged', `${path}: the playlist ${broken.name} names a track that is not in the file`);
  return data;
}
