import { setImmediate } from 'node:timers/promises';
import { OnebitError } from '../../core/errors.ts';
import { VirtualSink } from '../../core/output/virtual-dac.ts';
import { Decoder } from '../../core/playback/engine/decode/decoder.ts';
import { Pump } from '../../core/playback/engine/send/pump.ts';
import { Ring } from '../../core/playback/engine/ring.ts';
import { HeardClock } from '../../core/playback/engine/heard-clock.ts';
import { Tap } from '../../core/playback/engine/monitor/tap.ts';
import { dsdFormat, targetFor } from './targets.ts';

/** The two halves of the engine on one thread and a virtual clock, between sources in memory and a stand-in sink. */
export class EngineRig {
  now = 0;
  unplugged = false;
  events = [];
  /** What each stream played, in the shape of a take of the test DAC. */
  takes = [];
  /** How much the open stream has been given. */
  sentSeconds = 0;
  onEvent = () => {};
  #tracks = new Map();
  #lastToken = 0;

  constructor({ target = {}, encoding = 's24', fades = true } = {}) {
    this.target = targetFor({ lockSeconds: 0.3, ...target });
    const ring = Ring.create(8 * 1024 * 1024);
    const emit = (event) => {
      this.events.push(event);
      this.onEvent(event);
    };
    this.ring = ring;
    this.decoder = new Decoder(new Ring(ring.memory), async ({ path }) => this.#open(this.#tracks.get(path)), emit, {
      clock: () => this.now * 1000,
    });
    this.pump = new Pump(ring, {
      openSink: async (spec) => this.#sink(spec, encoding),
      closeSink: (sink) => sink.close(),
      emit,
      tap: new Tap(),
      clock: new HeardClock(),
    });
    this.pump.fades = fades;
    void this.decoder.run();
    this.pump.run();
  }

  /** A read that reaches frame `stallAt` waits until `stallUntil` on the clock. Gives the job's token. */
  enqueue(samples, { format = dsdFormat(), startSeconds = 0, effects = { gainDb: 0, bands: [] }, ...stall } = {}) {
    const token = ++this.#lastToken;
    this.#tracks.set(`track ${token}`, { samples, format, ...stall });
    this.decoder.obey({
      type: 'enqueue',
      job: { token, ref: { path: `track ${token}` }, startSeconds, target: this.target, effects },
    });
    return token;
  }

  /** Makes a source, `{ samples, format }`, that a job can name by its path. */
  offer(path, source) {
    this.#tracks.set(path, source);
  }

  drop(tokens, lastKept) {
    this.pump.drop(tokens);
    this.decoder.obey({ type: 'drop', tokens, lastKept });
  }

  async run(seconds) {
    for (const end = this.now + seconds; this.now < end;) await this.#step();
  }

  /** Ends the queue, and runs until the device has been closed. */
  async finish() {
    this.decoder.obey({ type: 'enqueue', job: { token: ++this.#lastToken } });
    for (const limit = this.now + 60; !this.events.some(({ type }) => type === 'ended'); await this.#step()) {
      if (this.now > limit) throw new Error(`The queue never ended: ${JSON.stringify(this.events.at(-1))}`);
    }
    return this.takes;
  }

  async #step() {
    for (let turn = 0; turn < 6; turn++) {
      this.ring.nudge();
      await setImmediate();
    }
    this.now += ((await this.pump.tick()) ?? 10) / 1000;
  }

  #open({ samples, format, stallAt = Infinity, stallUntil = 0 }) {
    let position = 0;
    const read = async (maxFrames) => {
      while (position >= stallAt && this.now < stallUntil) await setImmediate();
      const frames = position < stallAt ? Math.min(maxFrames, stallAt - position) : maxFrames;
      const block = samples.subarray(position * format.channels, (position + frames) * format.channels);
      position += block.length / format.channels;
      return format.kind === 'dsd' ? Uint8Array.from(block) : block.slice();
    };
    return {
      format,
      frames: samples.length / format.channels,
      read,
      seek: async (frame) => void (position = frame),
      close: async () => {},
    };
  }

  #sink({ device, wire, bufferSeconds }, encoding) {
    const clock = new VirtualSink(wire, bufferSeconds, () => this.now);
    const width = encoding === 's24' ? 3 : 4;
    const written = [];
    const write = (bytes) => {
      if (this.unplugged) throw new OnebitError('device-gone', 'The DAC was unplugged');
      this.sentSeconds += bytes.length / width / wire.channels / wire.rate;
      written.push(Buffer.from(bytes));
      clock.write(new Uint8Array((bytes.length / width) * 3));
    };
    const close = async () => {
      const all = Buffer.concat(written);
      const bytes = all.subarray(0, all.length - clock.queued() * width * wire.channels);
      this.sentSeconds = 0;
      this.takes.push({
        ...wire,
        device: device.name,
        bytes,
        format: width === 3 ? 'S24_3LE' : 'S32_LE',
        underruns: clock.underruns,
      });
    };
    const { bufferFrames } = clock;
    return {
      encoding,
      bufferFrames,
      underruns: 0,
      proved: [],
      assumed: [],
      writable: () => clock.writable(),
      queued: () => clock.queued(),
      write,
      close,
    };
  }
}
