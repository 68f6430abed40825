import { z } from 'zod';
import { playlistName, range, rowId, smartRules, trackSelection } from '../../library/requests.ts';
import { exportM3u, importPlaylist } from '../../library/user/playlist-files.ts';
import { listEntries, listPlaylists, playlistById } from '../../library/user/playlist-queries.ts';
import {
  addEntries,
  createPlaylist,
  deletePlaylist,
  moveEntries,
  removeEntries,
  updatePlaylist,
} from '../../library/user/playlists.ts';
import { localProcedure } from '../procedure.ts';
import { filePath } from './library-management.ts';
import { withStore } from './library.ts';

const byId = z.object({ id: rowId });
const entries = byId.extend({ entryIds: z.array(rowId) });
/** The row before which the entries go, counted before the change. Past the last row means the end. */
const before = z.int().nonnegative();

export const playlists = {
  list: withStore.handler(({ context }) => listPlaylists(context.store)),
  get: withStore.input(byId).handler(({ context, input }) => playlistById(context.store, input.id)),
  entries: withStore
    .input(byId.extend(range.shape))
    .handler(({ context, input }) => listEntries(context.store, input.id, input)),
  create: withStore
    .input(z.object({ name: playlistName, selection: trackSelection.optional(), rules: smartRules.optional() }))
    .handler(({ context, input }) => createPlaylist(context.store, input)),
  update: withStore
    .input(byId.extend({ name: playlistName.optional(), rules: smartRules.optional() }))
    .handler(({ context, input }) => updatePlaylist(context.store, input.id, input)),
  delete: withStore.input(byId).handler(({ context, input }) => deletePlaylist(context.store, input.id)),
  add: withStore
    .input(byId.extend({ selection: trackSelection, before: before.optional() }))
    .handler(({ context, input }) => addEntries(context.store, input.id, input.selection, input.before)),
  remove: withStore
    .input(entries)
    .handler(({ context, input }) => removeEntries(context.store, input.id, input.entryIds)),
  move: withStore
    .input(entries.extend({ before }))
    .handler(({ context, input }) => moveEntries(context.store, input.id, input.entryIds, input.before)),
  import: localProcedure
    .input(z.object({ path: filePath }))
    .handler(({ context, input }) => importPlaylist(context.app.library.store, input.path)),
  export: localProcedure
    .input(byId.extend({ path: filePath }))
    .handler(({ context, input }) => exportM3u(context.app.library.store, input.id, input.path)),
};
