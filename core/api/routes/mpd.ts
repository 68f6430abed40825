import { os } from '@orpc/server';
import { z } from 'zod';
import { OnebitError } from '../../errors.ts';
import type { MpdControl } from '../mpd/control.ts';
import { procedure, type ApiContext } from '../procedure.ts';

const withSwitch = procedure.use(
  os.$context<ApiContext & { mpd?: MpdControl }>().middleware(({ context: { mpd }, next }) => {
    if (!mpd) throw new OnebitError('unsupported', 'The MPD server needs the app or `onebit serve`.');
    return next({ context: { mpd } });
  }),
);

/** Clients take the password as part of "password@host", and send it on one line. */
const password = z
  .string()
  .max(200)
  .regex(/^[^@\p{Cc}]*$/u, 'A password cannot hold "@" or a control character');

export const mpd = {
  status: withSwitch.handler(({ context }) => context.mpd.status()),
  /** Ends every client's connection. An empty password removes it. */
  configure: withSwitch
    .input(z.object({ enabled: z.boolean(), port: z.int().min(0).max(65_535), password }).partial())
    .handler(({ context, input }) => context.mpd.configure(input)),
};
