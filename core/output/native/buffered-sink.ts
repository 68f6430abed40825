// The global of this name is a getter, which is slow on a thread that has just woken.
import { performance } from 'node:perf_hooks';
import type { CloseOptions, Device, Evidence, SampleEncoding, Sink, Wire } from '../types.ts';
import { frameRateOf } from './capabilities.ts';
import { deviceGone } from './device-errors.ts';
import { SAMPLE_BYTES } from '../wire-encoder.ts';

/** The little that a back end must supply to be a Sink. */
export interface DeviceBuffer {
  readonly encoding: SampleEncoding;
  readonly frames: number;
  /** The frames that fit now. */
  room(): number;
  /** True if the device has run dry since the last call. */
  put(bytes: Uint8Array, frames: number): boolean;
  /** For a driver that may take long over its first frames. Until then, it is given more time. */
  isStarting?(): boolean;
  release(options?: CloseOptions): Promise<void>;
}

/** Mixers and radio links can take seconds to wake. */
const WAKING_SECONDS: Partial<Record<Device['link'], number>> = { shared: 8, wireless: 8 };
const STALL_SECONDS = 3;
const START_SECONDS = 15;
/** Time alone proves nothing: the computer may have been asleep. */
const STALL_POLLS = 20;
/** `writable` and `queued` are called together, and one question to the device serves both. */
const FRESH_MS = 1;

/** Counts underruns, and notices a handle that has gone stale: such a one gives no error, it just stops playing. */
export class BufferedSink implements Sink {
  readonly encoding: SampleEncoding;
  readonly frameRate: number;
  readonly bufferFrames: number;
  readonly proved: string[];
  readonly assumed: string[];
  underruns = 0;
  readonly #device: Device;
  readonly #buffer: DeviceBuffer;
  readonly #frameBytes: number;
  #written = 0;
  #room = 0;
  #seenEmpty = false;
  #polledAt = -Infinity;
  #movedAt = performance.now();
  #stillPolls = 0;
  #wasStarting = false;
  #closing: Promise<void> | undefined;

  constructor(device: Device, wire: Wire, buffer: DeviceBuffer, evidence: Evidence) {
    this.#device = device;
    this.#buffer = buffer;
    this.#frameBytes = wire.channels * SAMPLE_BYTES[buffer.encoding];
    this.encoding = buffer.encoding;
    this.frameRate = frameRateOf(wire, buffer.encoding);
    this.bufferFrames = buffer.frames;
    this.proved = evidence.proved;
    this.assumed = evidence.assumed;
  }

  writable(): number {
    this.#checkOpen();
    const room = Math.min(this.#buffer.room(), this.bufferFrames);
    this.#polledAt = performance.now();
    const empty = room === this.bufferFrames;
    const isStarting = this.#buffer.isStarting?.() ?? false;
    const patience = isStarting ? START_SECONDS : (WAKING_SECONDS[this.#device.link] ?? STALL_SECONDS);
    if (empty || room !== this.#room || isStarting !== this.#wasStarting) {
      this.#wasStarting = isStarting;
      this.#movedAt = this.#polledAt;
      this.#stillPolls = 0;
    } else if (++this.#stillPolls > STALL_POLLS && this.#polledAt - this.#movedAt > 1000 * patience) {
      throw deviceGone(this.#device.name, 'it has stopped taking audio');
    }
    this.#seenEmpty ||= empty && this.#written > 0;
    return (this.#room = room);
  }

  queued(): number {
    const room = performance.now() - this.#polledAt < FRESH_MS ? this.#room : this.writable();
    return Math.min(this.#written, this.bufferFrames - room);
  }

  write(bytes: Uint8Array): void {
    this.#checkOpen();
    const frames = bytes.length / this.#frameBytes;
    if (frames === 0) return;
    if (!Number.isInteger(frames)) throw new RangeError('A sink takes whole frames');
    if (frames > this.#room && frames > this.writable()) throw new RangeError('More frames than the sink has room for');
    if (this.#buffer.put(bytes, frames) || this.#seenEmpty) this.underruns++;
    this.#seenEmpty = false;
    this.#written += frames;
    this.#room -= frames;
  }

  close(options?: CloseOptions): Promise<void> {
    return (this.#closing ??= this.#buffer.release(options).catch(() => {}));
  }

  /** A native handle must never be used after its release. */
  #checkOpen(): void {
    if (this.#closing) throw deviceGone(this.#device.name, 'its stream has been closed');
  }
}
