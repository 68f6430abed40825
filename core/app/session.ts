import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../errors.ts';
import { readJsonFile, writeJsonFile } from '../json-file.ts';
import type { Player } from '../playback/player.ts';
import type { Playable } from '../playback/types.ts';

const SAVE_MS = 5000;

const playable = z.custom<Playable>((value) => {
  const info = (value as Partial<Playable> | null)?.info;
  return typeof info?.ref?.path === 'string' && typeof info.format?.rate === 'number' && typeof info.tags === 'object';
});

const queueSchema = z
  .object({ version: z.literal(1), stamp: z.number(), tracks: z.array(playable), order: z.array(z.int().min(0)) })
  .refine(({ tracks, order }) => order.length === tracks.length && order.every((at) => at < tracks.length));

const placeSchema = z.object({
  version: z.literal(1),
  /** That of the queue which `index` counts in. */
  stamp: z.number(),
  index: z.int(),
  seconds: z.number().min(0),
  shuffle: z.boolean(),
  repeat: z.enum(['off', 'all', 'one']),
});

/**
 * Puts back the queue and the place in it, and keeps them saved. They are two files because the place changes often
 * and the queue can be large. The function that it returns saves once more and ends.
 */
export function keepSession(player: Player, dataFolder: string, warn: (message: string) => void): () => void {
  const { queue } = player;
  const queuePath = join(dataFolder, 'queue.json');
  const placePath = join(dataFolder, 'place.json');
  const saved = readJsonFile(queuePath, (value) => queueSchema.parse(value), warn);
  const place = readJsonFile(placePath, (value) => placeSchema.parse(value), warn);
  if (saved) {
    queue.restore(saved.tracks, saved.order, place?.stamp === saved.stamp ? place.index : -1, place ?? queue);
    if (place && queue.current) player.cue(place.seconds);
  }

  let stamp = saved?.stamp ?? 0;
  let savedRevision = queue.revision;
  let savedPlace = '';
  let lastFailure = '';

  function saveQueue(): void {
    const places = new Map(queue.unshuffled.map((entry, at) => [entry, at]));
    const tracks = queue.unshuffled.map(({ info, id, albumId, coverId }) => ({ info, id, albumId, coverId }));
    writeJsonFile(queuePath, {
      version: 1,
      stamp: ++stamp,
      tracks,
      order: queue.entries.map((entry) => places.get(entry)),
    });
    savedRevision = queue.revision;
  }

  function save(): void {
    try {
      if (queue.revision !== savedRevision) saveQueue();
      const { index, seconds, shuffle, repeat } = player.status();
      const now = { version: 1, stamp, index, seconds, shuffle, repeat };
      if (JSON.stringify(now) !== savedPlace) writeJsonFile(placePath, now);
      savedPlace = JSON.stringify(now);
    } catch (error) {
      if (messageOf(error) !== lastFailure) warn((lastFailure = messageOf(error)));
    }
  }

  const timer = setInterval(save, SAVE_MS).unref();
  return () => {
    clearInterval(timer);
    save();
  };
}
