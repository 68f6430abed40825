import { z } from 'zod';
import { listMusicFolders } from '../../library/browse/folders.ts';
import { listProblems } from '../../library/browse/problems.ts';
import { range } from '../../library/requests.ts';
import { exportUserData } from '../../library/user/backup.ts';
import { localProcedure, procedure } from '../procedure.ts';

export const filePath = z.string().min(1).max(32_767);
const byPath = z.object({ path: filePath });

/** The routes of `library` that look after the music folders and the stored data. Scans report through the status. */
export const management = {
  musicFolders: procedure.handler(({ context }) => listMusicFolders(context.app.library.store)),
  addFolder: localProcedure.input(byPath).handler(async ({ context, input }) => {
    await context.app.library.addFolder(input.path);
    context.app.library.scanInBackground();
  }),
  removeFolder: localProcedure
    .input(byPath)
    .handler(({ context, input }) => context.app.library.removeFolder(input.path)),
  scan: procedure
    .input(z.object({ reread: z.boolean().optional() }).optional())
    .handler(({ context, input }) => context.app.library.scanInBackground(input)),
  cancelScan: procedure.handler(({ context }) => context.app.library.cancelScan()),
  problems: procedure.input(range).handler(({ context, input }) => listProblems(context.app.library.store, input)),
  forgetUnavailable: localProcedure.handler(({ context }) => context.app.library.forgetUnavailable()),
  backup: localProcedure
    .input(byPath)
    .handler(({ context, input }) => exportUserData(context.app.library.store, input.path)),
  restore: localProcedure.input(byPath).handler(({ context, input }) => {
    const result = context.app.library.restore(input.path);
    context.app.library.scanInBackground();
    return result;
  }),
};
