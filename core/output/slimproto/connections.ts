import { timingSafeEqual } from 'node:crypto';
import type { Socket } from 'node:net';
import { addressFacing } from '../network/addresses.ts';
import { NETWORK_LIMITS } from '../network/limits.ts';
import type { Device } from '../types.ts';
import { parseHello } from './messages.ts';
import { SlimPlayer } from './player.ts';
import { CELLS, STATES, type OpenRequest } from './protocol.ts';

const HEAD_BYTES = 8;

/** Sorts what connects to the one port into players, which say HELO, and their requests for audio. */
export class SlimConnections {
  readonly #players = new Map<string, SlimPlayer>();
  readonly #sockets = new Set<Socket>();
  readonly #onDevices: (devices: Device[]) => void;

  constructor(onDevices: (devices: Device[]) => void) {
    this.#onDevices = onDevices;
  }

  accept(socket: Socket): void {
    socket.on('error', () => {}).setNoDelay(true);
    if (this.#sockets.size >= NETWORK_LIMITS.connections || !addressFacing(socket.remoteAddress ?? ''))
      return void socket.destroy();
    this.#sockets.add(socket);
    const deadline = setTimeout(() => socket.destroy(), NETWORK_LIMITS.answerMs);
    let unread = Buffer.alloc(0);
    let player: SlimPlayer | undefined;
    const onData = (bytes: Buffer): void => {
      unread = Buffer.concat([unread, bytes]);
      while (unread.length >= HEAD_BYTES && !socket.destroyed) {
        const name = unread.toString('latin1', 0, 4);
        if (!player && name === 'GET ') {
          if (unread.length > NETWORK_LIMITS.slimMessageBytes) socket.destroy();
          if (!unread.includes('\r\n\r\n')) return;
          socket.off('data', onData);
          if (this.#serve(socket, unread.toString('latin1'))) clearTimeout(deadline);
          else socket.end('HTTP/1.0 404 Not Found\r\n\r\n');
          return;
        }
        const end = HEAD_BYTES + unread.readUInt32BE(4);
        if (end > NETWORK_LIMITS.slimMessageBytes || (!player && name !== 'HELO')) return void socket.destroy();
        if (unread.length < end) return;
        const body = unread.subarray(HEAD_BYTES, end);
        unread = unread.subarray(end);
        if (player) player.hear(name, body);
        else if ((player = this.#welcome(socket, body))) clearTimeout(deadline);
        else socket.destroy();
      }
    };
    socket.on('data', onData).on('close', () => {
      clearTimeout(deadline);
      this.#sockets.delete(socket);
      if (player && this.#players.get(player.id) === player) {
        this.#players.delete(player.id);
        this.#announce();
      }
    });
  }

  open(request: OpenRequest): void {
    const player = this.#players.get(request.deviceId);
    if (player && !player.socket.destroyed) player.play(request);
    else Atomics.store(new BigInt64Array(request.memory), CELLS.state, BigInt(STATES.gone));
  }

  close(): void {
    for (const player of this.#players.values()) player.stream?.end('gone');
    for (const socket of this.#sockets) socket.destroy();
  }

  /** A hello proves nothing, so another host cannot take the place of a player that is still answering. */
  #welcome(socket: Socket, body: Buffer): SlimPlayer | undefined {
    const hello = parseHello(body);
    if (!hello) return undefined;
    const known = this.#players.get(`slimproto:${hello.mac}`);
    if (known ? known.address !== socket.remoteAddress : this.#players.size >= NETWORK_LIMITS.devices) return undefined;
    known?.socket.destroy();
    const player = new SlimPlayer(socket, hello, () => this.#announce());
    this.#players.set(player.id, player);
    return player;
  }

  #serve(socket: Socket, request: string): boolean {
    const token = /^GET \/([0-9a-f]{32}) /.exec(request)?.[1];
    if (!token) return false;
    return [...this.#players.values()].some(
      ({ address, stream }) =>
        address === socket.remoteAddress &&
        stream !== undefined &&
        timingSafeEqual(Buffer.from(stream.token), Buffer.from(token)) &&
        stream.attach(socket),
    );
  }

  #announce(): void {
    this.#onDevices([...this.#players.values()].flatMap(({ device }) => device ?? []));
  }
}
