import type { ErrorData } from '../../errors.ts';
import type { LibraryStatus } from '../types.ts';
import type { LibraryCalls } from './calls.ts';

export interface LibraryRequest {
  id: number;
  name: keyof LibraryCalls;
  args: unknown[];
}

/** Answers come as their work ends, in any order. A `bug` is any error that is not worded for the user. */
export type LibraryMessage =
  | { type: 'answer'; id: number; result: unknown }
  | { type: 'failure'; id: number; error: ErrorData }
  | { type: 'bug'; id: number; error: unknown }
  | { type: 'status'; status: LibraryStatus }
  | { type: 'notice'; message: string };

/** The request that no one sends: its answer says that the library is open. */
export const OPENING = 0;
