/** queue.json. Version 1 held a copy of every track. Version 2 holds references, as lists of numbers in base64. */
import { z } from 'zod';
import type { TrackRef } from '../../formats/types.ts';
import { release } from '../../memory.ts';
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

/** A multiple of three, so that the pieces join into one text of base64. */
const INTS_A_PIECE = 3072;
const base64Length = (count: number): number => 4 * Math.ceil((4 * count) / 3);

function writeInts(into: Buffer, position: number, list: Int32Array, valueOf: (item: number) => number): void {
  for (let at = 0; at < list.length; at += INTS_A_PIECE) {
    const piece = list.subarray(at, at + INTS_A_PIECE).map(valueOf);
    position += into.write(Buffer.from(piece.buffer).toString('base64'), position, 'latin1');
  }
}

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

/**
 * The file's bytes, without the slots that no entry uses any more. They are made in place, as for a whole library
 * the lists, their texts and the JSON would together take five times the memory.
 */
export function queueToSave(
  { tracks, order, unshuffled }: QueueContents,
  stamp: number,
  libraryId: string | undefined,
): Buffer {
  const files: Playable[] = [];
  const places = new Int32Array(tracks.refs.length);
  for (let place = 0; place < unshuffled.length; place++) {
    const ref = tracks.refs[unshuffled[place]];
    places[unshuffled[place]] = place;
    if (ref < 0) files.push(tracks.files[-1 - ref]);
  }
  const inOrder = order.every((slot, at) => places[slot] === at);
  const head = `${JSON.stringify({ version: 2, stamp, libraryId, files }).slice(0, -1)},"refs":"`;
  const [joint, tail, size] = [inOrder ? '' : '","order":"', '"}\n', base64Length(order.length)];
  const bytes = Buffer.alloc(Buffer.byteLength(head + joint + tail) + (inOrder ? size : 2 * size));
  const refsAt = bytes.write(head);
  let filesSeen = 0;
  writeInts(bytes, refsAt, unshuffled, (slot) => (tracks.refs[slot] < 0 ? -++filesSeen : tracks.refs[slot]));
  bytes.write(joint, refsAt + size);
  if (!inOrder) writeInts(bytes, refsAt + size + joint.length, order, (slot) => places[slot]);
  bytes.write(tail, bytes.length - tail.length);
  release(places);
  return bytes;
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
