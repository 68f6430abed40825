import { z } from 'zod';
import { MIN_VOLUME_DB } from '../../output/profile-schema.ts';
import type { ListenBlock, Meters } from '../../playback/types.ts';
import { procedure } from '../procedure.ts';
import { subscription } from '../subscription.ts';
import { pathSchema } from './schemas.ts';
import { trackSelection } from '../../library/requests.ts';

/** `now` replaces the queue and plays. `next` and `last` add to it. */
const when = z.enum(['now', 'next', 'last']).default('now');

const order = z
  .object({ shuffle: z.boolean(), shuffleBy: z.enum(['track', 'album']), repeat: z.enum(['off', 'all', 'one']) })
  .partial();
const onOrOff = z.object({ enabled: z.boolean() });

export const player = {
  status: procedure.handler(({ context }) => context.app.player.status()),

  /** Plays from the library, starting at `startIndex` of the selection. `shuffle` also sets the shuffle switch. */
  play: procedure
    .input(
      order.omit({ repeat: true }).extend({
        selection: trackSelection,
        when,
        startIndex: z.int().min(0).optional(),
        beforeKey: z.int().optional(),
      }),
    )
    .handler(async ({ context, input: { selection, ...options } }) => ({
      firstKey: await context.app.queue.add(selection, options),
    })),

  /** Plays files, folders, sheets, images and playlists, in the library or not. Gives what could not be opened. */
  playPaths: procedure
    .input(z.object({ paths: z.array(pathSchema).min(1).max(100_000), when }))
    .handler(async ({ context, input }) => ({ problems: await context.app.playPaths(input.paths, input.when) })),

  pause: procedure.handler(({ context }) => context.app.player.pause()),
  /** Also starts a stopped queue. */
  resume: procedure.handler(({ context }) => context.app.player.resume()),
  stop: procedure.handler(({ context }) => context.app.player.stop()),
  next: procedure.handler(({ context }) => context.app.player.next()),
  /** Goes back to the start of the track, or to the one before if it has only just begun. */
  previous: procedure.handler(({ context }) => context.app.player.previous()),
  seek: procedure
    .input(z.object({ seconds: z.number().min(0) }))
    .handler(({ context, input }) => context.app.player.seek(input.seconds)),
  setVolume: procedure
    .input(z.object({ db: z.number().min(MIN_VOLUME_DB).max(0) }))
    .handler(({ context, input }) => context.app.outputs.setVolume(input.db)),
  setOrder: procedure.input(order).handler(({ context, input }) => context.app.queue.setOrder(input)),
  setStopAfterCurrent: procedure
    .input(onOrOff)
    .handler(({ context, input }) => context.app.player.setStopAfterCurrent(input.enabled)),
  setContinueSimilar: procedure
    .input(onOrOff)
    .handler(({ context, input }) => context.app.player.setContinueSimilar(input.enabled)),
  setSleepTimer: procedure
    .input(
      z.object({
        minutes: z
          .number()
          .positive()
          .max(24 * 60)
          .nullable(),
      }),
    )
    .handler(({ context, input }) => context.app.player.setSleepTimer(input.minutes)),

  /** Levels, and the Virtual DAC's lock and check. They are computed only while someone listens. */
  meters: procedure.handler(({ context, signal }) =>
    subscription<Meters>((emit) => context.app.monitor.watchMeters(emit), signal),
  ),
  /** What the Virtual DAC decodes, as it plays. */
  listen: procedure.handler(({ context, signal }) =>
    subscription<ListenBlock>((emit) => context.app.monitor.listen(emit), signal),
  ),
};
