import { z } from 'zod';
import { procedure } from '../procedure.ts';
import { browseFolder } from '../server/browse-folder.ts';
import { pathSchema } from './schemas.ts';

export const files = {
  /** Lets a browser, which has no dialog for the server's disks, pick a folder. It starts in the music folder. */
  browse: procedure
    .input(z.object({ path: pathSchema.optional() }).optional())
    .handler(({ input }) => browseFolder(input?.path)),
};
