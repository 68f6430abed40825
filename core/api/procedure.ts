import { ORPCError, os } from '@orpc/server';
import type { App } from '../app/app.ts';
import { mayCall, type Caller } from '../app/rights.ts';
import { OnebitError } from '../errors.ts';

export interface ApiContext {
  app: App;
  caller: Caller;
}

/** Every route starts from this, and so passes the table of rights. An OnebitError reaches the client with its code. */
export const procedure = os.$context<ApiContext>().use(async ({ context, path, next }) => {
  if (!mayCall(context.caller, path.join('.')))
    throw new ORPCError('FORBIDDEN', { message: 'This can only be done on the computer that runs Onebit.' });
  try {
    return await next();
  } catch (error) {
    throw error instanceof OnebitError ? new ORPCError(error.code, { status: 422, message: error.message }) : error;
  }
});
