import { ORPCError, os } from '@orpc/server';
import { OnebitError } from '../errors.ts';
import type { App } from '../app/app.ts';

export interface ApiContext {
  app: App;
  /** A `remote` is a paired device on the network. `local` is the app's window, or the holder of the server's own token. */
  caller: 'local' | 'remote';
}

/** Open to every caller. An OnebitError reaches the client with its code and its message. */
export const procedure = os.$context<ApiContext>().use(async ({ next }) => {
  try {
    return await next();
  } catch (error) {
    throw error instanceof OnebitError ? new ORPCError(error.code, { status: 422, message: error.message }) : error;
  }
});

/** For whatever reads or writes paths of the caller's choosing, changes files, or could send a DAC the wrong format. */
export const localProcedure = procedure.use(({ context, next }) => {
  if (context.caller === 'local') return next();
  throw new ORPCError('FORBIDDEN', { message: 'This can only be done on the computer that runs Onebit.' });
});
