import { z } from 'zod';
import type { App } from '../../app/app.ts';
import { exportTracks } from '../../convert/export-tracks.ts';
import type { ExportProgress } from '../../convert/types.ts';
import { CROSSFEEDS, UPSAMPLING_FILTERS } from '../../dsp/effects.ts';
import { procedure } from '../procedure.ts';
import { subscription } from '../subscription.ts';
import { pathSchema } from './schemas.ts';
import { trackSelection } from '../../library/requests.ts';

const options = z
  .object({
    rate: z.int().min(8000).max(768_000),
    bits: z.literal([16, 24, 32]),
    dsd: z.literal([64, 128, 256, 512]),
    dop: z.boolean(),
    gainDb: z.union([z.number().min(-120).max(24), z.literal('auto')]),
    fadeInSeconds: z.number().min(0),
    fadeOutSeconds: z.number().min(0),
    crossfeed: z.enum(CROSSFEEDS),
    filter: z.enum(UPSAMPLING_FILTERS),
    dither: z.enum(['none', 'tpdf', 'shaped']),
    cornerHz: z.number().min(20_000).max(150_000),
  })
  .partial();

export const exportRequest = z.object({
  selection: trackSelection,
  folder: pathSchema,
  container: z.enum(['wav', 'flac', 'dsf', 'dff']),
  options,
});

/** Exports tracks of the library. The result is the last progress. */
export async function runExport(
  app: App,
  { selection, ...request }: z.infer<typeof exportRequest>,
  report: (progress: ExportProgress) => void,
  signal: AbortSignal,
): Promise<ExportProgress> {
  const tracks = (await app.library.call('playable', selection)).map(({ info, corrections }) => ({
    ...info.ref,
    corrections,
  }));
  return exportTracks({ ...request, tracks }, report, signal);
}

/** Streams progress until the state is no longer `running`. Aborting the request cancels the export. */
export const exportSelection = procedure.input(exportRequest).handler(async function* ({
  context,
  input,
  signal = new AbortController().signal,
}) {
  const updates = subscription<Promise<ExportProgress> | ExportProgress>((emit) => {
    const result = runExport(context.app, input, emit, signal);
    void result.then(emit, () => emit(result));
    return () => {};
  }, signal);
  for await (const progress of updates) {
    yield progress;
    if (progress.state !== 'running') return;
  }
});
