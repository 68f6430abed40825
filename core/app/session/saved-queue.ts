/** queue.json. Version 1 held a copy of every track. Version 2 holds references, as lists of numbers in base64. */
import { z } from 'zod';
import type { TrackRef } from '../../formats/types.ts';
import type { QueueContents } from '../../playback/queue/queue.ts';
import type { Playable } from '../../playback/types.ts';

const playable = z.custom<Playable>((value) => {
  const info = (value as Partial<Playable> | null)?.info;
  return typeof info?.ref?.path === 'string' && typeof info.format?.rate === 'number' && typeof info.tags === 'object';
});

const ints = z
  .string()
  .transform((text) => Uint8Array.from(Buffer.from(text, 'base64')))
  .refine((bytes) => bytes.length % 4 === 0, { abort: true })
  .transform((bytes) => new Int32Array(bytes.buffer));

const textOf = (list: Int32Array): string =>
  Buffer.from(list.buffer, list.byteOffset, list.byteLength).toString('base64');

function isOrderOf(order: ArrayLike<number> & Iterable<number>, count: number): boolean {
  const seen = new Uint8Array(count);
  for (const slot of order) if (seen[slot]++ !== 0) return false;
  return order.length === count;
}

const copies = z
  .object({ version: z.literal(1), stamp: z.number(), tracks: z.array(playable), order: z.array(z.int().min(0)) })
  .refine(({ tracks, order }) => isOrderOf(order, tracks.length));

const references = z
  .object({
    version: z.literal(2),
    stamp: z.number(),
    libraryId: z.string().optional(),
    /** Unshuffled. */
    refs: ints,
    files: z.array(playable),
    /** Indices into `refs`, in the order of play. Absent where that is their own order. */
    order: ints.optional(),
  })
  .refine(
    ({ refs, files, order }) =>
      refs.every((ref) => ref !== 0 && ref >= -files.length) && (!order || isOrderOf(order, refs.length)),
  );

export const savedQueueSchema = z.discriminatedUnion('version', [copies, references]);
export type SavedQueue = z.output<typeof savedQueueSchema>;

/** Leaves out the slots that no entry uses any more. */
export function queueToSave(
  { tracks, order, unshuffled }: QueueContents,
  stamp: number,
  libraryId: string | undefined,
): z.input<typeof references> {
  const files: Playable[] = [];
  const places = new Int32Array(tracks.refs.length);
  const refs = unshuffled.map((slot, place) => {
    places[slot] = place;
    const ref = tracks.refs[slot];
    return ref < 0 ? -files.push(tracks.files[-1 - ref]) : ref;
  });
  const played = order.map((slot) => places[slot]);
  const inOrder = played.every((place, at) => place === at);
  return { version: 2, stamp, libraryId, refs: textOf(refs), files, order: inOrder ? undefined : textOf(played) };
}

/** place.json, which changes often and is small. */
export const savedPlaceSchema = z.object({
  version: z.literal(1),
  /** That of the queue which `index` counts in. */
  stamp: z.number(),
  index: z.int(),
  seconds: z.number().min(0),
  shuffle: z.boolean(),
  shuffleBy: z.enum(['track', 'album']).optional(),
  repeat: z.enum(['off', 'all', 'one']),
  continueSimilar: z.boolean().optional(),
  /** The entries from `index` on, in case the library that the queue refers to is lost. */
  nearby: z.array(z.custom<TrackRef>((ref) => typeof (ref as TrackRef | null)?.path === 'string')).optional(),
});
export type SavedPlace = z.output<typeof savedPlaceSchema>;
