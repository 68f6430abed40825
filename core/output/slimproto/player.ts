import type { Socket } from 'node:net';
import { cleanName } from '../network/limits.ts';
import type { Device } from '../types.ts';
import { ASK_NAME, ASK_STATUS, parseStatus, POWER_OFF, startMessages, STOP, type Hello } from './messages.ts';
import type { OpenRequest } from './protocol.ts';
import { SlimStream } from './stream.ts';

const PACE = {
  playing: { askMs: 100, goneAfter: 30 },
  idle: { askMs: 1000, goneAfter: 8 },
};
/** Some players have no name to give. */
const NAME_WAIT_MS = 1000;

/** A player that has said hello. It is only asked how it is, until the listener plays to it. */
export class SlimPlayer {
  readonly id: string;
  readonly socket: Socket;
  readonly address: string;
  stream: SlimStream | undefined;
  readonly #hello: Hello;
  readonly #onChange: () => void;
  #name: string | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** Counted, not timed: the computer may have been asleep. */
  #unanswered = 0;

  constructor(socket: Socket, hello: Hello, onChange: () => void) {
    this.id = `slimproto:${hello.mac}`;
    this.socket = socket;
    this.address = socket.remoteAddress ?? '';
    this.#hello = hello;
    this.#onChange = onChange;
    const nameTimer = setTimeout(() => this.#name === undefined && this.#rename(''), NAME_WAIT_MS);
    socket.on('close', () => {
      this.stream?.end('gone');
      clearTimeout(nameTimer);
      clearInterval(this.#timer);
    });
    // It may still be playing what it had when its link broke.
    socket.write(Buffer.concat([STOP, ASK_NAME]));
    this.#keepAsking(PACE.idle);
  }

  get device(): Device | undefined {
    const { id, address } = this;
    if (this.#name === undefined) return undefined;
    return {
      id,
      name: this.#name,
      backend: 'slimproto',
      address,
      ...this.#hello.capabilities,
      link: 'network',
      busy: false,
    };
  }

  hear(name: string, body: Buffer): void {
    if (name === 'SETD' && body[0] === 0) this.#rename(body.subarray(1).toString().split('\0')[0]);
    const status = name === 'STAT' && parseStatus(body);
    if (!status) return;
    this.#unanswered = 0;
    this.stream?.hear(status);
  }

  play(request: OpenRequest): void {
    this.stream?.end('replaced', true);
    this.stream = new SlimStream(request, (reopening) => {
      this.stream = undefined;
      if (this.socket.destroyed) return;
      this.socket.write(reopening ? STOP : Buffer.concat([STOP, POWER_OFF]));
      this.#keepAsking(PACE.idle);
    });
    this.socket.write(startMessages(request.wire, this.socket.localPort ?? 0, request.token));
    this.#keepAsking(PACE.playing);
  }

  #rename(text: string): void {
    const name = cleanName(text, this.#hello.model);
    if (name === this.#name) return;
    this.#name = name;
    this.#onChange();
  }

  #keepAsking({ askMs, goneAfter }: typeof PACE.idle): void {
    clearInterval(this.#timer);
    this.#unanswered = 0;
    this.#timer = setInterval(() => {
      if (++this.#unanswered > goneAfter) this.socket.destroy();
      else this.socket.write(ASK_STATUS);
    }, askMs);
  }
}
