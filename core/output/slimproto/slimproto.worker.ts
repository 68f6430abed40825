/** The SlimProto server has a thread of its own, so that a busy main thread cannot starve a player. */
import { createSocket, type Socket as UdpSocket } from 'node:dgram';
import { createServer, type Server } from 'node:net';
import { BroadcastChannel, parentPort, type MessagePort } from 'node:worker_threads';
import { addressFacing, localAddresses } from '../network/addresses.ts';
import { SlimConnections } from './connections.ts';
import { discoveryReply } from './messages.ts';
import { SERVER_CHANNEL, type OpenRequest, type ServerEvent } from './protocol.ts';

const STANDARD_PORT = 3483;
const RECHECK_MS = 3000;

const port = Number(process.env.ONEBIT_SLIMPROTO_PORT) || STANDARD_PORT;
const parent = parentPort as MessagePort;
const tell = (event: ServerEvent): void => parent.postMessage(event);
const connections = new SlimConnections((devices) => tell({ devices }));
const listeners = new Map<string, Server>();
let responder: UdpSocket | undefined;
let hasWarned = false;

function listenOn(address: string): void {
  const server = createServer((socket) => connections.accept(socket));
  listeners.set(address, server);
  server.listen(port, address).on('error', ({ code }: NodeJS.ErrnoException) => {
    if (server.listening) return;
    listeners.delete(address);
    if (hasWarned || code === 'EADDRNOTAVAIL') return;
    hasWarned = true;
    const cause =
      code === 'EADDRINUSE' ? 'a Lyrion server or another Onebit is using it' : `it cannot be opened (${code})`;
    tell({ warning: `Squeezebox players cannot connect to port ${port}: ${cause}` });
  });
}

/** Only a socket with no address of its own hears a broadcast. It answers only our own private subnets. */
function answerBroadcasts(): void {
  const socket = createSocket('udp4');
  responder = socket;
  socket.on('message', (request, from) => {
    const address = addressFacing(from.address);
    const reply = address && listeners.get(address)?.listening && discoveryReply(request, address);
    if (reply && from.port > 0) socket.send(reply, from.port, from.address, () => {});
  });
  socket.on('error', () => {
    responder = undefined;
    socket.close();
  });
  socket.bind(port);
}

/** Networks come and go, and a port that was taken may have been given up. */
function listenEverywhere(): void {
  const locals = localAddresses();
  for (const { address } of locals) if (!listeners.has(address)) listenOn(address);
  if (!responder && port === STANDARD_PORT && locals.some(({ isLoopback }) => !isLoopback)) answerBroadcasts();
}

const requests = new BroadcastChannel(SERVER_CHANNEL);
requests.onmessage = (event) => connections.open((event as { data: OpenRequest }).data);
listenEverywhere();
setInterval(listenEverywhere, RECHECK_MS);
parent.once('message', () => {
  connections.close();
  process.exit();
});
