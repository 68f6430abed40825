import { z } from 'zod';
import { playlistName } from '../../library/requests.ts';
import { NO_TRACKS } from '../../playback/queue/track-list.ts';
import { procedure } from '../procedure.ts';

const keys = z.array(z.int()).max(100_000);
const offset = z.int().min(0);

export const queue = {
  /** In the order of play, shuffled or not. */
  page: procedure.input(z.object({ offset, limit: z.int().min(1).max(1000) })).handler(async ({ context, input }) => {
    const { queue, entries } = context.app.player;
    return { total: queue.length, items: await entries.read(queue.keys(input.offset, input.limit)) };
  }),
  /** The same with nothing looked up: each entry's key, and its id in the library or 0. */
  keys: procedure.input(z.object({ offset, limit: z.int().min(1) })).handler(({ context, input }) => {
    const { queue } = context.app.player;
    const found = queue.keys(input.offset, input.limit);
    return {
      keys: found,
      trackIds: found.map((key) => queue.trackOf(key)).map((id) => (typeof id === 'number' ? id : 0)),
    };
  }),
  indexOf: procedure
    .input(z.object({ key: z.int() }))
    .handler(({ context, input }) => context.app.player.queue.indexOf(input.key)),
  jump: procedure
    .input(z.object({ key: z.int(), seconds: z.number().min(0).optional() }))
    .handler(({ context, input }) => context.app.player.jump(input.key, input.seconds)),
  remove: procedure
    .input(z.object({ keys }))
    .handler(({ context, input }) => context.app.player.editQueue((list) => list.remove(input.keys))),
  /** Moves entries to just before `beforeKey`, or to the end if that is null. */
  move: procedure
    .input(z.object({ keys, beforeKey: z.int().nullable(), asGiven: z.boolean().optional() }))
    .handler(({ context, input }) =>
      context.app.player.editQueue((list) => list.move(input.keys, input.beforeKey, input.asGiven)),
    ),
  clear: procedure.handler(({ context }) => context.app.player.editQueue((list) => list.replace(NO_TRACKS))),
  undo: procedure.handler(({ context }) => context.app.player.undo()),
  /** Files that are not in the library are left out. */
  saveAsPlaylist: procedure.input(z.object({ name: playlistName })).handler(({ context: { app }, input }) => {
    const { order, tracks } = app.player.queue.contents;
    const ids = Array.from(order, (slot) => tracks.refs[slot]).filter((ref) => ref > 0);
    return app.library.call('createPlaylist', { name: input.name, selection: { kind: 'tracks', ids } });
  }),
};
