import { z } from 'zod';
import { OnebitError } from '../../errors.ts';
import { procedure } from '../procedure.ts';

export const analysis = {
  /** Answers when the analysis is ready. Aborting the request stops the work, unless someone else waits for it. */
  track: procedure
    .input(z.union([z.object({ trackId: z.int() }), z.object({ queueKey: z.int() })]))
    .handler(async ({ context: { app }, input, signal }) => {
      const track =
        'trackId' in input
          ? (await app.library.call('playable', { kind: 'tracks', ids: [input.trackId] })).at(0)
          : (await app.player.entries.read([input.queueKey])).at(0);
      if (!track) throw new OnebitError('missing', 'That track is no longer there.');
      return app.analyser.analyse(track.info, signal);
    }),
};
