/** The only files that a page is ever given, over HTTP or Electron's protocol: the app's own, cached covers, and albums' booklets. */
import { readFile, stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { systemPath } from '../../formats/raw-names.ts';
import { builtFile } from '../../paths.ts';
import type { App } from '../../app/app.ts';

export interface Answer {
  status: number;
  headers: Record<string, string>;
  body: Uint8Array<ArrayBuffer> | string;
}

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.webp': 'image/webp',
  '.woff2': 'font/woff2',
  '.ttf': 'font/ttf',
  '.pfb': 'application/octet-stream',
  '.bcmap': 'application/octet-stream',
};

const SAFETY_HEADERS = {
  'content-security-policy':
    "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'none'; " +
    "frame-src 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

/** Nothing is decoded and no other separator is allowed, so a name cannot lead out of its folder. */
const APP_FILE = /^\/((?:pdf\/)?[\w-]+\.\w+)$/;
const COVER = /^\/cover\/([\w-]+)$/;
const BOOKLET = /^\/booklet\/(\d+-[\da-f]{16})$/;
const DEFAULT_COVER_SIZE = 600;
const MAX_BOOKLET_BYTES = 256 * 2 ** 20;

export function refusal(status: number, reason: string): Answer {
  const headers = { ...SAFETY_HEADERS, 'content-type': 'text/plain; charset=utf-8', 'cache-control': 'no-store' };
  return { status, headers, body: `${reason}\n` };
}

async function fileAnswer(path: string | undefined, cacheControl: string): Promise<Answer> {
  const type = path && CONTENT_TYPES[extname(path)];
  const body = type && (await readFile(path).catch(() => undefined));
  if (!body) return refusal(404, 'There is no such page.');
  return { status: 200, headers: { ...SAFETY_HEADERS, 'content-type': type, 'cache-control': cacheControl }, body };
}

/** A PDF is a stranger's program. It goes as a download, so that only the page's own viewer ever opens it. */
async function bookletAnswer(app: App, id: string, size: number | undefined): Promise<Answer> {
  const file = await app.library.call('bookletFile', id, size);
  if (file?.type !== 'application/pdf') return fileAnswer(file?.path, 'private, no-cache');
  const path = systemPath(file.path);
  if ((await stat(path)).size > MAX_BOOKLET_BYTES) return refusal(413, 'A booklet of over 256 MiB is not shown.');
  const asDownload = {
    'content-type': 'application/octet-stream',
    'content-disposition': 'attachment',
    'content-security-policy': 'sandbox',
  };
  return {
    status: 200,
    headers: { ...SAFETY_HEADERS, ...asDownload, 'cache-control': 'private, no-cache' },
    body: await readFile(path),
  };
}

export async function answerAsset(app: App, url: URL): Promise<Answer> {
  const coverId = COVER.exec(url.pathname)?.[1];
  const bookletId = BOOKLET.exec(url.pathname)?.[1];
  const size = Number(url.searchParams.get('size') ?? DEFAULT_COVER_SIZE);
  if (!Number.isInteger(size) || size < 1) return refusal(400, 'A size is a whole number of pixels.');
  if (bookletId) return bookletAnswer(app, bookletId, url.searchParams.has('size') ? size : undefined);
  if (coverId) {
    return fileAnswer(await app.library.call('coverFile', coverId, size), 'private, max-age=31536000, immutable');
  }
  const name = url.pathname === '/' ? 'index.html' : APP_FILE.exec(url.pathname)?.[1];
  return fileAnswer(name && builtFile('renderer', name), 'private, no-cache');
}
