import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { BroadcastChannel } from 'node:worker_threads';
import type { OnebitError } from '../../errors.ts';
import { frameRateOf } from '../native/capabilities.ts';
import { describeWire, deviceBusy, deviceGone, deviceRefused } from '../native/device-errors.ts';
import type { CloseOptions, Device, SampleEncoding, Sink, SinkOptions, Wire } from '../types.ts';
import { SAMPLE_BYTES } from '../wire-encoder.ts';
import { CELLS, SERVER_CHANNEL, STATES, type OpenRequest, type StreamMessage } from './protocol.ts';

/** The player wakes ten times a second to decode and to report, and has a device buffer of its own to fill. */
const SHORTEST_LEAD_SECONDS = 1;
const SERVER_ANSWER_MS = 3000;

/** A player would swallow 20 s at once, so the stream is paced by what it says that it has played. */
export class SlimSink implements Sink {
  readonly encoding: SampleEncoding;
  readonly frameRate: number;
  readonly bufferFrames: number;
  readonly proved: string[];
  readonly assumed: string[];
  readonly #name: string;
  readonly #wire: Wire;
  readonly #cells = new BigInt64Array(new SharedArrayBuffer(8 * Object.keys(CELLS).length));
  readonly #channel: BroadcastChannel;
  #written = 0;

  static async open(device: Device, wire: Wire, { bufferSeconds }: SinkOptions): Promise<SlimSink> {
    const token = randomBytes(16).toString('hex');
    const sink = new SlimSink(device, wire, bufferSeconds, token);
    const server = new BroadcastChannel(SERVER_CHANNEL);
    server.postMessage({ deviceId: device.id, wire, token, memory: sink.#cells.buffer } satisfies OpenRequest);
    server.close();
    await sink.#leave(STATES.asked);
    if (sink.#cell('state') === STATES.open) return sink;
    sink.#channel.close();
    throw sink.#failure();
  }

  private constructor({ name }: Device, wire: Wire, bufferSeconds: number, token: string) {
    this.#name = name;
    this.#wire = wire;
    this.#channel = new BroadcastChannel(token);
    this.encoding = wire.mode === 'native' ? 'dsd-u8' : 's24';
    this.frameRate = frameRateOf(wire, this.encoding);
    this.bufferFrames = Math.round(Math.max(SHORTEST_LEAD_SECONDS, bufferSeconds) * this.frameRate);
    this.proved = [`The player is sent ${describeWire(wire)}, and told to leave the level alone.`];
    this.assumed = [
      "Onebit's knowledge ends at the network: it cannot see whether the player converts, resamples or scales the audio before its DAC.",
    ];
  }

  get underruns(): number {
    return this.#cell('underruns');
  }

  writable(): number {
    const extraFrames = Math.round((this.#cell('extraMs') / 1000) * this.frameRate);
    return Math.max(0, this.bufferFrames + extraFrames - this.queued());
  }

  queued(): number {
    if (this.#cell('state') !== STATES.open) throw this.#failure();
    const played = Math.floor((this.#cell('playedMs') / 1000) * this.frameRate);
    return Math.max(0, this.#written - played);
  }

  write(bytes: Uint8Array): void {
    // A view would be sent with all of the memory behind it.
    this.#channel.postMessage(new Uint8Array(bytes) satisfies StreamMessage);
    this.#written += bytes.length / (this.#wire.channels * SAMPLE_BYTES[this.encoding]);
  }

  async close({ reopening = false }: CloseOptions = {}): Promise<void> {
    if (this.#cell('state') === STATES.open) {
      this.#channel.postMessage({ close: true, reopening } satisfies StreamMessage);
      await this.#leave(STATES.open);
    }
    this.#channel.close();
  }

  #cell(name: keyof typeof CELLS): number {
    return Number(Atomics.load(this.#cells, CELLS[name]));
  }

  async #leave(state: number): Promise<void> {
    const deadline = performance.now() + SERVER_ANSWER_MS;
    while (this.#cell('state') === state && performance.now() < deadline) await sleep(5);
  }

  #failure(): OnebitError {
    switch (this.#cell('state')) {
      case STATES.refused:
        return deviceRefused(this.#name, `it would not play ${describeWire(this.#wire)}`);
      case STATES.unreachable:
        return deviceRefused(this.#name, 'it did not start to play. Another program may be holding its DAC');
      case STATES.replaced:
        return deviceBusy(this.#name, 'Onebit has started another stream to it');
      default:
        return deviceGone(this.#name, 'it has left the network');
    }
  }
}
