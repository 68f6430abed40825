import { createServer, type Socket } from 'node:net';
import type { App } from '../../app/app.ts';
import { EVERY_INTERFACE, isPrivateAddress } from '../server/addresses.ts';
import { listen } from '../server/listen.ts';
import { Backend } from './backend.ts';
import { Connection } from './connection.ts';

const MAX_CLIENTS = 100;
/** So that an idling phone that has left the house does not hold its place for ever. */
const KEEP_ALIVE_MS = 60_000;

export interface MpdServerOptions {
  host: string;
  port: number;
  /** Where there is a password. */
  isPassword?: (attempt: string, from: string) => Promise<boolean>;
}

export interface MpdServer {
  port: number;
  close(): Promise<void>;
}

export async function startMpdServer(
  app: App,
  { host, port: wanted, isPassword }: MpdServerOptions,
): Promise<MpdServer> {
  // A client may send its commands and close its own half at once, as a shell script does.
  const server = createServer({
    noDelay: true,
    allowHalfOpen: true,
    keepAlive: true,
    keepAliveInitialDelay: KEEP_ALIVE_MS,
  });
  server.maxConnections = MAX_CLIENTS;
  const port = await listen(server, host, wanted);
  const backend = new Backend(app);
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => {
    const { localAddress = '', remoteAddress = '' } = socket;
    // A fault also closes the socket.
    socket.on('error', () => {});
    // Every interface may include a public one, and a router may pass the internet on to a private one.
    if (host === EVERY_INTERFACE && ![localAddress, remoteAddress].every(isPrivateAddress))
      return void socket.destroy();
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    void new Connection(socket, backend, isPassword && ((attempt) => isPassword(attempt, remoteAddress))).serve();
  });
  return {
    port,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets) socket.destroy();
      backend.close();
      await closed;
    },
  };
}
