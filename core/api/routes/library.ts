import { z } from 'zod';
import { albumDetail, listAlbums } from '../../library/browse/albums.ts';
import { facets } from '../../library/browse/facets.ts';
import { folderDetail } from '../../library/browse/folders.ts';
import { artistDetail, listNames } from '../../library/browse/names.ts';
import { search } from '../../library/browse/search.ts';
import { listTracks, tracksById } from '../../library/browse/tracks.ts';
import { composerDetail, workDetail } from '../../library/browse/works.ts';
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
import { clearHistory, listHistory } from '../../library/user/history.ts';
import { favourAlbums, favourTracks, rateTracks } from '../../library/user/ratings.ts';
import { procedure } from '../procedure.ts';
import { management } from './library-management.ts';

/** A procedure with the library's database at hand. */
export const withStore = procedure.use(({ context, next }) => next({ context: { store: context.app.library.store } }));

const namePage = nameQuery.extend(range.shape);
const byName = z.object({ name: nameText });

export const library = {
  status: procedure.handler(({ context }) => context.app.library.status()),
  facets: withStore.handler(({ context }) => facets(context.store)),
  search: withStore
    .input(z.object({ words: nameText, filter: filter.optional(), limit: range.shape.limit }))
    .handler(({ context, input }) => search(context.store, input)),

  albums: withStore
    .input(albumQuery.extend(range.shape))
    .handler(({ context, input }) => listAlbums(context.store, input)),
  album: withStore.input(z.object({ id: rowId })).handler(({ context, input }) => albumDetail(context.store, input.id)),
  tracks: withStore
    .input(trackQuery.extend(range.shape))
    .handler(({ context, input }) => listTracks(context.store, input)),
  tracksById: withStore
    .input(z.object({ ids: z.array(rowId).max(1000) }))
    .handler(({ context, input }) => tracksById(context.store, input.ids)),
  artists: withStore.input(namePage).handler(({ context, input }) => listNames(context.store, 'artist', input)),
  artist: withStore.input(byName).handler(({ context, input }) => artistDetail(context.store, input.name)),
  composers: withStore.input(namePage).handler(({ context, input }) => listNames(context.store, 'composer', input)),
  composer: withStore.input(byName).handler(({ context, input }) => composerDetail(context.store, input.name)),
  work: withStore
    .input(z.object({ composer: nameText, title: nameText }))
    .handler(({ context, input }) => workDetail(context.store, input.composer, input.title)),
  genres: withStore.input(namePage).handler(({ context, input }) => listNames(context.store, 'genre', input)),
  folder: withStore
    .input(z.object({ id: rowId.optional() }))
    .handler(({ context, input }) => folderDetail(context.store, input.id)),
  history: withStore.input(range).handler(({ context, input }) => listHistory(context.store, input)),

  rate: withStore
    .input(z.object({ selection: trackSelection, rating }))
    .handler(({ context, input }) => rateTracks(context.store, input.selection, input.rating)),
  favourTracks: withStore
    .input(z.object({ selection: trackSelection, favourite: z.boolean() }))
    .handler(({ context, input }) => favourTracks(context.store, input.selection, input.favourite)),
  favourAlbums: withStore
    .input(z.object({ ids: z.array(rowId), favourite: z.boolean() }))
    .handler(({ context, input }) => favourAlbums(context.store, input.ids, input.favourite)),
  clearHistory: withStore.handler(({ context }) => clearHistory(context.store)),

  ...management,
};
