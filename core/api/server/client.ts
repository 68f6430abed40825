import { once } from 'node:events';
import { createORPCClient, ORPCError } from '@orpc/client';
import { RPCLink } from '@orpc/client/websocket';
import { WebSocket } from 'ws';
import { messageOf, OnebitError, type ErrorCode } from '../../errors.ts';
import type { Api } from '../router.ts';
import { readRunningNote } from './running-note.ts';

export interface Connection {
  /** A call that fails rejects with an OnebitError. */
  api: Api;
  close(): void;
}

/** The status with which the API passes on an OnebitError. */
const REFUSED = 422;

/** Connects to the app or server at `origin`, such as "http://127.0.0.1:2822". */
export async function connect(origin: string, token: string): Promise<Connection> {
  const socket = new WebSocket(new URL('/api', origin), {
    headers: { authorization: `Bearer ${token}` },
    handshakeTimeout: 30_000,
  });
  try {
    await once(socket, 'open');
  } catch (error) {
    throw new OnebitError('io', `Onebit does not answer at ${origin}: ${messageOf(error)}`, { cause: error });
  }
  // A fault also closes the socket, which fails the calls that wait on it.
  socket.on('error', () => {});

  const explain = (error: unknown): never => {
    if (error instanceof ORPCError) {
      const code = error.status === REFUSED ? (error.code as ErrorCode) : 'invalid';
      throw new OnebitError(code, error.message, { cause: error });
    }
    if (socket.readyState === socket.OPEN) throw error;
    throw new OnebitError('io', `The connection to Onebit at ${origin} was closed`, { cause: error });
  };
  const link = new RPCLink({
    websocket: socket as unknown as globalThis.WebSocket,
    interceptors: [(call) => call.next().catch(explain)],
  });
  return { api: createORPCClient(link), close: () => socket.close() };
}

export async function connectToRunningApp(dataFolder: string): Promise<Connection> {
  const note = readRunningNote(dataFolder);
  if (!note) throw new OnebitError('missing', 'Onebit is not running. Open the app, or start `onebit serve`.');
  return connect(note.origin, note.token);
}
