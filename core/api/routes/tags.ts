import { z } from 'zod';
import { rowId, tagChanges, trackSelection } from '../../library/requests.ts';
import { procedure } from '../procedure.ts';
import { filePath } from './library-management.ts';

const cover = z.union([z.object({ path: filePath }), z.object({ base64: z.base64() })]);

export const tags = {
  read: procedure
    .input(z.object({ selection: trackSelection }))
    .handler(({ context, input }) => context.app.library.call('readTags', input.selection)),
  edit: procedure
    .input(z.object({ selection: trackSelection, tags: tagChanges.optional(), cover: cover.nullable().optional() }))
    .handler(({ context, input }) => context.app.library.call('editTags', input.selection, input)),
  edits: procedure.handler(({ context }) => context.app.library.call('listTagEdits')),
  undo: procedure
    .input(z.object({ editId: rowId }))
    .handler(({ context, input }) => context.app.library.call('undoTagEdit', input.editId)),
};
