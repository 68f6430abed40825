import { z } from 'zod';
import type { App } from '../../app/app.ts';
import { OnebitError } from '../../errors.ts';
import type { TrackInfo } from '../../formats/types.ts';

/** A track of the library, or an entry of the queue, which may be a file from anywhere. */
export const oneTrack = z.union([z.object({ trackId: z.int() }), z.object({ queueKey: z.int() })]);

export async function infoOfTrack(app: App, input: z.infer<typeof oneTrack>): Promise<TrackInfo> {
  const track =
    'trackId' in input
      ? (await app.library.call('playable', { kind: 'tracks', ids: [input.trackId] })).at(0)
      : (await app.player.entries.read([input.queueKey])).at(0);
  if (!track) throw new OnebitError('missing', 'That track is no longer there.');
  return track.info;
}
