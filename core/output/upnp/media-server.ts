import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { NETWORK_LIMITS } from '../network/limits.ts';
import { DLNA_FEATURES } from './didl.ts';

/** A fixed port can be let through a firewall. Any other serves if it is taken. */
const PREFERRED_PORT = 3484;
/** Each reader may be decoding, and a renderer that seeks does not always hang up the last. */
const MOST_READERS = 4;

export interface Media {
  /** The only host that may fetch it. */
  peer: string;
  mimeType: string;
  extension: string;
  bytes: number;
  /** The bytes from `start` up to, and without, `end`. */
  read(start: number, end: number): AsyncIterable<Uint8Array>;
}

/** Undefined for a range that lies past the end. A header that cannot be read is ignored, as HTTP asks. */
export function rangeOf(
  header: string | undefined,
  length: number,
): { start: number; end: number; isPart: boolean } | undefined {
  const [, first, last] = /^bytes=(\d{0,15})-(\d{0,15})$/.exec(header?.trim() ?? '') ?? [];
  if (!first && !last) return { start: 0, end: length, isPart: false };
  const start = first ? Number(first) : Math.max(0, length - Number(last));
  const end = first && last ? Math.min(length, Number(last) + 1) : length;
  return start < end ? { start, end, isPart: true } : undefined;
}

/** Serves what has been offered, at addresses that hold a secret and name no file. */
export class MediaServer {
  readonly #listeners = new Map<string, Promise<Server>>();
  readonly #offers = new Map<string, { media: Media; readers: Set<ServerResponse> }>();

  /** `address` is ours on the peer's network. */
  async offer(address: string, media: Media): Promise<string> {
    const listening = this.#listeners.get(address) ?? this.#listen(address);
    this.#listeners.set(address, listening);
    const server = await listening.catch((error: unknown) => {
      this.#listeners.delete(address);
      throw error;
    });
    const path = `/${randomBytes(16).toString('hex')}.${media.extension}`;
    this.#offers.set(path, { media, readers: new Set() });
    return `http://${address}:${(server.address() as AddressInfo).port}${path}`;
  }

  withdraw(url: string): void {
    const { pathname } = new URL(url);
    for (const reader of this.#offers.get(pathname)?.readers ?? []) reader.destroy();
    this.#offers.delete(pathname);
  }

  async #listen(address: string): Promise<Server> {
    const limits = { headersTimeout: NETWORK_LIMITS.answerMs, connectionsCheckingInterval: 1000, maxHeaderSize: 8192 };
    const server = createServer(limits, (request, response) => this.#answer(request, response));
    server.maxConnections = NETWORK_LIMITS.connections;
    await once(server.listen(PREFERRED_PORT, address), 'listening').catch(() =>
      once(server.listen(0, address), 'listening'),
    );
    return server.on('error', () => {});
  }

  #answer({ url = '', method, headers, socket }: IncomingMessage, response: ServerResponse): void {
    const refuse = (status: number, more = {}): void =>
      void response.writeHead(status, { Connection: 'close', 'Content-Length': 0, ...more }).end();
    const offer = this.#offers.get(url);
    if (!offer || offer.media.peer !== socket.remoteAddress) return refuse(404);
    if (method !== 'GET' && method !== 'HEAD') return refuse(405, { Allow: 'GET, HEAD' });
    const { media, readers } = offer;
    const range = rangeOf(headers.range, media.bytes);
    if (!range) return refuse(416, { 'Content-Range': `bytes */${media.bytes}` });
    response.writeHead(range.isPart ? 206 : 200, {
      'Content-Type': media.mimeType,
      'Content-Length': range.end - range.start,
      'Accept-Ranges': 'bytes',
      'contentFeatures.dlna.org': DLNA_FEATURES,
      'transferMode.dlna.org': 'Streaming',
      ...(range.isPart && { 'Content-Range': `bytes ${range.start}-${range.end - 1}/${media.bytes}` }),
    });
    if (method === 'HEAD') return void response.end();
    if (readers.size >= MOST_READERS) {
      const [oldest] = readers;
      readers.delete(oldest);
      oldest.destroy();
    }
    readers.add(response);
    // A renderer hangs up whenever it has had enough, and the media reports its own failures.
    void pipeline(media.read(range.start, range.end), response)
      .catch(() => {})
      .finally(() => readers.delete(response));
  }
}
