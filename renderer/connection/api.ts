import { createORPCClient, type ClientLink } from '@orpc/client';
import type { Api } from '../../core/api/router.ts';

export type Link = ClientLink<Record<never, never>>;

let link: Link | null = null;

export function setLink(next: Link | null): void {
  link = next;
}

/** One client for the life of the page, over whichever connection is open. */
export const api: Api = createORPCClient({
  call: (...request) => link?.call(...request) ?? Promise.reject(new Error('Onebit is not connected.')),
});

export function coverUrl(coverId: string, size: number): string {
  return `cover/${encodeURIComponent(coverId)}?size=${Math.ceil(size * Math.min(2, devicePixelRatio))}`;
}
