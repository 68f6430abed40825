import { os } from '@orpc/server';
import { z } from 'zod';
import { OnebitError } from '../../errors.ts';
import { procedure, type ApiContext } from '../procedure.ts';
import type { Remote, RemoteStatus } from '../server/remote.ts';
import { subscription } from '../subscription.ts';

const withRemote = procedure.use(
  os.$context<ApiContext & { remote?: Remote }>().middleware(({ context: { remote }, next }) => {
    if (!remote) throw new OnebitError('unsupported', 'The remote needs the app or `onebit serve`.');
    return next({ context: { remote } });
  }),
);

export const remote = {
  status: withRemote.handler(({ context }) => context.remote.status()),
  /** Starts with the present status. */
  watch: withRemote.handler(({ context, signal }) =>
    subscription<RemoteStatus>((emit) => context.remote.watch(emit), signal),
  ),
  /** Switching it off ends every connection, and keeps the pairings. */
  setEnabled: withRemote
    .input(z.object({ enabled: z.boolean() }))
    .handler(({ context, input }) => context.remote.setEnabled(input.enabled)),
  /** A URL to show as a QR code. `address` is one of the status's, by default the first. */
  pair: withRemote
    .input(z.object({ address: z.string().max(1000).optional() }).optional())
    .handler(({ context, input }) => context.remote.pair(input?.address)),
  revoke: withRemote
    .input(z.object({ id: z.string().max(100) }))
    .handler(({ context, input }) => context.remote.revoke(input.id)),
};
