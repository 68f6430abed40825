import { z } from 'zod';
import { messageOf, OnebitError } from '../errors.ts';

const MAX_BYTES = 2 ** 20;
const PATIENCE_MS = 15_000;
const VERSION_FORM = /^v?(\d+)\.(\d+)\.(\d+)(-.+)?$/;

/** The part of GitHub's answer for `releases/latest` that is used. */
const releaseSchema = z.object({ tag_name: z.string().regex(VERSION_FORM), html_url: z.url({ protocol: /^https$/ }) });

export interface Update {
  version: string;
  page: string;
}

function isLater(version: string, than: string): boolean {
  const [ours, theirs] = [version, than].map((text) => {
    const [, major, minor, patch, preview] = VERSION_FORM.exec(text) ?? [];
    return [major, minor, patch, preview ? 0 : 1].map(Number);
  });
  return (ours.map((part, i) => part - theirs[i]).find((step) => step !== 0) ?? 0) > 0;
}

async function readAnswer(response: Response): Promise<unknown> {
  if (!response.ok || !response.body) throw new Error(`the answer was ${response.status}`);
  const parts: Uint8Array[] = [];
  let bytes = 0;
  for await (const part of response.body) {
    if ((bytes += part.length) > MAX_BYTES) throw new Error('the answer was too long');
    parts.push(part);
  }
  return JSON.parse(Buffer.concat(parts).toString());
}

/** Asks `feed` for the latest release, and gives it if it is later than `running`. Nothing is downloaded. */
export async function findUpdate(
  feed: string,
  running: string,
  get: (url: string, init: RequestInit) => Promise<Response> = fetch,
): Promise<Update | undefined> {
  try {
    const response = await get(feed, { signal: AbortSignal.timeout(PATIENCE_MS), credentials: 'omit' });
    const release = releaseSchema.safeParse(await readAnswer(response)).data;
    if (!release) throw new Error('the answer names no release');
    const version = release.tag_name.replace(/^v/, '');
    return isLater(version, running) ? { version, page: release.html_url } : undefined;
  } catch (error) {
    throw new OnebitError('io', `Onebit could not look for an update at ${feed}: ${messageOf(error)}`);
  }
}
