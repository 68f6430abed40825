import { framesPerSecond, type Samples } from '../../../audio.ts';
import { fadeContextFrames, fadeIn, fadeOut } from '../../../dsp/fades.ts';
import type { Tap } from '../monitor/tap.ts';
import { sameStream, trackStartOf, type RingReader } from './ring-reader.ts';
import type { TrackStart } from '../protocol.ts';
import type { HeldRecord } from '../ring.ts';
import { SampleQueue } from './sample-queue.ts';
import type { Stream } from './stream.ts';

/** Music starts only with this much in hand, so that it does not stop again at once. */
const PREBUFFER_SECONDS = 0.15;
/** The widest streams fill the ring in less time than that. */
const PREBUFFER_MAX_SAMPLES = 1024 * 1024;

/** `full`: the sink has all it takes. `starved`: music is due, and not here yet. `over`: no more is for this stream. */
export type FeedResult = 'full' | 'starved' | 'over';

/** Moves music from the reader to one stream, and puts a fade beside each cut. */
export class Fader {
  /** The job that is being sent. */
  token: number | undefined;
  readonly #reader: RingReader;
  readonly #stream: Stream;
  readonly #tap: Tap;
  readonly #contextFrames: number;
  #track: TrackStart | undefined;
  /** The music just before the next frame. */
  readonly #history: SampleQueue;
  /** Whether the last frame sent was music. */
  #flowing = false;
  #fadeInDue = false;

  constructor(reader: RingReader, stream: Stream, tap: Tap) {
    this.#reader = reader;
    this.#stream = stream;
    this.#tap = tap;
    this.#history = new SampleQueue(stream.spec.format);
    this.#contextFrames = fadeContextFrames(stream.spec.format);
  }

  feed(fades: boolean): FeedResult {
    for (let head = this.#reader.head(); head; head = this.#reader.head()) {
      if (head.kind === 'end') return 'over';
      if (head.kind === 'begin') {
        if (!this.#begin(head)) return 'over';
      } else if (head.kind === 'preroll') {
        this.#reader.take(this.#stream.spec.format, Infinity, (samples) => this.#remember(samples));
        this.#fadeInDue = true;
      } else if (this.#stream.wanted === 0) return 'full';
      else if (this.#flowing) this.#send(head);
      else if (!this.#start(fades)) return 'starved';
    }
    return 'starved';
  }

  /** Stops the music after the last frame sent. It goes on from the next one, unless `forget` is called. */
  cut(fades: boolean): void {
    if (!this.#flowing) return;
    this.#flowing = false;
    this.#fadeInDue = true;
    if (!fades) return;
    const { spec } = this.#stream;
    this.#stream.push(
      fadeOut(spec.format, this.#history.first(Infinity), this.#reader.peek(spec, this.#contextFrames).samples),
    );
  }

  /** What comes next does not follow on from what was sent. */
  forget(): void {
    this.#history.removeFirst(Infinity);
    this.#fadeInDue = false;
    this.token = undefined;
  }

  /** Silence has been sent where music was due. */
  interrupt(): void {
    this.#flowing = false;
  }

  #begin(record: HeldRecord): boolean {
    const track = trackStartOf(record);
    if (!sameStream(track.spec, this.#stream.spec)) return false;
    this.#track = track;
    this.token = record.token;
    this.#reader.advance();
    return true;
  }

  #start(fades: boolean): boolean {
    const { spec } = this.#stream;
    const { channels } = spec.format;
    const needed = Math.min(this.#stream.framesIn(PREBUFFER_SECONDS), Math.floor(PREBUFFER_MAX_SAMPLES / channels));
    const { samples, final } = this.#reader.peek(spec, needed);
    if (!final && samples.length < needed * channels) return false;
    if (fades && this.#fadeInDue) {
      this.#stream.push(
        fadeIn(spec.format, this.#history.first(Infinity), samples.subarray(0, this.#contextFrames * channels)),
      );
    }
    this.#fadeInDue = false;
    this.#flowing = true;
    return true;
  }

  #send({ token, seconds, untouched }: HeldRecord): void {
    const stream = this.#stream;
    const { format } = stream.spec;
    this.#reader.take(format, stream.wanted, (samples, offset) => {
      const position = { token, untouched, seconds: seconds + offset / framesPerSecond(format) };
      if (untouched && this.#track) {
        this.#tap.expect(
          this.#track,
          stream.framesIn(position.seconds),
          stream.pushed,
          samples.length / format.channels,
        );
      }
      stream.push(samples, position);
      this.#remember(samples);
    });
  }

  #remember(samples: Samples): void {
    this.#history.append(samples.subarray(-this.#contextFrames * this.#stream.spec.format.channels));
    this.#history.removeFirst(Math.max(0, this.#history.frames - this.#contextFrames));
  }
}
