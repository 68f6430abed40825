import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { messageOf, OnebitError } from '../../errors.ts';

const CAUSES: Record<string, string> = {
  EADDRINUSE: 'another program is using the port',
  EACCES: 'permission denied',
  EADDRNOTAVAIL: 'that is not an address of this computer',
  ENOTFOUND: 'no such host',
};

/** Gives the port. With `orAny`, a port that is taken gives way to a free one. */
export async function listen(server: Server, host: string, port: number, { orAny = false } = {}): Promise<number> {
  try {
    await once(server.listen(port, host), 'listening');
    // Failing to accept one connection, as when file handles run out, must not stop the music.
    server.on('error', (error) => console.error(error));
    return (server.address() as AddressInfo).port;
  } catch (error) {
    const code = (error as NodeJS.ErrnoException).code ?? '';
    if (orAny && code === 'EADDRINUSE') return listen(server, host, 0);
    throw new OnebitError('io', `Cannot listen on ${host}, port ${port}: ${CAUSES[code] ?? messageOf(error)}`);
  }
}
