import { createSocket, type Socket } from 'node:dgram';
import { addressFacing, localAddresses, type LocalAddress } from '../network/addresses.ts';
import { urlOnHost } from './description.ts';

const GROUP = { host: '239.255.255.250', port: 1900 };
const QUESTION = [
  'M-SEARCH * HTTP/1.1',
  `HOST: ${GROUP.host}:${GROUP.port}`,
  'MAN: "ssdp:discover"',
  'MX: 1',
  'ST: urn:schemas-upnp-org:device:MediaRenderer:1',
  '\r\n',
].join('\r\n');

/** For networks that block multicast: "192.168.1.20, 192.168.1.21:1901". */
function namedHosts(): (typeof GROUP)[] {
  return (process.env.ONEBIT_UPNP_HOSTS?.split(',') ?? []).map((entry) => {
    const [host, port] = entry.trim().split(':');
    return {
      host,
      port: Number(port) > 0 && Number(port) < 65_536 ? Math.floor(Number(port)) || GROUP.port : GROUP.port,
    };
  });
}

/** The address of a description, if the answer gives one on the very host that it came from. */
export function locationIn(answer: Buffer, sender: string): URL | undefined {
  const line = answer
    .toString('latin1')
    .split('\n')
    .find((each) => /^location\s*:/i.test(each));
  return urlOnHost(line?.slice(line.indexOf(':') + 1).trim() ?? '', sender);
}

/** Asks for renderers by SSDP, from each of our private addresses. */
export class Search {
  readonly #sockets = new Map<string, Socket>();
  readonly #onFound: (location: URL) => void;

  constructor(onFound: (location: URL) => void) {
    this.#onFound = onFound;
  }

  ask(): void {
    const locals = localAddresses();
    for (const address of this.#sockets.keys())
      if (!locals.some((local) => local.address === address)) this.#close(address);
    for (const local of locals) {
      const targets = [
        ...(local.isLoopback ? [] : [GROUP]),
        ...namedHosts().filter(({ host }) => addressFacing(host, [local])),
      ];
      for (const { host, port } of targets) this.#socketOn(local).send(QUESTION, port, host, () => {});
    }
  }

  close(): void {
    for (const address of this.#sockets.keys()) this.#close(address);
  }

  #socketOn(local: LocalAddress): Socket {
    const { address, isLoopback } = local;
    const known = this.#sockets.get(address);
    if (known) return known;
    const socket = createSocket('udp4');
    this.#sockets.set(address, socket);
    socket.on('error', () => this.#close(address));
    socket.on('message', (answer, from) => {
      const location = addressFacing(from.address, [local]) && locationIn(answer, from.address);
      if (location) this.#onFound(location);
    });
    socket.bind(0, address, () => {
      try {
        if (!isLoopback) socket.setMulticastInterface(address);
      } catch {
        // The interface has just gone, and the next round closes its socket.
      }
    });
    return socket;
  }

  #close(address: string): void {
    this.#sockets.get(address)?.close();
    this.#sockets.delete(address);
  }
}
