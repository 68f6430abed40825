import { z } from 'zod';
import {
  albumQuery,
  filter,
  nameQuery,
  nameText,
  range,
  rating,
  rowId,
  trackQuery,
  trackSelection,
} from '../../library/requests.ts';
import { procedure } from '../procedure.ts';
import { collecting } from './library-collecting.ts';
import { management } from './library-management.ts';

const namePage = nameQuery.extend(range.shape);
const byName = z.object({ name: nameText });

export const library = {
  status: procedure.handler(({ context }) => context.app.library.call('status')),
  facets: procedure.handler(({ context }) => context.app.library.call('facets')),
  search: procedure
    .input(z.object({ words: nameText, filter: filter.optional(), limit: range.shape.limit }))
    .handler(({ context, input }) => context.app.library.call('search', input)),

  albums: procedure
    .input(albumQuery.extend(range.shape))
    .handler(({ context, input }) => context.app.library.call('listAlbums', input)),
  album: procedure
    .input(z.object({ id: rowId }))
    .handler(({ context, input }) => context.app.library.call('albumDetail', input.id)),
  tracks: procedure
    .input(trackQuery.extend(range.shape))
    .handler(({ context, input }) => context.app.library.call('listTracks', input)),
  tracksById: procedure
    .input(z.object({ ids: z.array(rowId).max(1000) }))
    .handler(({ context, input }) => context.app.library.call('tracksById', input.ids)),
  artists: procedure
    .input(namePage)
    .handler(({ context, input }) => context.app.library.call('listNames', 'artist', input)),
  artist: procedure.input(byName).handler(({ context, input }) => context.app.library.call('artistDetail', input.name)),
  composers: procedure
    .input(namePage)
    .handler(({ context, input }) => context.app.library.call('listNames', 'composer', input)),
  composer: procedure
    .input(byName)
    .handler(({ context, input }) => context.app.library.call('composerDetail', input.name)),
  work: procedure
    .input(z.object({ composer: nameText, title: nameText, person: nameText.optional() }))
    .handler(({ context, input }) => context.app.library.call('workDetail', input.composer, input.title, input.person)),
  genres: procedure
    .input(namePage)
    .handler(({ context, input }) => context.app.library.call('listNames', 'genre', input)),
  folder: procedure
    .input(z.object({ id: rowId.optional() }))
    .handler(({ context, input }) => context.app.library.call('folderDetail', input.id)),
  history: procedure.input(range).handler(({ context, input }) => context.app.library.call('listHistory', input)),

  rate: procedure
    .input(z.object({ selection: trackSelection, rating }))
    .handler(({ context, input }) => context.app.library.call('rateTracks', input.selection, input.rating)),
  favourTracks: procedure
    .input(z.object({ selection: trackSelection, favourite: z.boolean() }))
    .handler(({ context, input }) => context.app.library.call('favourTracks', input.selection, input.favourite)),
  favourAlbums: procedure
    .input(z.object({ ids: z.array(rowId), favourite: z.boolean() }))
    .handler(({ context, input }) => context.app.library.call('favourAlbums', input.ids, input.favourite)),
  clearHistory: procedure.handler(({ context }) => context.app.library.call('clearHistory')),

  ...collecting,
  ...management,
};
