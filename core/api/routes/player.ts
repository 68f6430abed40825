import { z } from 'zod';
import { MIN_VOLUME_DB } from '../../output/profile-schema.ts';
import type { ListenBlock, Meters } from '../../playback/types.ts';
import { procedure } from '../procedure.ts';
import { subscription } from '../subscription.ts';
import { pathSchema } from './schemas.ts';
import { trackSelection } from '../../library/requests.ts';

/** `now` replaces the queue and plays. `next` and `last` add to it. */
const when = z.enum(['now', 'next', 'last']).default('now');

export const player = {
  status: procedure.handler(({ context }) => context.app.player.status()),

  /** Plays from the library, starting at `startIndex` of the selection. `shuffle` also sets the shuffle switch. */
  play: procedure
    .input(
      z.object({
        selection: trackSelection,
        when,
        startIndex: z.int().min(0).optional(),
        shuffle: z.boolean().optional(),
      }),
    )
    .handler(async ({ context: { app }, input }) =>
      app.player.add(await app.library.call('playable', input.selection), input),
    ),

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
  setOrder: procedure
    .input(z.object({ shuffle: z.boolean().optional(), repeat: z.enum(['off', 'all', 'one']).optional() }))
    .handler(({ context, input }) => context.app.player.editQueue((queue) => queue.setOrder(input))),

  /** Levels, and the Virtual DAC's lock and check. They are computed only while someone listens. */
  meters: procedure.handler(({ context, signal }) =>
    subscription<Meters>((emit) => context.app.monitor.watchMeters(emit), signal),
  ),
  /** What the Virtual DAC decodes, as it plays. */
  listen: procedure.handler(({ context, signal }) =>
    subscription<ListenBlock>((emit) => context.app.monitor.listen(emit), signal),
  ),
};

const keys = z.array(z.int()).max(100_000);

export const queue = {
  /** In the order of play, shuffled or not. */
  page: procedure
    .input(z.object({ offset: z.int().min(0), limit: z.int().min(1).max(1000) }))
    .handler(({ context, input }) => {
      const { entries } = context.app.player.queue;
      return { total: entries.length, items: entries.slice(input.offset, input.offset + input.limit) };
    }),
  jump: procedure.input(z.object({ key: z.int() })).handler(({ context, input }) => context.app.player.jump(input.key)),
  remove: procedure
    .input(z.object({ keys }))
    .handler(({ context, input }) => context.app.player.editQueue((list) => list.remove(input.keys))),
  /** Moves entries to just before `beforeKey`, or to the end if that is null. */
  move: procedure
    .input(z.object({ keys, beforeKey: z.int().nullable() }))
    .handler(({ context, input }) => context.app.player.editQueue((list) => list.move(input.keys, input.beforeKey))),
  clear: procedure.handler(({ context }) => context.app.player.editQueue((list) => list.replace([]))),
};
