import type { Device, Sink, Wire } from './types.ts';

const RATES = [1, 2, 4, 8, 16, 32, 64].flatMap((multiple) => [44_100 * multiple, 48_000 * multiple]);
const BITS = [24];

export const VIRTUAL_DAC: Device = {
  id: 'virtual',
  name: 'Virtual DAC',
  backend: 'virtual',
  address: '',
  rates: RATES,
  bits: BITS,
  channels: [2, 4, 6, 8],
  bitsByRate: Object.fromEntries(RATES.map((rate) => [rate, BITS])),
  nativeDsdRates: [],
  link: 'direct',
  busy: false,
};

/** Consumes frames by the clock, as hardware does. Its receiver, which hears what is played, is in playback/monitor. */
export class VirtualSink implements Sink {
  readonly encoding = 's24';
  readonly frameRate: number;
  readonly bufferFrames: number;
  readonly proved = ['Its receiver compares what arrives with a separate reading of the file.'];
  readonly assumed = [];
  underruns = 0;
  readonly #frameBytes: number;
  readonly #nowSeconds: () => number;
  #startedAt = 0;
  /** Since `#startedAt`. */
  #written = 0;

  constructor(wire: Wire, bufferSeconds: number, nowSeconds = (): number => performance.now() / 1000) {
    this.frameRate = wire.rate;
    this.bufferFrames = Math.round(bufferSeconds * wire.rate);
    this.#frameBytes = wire.channels * 3;
    this.#nowSeconds = nowSeconds;
  }

  writable(): number {
    return this.bufferFrames - this.queued();
  }

  queued(): number {
    if (this.#written === 0) return 0;
    const due = Math.floor((this.#nowSeconds() - this.#startedAt) * this.frameRate);
    if (due <= this.#written) return this.#written - due;
    this.underruns++;
    this.#written = 0;
    return 0;
  }

  write(bytes: Uint8Array): void {
    if (this.queued() === 0 && this.#written === 0) this.#startedAt = this.#nowSeconds();
    this.#written += bytes.length / this.#frameBytes;
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
