import { z } from 'zod';
import { playlistName, range, rowId, smartRules, trackSelection } from '../../library/requests.ts';
import { procedure } from '../procedure.ts';
import { filePath } from './library-management.ts';

const byId = z.object({ id: rowId });
const entries = byId.extend({ entryIds: z.array(rowId) });
/** The row before which the entries go, counted before the change. Past the last row means the end. */
const before = z.int().nonnegative();

export const playlists = {
  list: procedure.handler(({ context }) => context.app.library.call('listPlaylists')),
  get: procedure.input(byId).handler(({ context, input }) => context.app.library.call('playlistById', input.id)),
  entries: procedure
    .input(byId.extend(range.shape))
    .handler(({ context, input }) => context.app.library.call('listEntries', input.id, input)),
  create: procedure
    .input(z.object({ name: playlistName, selection: trackSelection.optional(), rules: smartRules.optional() }))
    .handler(({ context, input }) => context.app.library.call('createPlaylist', input)),
  update: procedure
    .input(byId.extend({ name: playlistName.optional(), rules: smartRules.optional() }))
    .handler(({ context, input }) => context.app.library.call('updatePlaylist', input.id, input)),
  delete: procedure.input(byId).handler(({ context, input }) => context.app.library.call('deletePlaylist', input.id)),
  add: procedure
    .input(byId.extend({ selection: trackSelection, before: before.optional() }))
    .handler(({ context, input }) => context.app.library.call('addEntries', input.id, input.selection, input.before)),
  remove: procedure
    .input(entries)
    .handler(({ context, input }) => context.app.library.call('removeEntries', input.id, input.entryIds)),
  move: procedure
    .input(entries.extend({ before }))
    .handler(({ context, input }) => context.app.library.call('moveEntries', input.id, input.entryIds, input.before)),
  import: procedure
    .input(z.object({ path: filePath }))
    .handler(({ context, input }) => context.app.library.call('importPlaylist', input.path)),
  export: procedure
    .input(byId.extend({ path: filePath }))
    .handler(({ context, input }) => context.app.library.call('exportM3u', input.id, input.path)),
};
