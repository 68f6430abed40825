/** The one check that every request passes, be it for a page, a cover or the socket. */
import type { IncomingMessage } from 'node:http';
import { isOwnName } from './addresses.ts';
import { refusal, type Answer } from './assets.ts';

export interface GateOptions {
  host: string;
  /** Names whoever holds this token, or gives undefined if it is not valid. */
  holderOf(token: string, request: IncomingMessage): string | undefined;
}

export interface Admitted {
  url: URL;
  holder: string;
  /** Lets the page ask for its scripts, covers and socket without handling the token. */
  cookie: string;
}

/** The longest life that browsers allow. */
const COOKIE_SECONDS = 400 * 24 * 3600;

function addressOf({ url = '', headers: { host = '' } }: IncomingMessage): URL | null {
  return url.startsWith('/') && /^[\w.:[\]-]+$/.test(host) ? URL.parse(`http://${host}${url}`) : null;
}

function cookieToken({ headers }: IncomingMessage, name: string): string | undefined {
  // SameSite ignores the port, so a page from another server on this machine would get the cookie sent too.
  if (headers['sec-fetch-site'] === 'same-site') return undefined;
  const cookies = headers.cookie?.split(/;\s*/) ?? [];
  return cookies.find((cookie) => cookie.startsWith(`${name}=`))?.slice(name.length + 1);
}

export function admit(request: IncomingMessage, options: GateOptions): Admitted | Answer {
  const url = addressOf(request);
  if (!url || !isOwnName(url.hostname.replace(/^\[|\]$/g, ''), options.host))
    return refusal(403, 'Onebit does not answer to this host name.');

  const { origin, authorization } = request.headers;
  if (origin !== undefined && origin !== url.origin && origin !== `https://${url.host}`)
    return refusal(403, 'Onebit does not answer pages from other sites.');

  const cookieName = `onebit-${request.socket.localPort}`;
  const token =
    url.searchParams.get('token') ??
    /^Bearer (.+)$/i.exec(authorization ?? '')?.[1] ??
    cookieToken(request, cookieName);
  const holder = token && options.holderOf(token, request);
  if (!holder)
    return refusal(401, 'Open the whole address that Onebit printed, or pair this device again in its Settings.');
  return {
    url,
    holder,
    cookie: `${cookieName}=${token}; Path=/; Max-Age=${COOKIE_SECONDS}; HttpOnly; SameSite=Strict`,
  };
}
