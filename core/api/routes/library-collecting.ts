import { z } from 'zod';
import {
  indexRequest,
  nameQuery,
  nameText,
  peopleQuery,
  range,
  rowId,
  trackSelection,
} from '../../library/requests.ts';
import { procedure } from '../procedure.ts';
import { infoOfTrack, oneTrack } from './one-track.ts';

const byName = z.object({ name: nameText });
const albumIds = z.object({ ids: z.array(rowId).max(1000) });

/** The routes of `library` for people and labels, an album's papers, and the listener's own grouping. */
export const collecting = {
  home: procedure.handler(({ context }) => context.app.library.call('home')),
  index: procedure.input(indexRequest).handler(({ context, input }) => context.app.library.call('letterIndex', input)),
  labels: procedure
    .input(nameQuery.extend(range.shape))
    .handler(({ context, input }) => context.app.library.call('listNames', 'label', input)),

  people: procedure
    .input(peopleQuery.extend(range.shape))
    .handler(({ context, input }) => context.app.library.call('listPeople', input)),
  person: procedure.input(byName).handler(({ context, input }) => context.app.library.call('personDetail', input.name)),
  mergePeople: procedure
    .input(z.object({ from: nameText, into: nameText }))
    .handler(({ context, input }) => context.app.library.call('mergePeople', input.from, input.into)),
  unmergePerson: procedure
    .input(byName)
    .handler(({ context, input }) => context.app.library.call('unmergePerson', input.name)),

  albumFiles: procedure
    .input(z.object({ versionId: rowId }))
    .handler(({ context, input }) => context.app.library.call('albumFiles', input.versionId)),
  lyrics: procedure.input(oneTrack).handler(async ({ context: { app }, input }) => {
    const lyrics = await app.library.call('lyrics', (await infoOfTrack(app, input)).ref);
    return lyrics
      ? { timed: lyrics.timed, lines: lyrics.lines.map(({ seconds = null, text }) => ({ seconds, text })) }
      : null;
  }),

  splitAlbum: procedure
    .input(z.object({ selection: trackSelection }))
    .handler(({ context, input }) => context.app.library.call('splitAlbum', input.selection)),
  joinAlbums: procedure
    .input(albumIds.extend({ as: z.enum(['discs', 'versions']).optional() }))
    .handler(({ context, input }) => context.app.library.call('joinAlbums', input.ids, input.as)),
  resetGrouping: procedure
    .input(albumIds)
    .handler(({ context, input }) => context.app.library.call('resetGrouping', input.ids)),
};
