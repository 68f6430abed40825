import { z } from 'zod';
import type { Job, JobProgress } from '../../app/jobs.ts';
import type { ExportProgress } from '../../convert/types.ts';
import { rowId } from '../../library/requests.ts';
import { procedure } from '../procedure.ts';
import { subscription } from '../subscription.ts';
import { exportRequest, runExport } from './export.ts';

const byId = z.object({ id: z.int() });

function inWords(progress: ExportProgress, folder: string): JobProgress {
  const { state, fraction, current, waiting, written, warnings, failures } = progress;
  const outcome = `Wrote ${written.length} ${written.length === 1 ? 'file' : 'files'} to ${folder}`;
  const inHand = waiting ? 'Waiting for an earlier export' : current;
  return { fraction, detail: state === 'running' ? inHand : outcome, path: written[0], warnings, failures };
}

export const jobs = {
  /** Starts with the present jobs. */
  watch: procedure.handler(({ context, signal }) =>
    subscription<Job[]>((emit) => context.app.jobs.watch(emit), signal),
  ),
  /** As `export`, but it answers at once, and goes on whatever becomes of the caller. */
  export: procedure
    .input(exportRequest.extend({ title: z.string().max(2000).default('Export') }))
    .handler(({ context: { app }, input: { title, ...request } }) => ({
      id: app.jobs.start(title, async (report, signal) => {
        const tell = (progress: ExportProgress): void => report(inWords(progress, request.folder));
        tell(await runExport(app, request, tell, signal));
      }),
    })),
  /** Analyses each track of an album's version, after which `analysis.album` has its figures at once. */
  measure: procedure
    .input(z.object({ versionId: rowId, title: z.string().max(2000).default('Measuring') }))
    .handler(({ context: { app }, input }) => ({
      id: app.jobs.start(input.title, async (report, signal) => {
        const tracks = await app.library.call('playable', { kind: 'version', id: input.versionId });
        for (const [index, { info }] of tracks.entries()) {
          report({ fraction: index / tracks.length, detail: `Track ${index + 1} of ${tracks.length}` });
          await app.analyser.analyse(info, signal);
        }
        report({ fraction: 1, detail: 'The figures are on the album’s page' });
      }),
    })),
  cancel: procedure.input(byId).handler(({ context, input }) => context.app.jobs.cancel(input.id)),
  dismiss: procedure.input(byId).handler(({ context, input }) => context.app.jobs.dismiss(input.id)),
};
