import { z } from 'zod';
import { albumLevels, levelsOf } from '../../library/analysis/album-levels.ts';
import type { AlbumLevels } from '../../library/analysis/types.ts';
import { rowId } from '../../library/requests.ts';
import { procedure } from '../procedure.ts';
import { infoOfTrack, oneTrack } from './one-track.ts';

export const analysis = {
  /** Answers when the analysis is ready. Aborting the request stops the work, unless someone else waits for it. */
  track: procedure
    .input(oneTrack)
    .handler(async ({ context: { app }, input, signal }) =>
      app.analyser.analyse(await infoOfTrack(app, input), signal),
    ),
  /** Measures each track in turn. With `cachedOnly` it measures none, and gives null unless all are known. */
  album: procedure
    .input(z.object({ versionId: rowId, cachedOnly: z.boolean().optional() }))
    .handler(async ({ context: { app }, input, signal }): Promise<AlbumLevels | null> => {
      const tracks = [];
      for (const { id, info } of await app.library.call('playable', { kind: 'version', id: input.versionId })) {
        const found = await (input.cachedOnly ? app.analyser.stored(info) : app.analyser.analyse(info, signal));
        if (!found) return null;
        tracks.push({ trackId: id, seconds: info.seconds, ...levelsOf(found) });
      }
      return { ...albumLevels(tracks), tracks };
    }),
};
