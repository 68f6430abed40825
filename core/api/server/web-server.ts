import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer, type WebSocket } from 'ws';
import { OnebitError } from '../../errors.ts';
import type { App } from '../../app/app.ts';
import { answerAsset, refusal, type Answer } from './assets.ts';
import { admit, type GateOptions } from './gate.ts';
import { listen } from './listen.ts';
import { asPage } from './refusal-page.ts';

// An import would touch the module's WebSocket getter, and so load undici: 8 MB.
const { createServer, STATUS_CODES } = process.getBuiltinModule('node:http');

/** Room for a large cover, in base64. */
export const MAX_MESSAGE_BYTES = 16 * 2 ** 20;
/** The close code that tells a page not to reconnect. */
export const ACCESS_ENDED = 4001;
const GOING_AWAY = 1001;
const MAX_CONNECTIONS = 256;
const HEARTBEAT_MS = 20_000;

export interface WebServerOptions extends GateOptions {
  app: App;
  onSocket(socket: WebSocket, holder: string): void;
}

/** Offers the page, the covers and the API's socket to holders of a token. */
export class WebServer {
  readonly #options: WebServerOptions;
  readonly #http = createServer({ headersTimeout: 20_000, requestTimeout: 30_000 });
  readonly #upgrader = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload: MAX_MESSAGE_BYTES });
  readonly #holders = new Map<WebSocket, string>();

  constructor(options: WebServerOptions) {
    this.#options = options;
    this.#http.maxConnections = MAX_CONNECTIONS;
    this.#http.on('request', (request, response) => void this.#respond(request, response));
    this.#http.on('upgrade', (request, stream, head) => this.#upgrade(request, stream, head));
  }

  /** Gives the port. With `orAny`, a port that is taken gives way to a free one. */
  listen(port: number, options?: { orAny: boolean }): Promise<number> {
    return listen(this.#http, this.#options.host, port, options);
  }

  isConnected(holder: string): boolean {
    return this.#holders.values().some((other) => other === holder);
  }

  /** Ends the holder's sockets at once: a polite close would let it go on calling until it chose to answer. */
  disconnect(holder: string, code = ACCESS_ENDED): void {
    for (const [socket, other] of this.#holders) {
      if (other !== holder) continue;
      this.#holders.delete(socket);
      socket.close(code);
      socket.terminate();
    }
  }

  async close(code = GOING_AWAY): Promise<void> {
    for (const holder of new Set(this.#holders.values())) this.disconnect(holder, code);
    const closed = new Promise((resolve) => this.#http.close(resolve));
    this.#http.closeAllConnections();
    await closed;
  }

  async #respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { status, headers, body } = await this.#answer(request).catch((error: unknown) => {
      if (!(error instanceof OnebitError)) console.error(error);
      return refusal(500, 'Onebit could not read this.');
    });
    response.writeHead(status, { ...headers, 'content-length': Buffer.byteLength(body) }).end(body);
  }

  async #answer(request: IncomingMessage): Promise<Answer> {
    const admitted = admit(request, this.#options);
    if ('status' in admitted) return request.headers.accept?.includes('text/html') ? asPage(admitted) : admitted;
    if (request.method !== 'GET' && request.method !== 'HEAD') return refusal(405, 'Only GET and HEAD are allowed.');
    const answer = await answerAsset(this.#options.app, admitted.url);
    if (admitted.url.pathname === '/') answer.headers['set-cookie'] = admitted.cookie;
    return answer;
  }

  #upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    const admitted = admit(request, this.#options);
    if ('holder' in admitted && admitted.url.pathname === '/api') {
      this.#upgrader.handleUpgrade(request, stream, head, (socket) => this.#accept(socket, admitted.holder));
      return;
    }
    const status = 'status' in admitted ? admitted.status : 404;
    stream.on('error', () => stream.destroy());
    stream.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\n\r\n`, () => stream.destroy());
  }

  #accept(socket: WebSocket, holder: string): void {
    // A phone that falls asleep stops reading, and its events would pile up here for ever.
    let answered = true;
    const heartbeat = setInterval(() => {
      if (answered) socket.ping();
      else socket.terminate();
      answered = false;
    }, HEARTBEAT_MS);
    socket.on('pong', () => (answered = true));
    // After a fault, such as too large a message, ws closes the socket with the right code by itself.
    socket.on('error', () => {});
    socket.on('close', () => {
      clearInterval(heartbeat);
      this.#holders.delete(socket);
    });
    this.#holders.set(socket, holder);
    this.#options.onSocket(socket, holder);
  }
}
