import { createORPCClient, type ClientLink } from '@orpc/client';
import type { Api } from '../../core/api/router.ts';

export type Link = ClientLink<Record<never, never>>;

let link: Link | null = null;

export function setLink(next: Link | null): void {
  link = next;
}

const NOT_CONNECTED = 'Onebit is not connected.';

const call: Link['call'] = async (path, input, options) => {
  if (!link) throw new Error(NOT_CONNECTED);
  try {
    return await link.call(path, input, options);
  } catch (error) {
    // A link that closes aborts its calls, in words that are not for a listener.
    const wasCutOff = error instanceof Error && error.name === 'AbortError' && !options.signal?.aborted;
    throw wasCutOff ? new Error(NOT_CONNECTED, { cause: error }) : error;
  }
};

/** One client for the life of the page, over whichever connection is open. */
export const api: Api = createORPCClient({ call });

export function coverUrl(coverId: string, size: number): string {
  return `cover/${encodeURIComponent(coverId)}?size=${Math.ceil(size * Math.min(2, devicePixelRatio))}`;
}
