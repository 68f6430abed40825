import type { Socket } from 'node:net';
import { BroadcastChannel } from 'node:worker_threads';
import { streamPreamble, type Status } from './messages.ts';
import { PlayedClock } from './played-clock.ts';
import { CELLS, STATES, type OpenRequest, type StreamMessage } from './protocol.ts';

const START_MS = 15_000;
/** Far more than a Sink's lead. Only a player that claims to play what it does not fetch gets here. */
const MOST_UNSENT_BYTES = 32 * 1024 * 1024;
/** A player that has decoded all but this, and nothing for so many reports, is waiting for more. */
const WAITING = { undecodedBytes: 65_536, reports: 2 };
const EXTRA_STEP_MS = 500;
const MOST_EXTRA_MS = 10_000;

/** The server's end of one Sink: audio goes on to the player's connection, and its progress comes back. */
export class SlimStream {
  readonly token: string;
  readonly #cells: BigInt64Array;
  readonly #channel: BroadcastChannel;
  readonly #clock = new PlayedClock();
  readonly #onEnd: (reopening: boolean) => void;
  readonly #startTimer = setTimeout(() => this.end('unreachable'), START_MS);
  #early: Uint8Array[];
  #socket: Socket | undefined;
  #isSounding = false;
  #hasEnded = false;
  #decoded = { bytes: 0, reports: 0 };

  constructor({ token, wire, memory }: OpenRequest, onEnd: (reopening: boolean) => void) {
    this.token = token;
    this.#cells = new BigInt64Array(memory);
    this.#onEnd = onEnd;
    this.#early = [streamPreamble(wire)];
    this.#channel = new BroadcastChannel(token);
    this.#channel.onmessage = (event) => this.#take((event as { data: StreamMessage }).data);
    this.#store('state', STATES.open);
  }

  /** A stream can be fetched once. */
  attach(socket: Socket): boolean {
    if (this.#socket) return false;
    this.#socket = socket.on('close', () => this.end('gone'));
    socket.write(Buffer.concat(this.#early.splice(0)));
    return true;
  }

  hear(status: Status): void {
    if (status.event === 'STMn' && this.#socket) return this.end('refused');
    // Until then, the reports are of the stream before.
    this.#isSounding ||= status.event === 'STMs' && this.#socket !== undefined;
    if (!this.#isSounding) return this.#feedUntilItStarts(status);
    clearTimeout(this.#startTimer);
    this.#store('extraMs', 0);
    if (status.event === 'STMo') Atomics.add(this.#cells, CELLS.underruns, 1n);
    const played = this.#clock.advance(status);
    if (played > Atomics.load(this.#cells, CELLS.playedMs)) this.#store('playedMs', played);
  }

  end(state: Exclude<keyof typeof STATES, 'asked' | 'open'>, reopening = false): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    clearTimeout(this.#startTimer);
    this.#channel.close();
    this.#onEnd(reopening);
    // A reset, so that nothing is left to arrive when a broken link comes back.
    if (this.#socket && !this.#socket.destroyed) this.#socket.resetAndDestroy();
    this.#store('state', STATES[state]);
  }

  /** squeezelite starts only with twice the frames of its device's last buffer, which may have been at a far higher rate. */
  #feedUntilItStarts({ decodedBytes, undecodedBytes }: Status): void {
    if (decodedBytes !== this.#decoded.bytes) this.#decoded = { bytes: decodedBytes, reports: 0 };
    else if (this.#socket && decodedBytes > 0 && undecodedBytes < WAITING.undecodedBytes) {
      if (++this.#decoded.reports !== WAITING.reports) return;
      const extraMs = Number(Atomics.load(this.#cells, CELLS.extraMs));
      this.#store('extraMs', Math.min(MOST_EXTRA_MS, extraMs + EXTRA_STEP_MS));
    }
  }

  #take(message: StreamMessage): void {
    if ('close' in message) this.end('closed', message.reopening);
    else if (!this.#socket) this.#early.push(message);
    else if (this.#socket.writableLength > MOST_UNSENT_BYTES) this.end('gone');
    else this.#socket.write(message);
  }

  #store(cell: keyof typeof CELLS, value: number): void {
    Atomics.store(this.#cells, CELLS[cell], BigInt(value));
  }
}
