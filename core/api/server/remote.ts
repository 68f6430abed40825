import { EventEmitter } from 'node:events';
import type { IncomingMessage } from 'node:http';
import pLimit from 'p-limit';
import type { WebSocket } from 'ws';
import { messageOf, OnebitError } from '../../errors.ts';
import type { App } from '../../app/app.ts';
import { EVERY_INTERFACE, isPrivateAddress, networkAddresses, originOf } from './addresses.ts';
import { Pairings } from './pairings.ts';
import { ACCESS_ENDED, WebServer } from './web-server.ts';

export interface RemoteStatus {
  enabled: boolean;
  /** Such as "http://192.168.1.20:2823", likeliest first. Empty while it is off. */
  addresses: string[];
  /** Why no device can reach it although it is on. */
  problem: string | null;
  pairings: { id: string; name: string; pairedAt: number; lastSeenAt: number; connected: boolean }[];
}

export interface Invitation {
  /** The pairing's id, once a device has opened `url`. */
  id: string;
  url: string;
  expiresAt: number;
}

/** Offers the app to paired devices on the home network. Nothing listens until it is switched on. */
export class Remote {
  readonly #app: App;
  readonly #serveApi: (socket: WebSocket) => void;
  readonly #host = process.env.ONEBIT_REMOTE_HOST || EVERY_INTERFACE;
  readonly #pairings: Pairings;
  readonly #changes = new EventEmitter<{ change: [RemoteStatus] }>().setMaxListeners(0);
  #listening: { server: WebServer; port: number } | undefined;
  #failure: string | null = null;
  /** Quick flips of the switch must not overlap, or a server could be left listening. */
  readonly #inTurn = pLimit(1);

  constructor(app: App, serveApi: (socket: WebSocket) => void) {
    this.#app = app;
    this.#serveApi = serveApi;
    this.#pairings = new Pairings(app.dataFolder, (message) => app.notify({ level: 'warning', message }));
  }

  /** Listens again if it was left on. */
  start(): Promise<void> {
    return this.#inTurn(() => this.#followSwitch());
  }

  status(): RemoteStatus {
    const { enabled, pairings } = this.#pairings.stored;
    const listening = this.#listening;
    const hosts = this.#host === EVERY_INTERFACE ? networkAddresses().filter(isPrivateAddress) : [this.#host];
    const offline = listening && hosts.length === 0 ? 'This computer is not on a home network.' : null;
    return {
      enabled,
      addresses: listening ? hosts.map((host) => originOf(host, listening.port)) : [],
      problem: this.#failure ?? offline,
      pairings: pairings.map(({ id, name, pairedAt, lastSeenAt }) => {
        return { id, name, pairedAt, lastSeenAt, connected: listening?.server.isConnected(id) ?? false };
      }),
    };
  }

  /** Calls `listener` now and at every change, until the function that it returns is called. */
  watch(listener: (status: RemoteStatus) => void): () => void {
    listener(this.status());
    this.#changes.on('change', listener);
    return () => this.#changes.off('change', listener);
  }

  async setEnabled(enabled: boolean): Promise<RemoteStatus> {
    this.#pairings.save({ enabled });
    await this.start();
    return this.#announce();
  }

  pair(address?: string): Invitation {
    const { addresses, problem } = this.status();
    if (addresses.length === 0) throw new OnebitError('invalid', problem ?? 'Switch the remote on first.');
    if (address !== undefined && !addresses.includes(address))
      throw new OnebitError('invalid', `${address}: the remote is not offered at this address`);
    const { id, token, expiresAt } = this.#pairings.invite();
    return { id, url: `${address ?? addresses[0]}/?token=${token}`, expiresAt };
  }

  revoke(id: string): RemoteStatus {
    this.#pairings.revoke(id);
    this.#listening?.server.disconnect(id);
    return this.#announce();
  }

  close(): Promise<void> {
    return this.#inTurn(() => this.#stop());
  }

  async #followSwitch(): Promise<void> {
    this.#failure = null;
    const { enabled, port: lastPort } = this.#pairings.stored;
    if (!enabled) return this.#stop(ACCESS_ENDED);
    if (this.#listening) return;
    const server = new WebServer({
      app: this.#app,
      host: this.#host,
      holderOf: (token, request) => this.#recognise(token, request),
      onSocket: (socket) => {
        this.#serveApi(socket);
        socket.on('close', () => this.#announce());
        this.#announce();
      },
    });
    try {
      // Paired devices know the port, so it moves only while there are none.
      const port = await server.listen(lastPort, { orAny: this.#pairings.stored.pairings.length === 0 });
      this.#listening = { server, port };
      if (port !== lastPort) this.#pairings.save({ port });
    } catch (error) {
      this.#failure = messageOf(error);
    }
  }

  async #stop(closeCode?: number): Promise<void> {
    const server = this.#listening?.server;
    this.#listening = undefined;
    await server?.close(closeCode);
  }

  #recognise(token: string, { headers, socket }: IncomingMessage): string | undefined {
    // Every interface may include a public one, where the remote is not on offer.
    if (this.#host === EVERY_INTERFACE && !isPrivateAddress(socket.localAddress ?? '')) return undefined;
    const before = this.#pairings.stored;
    try {
      return this.#pairings.recognise(token, headers['user-agent'] ?? '');
    } catch (error) {
      this.#app.notify({ level: 'error', message: `The device was not paired. ${messageOf(error)}` });
      return undefined;
    } finally {
      if (this.#pairings.stored !== before) this.#announce();
    }
  }

  #announce(): RemoteStatus {
    const status = this.status();
    this.#changes.emit('change', status);
    return status;
  }
}
