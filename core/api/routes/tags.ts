import { z } from 'zod';
import { asJobIfLong } from '../../app/library-job.ts';
import type { JobProgress } from '../../app/jobs.ts';
import { counted } from '../../library/model/text.ts';
import { rowId, tagChanges, trackSelection } from '../../library/requests.ts';
import type { EditResult } from '../../library/types.ts';
import { procedure } from '../procedure.ts';
import { filePath } from './library-management.ts';

const cover = z.union([z.object({ path: filePath }), z.object({ base64: z.base64() })]);

function inWords({ changed, problems }: EditResult): JobProgress {
  return { detail: `Changed ${counted(changed, 'track')}`, warnings: problems };
}

export const tags = {
  read: procedure
    .input(z.object({ selection: trackSelection }))
    .handler(({ context, input }) => context.app.library.call('readTags', input.selection)),
  edit: procedure
    .input(z.object({ selection: trackSelection, tags: tagChanges.optional(), cover: cover.nullable().optional() }))
    .handler(({ context: { app }, input, signal }) =>
      asJobIfLong(app.jobs, { title: 'Tag edit', inWords, callerGone: signal }, (progress) =>
        app.library.call('editTags', input.selection, input, progress),
      ),
    ),
  edits: procedure.handler(({ context }) => context.app.library.call('listTagEdits')),
  undo: procedure
    .input(z.object({ editId: rowId }))
    .handler(({ context: { app }, input, signal }) =>
      asJobIfLong(app.jobs, { title: 'Undo of a tag edit', inWords, callerGone: signal }, (progress) =>
        app.library.call('undoTagEdit', input.editId, progress),
      ),
    ),
};
