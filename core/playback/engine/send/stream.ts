import { framesPerSecond, type Samples } from '../../../audio.ts';
import type { Sink } from '../../../output/types.ts';
import { createWireEncoder, type WireEncoder } from '../../../output/wire-encoder.ts';
import type { Position, StreamSpec } from '../protocol.ts';
import { SampleQueue } from './sample-queue.ts';

/** A stretch of music in the stream. `start` counts frames from the stream's first. */
interface Stretch extends Position {
  start: number;
  frames: number;
}

/** An open sink, and the account of what has been sent to it and heard. Frames are those of the audio, not the link. */
export class Stream {
  readonly spec: StreamSpec;
  readonly sink: Sink;
  /** All the frames given to the stream, silence included. */
  pushed = 0;
  written = 0;
  played = 0;
  readonly #encoder: WireEncoder;
  readonly #stretches: Stretch[] = [];
  /** Frames that await room, or that do not fill a frame of the link. An odd DSD byte waits here for the next track. */
  readonly #unwritten: SampleQueue;
  #lastStretch: Stretch | undefined;
  #room = 0;

  constructor(spec: StreamSpec, sink: Sink) {
    this.spec = spec;
    this.sink = sink;
    this.#unwritten = new SampleQueue(spec.format);
    this.#encoder = createWireEncoder(spec.wire, sink.encoding);
  }

  get bufferFrames(): number {
    return this.sink.bufferFrames * this.#encoder.span;
  }

  /** The place just after the last music that was given. */
  get sentUpTo(): Position | undefined {
    return this.#lastStretch && this.#positionIn(this.#lastStretch, this.#lastStretch.frames);
  }

  /** How many more frames the sink would take now. */
  get wanted(): number {
    return Math.max(0, this.written + this.#room - this.pushed);
  }

  framesIn(seconds: number): number {
    return Math.round(seconds * framesPerSecond(this.spec.format));
  }

  /** Asks the sink how far it has got. */
  poll(): void {
    const { span } = this.#encoder;
    this.#room = this.sink.writable() * span;
    this.played = Math.max(this.played, this.written - this.sink.queued() * span);
  }

  /** `position` says where in which track the samples start. Fades and silence have none. */
  push(samples: Samples, position?: Position): void {
    const frames = samples.length / this.spec.format.channels;
    if (position) {
      const { token, seconds, untouched } = position;
      this.#lastStretch = { token, seconds, untouched, start: this.pushed, frames };
      this.#stretches.push(this.#lastStretch);
    }
    this.#unwritten.append(samples);
    this.pushed += frames;
  }

  pushSilence(frames: number): void {
    if (frames <= 0) return;
    this.#unwritten.appendSilence(frames);
    this.pushed += frames;
  }

  /** Writes as many whole link frames as there is room for, and gives their bytes, which last until the next call. */
  flush(): Uint8Array | undefined {
    const available = Math.min(this.pushed - this.written, this.#room);
    const frames = available - (available % this.#encoder.span);
    if (frames === 0) return undefined;
    const bytes = this.#encoder.encode(this.#unwritten.first(frames) as Uint8Array | Int32Array);
    this.sink.write(bytes);
    this.#unwritten.removeFirst(frames);
    this.written += frames;
    this.#room -= frames;
    return bytes;
  }

  /** The latest place that has been played in each track, since the last call. */
  takeHeard(): Position[] {
    const heard: Position[] = [];
    while (this.#stretches.length > 0 && this.#stretches[0].start < this.played) {
      const stretch = this.#stretches[0];
      const frames = Math.min(stretch.frames, this.played - stretch.start);
      if (heard.length > 0 && heard[heard.length - 1].token === stretch.token) heard.pop();
      heard.push(this.#positionIn(stretch, frames));
      if (frames < stretch.frames) break;
      this.#stretches.shift();
    }
    return heard;
  }

  #positionIn({ token, seconds, untouched }: Stretch, frames: number): Position {
    return { token, untouched, seconds: seconds + frames / framesPerSecond(this.spec.format) };
  }
}
