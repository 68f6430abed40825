import { basename } from 'node:path';
import { z } from 'zod';
import type { JobProgress } from '../../app/jobs.ts';
import { asJobIfLong } from '../../app/library-job.ts';
import { mayCall } from '../../app/rights.ts';
import { counted } from '../../library/model/text.ts';
import { range, rowId } from '../../library/requests.ts';
import type { ImportResult } from '../../library/types.ts';
import { procedure } from '../procedure.ts';

export const filePath = z.string().min(1).max(32_767);
const byPath = z.object({ path: filePath });

function importInWords({ matched, unmatched }: ImportResult): JobProgress {
  return { detail: `Found ${matched.toLocaleString('en')} of ${counted(matched + unmatched.length, 'track')}` };
}

/** The routes of `library` that look after the music folders and the stored data. Scans report through the status. */
export const management = {
  musicFolders: procedure.handler(({ context }) => context.app.library.call('listMusicFolders')),
  addFolder: procedure.input(byPath).handler(async ({ context, input }) => {
    await context.app.library.call('addFolder', input.path);
    await context.app.library.call('scanInBackground');
  }),
  removeFolder: procedure
    .input(byPath)
    .handler(({ context, input }) => context.app.library.call('removeFolder', input.path)),
  scan: procedure
    .input(z.object({ reread: z.boolean().optional() }).optional())
    .handler(({ context, input }) => context.app.library.call('scanInBackground', input)),
  cancelScan: procedure.handler(({ context }) => context.app.library.call('cancelScan')),
  problems: procedure.input(range).handler(({ context, input }) => context.app.library.call('listProblems', input)),
  forgetUnavailable: procedure.handler(({ context }) => context.app.library.call('forgetUnavailable')),
  undoable: procedure.handler(({ context }) => context.app.library.call('listUndos')),
  /** With no id, the latest. Whoever may not remove a folder may not bring one back either. */
  undo: procedure
    .input(z.object({ undoId: rowId.optional() }))
    .handler(({ context, input }) =>
      context.app.library.call('undo', input.undoId, mayCall(context.caller, 'library.addFolder')),
    ),
  import: procedure.input(byPath).handler(({ context: { app }, input: { path }, signal }) => {
    const job = { title: `Import of ${basename(path)}`, inWords: importInWords, callerGone: signal };
    return asJobIfLong(app.jobs, job, (progress) => app.library.call('importLibrary', path, progress));
  }),
  backup: procedure
    .input(byPath)
    .handler(({ context, input }) => context.app.library.call('exportUserData', input.path)),
  restore: procedure.input(byPath).handler(async ({ context, input }) => {
    const result = await context.app.library.call('restore', input.path);
    await context.app.library.call('scanInBackground');
    return result;
  }),
};
